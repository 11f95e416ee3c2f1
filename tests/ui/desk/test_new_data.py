"""Market data that arrives for an open case."""

from decimal import Decimal

import pytest
from PySide6.QtWidgets import QToolTip

from floorapp.desk.ruling import casework
from floorapp.market.series import parse_series
from floorapp.market.times import parse_time
from floorapp.rules.request import Party, Request, Role, Timeline, Trade
from tests.desks import passphrase
from tests.ui.driving import cells, enter, key, press, settle, show_case

MAKER = Party(Role.MARKET_MAKER)


@pytest.fixture
def arrives(window, tmp_path):
    """A market maker paid 4.00 over an offer of 2.70. Call it with a later quote's time, bid and offer."""

    def load(time, bid, offer):
        path = tmp_path / f"{time.replace(':', '')}.csv"
        path.write_text(
            f"time,series,exchange,bid,ask\n2025-01-08 {time},XYZ 2025-02-21 C 25,CBOE,{bid},{offer}\n"
        )
        window.link.desk.library.add(path)
        window.link.market_changed.emit()
        settle(window)

    window.clock.instant = parse_time("2025-01-08 10:17:00")
    load("10:14:00", "2.60", "2.70")
    trade = Trade(
        parse_series("XYZ 2025-02-21 C 25"),
        parse_time("2025-01-08 10:15:00"),
        Decimal("4.00"),
        20,
        "buy",
        MAKER,
        MAKER,
    )
    request = Request("harmonized-2022", "PHLX", (trade,), Timeline(window.clock.now()))
    show_case(window, casework.open_case(window.link.desk, "Official A", request).number)
    assert window.page.view.verdict.headline.text() == "ADJUST TO 2.85"
    return load


def test_data_that_would_change_the_outcome_flags_the_case_and_stops_the_signing(window, arrives):
    view = window.page.view
    arrives("10:14:50", "3.80", "3.90")
    assert "new data" in window.page.queue.item(0).text()
    assert 'from "adjust to 2.85" to "stands"' in view.news.text()
    key(window, "Ctrl+S")
    assert window.page.host.top is None
    assert "Take it in" in QToolTip.text()
    QToolTip.hideText()
    key(window, "Ctrl+Return")
    assert view.verdict.headline.text() == "STANDS"
    assert "newer than the desk's data, which ends at 10:14:50 ET" in view.news.text()
    assert "new data" not in window.page.queue.item(0).text()


def test_it_may_be_set_aside_with_a_reason(window, arrives):
    arrives("10:14:50", "3.80", "3.90")
    press(window, "Set the new data aside…")
    enter(window, "The vendor has withdrawn it")
    assert window.page.strip.primary.text() == "Adjust to 2.85: sign"
    assert "The vendor has withdrawn it" in window.page.view.remarks.text()


def test_data_that_changes_nothing_says_so_and_costs_the_official_no_key(window, arrives):
    arrives("10:15:30", "2.65", "2.75")
    assert "does not change the outcome" in window.page.view.news.text()
    key(window, "Ctrl+S")
    enter(window, passphrase("Official A"))
    assert [row[2].split()[0] for row in cells(window.page.view.tabs.log)] == ["Signed", "Took", "Opened"]
