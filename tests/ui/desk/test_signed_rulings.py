"""What was signed stays as it was, and is put right only by another ruling."""

from floorapp.cases.log import acts
from floorapp.desk.archive.verifying import verify
from floorapp.desk.ruling import casework
from floorapp.market.times import MINUTE, parse_time
from floorapp.records.pages import page_text
from floorapp.rules.request import PARTIES
from tests.desks import open_case, passphrase, sign
from tests.rules import made_up
from tests.ui.driving import enter, fill, key, press, settle, show_case, text_of

A = "Official A"


def signed_under_the_toy_rule(window, monkeypatch):
    made_up.add_rulebook(monkeypatch)
    window.clock.instant = parse_time("2030-01-08 10:17:00")
    enter(window, "Firm A mm bought 20 XYZ Feb 25 calls at 4.00 10:15 from mm Firm B on BOX")
    enter(window, "3.90")
    key(window, "Ctrl+S")
    enter(window, passphrase(A))
    key(window, "Return")
    (path,) = (window.folder / "records").glob("*.pdf")
    return path.read_bytes()


def test_a_new_rulebook_goes_from_the_intake_to_a_verified_record(window, monkeypatch):
    pdf = signed_under_the_toy_rule(window, monkeypatch)
    assert "Toy Rule 7 (made up)" in text_of(window)
    assert verify(pdf, window.link.desk.settings.roots).valid
    assert "is adjusted to 3.90" in " ".join(page_text(pdf, 0).split())


def test_a_case_that_todays_revision_would_bust_shows_what_was_signed_and_says_so(
    window, open_window, monkeypatch
):
    signed_under_the_toy_rule(window, monkeypatch)
    assert window.page.view.alerts.text() == ""
    window.close()
    made_up.add_rulebook(monkeypatch, revision=2)
    view = open_window(window.folder, window.clock).page.view
    assert "is adjusted to 3.90" in view.verdict.text()
    assert "bust" in view.alerts.text()


def test_a_ruling_is_corrected_and_the_old_one_is_marked_with_its_clocks_stopped(window):
    desk = window.link.desk
    old = sign(desk, open_case(desk, "harmonized-2022/fifty-contracts"), A)
    casework.record(desk, old, A, acts.Told(PARTIES, "ruling", desk.now()))
    show_case(window, old.number)
    key(window, "Ctrl+Shift+C")
    key(window, "Return")
    assert "“What was wrong” is needed." in text_of(window)
    enter(window, "The wrong remedy")
    new = window.page.number
    assert old.number in window.page.view.remarks.text()
    key(window, "Ctrl+D")
    fill(window, {"Rule instead": "Bust", "Reason": "Fairer"})
    press(window, "Depart")
    key(window, "Ctrl+S")
    enter(window, passphrase(A))
    key(window, "Return")
    assert window.page.queue.numbers() == [new, old.number]
    assert f"superseded by, {new}" in window.page.queue.item(1).text()
    show_case(window, old.number)
    assert new in window.page.view.alerts.text()
    assert "is adjusted" in window.page.view.verdict.text()
    window.clock.advance(29 * MINUTE)
    settle(window)
    assert not window.banner.text()
    key(window, "Ctrl+Shift+C")
    assert window.page.host.top is None
    press(window, "Go to the correction")
    assert window.page.number == new
