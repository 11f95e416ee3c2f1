"""A case worked out: its log, its evidence and the ruling that follows from them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from floorapp.cases.answers import differ_only_in_answers_on_trades
from floorapp.cases.case import Case, Logged
from floorapp.cases.disputes.replay import run_frozen
from floorapp.cases.disputes.ruling import Heard, findings_of, hear, ruling_on_dispute
from floorapp.cases.evidence import load_tape
from floorapp.cases.log.dispute_acts import DisputeOpened
from floorapp.cases.log.kinds import CASE_ACTS
from floorapp.cases.ruling import Ruling
from floorapp.cases.spelling import read_act
from floorapp.cases.trade_ruling import Ruled, ruling_on_trades, with_departures
from floorapp.market.tape import Tape
from floorapp.replay.result import Replayed
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.rulebooks import decide
from floorapp.store.entries import Entry

Blobs = Callable[[str], bytes]  # by SHA-256


@dataclass(frozen=True, eq=False)
class WorkedCase:
    case: Case
    entries: tuple[Entry, ...]  # the log as stored, with its hashes
    tape: Tape
    rows: tuple[Ruled, ...]  # one to a trade; none in a dispute
    ruling: Ruling
    heard: Heard | None = None  # of a dispute
    replays: Mapping[str, Replayed] = field(default_factory=dict)  # by the SHA-256 of what is stored

    @property
    def number(self) -> str:
        return self.case.number

    @property
    def rests_on(self) -> tuple[str, ...]:
        """The SHA-256 of each stored file that the ruling is worked out from."""
        return tuple(self.files)

    @property
    def files(self) -> dict[str, str]:
        """Each of those files' name in a record, by SHA-256. A case that moved keeps its replays."""
        market = {self.case.basis.evidence: "market-data.json"} if self.case.basis.evidence else {}
        return market | {act.replay: "replay.json" for act in findings_of(self.case).values()}


def logged(entries: Iterable[Entry]) -> tuple[Logged, ...]:
    return tuple(
        Logged(entry.time, entry.actor, read_act(CASE_ACTS, entry.kind, entry.body)) for entry in entries
    )


def from_entries(entries: Sequence[Entry], blobs: Blobs, earlier: WorkedCase | None = None) -> WorkedCase:
    return work_out(Case(entries[0].log, logged(entries)), entries, blobs, earlier)


def work_out(
    case: Case, entries: Sequence[Entry], blobs: Blobs, earlier: WorkedCase | None = None
) -> WorkedCase:
    """`earlier` is the same case at another moment. What has not changed since is not done again."""
    basis, before = case.basis, earlier.case.basis if earlier else None
    if earlier and before and before.evidence == basis.evidence:
        tape = earlier.tape
    else:
        tape = load_tape(blobs(basis.evidence)) if basis.evidence else Tape()
    if case.dispute:
        return _dispute(case, case.dispute, entries, tape, blobs, earlier.replays if earlier else {})
    determinations = tuple(row.computed for row in earlier.rows) if earlier else ()
    if before != basis:
        alike = before and replace(before, request=basis.request) == basis
        kept = before and alike and differ_only_in_answers_on_trades(before.request, basis.request)
        facts = CaseFacts(basis.request, tape, basis.calendar, basis.figures)
        determinations = decide(facts, determinations if kept else ())
    rows = with_departures(case, determinations)
    return WorkedCase(case, tuple(entries), tape, rows, ruling_on_trades(case, rows))


def _dispute(
    case: Case,
    opened: DisputeOpened,
    entries: Sequence[Entry],
    tape: Tape,
    blobs: Blobs,
    already_run: Mapping[str, Replayed],
) -> WorkedCase:
    digests = dict.fromkeys(act.replay for act in findings_of(case).values())
    replays = {digest: already_run.get(digest) or run_frozen(blobs(digest)) for digest in digests}
    heard = hear(case, opened, tape, replays)
    return WorkedCase(case, tuple(entries), tape, (), ruling_on_dispute(case, heard, replays), heard, replays)
