import pytest

from floorapp.ui.kit.theme import apply_theme
from floorapp.ui.window import Window
from tests.desks import new_desk
from tests.ui.driving import settle


@pytest.fixture(scope="session", autouse=True)
def themed(qapp):
    apply_theme(qapp, "light")


@pytest.fixture
def open_window(qtbot):
    """Opens a window on a desk's folder, as starting the program does."""
    windows = []

    def opened(folder, clock):
        window = Window(folder, clock)
        windows.append(window)
        window.show()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        settle(window)
        return window

    yield opened
    for window in windows:
        window.close()
        window.deleteLater()


@pytest.fixture
def window(open_window, home):
    """On a real desk with three officials. Its clock, `window.clock`, stands at 2004-06-10 10:17:00."""
    with new_desk(home) as desk:
        clock = desk.clock
    return open_window(home, clock)
