from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor

from floorapp.market.book import NO_PRICE
from floorapp.market.picture import Band, Span
from floorapp.market.times import MINUTE, SECOND
from floorapp.ui.kit.chart import Chart
from floorapp.ui.kit.chart_axes import spread
from floorapp.ui.kit.chart_steps import Steps
from floorapp.ui.kit.theme import colours
from tests.ui.kit.scenes import CENT, TRADED, picture

TWO_QUOTES = Band(
    "NBBO",
    np.array([TRADED - MINUTE, TRADED + 5 * SECOND + 1]),
    np.array([150 * CENT, 1_555_000_001]),
    np.array([160 * CENT, NO_PRICE]),
)


@pytest.fixture
def chart(show):
    made = show(Chart())
    made.show_picture(picture(TWO_QUOTES))
    return made


def test_one_quote_in_a_million_is_still_painted(chart):
    times = TRADED - 2 * MINUTE + np.arange(1_000_000) * 240_000
    offers = np.full(len(times), 160 * CENT)
    offers[700_001] = 500 * CENT
    chart.show_picture(picture(Band("NBBO", times, np.full(len(times), 150 * CENT), offers)))
    image, scale = chart.plot.viewport().grab().toImage(), chart.plot.scales["option"]
    x, y = round(scale.x(times.item(700_001))), round(scale.y(4.8))
    assert QColor(colours().offer) in [image.pixelColor(x + near, y) for near in range(-2, 3)]


def test_every_view_keeps_the_extremes_of_its_quotes():
    random = np.random.default_rng(1)
    prices = random.integers(1, 10**10, 1001)
    steps = Steps(np.arange(1001), prices, 0)
    for start, end in np.sort(random.integers(0, 1001, (200, 2))).tolist():
        _, drawn = steps.line(start, end, 3)
        within = prices[start : end + 1] / 10**9
        assert (drawn.min(), drawn.max()) == (within.min(), within.max())


def test_a_missing_side_is_a_gap_and_not_zero():
    _, drawn = Steps(TWO_QUOTES.times, TWO_QUOTES.offers, TRADED).line(TRADED, TRADED + MINUTE, 100)
    assert np.isnan(drawn[-1])
    assert np.nanmin(drawn) == 1.6


def test_the_keyboard_reads_out_the_next_quote_exactly(chart, qtbot):
    qtbot.keyClick(chart.plot, Qt.Key.Key_Right, Qt.KeyboardModifier.ShiftModifier)
    assert "NBBO 1.555000001 × none since 10:15:05.000000001" in chart.readout.text()


def test_the_crosshair_snaps_to_the_trade(chart, qtbot):
    scale = chart.plot.scales["option"]
    qtbot.mouseMove(chart.plot.viewport(), QPoint(round(scale.x(TRADED)) + 2, round(scale.y(1.1))))
    assert chart.readout.text().startswith("10:15:00 ET  ·  Sold 20 at 1.10  ·  NBBO 1.50 × 1.60")


def test_nothing_after_now_shows_even_in_the_scale(chart):
    chart.show_picture(picture(replace(TWO_QUOTES, offers=np.array([160 * CENT, 900 * CENT]))))
    assert chart.plot.scales["option"].high > 9
    chart.set_now(TRADED + 5 * SECOND)
    chart.plot.point_at(TRADED + 6 * SECOND)
    assert chart.plot.scales["option"].high < 2
    assert "9.00" not in chart.readout.text()


def test_the_view_pans_is_kept_on_request_and_resets(chart, qtbot):
    qtbot.keyClick(chart.plot, Qt.Key.Key_Right)
    chart.show_picture(picture(), keep_view=True)
    assert chart.plot.window_span[0] == TRADED - 96 * SECOND
    qtbot.keyClick(chart.plot, Qt.Key.Key_Home)
    assert chart.plot.window_span == (TRADED - 2 * MINUTE, TRADED + 2 * MINUTE)


def test_evidence_outside_the_view_is_brought_into_it(chart):
    chart.light([Span("Four minutes", TRADED - 4 * MINUTE, TRADED)])
    assert chart.plot.window_span[0] <= TRADED - 4 * MINUTE


def test_an_exchange_is_drawn_on_request(chart):
    next(one for one in chart.exchanges_button.menu().actions() if one.text() == "CBOE").trigger()
    assert [band.label for band in chart.plot.bands("option")] == ["CBOE", "NBBO"]


def test_with_no_quotes_the_chart_says_so_and_hides_the_underlying(chart):
    chart.show_picture(replace(picture(), nbbo=None, exchanges=(), underlying=None))
    chart.grab()
    assert chart.no_quotes.isVisible()
    assert list(chart.plot.scales) == ["option"]


def test_labels_at_one_price_keep_apart_and_inside():
    placed = spread([95, 95, 96], 14, 0, 100)
    assert all(after - before >= 14 for before, after in pairwise(placed))
    assert placed[-1] <= 100
