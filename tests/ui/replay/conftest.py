import pytest

from tests import desks
from tests.cases.disputes import floor
from tests.ui.driving import settle


@pytest.fixture
def window(open_window, home):
    """At the Replay page, on a desk with officials of both floors."""
    with desks.new_desk(home, floor.NOW, officials=desks.OFFICIALS[:1]) as desk:
        floor.enrol_equity_officials(desk)
        clock = desk.clock
    window = open_window(home, clock)
    window.show_page("Replay")
    settle(window)
    return window
