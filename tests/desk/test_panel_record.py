import hashlib
import json
from pathlib import Path

import pytest

from floorapp.cases import acts
from floorapp.cli.main import main
from floorapp.desk import review, review_signing, signing
from floorapp.desk.verifying import trusted_roots, verify
from floorapp.records import pages
from floorapp.records import signing as sealing
from floorapp.records.document import Document
from floorapp.records.pdf import render
from tests import panels
from tests.panels import PANEL

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.fixture(scope="module")
def decided(tmp_path_factory):
    folder = tmp_path_factory.mktemp("panel")
    (folder / "letter.txt").write_text("We ask for review.")
    with panels.panel_desk(folder / "desk") as desk:
        docket = review.add_document(desk, panels.seated(desk), "Member D", folder / "letter.txt")
        heard = review.hearing(docket, desk.store.blob)
        docket = review.try_finding(desk, heard, "Member D", acts.Answered("unusual_market", "true"))
        docket = panels.decided(desk, panels.voted(desk, docket, "overturn", "uphold", "overturn"))
        yield desk, docket, review_signing.panel_record_of(desk, docket)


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
    desk, docket, pdf = decided
    text = text_of(pdf)
    assert hashlib.sha256(signing.record_of(desk, docket)).hexdigest() in text.replace(" ", "")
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


def test_a_record_of_the_first_format_still_verifies():
    verified = verify((FORMATS / "panel-1.pdf").read_bytes(), [(FORMATS / "panel-1.pem").read_bytes()])
    assert (verified.problems, verified.reworked.reproduced) == ((), True)
