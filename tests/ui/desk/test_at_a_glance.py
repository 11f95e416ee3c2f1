"""What an official reads from two metres, and that none of it misleads."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QLabel

from floorapp.market.times import MINUTE, SECOND
from floorapp.palette import LIGHT
from tests.desks import open_case, sign
from tests.ui.desk.test_working import MAKERS, take, tell, wait
from tests.ui.driving import enter, key, settle, show_case, text_of, type_text


def test_the_banner_and_the_top_bar_name_the_nearest_of_two_clocks_and_move_nothing(window):
    first = take(window, MAKERS)
    tell(window)
    wait(window, 20 * SECOND)
    take(window, MAKERS)
    tell(window)
    before = window.page.view.verdict.mapTo(window, QPoint())
    wait(window, 7 * MINUTE + 30 * SECOND)
    assert "until 10:27:00 ET: ending soon. 1 more needs you too." in window.banner.text()
    assert window.bar.deadline.left.text() == "02:10"
    assert window.page.view.verdict.mapTo(window, QPoint()) == before
    window.bar.deadline.click()
    settle(window)
    assert window.page.number == first.number


def test_a_window_that_has_closed_is_no_alarm_and_makes_way_for_a_clock_that_runs(window):
    ended = take(window, MAKERS)
    tell(window)
    wait(window, 9 * MINUTE + 30 * SECOND)
    running = take(window, MAKERS)
    tell(window)
    wait(window, MINUTE)
    queue = window.page.queue
    assert queue.numbers() == [running.number, ended.number]
    assert queue.item(1).text().endswith(", ready to sign")
    assert window.banner.text().endswith("ready to sign. The time to agree has ended.")


def test_an_alarm_goes_once_its_clock_is_settled(window):
    take(window, MAKERS)
    tell(window)
    wait(window, 8 * MINUTE)
    assert "ending soon" in window.banner.text()
    key(window, "Ctrl+R")
    key(window, "Return")
    assert window.banner.text() == ""


def test_a_clock_that_is_hours_away_is_not_counted_down_and_gives_way(window):
    far = take(window, "harmonized-2022/fifty-contracts")
    assert window.page.strip.countdowns[1].remaining.text() == ""
    assert "08:30 ET" in window.bar.deadline.words.text()
    near = sign(
        window.link.desk, open_case(window.link.desk, "harmonized-2022/fifty-contracts"), "Official A"
    )
    show_case(window, near.number)
    tell(window)
    assert window.page.queue.numbers() == [near.number, far.number]
    assert window.bar.deadline.left.text() == "30:00"


def test_a_signed_case_looks_unlike_an_unsigned_one_and_the_verdict_is_the_largest_text(window):
    worked = take(window, "harmonized-2022/fifty-contracts")
    verdict, corner = window.page.view.verdict, QPoint(8, 8)
    others = [one for one in window.findChildren(QLabel) if one.isVisible() and one is not verdict.headline]
    assert verdict.headline.font().pixelSize() > max(one.font().pixelSize() for one in others)
    assert (verdict.stamp.text(), verdict.grab().toImage().pixelColor(corner).name()) == (
        "NOT SIGNED",
        LIGHT.surface,
    )
    sign(window.link.desk, worked, "Official A")
    settle(window)
    assert (verdict.stamp.text(), verdict.grab().toImage().pixelColor(corner).name()) == (
        "✓ SIGNED",
        LIGHT.info,
    )
    assert verdict.signers.text().startswith("Official A, ")


def test_a_price_typed_in_a_departure_is_the_ruling(window):
    take(window, MAKERS)
    key(window, "Ctrl+D")
    key(window, "Tab")
    enter(window, "145")
    enter(window, "Fairer")
    assert "Did you mean 1.45?" in text_of(window)
    key(window, "Ctrl+A")
    enter(window, "1.45")
    assert window.page.view.verdict.headline.text() == "ADJUST TO 1.45"
    ends = [node.spoken for node in window.page.view.tree.nodes if node.shape == "outcome"]
    assert ends == ["DEPARTURE: ADJUST TO 1.45"]


def test_160_for_1_60_is_questioned_and_once_put_right_leaves_no_line_on_the_chart(window):
    take(window, "4-wide-quote")
    view = window.page.view
    enter(window, "475")
    assert "Did you mean 4.75?" in text_of(window)
    assert view.tiles.figure("Theoretical Price") == "—"
    key(window, "Return")
    assert view.tiles.figure("Theoretical Price") == "475.00"
    view.tree.select("theoretical-price")
    view.tree.box("theoretical_price").entry.setFocus()
    key(window, "Ctrl+A")
    enter(window, "4.75")
    assert view.tiles.figure("Theoretical Price") == "4.75"
    assert view.chart.plot.scales["option"].high < 10


def test_an_answer_that_is_typed_and_not_set_stops_the_signing_and_outlasts_a_look_at_another_case(window):
    worked = take(window, "harmonized-2022/fifty-contracts")
    tree = window.page.view.tree
    tree.select("theoretical-price")
    key(window, "Return")
    type_text(window, "ISE")
    take(window, MAKERS)
    show_case(window, worked.number)
    key(window, "Ctrl+S")
    assert window.page.host.top is None
    assert "typed but not set" in text_of(window)
    assert tree.box("invalid_quotes").entry.text() == "ISE"


@pytest.mark.parametrize("page", ["Desk", "Market", "Review", "Archive", "Replay", "Training", "Settings"])
def test_every_page_fits_a_small_screen_and_ctrl_n_begins_a_case_from_it(window, page):
    window.resize(1358, 688)
    window.show_page(page)
    settle(window)
    assert window.size().toTuple() == (1358, 688)
    key(window, "Ctrl+N")
    key(window, "Ctrl+N")
    assert window.page.host.top.line.hasFocus()
    key(window, "Esc")
    assert window.page.host.top is None


def test_maximising_is_remembered(window, open_window, home):
    window.showMaximized()
    settle(window)
    window.close()
    again = open_window(home, window.clock)
    again.show_on_screen()
    assert again.isMaximized()


def test_no_column_of_the_quotes_is_clipped_on_a_small_screen(window):
    window.resize(1358, 688)
    take(window, "3-harmonized-adjust")
    window.page.view.tree.select("theoretical-price")
    settle(window)
    table = window.page.view.tabs.currentWidget().table
    assert table.isVisible()
    assert table.natural_width() <= table.viewport().width()
