"""A case under the newest revisions of its rulebook and of tape reading."""

import hashlib
from dataclasses import dataclass, replace

from floorapp.cases.case import Logged
from floorapp.cases.disputes.replay import frozen_figures, run_frozen, shortfalls
from floorapp.cases.disputes.ruling import findings_of
from floorapp.cases.evidence import dump_tape
from floorapp.cases.log import acts
from floorapp.cases.log.dispute_acts import REPLAY_KEY
from floorapp.cases.parameters import newest
from floorapp.desk.ruling.worked_case import Blobs, WorkedCase, work_out
from floorapp.market.revisions import NEWEST
from floorapp.rules.figures import Figures


@dataclass(frozen=True, slots=True)
class Move:
    """The entries that take a case to the newest revisions, their blobs, and what the case then comes to."""

    entries: tuple[acts.Act, ...]
    blobs: tuple[bytes, ...]
    worked: WorkedCase
    changes_outcome: bool


def _figures(worked: WorkedCase, blobs: Blobs) -> list[Figures]:
    case = worked.case
    of_errors = [case.dispute.error_figures] if case.dispute and case.dispute.error_figures else []
    of_replays = [frozen_figures(blobs(digest)) for digest in worked.replays]
    return [case.basis.figures, *map(case.revised, of_errors + of_replays)]


def is_behind(worked: WorkedCase, blobs: Blobs) -> bool:
    return worked.tape.revision < NEWEST or any(newest(one) != one for one in _figures(worked, blobs))


def revisions_words(worked: WorkedCase) -> str:
    figures = worked.ruling.figures
    tape = f", and revision {worked.tape.revision} of tape reading" if worked.case.basis.evidence else ""
    return f"Revision {figures.revision} of {figures.title}{tape}."


def move_to_newest(worked: WorkedCase, blobs: Blobs, own: Figures | None = None) -> Move:
    """`own` replaces the case's figures. A finding that a dispute's replay no longer shows is taken back."""
    case, last = worked.case, worked.case.log[-1]
    evidence = dump_tape(worked.tape.under(NEWEST)) if case.basis.evidence else b""
    digest = hashlib.sha256(evidence).hexdigest() if evidence else ""
    first, *others = map(newest, _figures(worked, blobs))
    revised = acts.Revised((own or first, *others), NEWEST, digest)
    shown = {
        (replay, one.identity)
        for replay in worked.replays
        for one in shortfalls(run_frozen(blobs(replay), newest))
    }
    taken_back = [
        acts.Answered(f"{REPLAY_KEY}{number}", "")
        for number, act in findings_of(case).items()
        if case.dispute and (act.replay, act.shortfall.identity) not in shown
    ]
    moved = case.then(*(Logged(last.time, last.actor, act) for act in (revised, *taken_back)))
    after = work_out(moved, worked.entries, lambda one: evidence if one == digest else blobs(one), worked)
    if changed := not after.rules_as(worked):
        revised = replace(revised, was=worked.ruling.words, now=after.ruling.words)
    return Move((revised, *taken_back), (evidence,) if evidence else (), after, changed)
