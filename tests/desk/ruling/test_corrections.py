"""Correcting a signed ruling, and finding the cases that a trade already has."""

from dataclasses import replace
from decimal import Decimal

import pytest

from floorapp.cases.log import acts
from floorapp.cases.progress import clocks
from floorapp.desk.admin.auditing import audit
from floorapp.desk.archive.verifying import verify, with_what_followed
from floorapp.desk.batches.exports import changes_as_csv
from floorapp.desk.ruling import casework, corrections, signing
from floorapp.errors import BadInput, Refused
from floorapp.market.times import MINUTE, SECOND
from floorapp.rules.request import PARTIES
from floorapp.store import index
from tests.desks import new_desk, open_case, sign

A, B, C = "Official A", "Official B", "Official C"
BUST = "phlx-2004/off-floor-has-15"  # it needs two signers
ADJUST = "harmonized-2022/fifty-contracts"


@pytest.fixture
def desk(home):
    with new_desk(home) as desk:
        yield desk


@pytest.fixture
def old(desk):
    worked = casework.record(desk, open_case(desk, BUST), A, acts.Refusal("buyer", desk.now()))
    return casework.record(desk, sign(desk, worked, A, B), A, acts.Told(PARTIES, "ruling", desk.now()))


def statuses(desk):
    return {one.number: (one.status, one.facts.get("superseded_by")) for one in desk.store.summaries()}


def repriced(desk, worked, price):
    request = worked.case.basis.request
    request = replace(request, trades=(replace(request.trades[0], price=Decimal(price)),))
    return casework.correct_ticket(desk, worked, A, request, "Misheard")


def test_a_correction_starts_from_the_old_case_and_needs_as_many_signers(desk, old):
    new = corrections.begin(desk, old, A, "The price was misheard.")
    assert (new.ruling.words, new.case.timeline.ruling_announced) == ("bust", None)
    new = sign(desk, repriced(desk, new, "1.50"), A)
    assert (new.ruling.words, new.case.signed) == ("stands", None)
    assert statuses(desk)[old.number] == ("ruled", None)
    new = sign(desk, new, C)
    assert statuses(desk) == {old.number: ("superseded", new.number), new.number: ("ruled", None)}
    verified = verify(signing.record_of(desk, new), desk.settings.roots)
    assert (verified.valid, verified.evidence.content["supersedes"]) == (True, old.case.signed.record)
    assert "The price was misheard." in new.ruling.remarks[0]
    assert not audit(desk.folder, desk.store).problems


def test_the_old_ruling_stays_but_is_marked_and_its_clocks_stop(desk, old):
    assert any(clock.runs_at(desk.now()) for clock in clocks(old.case, old.ruling))
    new = sign(desk, corrections.begin(desk, old, A, "A reason."), A, B)
    old = casework.load(desk, old.number)
    assert old.ruling.words == "bust"
    assert not any(clock.runs_at(desk.now()) for clock in clocks(old.case, old.ruling))
    assert [one.number for one in desk.store.open_cases(desk.now())] == [new.number]
    assert f"superseded by {new.number}".encode() in changes_as_csv(old)
    assert new.number in old.alerts[0].text
    verified = with_what_followed(verify(signing.record_of(desk, old), desk.settings.roots), desk.folder)
    assert (verified.valid, f"superseded by case {new.number}" in verified.reworked.notes[0]) == (True, True)
    with pytest.raises(Refused, match="superseded"):
        casework.record(desk, old, A, acts.Told(PARTIES, "ruling", desk.now()))
    with pytest.raises(Refused, match=f"already superseded by {new.number}"):
        corrections.begin(desk, old, A, "Again.")


def test_the_signature_and_the_mark_are_written_together_or_not_at_all(desk, old, monkeypatch):
    new, write = corrections.begin(desk, old, A, "A reason."), index.replace

    def failing(connection, summary):
        if summary.status == "superseded":
            raise Refused("The disk is full.")
        return write(connection, summary)

    monkeypatch.setattr(index, "replace", failing)
    with pytest.raises(Refused, match="disk is full"):
        sign(desk, new, A, B)
    assert statuses(desk) == {old.number: ("ruled", None), new.number: ("open", None)}


def test_a_correction_can_be_withdrawn_begun_again_and_itself_corrected(desk, old):
    first = corrections.begin(desk, old, A, "A reason.")
    with pytest.raises(Refused, match=f"{first.number} already corrects"):
        corrections.begin(desk, old, B, "Another.")
    casework.record(desk, first, A, acts.Withdrawn(desk.now(), "It was right."))
    second = sign(desk, corrections.begin(desk, old, B, "Another."), A, B)
    third = sign(desk, corrections.begin(desk, second, B, "A third."), A, B)
    assert statuses(desk)[second.number] == ("superseded", third.number)
    assert len(third.ruling.remarks) == 1


def test_a_correction_needs_a_signed_ruling_and_a_reason(desk, old):
    with pytest.raises(BadInput, match="reason"):
        corrections.begin(desk, old, A, " \n")
    with pytest.raises(Refused, match="no signed ruling"):
        corrections.begin(desk, open_case(desk, ADJUST), A, "A reason.")
    assert len(statuses(desk)) == 2


@pytest.mark.parametrize(
    ("time", "size", "found"),
    [(0, 50, True), (-20 * SECOND, 50, True), (1000, 50, True), (SECOND, 50, False), (0, 49, False)],
)
def test_a_trade_is_known_again_as_far_as_its_time_was_typed(desk, time, size, found):
    request = open_case(desk, ADJUST).case.basis.request
    made = request.trades[0].time // MINUTE * MINUTE - 10 * MINUTE + 20 * SECOND
    trade = replace(request.trades[0], time=made)
    worked = open_case(desk, ADJUST, trades=(trade,))
    cases = corrections.cases_on(desk, request.exchange, [replace(trade, time=made + time, size=size)])
    assert [one.number for one in cases] == [worked.number] * found
    assert corrections.cases_on(desk, "BOX", [trade]) == []


def test_a_ruling_signed_meanwhile_on_the_same_trade_is_named_in_the_record(desk):
    one, other = open_case(desk, ADJUST), open_case(desk, ADJUST)
    shown, key = (
        signing.draft(desk, other),
        signing.unlock(desk, desk.settings.official(A), f"passphrase of {A}"),
    )
    sign(desk, one, B)
    with pytest.raises(Refused, match="has changed"):
        signing.sign(desk, other, shown, [key])
    (remark,) = casework.load(desk, sign(desk, other, A).number).ruling.remarks
    assert f"already has a ruling that stands, in case {one.number}" in remark
