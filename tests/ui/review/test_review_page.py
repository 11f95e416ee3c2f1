import pypdfium2
import pytest

from floorapp.cases.log import acts
from floorapp.desk.archive.verifying import verify
from floorapp.desk.review.signing import panel_record_of
from floorapp.desk.ruling import casework
from tests import desks, panels
from tests.desks import passphrase
from tests.panels import PANEL, at
from tests.ui import looks
from tests.ui.driving import cells, fill, key, press, settle, text_of


@pytest.fixture
def reviewing(open_window, home):
    """Takes what prepares a case, and gives a window at that case's review."""

    def opened(prepare):
        with panels.panel_desk(home) as desk:
            number = prepare(desk).number
        window = open_window(home, desk.clock)
        window.show_page("Review", number)
        settle(window)
        return window

    return opened


def show_tab(window, index):
    window.page.tabs.setCurrentIndex(index)
    settle(window)


def vote(window, name, choice, reasons="For these reasons.", **more):
    fill(window, {"Member": name, "Tie to either firm": "I have none", "Vote": choice, "Reasons": reasons})
    fill(window, {"Passphrase": passphrase(name)} | more)
    press(window, "Cast the vote")


def signed_by(name):
    return {"Passphrase": passphrase(name)}


def test_a_late_request_is_shown_as_late_and_needs_a_reason_before_a_panel_sits(reviewing):
    window = reviewing(panels.ruled)
    assert "The deadline is 11:30:00 ET" in text_of(window)
    window.clock.instant = at("11:40:00")
    asked = {"Asked by": "The buyer", "Documented by": "fax", "Grounds": "<b>It was fair</b>"}
    fill(window, asked | {"Received (ET)": "11:45"})
    press(window, "Log it")
    assert "is still to come" in text_of(window)
    fill(window, {"Received (ET)": "11:31"})
    press(window, "Log it")
    assert cells(window.page.panel.requests) == [
        ("Buyer", "11:31:00 ET, late", "<b>It was fair</b> (By fax.)")
    ]
    press(window, "Hear or decline it")
    fill(window, {"The late request": "Hear", "Reason": "The fax line was down."})
    press(window, "Record it")
    press(window, "Seat the panel")
    fill(window, dict.fromkeys(PANEL[:2], True) | {"Seated by": "Official C"} | signed_by("Official C"))
    press(window, "Seat them")
    assert "at least 3 different members" in text_of(window)
    assert window.page.strip.countdowns[1].title.text() == "Panel must decide"


def test_the_timeline_goes_back_to_what_was_known_at_each_entry(reviewing):
    def prepare(desk):
        worked = desks.open_case(desk, "phlx-2004/who-was-first-is-missing")
        desk.clock.instant = at("10:19:00")
        for act in (acts.Answered("error_rested", "true"), acts.Refusal("buyer", desk.now())):
            worked = casework.record(desk, worked, "Official A", act)
        return panels.seated(desk, desks.sign(desk, worked, "Official A"))

    window = reviewing(prepare)
    show_tab(window, 1)
    timeline = window.page.timeline
    assert "Signed by Official A" in timeline.entry.text()
    assert "is adjusted" in timeline.view.verdict.text()
    timeline.slider.setFocus()
    key(window, "Home")
    assert "it turns on which price came first" in timeline.view.verdict.text()
    assert timeline.view.chart.plot.now == at("10:17:00")
    assert len(cells(timeline.view.tabs.log)) == 1
    press(window, "As signed")
    assert "is adjusted" in timeline.view.verdict.text()


