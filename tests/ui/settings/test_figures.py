from floorapp.desk.ruling import casework
from tests.desks import open_case
from tests.ui.driving import cells, fill, press, settle, text_of
from tests.ui.settings.test_settings import AS_ADMIN, do, section

MINI = "rest-of-the-rule/a-mini-moves-a-tenth"  # adjusted to 5.20 plus 0.30


def picked(window, key):
    figures = section(window, "figures")
    figures.table.choose_where(lambda one: one.key == key)
    return figures


def test_a_table_is_changed_after_a_look_at_what_it_would_do(window):
    desk = window.link.desk
    number = open_case(desk, MINI).number
    figures = picked(window, "adjustment.step")
    typed = {"Bands": "under 3: 0.15\nabove 3: 0.40", "Reason": "Amended", "Source": "SR-1"}
    do(window, "Change…", typed, "Try it on past cases")
    assert 'There is a gap before "above 3: 0.40"' in text_of(window)
    fill(window, {"Bands": "under 3: 0.15\n3 or more: 0.40"})
    press(window, "Try it on past cases")
    assert "would come out otherwise: 1 of 1" in text_of(window)
    press(window, "Back")
    settle(window)
    press(window, "Try it on past cases")
    fill(window, AS_ADMIN)
    press(window, "Make the change")
    assert casework.load(desk, number).ruling.words == "adjust to 5.60"
    assert figures.table.current().figure.changed
    do(window, "Withdraw the change…", {"Reason": "Misread"} | AS_ADMIN, "Withdraw")
    assert casework.load(desk, number).ruling.words == "adjust to 5.50"


def test_the_unchecked_figures_are_confirmed_one_after_another(window):
    open_case(window.link.desk, MINI)
    figures = section(window, "figures")
    fill(figures, {"Only unchecked": True})
    first, second, *_ = cells(figures.table)
    do(window, "Confirm…", {"The text that you compared with": "Our rulebook"} | AS_ADMIN, "Confirm")
    assert first not in cells(figures.table)
    assert figures.table.current().figure.label == second[2]


def test_a_pasted_paragraph_is_shown_with_its_figure(window):
    open_case(window.link.desk, MINI)
    picked(window, "notice.other")
    do(window, "Paste the paragraph…", {"The paragraph": "<b>Our words"} | AS_ADMIN, "Save")
    assert "Your rulebook's words: <b>Our words" in text_of(window)


def test_the_profile_is_copied_and_a_multiplier_set(window):
    profile = section(window, "profile")
    assert ("Who hears an appeal", "Exchange Review Council †") in cells(profile.facts)
    fill(profile, {"Profile to copy": "Cboe"})
    typed = {"The rule": "Rule 9", "How a citation begins": "9", "Reason": "Renumbered", "Source": "SR-1"}
    do(window, "Start from a copy of…", typed | AS_ADMIN, "Save")
    assert {("The rule", "Rule 9"), ("Who hears an appeal", "Obvious Error Panel")} <= set(
        cells(profile.facts)
    )
    do(window, "Set a class's multiplier…", {"Class": "xyz7"} | AS_ADMIN, "Set")
    assert cells(profile.multipliers) == [("XYZ7", "10")]
