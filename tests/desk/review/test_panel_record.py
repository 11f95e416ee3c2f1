import hashlib
import json
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from floorapp.cases.log import acts
from floorapp.cases.log.review_acts import Relief
from floorapp.cases.review import relief
from floorapp.cli.main import main
from floorapp.desk.archive import bundle
from floorapp.desk.archive.bundle_checking import verify_bundle
from floorapp.desk.archive.verifying import trusted_roots, verify
from floorapp.desk.review import hearing
from floorapp.desk.review import signing as review_signing
from floorapp.desk.ruling import signing
from floorapp.records import pages
from floorapp.records import signing as sealing
from floorapp.records.document import Document
from floorapp.records.pdf import render
from tests import desks, panels
from tests.cases.disputes import floor
from tests.panels import PANEL

FORMATS = Path(__file__).parents[2] / "formats"


@pytest.fixture(scope="module")
def decided(tmp_path_factory):
    folder = tmp_path_factory.mktemp("panel")
    (folder / "letter.txt").write_text("We ask for review.")
    with panels.panel_desk(folder / "desk") as desk:
        worked = hearing.add_document(desk, panels.seated(desk), "Member D", folder / "letter.txt")
        heard = hearing.hearing(worked, desk.store.blob)
        worked = hearing.try_finding(desk, heard, "Member D", acts.Answered("unusual_market", "true"))
        worked = panels.decided(desk, panels.voted(desk, worked, "overturn", "uphold", "overturn"))
        yield desk, worked, review_signing.panel_record_of(desk, worked)


def text_of(pdf):
    return " ".join(" ".join(pages.page_text(pdf, at) for at in range(pages.page_count(pdf))).split())


def resigned(desk, pdf, change, names=PANEL):
    """The same evidence, altered and then properly signed."""
    attached = dict(verify(pdf, []).checked.attachments)
    content = json.loads(attached["evidence.json"])
    change(content)
    blank = render(Document("Decision", "1", "PHLX", "", "Decided.", (), ("Member",) * len(names), (), 0))
    pdf = sealing.prepare(blank, attached | {"evidence.json": json.dumps(content).encode()})
    for name in names:
        pdf = sealing.sign(pdf, panels.key(desk, name), desk.now())
    return verify(pdf, desk.settings.roots)


def test_the_record_cites_the_rulings_hash_and_keeps_the_dissent(decided):
    desk, worked, pdf = decided
    text = text_of(pdf)
    assert hashlib.sha256(signing.record_of(desk, worked)).hexdigest() in text.replace(" ", "")
    assert "the ruling is overturned by 2 votes to 1: the trade stands" in text
    assert "Dissent Member E, to uphold. The reasons of Member E." in text
    assert "Steps that changed" in text


def test_the_record_verifies_from_the_pdf_alone(decided, tmp_path, capsys):
    desk, _, pdf = decided
    (tmp_path / "review.pdf").write_bytes(pdf)
    trust = ["--trust", str(desk.folder / "root.pem")]
    assert main(["verify", str(tmp_path / "review.pdf"), "--json", *trust]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["valid"], result["reproduced"], result["signers"]) == (True, True, list(PANEL))
    assert main(["verify", str(tmp_path / "review.pdf")]) == 1  # no desk here, so nobody is trusted
    assert "not trusted" in capsys.readouterr().err


def test_a_desk_trusts_its_own_root_and_no_desk_trusts_none(decided, tmp_path):
    desk, _, pdf = decided
    assert verify(pdf, trusted_roots(desk.folder)).valid
    assert trusted_roots(tmp_path) == []


def test_a_decision_that_the_votes_do_not_give_is_not_reproduced(decided):
    desk, _, pdf = decided
    verified = resigned(desk, pdf, lambda content: content["verdict"].update(result="upheld"))
    assert verified.problems == ("The log does not give the decision that was signed.",)
    assert not verified.reworked.reproduced


def test_a_record_that_cites_another_ruling_is_refused(decided):
    desk, _, pdf = decided
    assert "cites" in resigned(desk, pdf, lambda content: content.update(reviews="0" * 64)).problems[0]


def test_the_signers_must_be_the_panel(decided):
    desk, _, pdf = decided
    assert resigned(desk, pdf, lambda content: None, [*PANEL[:2], "Official A"]).problems == (
        "Member F sat on the panel, and has not signed.",
        "Official A signed, and may not sit on this panel.",
    )


def test_a_dispute_is_modified_with_a_direction_in_words(home):
    with panels.panel_desk(home, now=floor.NOW) as desk:
        floor.enrol_equity_officials(desk)
        denied = floor.TO_THE_OFFICIAL | {"ruling": "stands", "reason": "The price was right."}
        worked = floor.open_stock(desk, findings=[floor.example_finding()], **denied)
        worked = panels.requested(desk, desks.sign(desk, worked, "Official E"), "12:05:00")
        worked = panels.seat(desk, worked, PANEL)
        direction = ("modify", Relief(direction="Firm B pays Firm A $30"))
        worked = panels.decided(desk, panels.voted(desk, worked, direction, direction, "overturn"))
        verified = verify(review_signing.panel_record_of(desk, worked), desk.settings.roots)
        bundle.export(desk, None, None, panels.key(desk, "Official A"), home / "all.zip")
        assert verify_bundle(home / "all.zip", desk.settings.roots).problems == verified.problems == ()
    assert verified.evidence.content["ruling"].endswith("modified by 2 votes to 1: Firm B pays Firm A $30.")


def test_an_appeal_on_many_trades_gives_the_fate_of_each(home):
    with panels.panel_desk(home) as desk:
        name = "pcx-2003/limit-allows-it"
        (trade,) = desks.open_case(desk, name).case.basis.request.trades
        worked = panels.seated(desk, panels.ruled(desk, name, trades=(trade, replace(trade, size=7))))
        vote = ("modify", relief.adjusted_to(worked.rows, Decimal("1.33")))
        pdf = review_signing.panel_record_of(
            desk, panels.decided(desk, panels.voted(desk, worked, vote, vote, vote))
        )
        assert verify(pdf, desk.settings.roots).valid
    assert "On appeal, the ruling is modified unanimously: of 2 trades, 2 adjusted to 1.33." in text_of(pdf)
    assert "adjust 7 contracts to 1.33" in text_of(pdf)


def test_a_tie_among_four_upholds_and_the_record_says_why(home):
    with panels.panel_desk(home) as desk:
        worked = panels.seat(desk, panels.requested(desk, panels.ruled(desk)), [*PANEL, "Official C"])
        worked = panels.voted(desk, worked, "overturn", "overturn", "uphold")
        worked = hearing.vote(desk, worked, panels.key(desk, "Official C"), "uphold", "Long reasons. " * 900)
        text = text_of(review_signing.draft(desk, worked).pdf)
    assert "the ruling is upheld, because no other result has a majority of the panel" in text
    assert "It takes more than half of the panel" in text


@pytest.mark.parametrize("name", ["panel-1", "panel-2"])
def test_a_record_of_each_format_still_verifies(name):
    verified = verify((FORMATS / f"{name}.pdf").read_bytes(), [(FORMATS / f"{name}.pem").read_bytes()])
    assert (verified.problems, verified.reworked.reproduced) == ((), True)
