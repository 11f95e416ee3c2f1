"""A case worked out: its log, its evidence and the ruling that follows from them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from floorapp.cases.case import Case, Logged
from floorapp.cases.evidence import load_tape
from floorapp.cases.kinds import CASE_ACTS
from floorapp.cases.ruling import Ruling
from floorapp.cases.spelling import read_act
from floorapp.cases.trade_ruling import Ruled, ruling_on_trades, with_departures
from floorapp.market.tape import Tape
from floorapp.rules.inquiry import Matter
from floorapp.rules.rulebooks import decide
from floorapp.store.entries import Entry

Blobs = Callable[[str], bytes]  # by SHA-256


@dataclass(frozen=True, eq=False)
class Docket:
    case: Case
    entries: tuple[Entry, ...]  # the log as stored, with its hashes
    tape: Tape
    rows: tuple[Ruled, ...]  # one to a trade
    ruling: Ruling

    @property
    def number(self) -> str:
        return self.case.number

    @property
    def rests_on(self) -> tuple[str, ...]:
        """The SHA-256 of each stored file that the ruling is worked out from."""
        return (self.case.basis.evidence,)


def logged(entries: Iterable[Entry]) -> tuple[Logged, ...]:
    return tuple(
        Logged(entry.time, entry.actor, read_act(CASE_ACTS, entry.kind, entry.body)) for entry in entries
    )


def from_entries(entries: Sequence[Entry], blobs: Blobs, earlier: Docket | None = None) -> Docket:
    return work_out(Case(entries[0].log, logged(entries)), entries, blobs, earlier)


def work_out(case: Case, entries: Sequence[Entry], blobs: Blobs, earlier: Docket | None = None) -> Docket:
    """`earlier` is the same case at another moment. What has not changed since is not done again."""
    basis, before = case.basis, earlier.case.basis if earlier else None
    same_tape = earlier and before and before.evidence == basis.evidence
    tape = earlier.tape if earlier and same_tape else load_tape(blobs(basis.evidence))
    if earlier and before == basis:
        determinations = tuple(row.computed for row in earlier.rows)
    else:
        determinations = decide(Matter(basis.request, tape, basis.calendar, basis.figures))
    rows = with_departures(case, determinations)
    return Docket(case, tuple(entries), tape, rows, ruling_on_trades(case, rows))