def test_added_market_data_marks_the_changed_steps_and_can_be_voted_for(reviewing, tmp_path):
    later = tmp_path / "cboe.csv"
    later.write_text("time,series,exchange,bid,ask\n2004-06-10 10:14:50,XYZ 2004-07-17 C 25,CBOE,1.20,1.30\n")
    window = reviewing(panels.seated)
    show_tab(window, 3)
    trial = window.page.trial
    assert cells(trial.changes) == []
    press(window, "Add market data…")
    fill(window, {"Market-data file": str(later)})
    press(window, "Add it")
    settle(window)
    assert trial.note.text() == "As ruled: bust. As tried: stands."
    _, as_ruled, as_tried = cells(trial.changes)[0]
    assert ("1.60" in as_ruled, "1.30" in as_tried) == (True, True)
    assert not any("in time" in row[0] for row in cells(trial.changes))
    assert looks.clipped(window.page) == looks.unnamed_controls(window.page) == []
    press(window, "Cast a vote")
    fill(window, {"Vote": "Overturn"})
    assert window.page.beside.top.relief.currentText() == "The trade stands, as the panel's findings give"


def test_a_tried_finding_is_the_members_own_act_and_can_be_taken_back(reviewing):
    window = reviewing(panels.seated)
    show_tab(window, 3)
    trial = window.page.trial
    fill(window, {"Member who tries it": "Member E"})
    trial.view.tree.answered.emit("unusual_market", "true", "")
    settle(window)
    assert trial.view.tiles.figure("Minimum amount") == "0.50"
    assert cells(trial.view.tabs.log)[0][1:] == ("Member E", "Tried on review. Found, unusual market: yes.")
    assert window.page.timeline.view.tiles.figure("Minimum amount") == "0.35"
    press(window, "Back to the officials' findings")
    assert trial.view.tiles.figure("Minimum amount") == "0.35"


def test_a_vote_needs_its_passphrase_and_a_split_is_explained(reviewing):
    window = reviewing(lambda desk: panels.voted(desk, panels.seated(desk), "overturn", "uphold"))
    press(window, "Cast a vote")
    fill(window, {"Member": "Member F", "Tie to either firm": "I have none"})
    fill(window, {"Vote": "Modify", "Price": "1.4O", "Reasons": "Halfway.", "Passphrase": "a wrong one"})
    press(window, "Cast the vote")
    assert '"1.4O" is not a price' in text_of(window)
    fill(window, {"Price": "1.40"})
    press(window, "Cast the vote")
    assert "passphrase" in window.page.beside.top.error.text()
    fill(window, {"Passphrase": passphrase("Member F")})
    press(window, "Cast the vote")
    assert cells(window.page.panel.votes)[2][1] == "Modify: adjust 20 contracts to 1.40"
    assert "The panel is split" in text_of(window)


def test_under_a_pcx_rulebook_the_page_speaks_of_an_appeal(reviewing):
    window = reviewing(lambda desk: panels.ruled(desk, "pcx-2003/limit-allows-it"))
    assert "Log an appeal" in window.page.beside.top.title.text()
    assert "PCX Rule 11" in text_of(window)


def test_a_member_whose_record_went_stale_is_shown_the_new_one_before_signing(reviewing):
    window = reviewing(lambda desk: panels.voted(desk, panels.seated(desk), "uphold", "uphold", "uphold"))
    press(window, "Sign the decision")
    panels.decided(window.link.desk, window.page.in_hand.heard.worked, ["Member F"])
    fill(window, {"Signer": "Member D", "Passphrase": passphrase("Member D")})
    press(window, "Sign")
    assert "Another member has signed since this record was shown" in text_of(window)
    assert "Signature 2 of 3. Signed so far by Member F." in text_of(window)


