"""Opening a case and acting on it. Each act is checked, tried, and only then written."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from floorapp.cases.answers import unknown_exchange
from floorapp.cases.case import Case, Logged
from floorapp.cases.conduct import check_act
from floorapp.cases.disputes.answers import check_dispute_act
from floorapp.cases.evidence import check_within_reach, dump_tape, excerpt, serves
from floorapp.cases.log import acts
from floorapp.cases.progress import pending_signatures
from floorapp.cases.spelling import to_json
from floorapp.cases.ticket_changes import ticket_changes
from floorapp.cases.validity import request_problems
from floorapp.desk.desk import Desk
from floorapp.desk.market_data import evidence_from, market_of
from floorapp.desk.ruling.as_signed import as_it_stands
from floorapp.desk.ruling.deciding import calendar_for, declarations_for, figures_for_request
from floorapp.desk.ruling.revising import is_behind, move_to_newest
from floorapp.desk.ruling.summary import summary_of
from floorapp.desk.ruling.worked_case import Blobs, WorkedCase, logged, typed_quotes, work_out
from floorapp.desk.settings import AUTOMATIC, Member, MemberRemembered, Settings, name_key
from floorapp.errors import BadInput, Refused
from floorapp.market.quotes import nbbo
from floorapp.market.series import Series
from floorapp.market.source import TYPED, Combined, TypedQuote
from floorapp.market.tape import Tape
from floorapp.market.times import eastern
from floorapp.rules.request import Request, Trade
from floorapp.store.entries import Conflict, Draft, Entry, Summary
from floorapp.store.store import Addition

LARGEST_ATTACHMENT = 20 * 2**20


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def opening(
    settings: Settings, request: Request, tape: Tape, *, whole: bool = False
) -> tuple[acts.Opened, bytes]:
    """The first entry of a case under the desk's settings, and its frozen market data.

    With `whole`, the tape is the request's excerpt already.
    """
    if problems := request_problems(request):
        raise BadInput(*problems)
    request = replace(request, declarations=declarations_for(settings, request))
    evidence = dump_tape(tape if whole else excerpt(tape, request))
    figures, calendar = figures_for_request(settings, request), calendar_for(settings, request)
    return acts.Opened(request, figures, calendar, sha256(evidence)), evidence


def blobs_of(desk: Desk, unstored: Sequence[bytes]) -> Blobs:
    at_hand = {sha256(content): content for content in unstored}
    return lambda digest: at_hand[digest] if digest in at_hand else desk.store.blob(digest)


@dataclass
class _Writing:
    """Acts on their way into a log. The store gives them their times, and `worked` is then the case."""

    before: WorkedCase | None
    new: Sequence[acts.Act]
    blobs: Blobs
    worked: WorkedCase

    @property
    def drafts(self) -> list[Draft]:
        return [Draft(act.kind, to_json(act)) for act in self.new]

    def summarise(self, entries: list[Entry]) -> Summary:
        log, stored = (self.before.case.log, self.before.entries) if self.before else ((), ())
        added = (Logged(entry.time, entry.actor, act) for entry, act in zip(entries, self.new, strict=True))
        case = Case(entries[0].log, (*log, *added))
        self.worked = as_it_stands(case, (*stored, *entries), self.blobs, self.worked)
        return summary_of(self.worked)


class NewActs(NamedTuple):
    """Acts to add to a case as it was last seen."""

    worked: WorkedCase
    new: Sequence[acts.Act]
    blobs: Sequence[bytes] = ()


def try_out(desk: Desk, actor: str, first_acts: Sequence[acts.Act], blobs: Sequence[bytes]) -> WorkedCase:
    """A case as it would be, with nothing stored."""
    case = Case("", tuple(Logged(desk.now(), actor, act) for act in first_acts))
    return work_out(case, (), blobs_of(desk, blobs))


def start(desk: Desk, trial: WorkedCase, blobs: Sequence[bytes]) -> WorkedCase:
    """Stores a case that was tried out, under the next number."""
    settings, new = desk.settings, [one.act for one in trial.case.log]
    prefix = f"{settings.mark or settings.exchange}-{eastern(desk.now()).year}"
    writing = _Writing(None, new, blobs_of(desk, blobs), trial)
    desk.store.start(prefix, trial.case.log[0].actor, writing.drafts, blobs, writing.summarise)
    return _brought_up_to_date(desk, writing.worked)


def open_case(
    desk: Desk, actor: str, request: Request, tape: Tape | None = None, *also: acts.Act
) -> WorkedCase:
    """With no tape, the market data is the desk's own."""
    opened, evidence = opening(desk.refresh(), request, tape or evidence_from(market_of(desk), request))
    return start(desk, try_out(desk, actor, [opened, *also], [evidence]), [evidence])


