"""A floor of two workstations on one PostgreSQL: a post, and the room upstairs."""

import hashlib

from floorapp.desk.admin.auditing import audit
from floorapp.desk.archive.verifying import verify
from floorapp.desk.identity import roster
from floorapp.desk.workstation import Workstation, write_workstation
from floorapp.market.clock import WallClock
from floorapp.records.vault import Cost
from floorapp.shipped import resource
from tests.desks import ADMIN, passphrase
from tests.panels import PANEL
from tests.postgres import postgres_server, postgres_url, private_keyring  # noqa: F401
from tests.ui.driving import cells, fill, press, settle, text_of, type_text

A, B = "Official A", "Official B"


def sign(window, name):
    fill(window, {"Signer": name, "Passphrase": passphrase(name)})
    press(window, "Sign")


def fill_vote(window, name, vote, reasons):
    press(window, "Cast a vote")
    fill(window, {"Member": name, "Tie to either firm": "I have none"})
    fill(window, {"Vote": vote, "Reasons": reasons, "Passphrase": passphrase(name)})


def test_a_case_goes_from_intake_to_an_overturn_across_two_windows(open_window, tmp_path, postgres_url):  # noqa: F811
    for name, official in (("post", A), ("upstairs", PANEL[0])):
        write_workstation(tmp_path / name, Workstation(store=postgres_url, official=official))
    with roster.set_up(tmp_path / "post", "PHLX", "Administrator", ADMIN, cost=Cost.QUICK) as desk:
        for name in (A, B, *PANEL):
            roster.enrol(desk, ADMIN, name, passphrase(name), "panel" if name in PANEL else "floor-official")
        for kind in ("option-quotes", "volumes"):
            desk.library.add(resource("samples", f"1-phlx-bust-{kind}.csv.gz"))
    upstairs, post = (open_window(tmp_path / name, WallClock()) for name in ("upstairs", "post"))

    # At the post: the ticket, the parties, and the first of the two signatures that a bust needs.
    type_text(post, "customer sold 20 XYZ 2004-07-17 C 25 at 1.10 2004-06-08 10:15:00 to specialist")
    press(post, "All fields")
    fill(post, {"Buyer's firm": "Firm A", "Seller's firm": "Firm B", "Asked at (ET)": "2004-06-08 10:16:15"})
    fill(post, {"Reason for the correction": "From the phone log"})
    press(post, "Open the case")
    for step in ("Tell the parties", "Log it", "Refusal…", "Log it", "Bust: sign"):
        press(post, step)
    sign(post, A)
    press(post, "Not now")

    # Upstairs, which never had the market data, the case is in the queue and is co-signed.
    settle(upstairs)
    assert "needs another signature" in upstairs.page.queue.item(0).text()
    upstairs.page.queue.setCurrentRow(0)
    settle(upstairs)
    press(upstairs, "Add the next signature")
    sign(upstairs, B)
    press(upstairs, "Done")

    settle(post)
    for step in ("Announce the ruling", "Log it", "Review request…"):
        press(post, step)
    fill(post, {"Asked by": "The buyer", "Documented by": "letter", "Grounds": "The market was fast."})
    press(post, "Log it")

    post.page.tabs.setCurrentIndex(0)
    upstairs.show_page("Review")
    settle(upstairs)
    assert cells(upstairs.page.panel.requests)[0][1].endswith("in time")
    press(upstairs, "Seat the panel")
    assert f"{B} took part in the ruling" in text_of(upstairs)
    fill(upstairs, dict.fromkeys(PANEL, True) | {"Seated by": PANEL[0], "Passphrase": passphrase(PANEL[0])})
    press(upstairs, "Seat them")

    # Two members vote at once. The second is shown the first's vote, and keeps what they typed.
    settle(post)
    fill_vote(upstairs, PANEL[0], "Overturn", "Cboe's offer was stale.")
    fill_vote(post, PANEL[1], "Uphold", "The rule is plain.")
    press(upstairs, "Cast the vote")
    settle(post)
    assert cells(post.page.panel.votes)[0][1] == "Overturn: the trade stands"
    press(post, "Cast the vote")
    settle(upstairs)
    fill_vote(upstairs, PANEL[2], "Overturn", "As Member D.")
    press(upstairs, "Cast the vote")

    for window, name in zip((upstairs, post, upstairs), PANEL, strict=True):
        settle(window)
        press(window, "Sign the decision")
        sign(window, name)
        press(window, "Done" if name == PANEL[-1] else "Not now")

    settle(post)
    assert "Decided on review: overturned 2 to 1: the trade stands." in text_of(post)
    assert cells(post.page.panel.votes)[1] == (
        "Member E",
        "Uphold (dissent)",
        "yes",
        "none",
        "The rule is plain.",
    )
    decision, ruling = (path.read_bytes() for path in sorted((tmp_path / "upstairs" / "records").iterdir()))
    verified = verify(decision, [(tmp_path / "post" / "root.pem").read_bytes()])
    assert (verified.problems, verified.reworked.reproduced) == ((), True)
    assert verified.evidence.content["reviews"] == hashlib.sha256(ruling).hexdigest()
    assert audit(tmp_path / "upstairs", upstairs.link.desk.store).problems == ()