def test_a_review_goes_from_its_request_to_a_signed_decision(reviewing):
    def prepare(desk):
        panels.overturned(desk)
        return panels.ruled(desk, announced="11:12:00")

    window = reviewing(prepare)
    page, precedent = window.page, "PHLX-2004-000001"
    fill(window, {"Asked by": "The buyer", "Documented by": "letter", "Grounds": "The offer was stale."})
    assert page.timeline.isVisible()
    assert page.timeline.isEnabled()
    press(window, "Log it")

    press(window, "Seat the panel")
    assert "Official A" not in [page.beside.top.inputs["name"].itemText(at) for at in range(6)]
    fill(
        window, dict.fromkeys([*PANEL, "Official C"], True) | {"Seated by": "Member D", "Passphrase": "wrong"}
    )
    press(window, "Seat them")
    assert "passphrase" in page.beside.top.error.text()
    fill(window, signed_by("Member D"))
    press(window, "Seat them")

    press(window, "Stand down…")
    fill(window, {"Member": "Official C", "Reason": "I cleared for the buyer."} | signed_by("Official C"))
    press(page.beside.top, "Stand down")

    show_tab(window, 4)
    ((case, trade, ruling, on_review, why),) = cells(page.precedents.table)
    assert case.startswith(precedent)
    assert "Theoretical Price 1.60" in trade
    assert (ruling, on_review) == ("bust", "overturned 2 to 1: the trade stands")
    assert "the same series" in why
    page.precedents.table.activated.emit(precedent)
    settle(window)
    assert ("≠ On review", "pending", on_review) in cells(page.precedents.pair.table)
    press(window, "Cite it in my vote")
    assert looks.clipped(page) == looks.unnamed_controls(page) == []
    vote(window, "Member D", "Overturn")
    press(window, "Cast a vote")
    fill(window, {"Member": "Member E", "Vote": "Uphold", "Reasons": "Plain."} | signed_by("Member E"))
    press(window, "Cast the vote")
    assert "Declare any tie" in page.beside.top.error.text()
    fill(window, {"Tie to either firm": "I declare one", "The tie": "A cousin works for the seller."})
    press(window, "Cast the vote")
    press(window, "Cast a vote")
    vote(window, "Member F", "Overturn")

    press(window, "Sign the decision")
    for name in PANEL:
        fill(window, {"Signer": name} | signed_by(name))
        press(window, "Sign")
    desk = window.link.desk
    pdf = panel_record_of(desk, page.in_hand.heard.worked)
    assert verify(pdf, desk.settings.roots).problems == ()
    with pypdfium2.PdfDocument(pdf) as document:
        said = " ".join(word for one in document for word in one.get_textpage().get_text_bounded().split())
    for words in ("overturned by 2 votes to 1", "Seated by Member D", "A cousin", "I cleared for", precedent):
        assert words in said


def test_reasons_outlast_esc_and_quitting(reviewing, open_window, home):
    window = reviewing(panels.seated)
    press(window, "Cast a vote")
    fill(window, {"Member": "Member E", "Vote": "Uphold", "Reasons": "Half written"})
    key(window, "Escape")
    assert window.page.beside.top is None
    window.close()
    window = open_window(home, window.clock)
    window.show_page("Review")
    settle(window)
    press(window, "Cast a vote")
    sheet = window.page.beside.top
    assert (sheet.member.currentText(), sheet.reasons.toPlainText()) == ("Member E", "Half written")


def test_what_is_known_now_stands_beside_what_the_officials_saw(reviewing, tmp_path):
    window = reviewing(panels.seated)
    show_tab(window, 2)
    known = window.page.known
    assert "knows nothing now that the officials did not have" in known.summary.text()
    later = tmp_path / "cboe.csv"
    later.write_text("time,series,exchange,bid,ask\n2004-06-10 10:14:50,XYZ 2004-07-17 C 25,CBOE,1.20,1.30\n")
    window.link.desk.library.add(later)
    window.link.market_changed.emit()
    settle(window)
    assert known.summary.text().endswith("another outcome: stands.")
    assert ("≠ Theoretical Price", "1.60", "1.30") in cells(known.table)
    assert ("Trade", "1.10", "1.10") in cells(known.table)
    assert looks.clipped(window.page) == looks.unnamed_controls(window.page) == []


def test_a_search_leaves_no_other_case_live(reviewing):
    window = reviewing(panels.seated)
    assert window.page.cases.item(0).text().split("\n")[1:4] == [
        "PHLX-2004-000001",
        "2004-06-10",
        "Firms not named",
    ]
    fill(window, {"Find a case": "QRS"})
    assert "No case matches" in text_of(window)
    assert not window.page.case_actions.vote.isEnabled()
    fill(window, {"Find a case": "XYZ040717C00025000"})
    assert window.page.case_actions.vote.isEnabled()