def open_on_excerpt(desk: Desk, actor: str, request: Request, tape: Tape) -> WorkedCase:
    """For many trades, where cutting the excerpt again and reading it back would take seconds."""
    opened, evidence = opening(desk.refresh(), request, tape, whole=True)
    case = Case("", (Logged(desk.now(), actor, opened),))
    return start(desk, work_out(case, (), desk.store.blob, tape=tape), [evidence])


def load(desk: Desk, number: str, earlier: WorkedCase | None = None) -> WorkedCase:
    """`earlier` is this case as last seen, and is given back if nothing has been added."""
    case, entries = (earlier.case, earlier.entries) if earlier else (Case(number, ()), ())
    added = desk.store.entries(number, len(entries))
    if added:
        earlier = as_it_stands(case.then(*logged(added)), (*entries, *added), desk.store.blob, earlier)
    if earlier is None:
        raise Refused(f"This desk has no case {number}.")
    return _brought_up_to_date(desk, earlier)


def _brought_up_to_date(desk: Desk, worked: WorkedCase) -> WorkedCase:
    """Moves an unsigned case to the newest revisions. One signed in part moves only if its outcome would."""
    case = worked.case
    if case.signed or case.withdrawn or not is_behind(worked, desk.store.blob):
        return worked
    own = None if case.dispute else figures_for_request(desk.refresh(), case.basis.request)
    move = move_to_newest(worked, desk.store.blob, own)
    if move.changes_outcome or not pending_signatures(case):
        try:
            return write(desk, AUTOMATIC, NewActs(worked, move.entries, move.blobs), trial=move.worked)
        except Conflict as conflict:
            if conflict.entries:
                return load(desk, worked.number, worked)
        except Refused:
            pass  # it can still be read, and nobody can sign it until it has moved
    return worked


def record(
    desk: Desk, worked: WorkedCase, actor: str, act: acts.Act, blobs: Sequence[bytes] = ()
) -> WorkedCase:
    """Adds an act to the case as the actor saw it."""
    if isinstance(act, acts.CallTimeCorrected):
        act = replace(act, was=worked.case.timeline.requested)
    return record_all(desk, worked, actor, [act], blobs)


def record_all(
    desk: Desk,
    worked: WorkedCase,
    actor: str,
    new: Sequence[acts.Act],
    blobs: Sequence[bytes] = (),
    tried: WorkedCase | None = None,
) -> WorkedCase:
    """All or none. `tried` is the case with them added, if that has been worked out already."""
    now = desk.now()
    for act in new:
        check_dispute_act(worked.case.dispute, act)
        check_act(worked.case, worked.ruling, act, now)
        if isinstance(act, acts.Answered) and (problem := unknown_exchange(act.key, act.value, worked.tape)):
            raise BadInput(problem)
    case = worked.case.then(*(Logged(now, actor, act) for act in new))
    trial = as_it_stands(case, worked.entries, blobs_of(desk, blobs), tried or worked)
    if trial.rows and any(isinstance(act, acts.Answered) for act in new):
        check_within_reach(worked.case.basis.request, trial.case.basis.request)
    try:
        return _brought_up_to_date(desk, write(desk, actor, NewActs(worked, new, blobs), trial=trial))
    except Conflict as conflict:
        if {entry.kind for entry in conflict.entries} != {acts.Delivered.kind}:
            raise
    # A delivery changes nothing that the actor saw.
    return record_all(desk, load(desk, worked.number, worked), actor, new, blobs)


def write(desk: Desk, actor: str, *cases: NewActs, trial: WorkedCase | None = None) -> WorkedCase:
    """Writes to all of the cases or to none, and gives the first. If someone got there first, says so."""
    writings = [_Writing(one.worked, one.new, blobs_of(desk, one.blobs), one.worked) for one in cases]
    writings[0].worked = trial or cases[0].worked
    additions = [
        Addition(one.worked.number, len(one.worked.entries), actor, each.drafts, one.blobs, each.summarise)
        for one, each in zip(cases, writings, strict=True)
    ]
    try:
        desk.store.append_together(*additions)
    except Conflict as conflict:
        changes = "".join(f"\n{one.actor}: {one.act.describe()}" for one in logged(conflict.entries))
        problem = "The case changed while you worked, so this was not recorded. Check it, and try again."
        raise Conflict(problem + changes, conflict.entries) from conflict
    return writings[0].worked


def read_attachment(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_ATTACHMENT + 1)
    except OSError as error:
        raise BadInput(f"{path} cannot be read: {error.strerror}.") from error
    if len(content) > LARGEST_ATTACHMENT:
        raise BadInput(
            f"{path.name} is over {LARGEST_ATTACHMENT >> 20} MB, the most that a record can carry."
        )
    return content


