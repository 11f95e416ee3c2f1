"""A likely error waits in the queue before the phone rings."""

import pytest

from floorapp.ui.desk.likely_errors import LikelyErrors
from floorapp.ui.market.watching import Watching
from tests import floods
from tests.desks import new_desk
from tests.ui.driving import key, settle, text_of


def following(open_window, folder):
    """A window that follows a drop copy, in which one sale is far under the bid."""
    with new_desk(folder, now=f"{floods.DAY} 10:00:20") as desk:
        desk.library.add(floods.written(folder)[0])
    window = open_window(folder, desk.clock)
    floods.append(folder / "drop.log", floods.fix_line(1, 10))
    window.link.prefer(watched_files=(str(folder / "drop.log"),))
    window.link.findChild(Watching).look()
    settle(window)
    return window


@pytest.fixture
def errors(open_window, home):
    errors = following(open_window, home).findChild(LikelyErrors)
    errors.list.setFocus()
    return errors


def test_enter_begins_its_case_and_the_top_bar_says_how_fresh_the_data_is(errors):
    window = errors.window()
    assert "sold 10 at 1.00" in errors.list.item(0).text()
    assert "data " in text_of(window.bar)
    key(window, "Return")
    assert "at 1.00" in window.page.host.top.line.text()


def test_delete_dismisses_it(errors):
    key(errors, "Delete")
    assert not errors.isVisible()
