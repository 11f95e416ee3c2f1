"""What was signed never changes, whatever becomes of the wording or the rule."""

import shutil
import sys
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from floorapp.cases import trade_ruling
from floorapp.cases.log import acts
from floorapp.cases.parameters import load_figures
from floorapp.desk.admin.auditing import audit
from floorapp.desk.archive.verifying import verify
from floorapp.desk.batches.exports import changes_as_csv
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework, departures, signing, worked_case
from floorapp.desk.ruling.showing import shown
from floorapp.errors import Refused
from floorapp.market.clock import ManualClock
from floorapp.market.times import parse_time
from floorapp.rules.determination import Adjust, Bust, Stands
from floorapp.rules.provisions import remedies
from tests.desks import new_desk, open_case, sign
from tests.rules import made_up

FORMATS = Path(__file__).parents[2] / "formats"
A, B = "Official A", "Official B"
SOLD_AT_110 = "phlx-2004/rested-offer-adjusts-to-tp"


@pytest.fixture
def desk(home):
    with new_desk(home) as desk:
        yield desk


def change_determinations(monkeypatch, change):
    decide = worked_case.decide
    monkeypatch.setattr(worked_case, "decide", lambda *given: tuple(map(change, decide(*given))))


def reword(monkeypatch):
    def reworded(found):
        steps = tuple(replace(step, question="Well?", because="Just so.") for step in found.steps)
        return replace(found, steps=steps, reason="Just so.", warnings=("Mind the gap.",))

    change_determinations(monkeypatch, reworded)
    words = remedies.outcome_words
    for module in [one for one in sys.modules.values() if one and vars(one).get("outcome_words") is words]:
        monkeypatch.setattr(module, "outcome_words", lambda outcome, size: f"now {outcome.name.upper()}")
    for ground in trade_ruling.GROUNDS:
        monkeypatch.setitem(trade_ruling.GROUNDS, ground, "of other words")


def all_that_is_shown(desk, number):
    worked = casework.load(desk, number)
    views = [shown(worked, row) for row in range(len(worked.rows))]
    return (
        [(row.outcome, row.departure) for row in worked.rows],
        [[(step.question, step.because) for step in view.steps] for view in views],
        (worked.ruling.sentence, trade_ruling.sentence(worked.rows[0]) if len(views) == 1 else ""),
        (worked.ruling.warnings, worked.kept.fault, changes_as_csv(worked)),
    )


@pytest.mark.parametrize("sample", ["desk-1", "rulebooks-1/desk"])
def test_rewording_changes_no_case_that_the_first_release_signed(home, monkeypatch, sample):
    shutil.copytree(FORMATS / sample, home)
    with Desk.open(home, ManualClock(parse_time("2025-03-07 14:00:00"))) as desk:
        numbers = [one.number for one in desk.store.summaries() if one.officials]
        before = [all_that_is_shown(desk, number) for number in numbers]
        assert any(departure for rows, *_ in before for _, departure in rows)
        reword(monkeypatch)
        assert [all_that_is_shown(desk, number) for number in numbers] == before
        assert not audit(desk.folder, desk.store).problems


def test_rewording_keeps_a_departure_and_a_first_signature(desk, monkeypatch):
    worked = departures.depart(
        desk, open_case(desk, "phlx-2004/30-cents-stands"), A, 0, "bust", "", "A reason."
    )
    said = sign(desk, worked, A).ruling.sentence
    reword(monkeypatch)
    worked = sign(desk, casework.load(desk, worked.number), B)
    assert (worked.case.signed.officials, worked.rows[0].outcome) == ((A, B), Bust(20))
    assert (worked.ruling.sentence, worked.alerts) == (said, ())
    assert verify(signing.record_of(desk, worked), desk.settings.roots).valid


@pytest.mark.parametrize(("choice", "outcome"), [(None, Adjust(Decimal("1.60"), 20)), ("bust", Bust(20))])
def test_a_case_that_fails_to_reproduce_shows_what_was_signed_and_says_so(desk, monkeypatch, choice, outcome):
    worked = casework.record(desk, open_case(desk, SOLD_AT_110), A, acts.Refusal("buyer", desk.now()))
    if choice:
        worked = departures.depart(desk, worked, A, 0, choice, "", "A reason.")
    signed = sign(desk, worked, A, B) if choice else sign(desk, worked, A)
    change_determinations(monkeypatch, lambda found: replace(found, outcome=Stands(), theoretical_price=None))
    worked = casework.load(desk, signed.number)
    assert (worked.rows[0].outcome, worked.rows[0].computed.theoretical_price) == (outcome, Decimal("1.60"))
    assert (worked.ruling.outcome, worked.ruling.sentence) == (outcome.name, signed.ruling.sentence)
    assert changes_as_csv(worked) == changes_as_csv(signed)
    assert worked.alerts[0].tone == "bad"
    assert "DOES NOT REPRODUCE" in worked.alerts[0].text
    assert not verify(signing.record_of(desk, worked), desk.settings.roots).reworked.reproduced