def attach(desk: Desk, worked: WorkedCase, actor: str, path: Path) -> WorkedCase:
    content = read_attachment(path)
    return record(desk, worked, actor, acts.Attached(path.name, sha256(content)), [content])


def latest_tape(desk: Desk, worked: WorkedCase, request: Request) -> Tape:
    """The desk's market data, with whatever the case holds from sources that the desk does not have.

    A typed quote gives way once data arrives that shows the market just before its trade.
    """
    latest = evidence_from(market_of(desk), request)
    if not serves(worked.case.basis.request, request):
        return latest
    if not latest.sources:
        return worked.tape
    dropped = {source.name for source in latest.sources}
    own = worked.tape.from_sources(lambda source: source.name not in dropped)
    if typed_quotes(own):
        before = worked.tape.from_sources(lambda source: source.format != TYPED)
        shown = [
            trade for trade in request.trades if _shows_market(latest, trade) > _shows_market(before, trade)
        ]
        own = _without_typed(own, [trade.series for trade in shown])
    return Tape.joined([own, latest])


def latest_evidence(desk: Desk, worked: WorkedCase, request: Request) -> bytes:
    return dump_tape(excerpt(latest_tape(desk, worked, request), request))


def _shows_market(tape: Tape, trade: Trade) -> bool:
    day = tape.day_of(trade.time)
    carried = any(one.carried and one.time == trade.time for one in tape.prints(trade.series, day))
    return carried or bool(tape.book(trade.series, day).in_force(trade.time))


def _without_typed(tape: Tape, series: Sequence[Series]) -> Tape:
    quotes = tape.tables["option_quotes"]
    spellings = [name for one in series for name in one.spellings]
    theirs = {tape.sources[at] for at in quotes["source"][quotes["series"].isin(spellings)].unique()}
    return tape.from_sources(lambda source: source.format != TYPED or source not in theirs)


def change_rulebook(desk: Desk, worked: WorkedCase, actor: str, rulebook: str) -> WorkedCase:
    request = replace(worked.case.basis.request, rulebook=rulebook)
    return record(desk, worked, actor, acts.RulebookChanged(figures_for_request(desk.refresh(), request)))


def correct_ticket(
    desk: Desk,
    worked: WorkedCase,
    actor: str,
    request: Request,
    reason: str,
    quotes: Sequence[TypedQuote] = (),
) -> WorkedCase:
    """`quotes` take the place of any that were typed before for their series."""
    if problems := request_problems(request):
        raise BadInput(*problems)
    tape, changes = latest_tape(desk, worked, request), ticket_changes(worked.case.basis.request, request)
    if quotes:
        changes += tuple(_market_changed(worked.tape, one) for one in quotes)
        typed = evidence_from(Combined(*quotes), request)
        tape = Tape.joined([_without_typed(tape, [one.series for one in quotes]), typed])
    evidence, calendar = dump_tape(excerpt(tape, request)), calendar_for(desk.refresh(), request)
    ticket = request.trades, request.claim, request.timeline.requested_by, request.exchange, request.primary
    act = acts.TicketCorrected(*ticket, calendar, sha256(evidence), reason, request.orders, changes)
    return apply_settings(desk, record(desk, worked, actor, act, [evidence]), actor)


def _market_changed(tape: Tape, typed: TypedQuote) -> acts.Changed:
    moment = typed.quote.time + 1
    was = nbbo(tape.book(typed.series, tape.day_of(moment)).in_force(moment).values())
    now = f"{typed.quote}, supplied by {typed.supplied_by}"
    return acts.Changed(f"market in the {typed.series.label}", str(was or "not known"), now)


def apply_settings(desk: Desk, worked: WorkedCase, actor: str) -> WorkedCase:
    """Brings an unsigned case up to the desk's halts, unusual markets, closures and figures."""
    if worked.case.signed or worked.case.withdrawn or not worked.case.basis.request.trades:
        return worked
    settings, basis = desk.refresh(), worked.case.basis
    declarations, calendar = declarations_for(settings, basis.request), calendar_for(settings, basis.request)
    figures = figures_for_request(settings, basis.request)
    if figures.revision != basis.figures.revision:  # it is signed in part, under an earlier one
        figures = basis.figures
    if (declarations, calendar, figures) == (basis.request.declarations, basis.calendar, basis.figures):
        return worked
    return record(desk, worked, actor, acts.SettingsApplied(declarations, calendar, (), figures))


def remember_member(desk: Desk, actor: str, firm: str | None, role: str = "", contact: str = "") -> None:
    if not firm:
        return
    known = desk.refresh().members.get(name_key(firm), Member(firm))
    member = Member(firm, role or known.role, contact or known.contact)
    if desk.settings.members.get(name_key(firm)) != member:
        desk.change(actor, MemberRemembered(member))
