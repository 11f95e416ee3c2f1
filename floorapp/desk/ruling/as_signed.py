"""A signed case shows what its record holds. Working it out again only checks that, and lends exhibits."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from floorapp.cases.case import Case, Logged
from floorapp.cases.disputes.ruling import findings_of
from floorapp.cases.log import acts
from floorapp.cases.log.dispute_acts import REPLAY_KEY
from floorapp.cases.result import outcome_from_json
from floorapp.cases.signed import SignedRuling, outcomes
from floorapp.cases.trade_ruling import Ruled, ruling_on_trades
from floorapp.desk.ruling.revising import is_behind, move_to_newest
from floorapp.desk.ruling.worked_case import Blobs, Kept, WorkedCase, logged, work_out
from floorapp.errors import BadInput, FloorappError, Refused
from floorapp.records.evidence import NAME
from floorapp.store.entries import Entry, Unreachable

_NOT_REPRODUCED = "THIS RULING DOES NOT REPRODUCE. What was signed is shown, and it stands. {} Run an audit."
_NO_RECORD = "THE SIGNED RECORD CANNOT BE READ, so this may not be what was signed. {}"


def read_signed(pdf: bytes) -> SignedRuling:
    from floorapp.records.pages import attached  # slow to import

    try:
        return SignedRuling.of(json.loads(attached(pdf, NAME)))
    except (ValueError, LookupError, TypeError) as error:
        raise BadInput(f"The record's evidence cannot be read: {error}") from error


def from_entries(entries: Sequence[Entry], blobs: Blobs, earlier: WorkedCase | None = None) -> WorkedCase:
    return as_it_stands(Case(entries[0].log, logged(entries)), entries, blobs, earlier)


def as_it_stands(
    case: Case, entries: Sequence[Entry], blobs: Blobs, earlier: WorkedCase | None = None
) -> WorkedCase:
    """Worked out if it is unsigned, and otherwise as it was signed. `earlier` is as for `work_out`."""
    if not case.signed:
        return work_out(case, entries, blobs, earlier)
    known = earlier.kept if earlier and earlier.case.signed == case.signed else None
    try:
        signed = (known and known.signed) or read_signed(_sound(blobs, case.signed.record))
    except BadInput as error:
        afresh = work_out(case, entries, blobs, earlier)
        return replace(afresh, kept=Kept(None, afresh, _NO_RECORD.format(error), ""))
    try:
        afresh = work_out(case, entries, lambda digest: _sound(blobs, digest), earlier)
    except BadInput as error:
        bare = work_out(_without_evidence(case), entries, blobs)
        return replace(_shown(Kept(signed, bare, _NOT_REPRODUCED.format(error), ""), signed), case=case)
    return as_signed(afresh, signed, blobs, known)


def as_signed(
    afresh: WorkedCase, signed: SignedRuling, blobs: Blobs, known: Kept | None = None
) -> WorkedCase:
    reproduced = outcomes(afresh.ruling.verdict) == outcomes(signed.verdict)
    fault = "" if reproduced else _NOT_REPRODUCED.format(f"Its evidence now gives: {afresh.ruling.sentence}")
    kept = Kept(signed, afresh, fault, "")
    shown = _shown(kept, signed)
    return replace(shown, kept=replace(kept, today=known.today if known else _today(shown, blobs)))


def _sound(blobs: Blobs, digest: str) -> bytes:
    """A file that is lost or damaged is bad input here. A store that is away is not."""
    try:
        return blobs(digest)
    except Unreachable:
        raise
    except Refused as error:
        raise BadInput(*error.problems) from error


def _without_evidence(case: Case) -> Case:
    dropped = (acts.EvidenceRenewed(""), *(acts.Answered(f"{REPLAY_KEY}{n}", "") for n in findings_of(case)))
    return case.then(*(Logged(case.log[-1].time, "", act) for act in dropped))


def _today(shown: WorkedCase, blobs: Blobs) -> str:
    try:
        today = move_to_newest(shown.afresh, blobs).worked if is_behind(shown, blobs) else shown
    except Unreachable:
        raise
    except FloorappError as error:
        return f"The newest revision of the rule cannot decide this case. What was signed stands. {error}"
    if today.rules_as(shown):
        return ""
    return (
        "The newest revision of the rule would decide this case otherwise. What was signed stands."
        f" Today it would be: {today.ruling.sentence}"
    )


def _shown(kept: Kept, signed: SignedRuling) -> WorkedCase:
    afresh, ruling = kept.afresh, kept.afresh.ruling
    rows, trades = list(afresh.rows), signed.verdict["trades"]
    if kept.fault and rows:
        pairs = zip(outcomes(ruling.verdict), outcomes(signed.verdict), strict=False)
        for at, (now, then) in enumerate(pairs):
            rows[at] = rows[at] if now == then else _row(at, rows[at], trades[at])
        ruling = replace(ruling_on_trades(afresh.case, rows), officials=ruling.officials)
    elif kept.fault:
        name, grounds = trades[0]["outcome"], tuple(trades[0]["grounds"])
        ruling = replace(ruling, outcome=name, words=name, grounds=grounds, steps=(), needs="")
    for at, trace in enumerate(signed.traces[: len(rows)]):
        found = rows[at].computed
        found = replace(found, steps=signed.steps(at, found.steps), warnings=tuple(trace["warnings"]))
        rows[at] = replace(rows[at], computed=found, signed_as=signed.sentence if len(rows) == 1 else "")
    ruling = replace(
        ruling,
        sentence=signed.sentence,
        steps=signed.steps(0, ruling.steps),
        warnings=signed.warnings,
        remarks=signed.remarks,
        verdict=signed.verdict,
    )
    return replace(afresh, rows=tuple(rows), ruling=ruling, kept=kept)


def _row(at: int, row: Ruled, signed: Mapping[str, Any]) -> Ruled:
    """A trade that now comes out otherwise. It keeps only its deadlines."""
    outcome, departure = outcome_from_json(signed), signed.get("departure")
    found = replace(
        row.computed,
        outcome=outcome,
        grounds=tuple(signed["grounds"]),
        timely=signed["timely"],
        officials=signed["officials"],
        steps=(),
        warnings=(),
        reason="The officials so ruled.",
        theoretical_price=signed["theoretical_price"] and Decimal(signed["theoretical_price"]),
        minimum_amount=signed["minimum_amount"] and Decimal(signed["minimum_amount"]),
    )
    if departure is None:
        return Ruled(found)
    price = departure["adjusted_price"]
    direction = Decimal(price) if price else departure["outcome"]
    return Ruled(found, acts.Departed(at, acts.Computed.of(outcome), direction, departure["reason"]))
