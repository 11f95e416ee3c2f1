import pytest

from floorapp.market.clock import WallClock
from tests.desks import OFFICIALS
from tests.guarded import cheap_scrypt  # noqa: F401
from tests.ui.driving import fill, key, press, text_of

A, B, C = OFFICIALS
STRONG = "pewter lantern orchard vex"


def type_in(window, name, again=None):
    fill(window, {"Official's name": name, "Passphrase": STRONG, "The same again": again or STRONG})


@pytest.fixture
def window(open_window, home, cheap_scrypt):  # noqa: F811
    """At the second official's form."""
    window = open_window(home, WallClock())
    press(window, "Set up this desk")
    fill(window, {"Administrator's name": "Administrator", "Passphrase": STRONG, "The same again": STRONG})
    press(window, "Next")
    type_in(window, A)
    press(window, "Enrol")
    return window


def enrolled(window):
    return [one.name for one in window.link.desk.settings.serving()]


def test_finish_enrols_the_official_who_was_typed_in(window):
    type_in(window, B)
    press(window, "Finish")
    assert enrolled(window) == [A, B]


def test_official_who_cannot_yet_be_enrolled_is_not_dropped(window):
    type_in(window, B, again="a slip")
    press(window, "Finish")
    assert "differ" in text_of(window)
    key(window, "Esc")
    assert "not enrolled yet" in text_of(window)
    type_in(window, B)
    press(window, "Enrol")
    assert f"Enrolled: {A}, {B}." in text_of(window)
    key(window, "Esc")
    assert enrolled(window) == [A, B]


def test_half_typed_set_up_outlasts_quitting(open_window, home):
    window = open_window(home, WallClock())
    press(window, "Set up this desk")
    fill(window, {"Administrator's name": "Administrator Z"})
    window.close()
    window = open_window(home, WallClock())
    press(window, "Set up this desk")
    assert window.page.host.top.values()["name"] == "Administrator Z"
