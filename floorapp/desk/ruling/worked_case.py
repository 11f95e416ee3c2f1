"""A case worked out: its log, its evidence and the ruling that follows from them, or that was signed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from floorapp.cases.answers import differ_only_in_answers_on_trades
from floorapp.cases.case import Case, Logged
from floorapp.cases.disputes.replay import run_frozen
from floorapp.cases.disputes.ruling import Heard, findings_of, hear, ruling_on_dispute
from floorapp.cases.evidence import load_tape
from floorapp.cases.log import acts, review_acts
from floorapp.cases.log.dispute_acts import DISPUTE_ACTS
from floorapp.cases.parameters import newest
from floorapp.cases.ruling import Ruling
from floorapp.cases.signed import SignedRuling
from floorapp.cases.spelling import read_act
from floorapp.cases.trade_ruling import Ruled, ruling_on_trades, with_departures
from floorapp.market.source import TYPED
from floorapp.market.tape import Source, Tape
from floorapp.replay.result import Replayed
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.rulebooks import decide
from floorapp.store.entries import Entry

Blobs = Callable[[str], bytes]  # by SHA-256
CASE_ACTS = (*acts.KINDS, *DISPUTE_ACTS, *review_acts.KINDS)


class Alert(NamedTuple):
    tone: Literal["bad", "warn", "info"]
    text: str


@dataclass(frozen=True, eq=False)
class Kept:
    """What a signed case keeps beside the ruling that it shows."""

    signed: SignedRuling | None  # none if the record cannot be read
    afresh: "WorkedCase"
    fault: str  # why it does not reproduce, or nothing
    today: str  # what the newest revision rules, where that is another outcome


@dataclass(frozen=True, eq=False)
class WorkedCase:
    case: Case
    entries: tuple[Entry, ...]  # the log as stored, with its hashes
    tape: Tape
    rows: tuple[Ruled, ...]  # one to a trade; none in a dispute
    ruling: Ruling
    heard: Heard | None = None  # of a dispute
    replays: Mapping[str, Replayed] = field(default_factory=dict)  # by the SHA-256 of what is stored
    kept: Kept | None = None

    @property
    def number(self) -> str:
        return self.case.number

    @property
    def afresh(self) -> "WorkedCase":
        """The case as its evidence gives it, in today's words."""
        return self.kept.afresh if self.kept else self

    @property
    def files(self) -> dict[str, str]:
        """The name in a record of each stored file that the ruling is worked out from, by SHA-256."""
        market = {self.case.basis.evidence: "market-data.json"} if self.case.basis.evidence else {}
        return market | {act.replay: "replay.json" for act in findings_of(self.case).values()}

    @property
    def rests_on(self) -> tuple[str, ...]:
        return tuple(self.files)

    def rules_as(self, other: "WorkedCase") -> bool:
        """Whether the same becomes of every trade in both, on whatever grounds."""
        if self.rows:
            return [row.outcome for row in self.rows] == [row.outcome for row in other.rows]
        own, others = (each.ruling.verdict["trades"][0] for each in (self, other))
        return all(own[key] == others[key] for key in ("outcome", "contracts", "terms"))

    @property
    def alerts(self) -> tuple[Alert, ...]:
        """What anyone who looks at the case must be told, the gravest first."""
        case, kept, revised = self.case, self.kept, self.case.last(acts.Revised)
        is_open = not case.signed and not case.withdrawn
        lapsed = {act.trade for act in case.departures} - {
            at for at, row in enumerate(self.rows) if row.departure
        }
        said = (
            Alert("bad", kept.fault if kept else ""),
            Alert("warn", case.superseded.describe() if case.superseded else ""),
            Alert("warn", kept.today if kept else ""),
            Alert("warn", revised.describe() if is_open and revised and revised.was else ""),
            Alert("warn", _LAPSED if is_open and lapsed else ""),
            Alert("info", str(self.ruling.fee or "")),
            *(Alert("info", remark) for remark in self.ruling.remarks),
        )
        return tuple(alert for alert in said if alert.text)


_LAPSED = "A departure has lapsed: the rule now gives another outcome. Depart again if it still holds."


def logged(entries: Iterable[Entry]) -> tuple[Logged, ...]:
    return tuple(
        Logged(entry.time, entry.actor, read_act(CASE_ACTS, entry.kind, entry.body)) for entry in entries
    )


def work_out(
    case: Case,
    entries: Sequence[Entry],
    blobs: Blobs,
    earlier: WorkedCase | None = None,
    tape: Tape | None = None,
) -> WorkedCase:
    """What the evidence gives, whatever was signed. To show a case, use `as_signed.as_it_stands`.

    `earlier` is the same case at another moment. What has not changed since is not done again.
    `tape` is the case's market data, if that is at hand.
    """
    earlier = earlier and earlier.afresh
    basis, before = case.basis, earlier.case.basis if earlier else None
    newest(basis.figures)  # refuses a revision that this program does not have
    if earlier and before and before.evidence == basis.evidence:
        tape = earlier.tape
    elif tape is None:
        tape = load_tape(blobs(basis.evidence)) if basis.evidence else Tape()
    if case.dispute:
        run = (
            earlier.replays if earlier and earlier.case.last(acts.Revised) == case.last(acts.Revised) else {}
        )
        digests = dict.fromkeys(act.replay for act in findings_of(case).values())
        replays = {digest: run.get(digest) or run_frozen(blobs(digest), case.revised) for digest in digests}
        heard = hear(case, case.dispute, tape, replays)
        ruling = _remarked(case, tape, ruling_on_dispute(case, heard, replays))
        return WorkedCase(case, tuple(entries), tape, (), ruling, heard, replays)
    unchanged = before == basis and bool(earlier and earlier.rows)
    if earlier and unchanged and earlier.case.departures == case.departures:
        return WorkedCase(case, tuple(entries), tape, earlier.rows, _remarked(case, tape, earlier.ruling))
    determinations = tuple(row.computed for row in earlier.rows) if earlier else ()
    if not unchanged:
        alike = before and replace(before, request=basis.request) == basis
        kept = before and alike and differ_only_in_answers_on_trades(before.request, basis.request)
        facts = CaseFacts(basis.request, tape, basis.calendar, basis.figures)
        determinations = decide(facts, determinations if kept else ())
    rows = with_departures(case, determinations, earlier.rows if earlier else ())
    return WorkedCase(case, tuple(entries), tape, rows, _remarked(case, tape, ruling_on_trades(case, rows)))


def typed_quotes(tape: Tape) -> list[Source]:
    return [source for source in tape.sources if source.format == TYPED]


def _remarked(case: Case, tape: Tape, ruling: Ruling) -> Ruling:
    """With what a reader must know beside the outcome. A correction needs as many signers as the old."""
    remarks = [case.corrects.describe()] if case.corrects else []
    remarks += dict.fromkeys(
        f"{source.name}. It was given by word of mouth, and is not market data."
        for source in typed_quotes(tape)
    )
    on_data = (
        one.act for one in reversed(case.log) if isinstance(one.act, acts.DataSetAside | acts.EvidenceRenewed)
    )
    if isinstance(last := next(on_data, None), acts.DataSetAside):
        remarks.append(last.describe())
    officials = ruling.officials and max(ruling.officials, case.corrects.signers if case.corrects else 1)
    return replace(ruling, officials=officials, remarks=tuple(remarks))
