import pytest

from tests.desks import new_desk
from tests.floods import NOW
from tests.ui.driving import settle


@pytest.fixture
def window(open_window, home):
    """On the morning of the synthetic flood."""
    with new_desk(home, NOW, officials=["Official A"]) as desk:
        clock = desk.clock
    return open_window(home, clock)


@pytest.fixture
def page(window):
    window.show_page("Market")
    settle(window)
    return window.page
