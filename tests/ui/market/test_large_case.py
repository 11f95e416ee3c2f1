from dataclasses import replace
from threading import Event

import pytest

from floorapp.desk.batches import gathering
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.summary import LARGE
from tests import floods
from tests.desks import new_desk
from tests.ui.driving import settle, text_of


@pytest.fixture
def window(open_window, home):
    """With a case of one trade in hand, and a large one in the queue."""
    with new_desk(home, floods.NOW, officials=["Official A"]) as desk:
        floods.stock(desk, home, floods.HEADER + f"{floods.ROWS[0]}\n" * (LARGE + 1))
        batch = gathering.gather(desk, floods.scope())
        one = replace(batch.request, trades=batch.request.trades[:1])
        numbers = [casework.open_case(desk, "Official A", each).number for each in (one, batch.request)]
    window = open_window(home, desk.clock)
    window.page.show_case(numbers[0])
    settle(window)
    window.small, window.large = numbers
    return window


def test_a_large_case_that_is_being_worked_out_holds_up_no_other(window, qtbot, monkeypatch):
    page, released, load = window.page, Event(), casework.load

    def slowly(desk, number, earlier):
        assert number == window.small or released.wait(30)
        return load(desk, number, earlier)

    monkeypatch.setattr(casework, "load", slowly)
    page.show_case(window.large)
    assert "Working the case out…" in text_of(page)
    assert not page.strip.isVisible()
    page.show_case(window.small)
    qtbot.waitUntil(page.strip.isVisible)
    assert page.in_hand.worked.number == window.small
    released.set()
    settle(window)
    assert page.in_hand.worked.number == window.small


def test_coming_back_to_a_large_case_does_not_work_it_out_again(window):
    seen = []
    for number in (window.large, window.small, window.large):
        window.page.show_case(number)
        settle(window)
        seen.append(window.page.in_hand.worked)
    assert seen[2] is seen[0]
    assert len(seen[2].rows) == LARGE + 1