@pytest.mark.parametrize(("lost", "cause"), [("evidence", "NOT REPRODUCE"), ("record", "CANNOT BE READ")])
def test_a_signed_case_still_opens_when_a_stored_file_is_lost(desk, monkeypatch, lost, cause):
    signed = sign(desk, open_case(desk, "harmonized-2022/fifty-contracts"), A)
    digest, blob = (
        signed.case.basis.evidence if lost == "evidence" else signed.case.signed.record,
        desk.store.blob,
    )
    monkeypatch.setattr(desk.store, "blob", lambda wanted: blob("0" if wanted == digest else wanted))
    worked = casework.load(desk, signed.number)
    assert worked.rows[0].outcome == signed.rows[0].outcome
    assert cause in worked.alerts[0].text
    assert shown(worked).outcome == "adjust"


@pytest.fixture
def toy(desk, monkeypatch):
    """Its first revision adjusts an error, and its second busts it."""
    made_up.add_rulebook(monkeypatch)
    yield lambda name=SOLD_AT_110: open_case(desk, name, rulebook=made_up.NAME)
    load_figures.cache_clear()


def test_a_signed_case_keeps_its_revision_and_says_what_the_newest_would_do(desk, toy, monkeypatch):
    signed = sign(desk, toy(), A)
    pdf = signing.record_of(desk, signed)
    assert verify(pdf, desk.settings.roots).as_json()["differs_today"] is False
    made_up.add_rulebook(monkeypatch, revision=2)
    worked, verified = casework.load(desk, signed.number), verify(pdf, desk.settings.roots).as_json()
    assert (worked.ruling.outcome, worked.ruling.figures.revision) == ("adjust", 1)
    assert worked.entries == signed.entries
    (alert,) = worked.alerts
    assert "would decide this case otherwise" in alert.text
    assert "is busted" in alert.text
    assert (verified["valid"], verified["reproduced"], verified["differs_today"]) == (True, True, True)


def test_an_unsigned_case_moves_to_the_newest_revision_and_its_log_says_so(desk, toy, monkeypatch):
    number = toy().number
    made_up.add_rulebook(monkeypatch, revision=2)
    worked = casework.load(desk, number)
    assert 'The outcome changed from "adjust to 1.55" to "bust"' in worked.case.log[-1].act.describe()
    assert [one.outcome for one in desk.store.summaries()] == ["bust"]
    assert len(casework.load(desk, number).entries) == 2
    verified = verify(signing.record_of(desk, sign(desk, worked, A)), desk.settings.roots)
    assert (verified.valid, verified.reworked.differs_today) == (True, False)
    assert verified.evidence.content["revisions"]["rulebook"] == 2


@pytest.mark.parametrize(("price", "signers", "revision"), [("1.10", (B,), 2), ("1.50", (A, B), 1)])
def test_a_first_signature_outlives_a_revision_unless_the_outcome_changes(
    desk, toy, monkeypatch, price, signers, revision
):
    request = toy().case.basis.request
    trades = (replace(request.trades[0], price=Decimal(price)),)
    worked = open_case(desk, SOLD_AT_110, rulebook=made_up.NAME, trades=trades)
    key = signing.unlock(desk, desk.settings.official(A), f"passphrase of {A}")
    signing.sign(desk, worked, signing.draft(desk, worked, at_least=2), [key])
    made_up.add_rulebook(monkeypatch, revision=2)
    worked = sign(desk, casework.load(desk, worked.number), B)
    assert (worked.case.signed.officials, worked.ruling.figures.revision) == (signers, revision)
    assert verify(signing.record_of(desk, worked), desk.settings.roots).valid


def test_a_revision_newer_than_the_program_is_refused(desk, toy, monkeypatch):
    made_up.add_rulebook(monkeypatch, revision=2)
    signed = sign(desk, toy(), A)
    made_up.add_rulebook(monkeypatch)
    with pytest.raises(Refused, match=r"revision 2 .* Upgrade"):
        casework.load(desk, signed.number)
    (problem,) = verify(signing.record_of(desk, signed), desk.settings.roots).problems
    assert "revision 2" in problem
