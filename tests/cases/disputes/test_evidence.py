import json
from dataclasses import replace
from pathlib import Path

import pytest

from floorapp.cases.disputes import replay
from floorapp.cases.disputes.replay import run_frozen
from floorapp.cases.log import acts
from floorapp.cases.parameters import load_figures
from floorapp.desk.archive.verifying import verify
from floorapp.desk.review import hearing
from floorapp.desk.ruling import casework, disputes, signing
from floorapp.errors import BadInput, Refused
from floorapp.rules.disputes.dispute import Dispute
from floorapp.rules.request import Party, Role
from tests import desks
from tests.cases.disputes.floor import (
    EQUITY,
    TO_THE_OFFICIAL,
    answer,
    example_finding,
    open_option,
    open_stock,
    step,
)
from tests.replay.typed import pace

FORMATS = Path(__file__).parents[2] / "formats"


def nullified(desk):
    ruled = {"ruling": "nullify", "rule_broken": "229", "reason": "It should have matched."}
    return desks.sign(
        desk, open_stock(desk, findings=[example_finding()], **TO_THE_OFFICIAL, **ruled), *EQUITY
    )


def test_a_replays_finding_is_a_step_with_its_exhibit_and_suggests_the_ruling(desk):
    worked = open_stock(desk, findings=[example_finding()], **TO_THE_OFFICIAL, ruling="adjust")
    exhibit = step(worked, "replay-1").exhibit()
    assert [exhibit.rows[at][0] for at in exhibit.marked] == ["10", "11"]
    assert step(worked, "terms").asks[0].choices[0].value == "10.53"
    assert step(answer(desk, worked, ruling="nullify"), "rule-broken").asks[0].choices[0].value == "229"


def test_verify_runs_the_replay_again(desk, monkeypatch):
    pdf, roots = signing.record_of(desk, nullified(desk)), [desk.settings.root.encode()]
    assert verify(pdf, roots).as_json().items() >= {"valid": True, "reproduced": True}.items()
    honest = replay.replay
    monkeypatch.setattr(replay, "replay", lambda *given: replace(honest(*given), left={}))
    assert not verify(pdf, roots).reworked.reproduced


def test_a_finding_that_the_replay_does_not_give_is_refused(desk):
    log, found = example_finding()
    with pytest.raises(BadInput, match="does not show this"):
        open_stock(desk, findings=[(log, replace(found, order="B1"))])


def test_a_finding_joins_an_open_dispute_once_and_can_be_taken_back(desk):
    worked = disputes.add_finding(desk, open_stock(desk), "Official E", *example_finding())
    assert len(worked.rests_on) == 1
    with pytest.raises(Refused, match="already"):
        disputes.add_finding(desk, worked, "Official E", *example_finding())
    assert answer(desk, worked, **{step(worked, "replay-1").asks[0].key: ""}).rests_on == ()


def test_a_replay_of_the_other_floor_is_refused(desk):
    with pytest.raises(Refused, match="governs options"):
        open_stock(desk, findings=[example_finding("autom")])


def test_a_pcx_width_is_not_a_listed_rule_and_the_ruling_says_so(desk):
    worked = disputes.add_finding(
        desk, open_option(desk, "1.55"), "Official A", *example_finding("pcx-widths")
    )
    assert any("does not list" in warning for warning in worked.ruling.warnings)


def test_a_case_that_moved_to_rule_1092_is_signed_and_verified_with_its_replay(desk):
    worked = disputes.add_finding(desk, open_option(desk, "1.10"), "Official A", *example_finding("autom"))
    worked = disputes.move_to_1092(desk, worked, "Official A")
    worked = casework.record(desk, worked, "Official A", acts.Refusal("buyer", desk.now()))
    worked = desks.sign(desk, worked, "Official A", "Official B")
    verified = verify(signing.record_of(desk, worked), [desk.settings.root.encode()])
    assert verified.valid
    assert len(worked.rests_on) == 2
    assert set(worked.rests_on) <= verified.evidence.files.keys()


def test_the_first_format_of_a_disputes_record_still_verifies():
    verified = verify((FORMATS / "dispute-1.pdf").read_bytes(), [(FORMATS / "dispute-1.pem").read_bytes()])
    assert (verified.problems, verified.reworked.worked.ruling.outcome) == ((), "bust")


def test_the_first_format_of_a_frozen_replay_runs_and_a_newer_one_is_refused():
    content = (FORMATS / "dispute-replay-1.json").read_bytes()
    assert [one.order for one in run_frozen(content).differences] == ["B2"]
    with pytest.raises(Refused, match="newer Floorapp"):
        run_frozen(json.dumps(json.loads(content) | {"format": 2}).encode())


def test_an_open_dispute_takes_back_a_finding_that_the_newest_revision_does_not_show(desk, monkeypatch):
    """Revision 1 required all 250 shares to execute. Revision 2 rests the odd lot, as the log did."""
    typed = "quote NYSE bid 10.50 x 700 ask 10.60 x 700", "buy 250 at 10.60 id I1", "executed I1 200 at 10.60"
    log, first = pace(*typed).log, replace(load_figures("pace"), revision=1)
    (shortfall,) = replay.shortfalls(replay.replay(log, first))
    parties = Party(Role.CUSTOMER), Party(Role.SPECIALIST)
    dispute = Dispute("XYZ", desk.now(), *parties, "buyer", "The odd lot did not execute.", 50)
    with monkeypatch.context() as earlier:
        earlier.setattr(disputes, "figures_for", lambda _, name, day: replace(load_figures(name), revision=1))
        worked = disputes.open_dispute(desk, "Official A", dispute, findings=[(log, shortfall)])
    found = hearing.as_of(worked, 2, desk.store.blob).heard.found
    assert ([one.size for one in found], worked.heard.found) == ([50], ())
