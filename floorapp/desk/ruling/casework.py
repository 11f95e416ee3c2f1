"""Opening a case and acting on it. Each act is checked, tried, and only then written."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from floorapp.cases.case import Case, Logged
from floorapp.cases.conduct import check_act
from floorapp.cases.disputes.answers import check_dispute_act
from floorapp.cases.evidence import check_within_reach, dump_tape, excerpt, serves
from floorapp.cases.log import acts
from floorapp.cases.progress import pending_signatures
from floorapp.cases.spelling import to_json
from floorapp.cases.trade_ruling import Ruled
from floorapp.cases.validity import request_problems
from floorapp.desk.desk import Desk
from floorapp.desk.market_data import evidence_from, market_of
from floorapp.desk.ruling.as_signed import as_it_stands
from floorapp.desk.ruling.deciding import calendar_for, declarations_for, figures_for
from floorapp.desk.ruling.revising import is_behind, move_to_newest
from floorapp.desk.ruling.summary import summary_of
from floorapp.desk.ruling.worked_case import Blobs, WorkedCase, logged, work_out
from floorapp.desk.settings import AUTOMATIC, Member, MemberRemembered, Settings, name_key
from floorapp.errors import BadInput, Refused
from floorapp.market.tape import Tape
from floorapp.market.times import eastern
from floorapp.rules.determination import Undecided
from floorapp.rules.request import Request
from floorapp.store.entries import Conflict, Draft, Entry, Summary
from floorapp.store.store import Addition
from floorapp.toml_reading import positive_price

LARGEST_ATTACHMENT = 20 * 2**20


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def opening(settings: Settings, request: Request, tape: Tape) -> tuple[acts.Opened, bytes]:
    """The first entry of a case under the desk's settings, and its frozen market data."""
    if problems := request_problems(request):
        raise BadInput(*problems)
    request = replace(request, declarations=declarations_for(settings, request))
    evidence = dump_tape(excerpt(tape, request))
    figures, calendar = figures_for(settings, request.rulebook), calendar_for(settings, request)
    return acts.Opened(request, figures, calendar, sha256(evidence)), evidence


def _blobs(desk: Desk, unstored: Sequence[bytes]) -> Blobs:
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
    return work_out(case, (), _blobs(desk, blobs))


def start(desk: Desk, trial: WorkedCase, blobs: Sequence[bytes]) -> WorkedCase:
    """Stores a case that was tried out, under the next number."""
    settings, new = desk.settings, [one.act for one in trial.case.log]
    prefix = f"{settings.mark or settings.exchange}-{eastern(desk.now()).year}"
    writing = _Writing(None, new, _blobs(desk, blobs), trial)
    desk.store.start(prefix, trial.case.log[0].actor, writing.drafts, blobs, writing.summarise)
    return _brought_up_to_date(desk, writing.worked)


def open_case(
    desk: Desk, actor: str, request: Request, tape: Tape | None = None, *also: acts.Act
) -> WorkedCase:
    """With no tape, the market data is the desk's own."""
    opened, evidence = opening(desk.refresh(), request, tape or evidence_from(market_of(desk), request))
    return start(desk, try_out(desk, actor, [opened, *also], [evidence]), [evidence])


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
    move = move_to_newest(worked, desk.store.blob)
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
    now = desk.now()
    check_dispute_act(worked.case.dispute, act)
    check_act(worked.case, worked.ruling, act, now)
    trial = as_it_stands(
        worked.case.then(Logged(now, actor, act)), worked.entries, _blobs(desk, blobs), worked
    )
    if isinstance(act, acts.Answered) and trial.rows:
        check_within_reach(worked.case.basis.request, trial.case.basis.request)
    return _brought_up_to_date(desk, write(desk, actor, NewActs(worked, [act], blobs), trial=trial))


def write(desk: Desk, actor: str, *cases: NewActs, trial: WorkedCase | None = None) -> WorkedCase:
    """Writes to all of the cases or to none, and gives the first. If someone got there first, says so."""
    writings = [_Writing(one.worked, one.new, _blobs(desk, one.blobs), one.worked) for one in cases]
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


def depart(
    desk: Desk, worked: WorkedCase, actor: str, trade: int, choice: str, price: str, reason: str
) -> WorkedCase:
    """`choice` is `stands`, `bust`, `adjust`, or `rule` to take a departure back. `price` is as typed."""
    row = worked.rows[trade]
    if isinstance(row.computed.outcome, Undecided):
        raise Refused("The rule has no outcome to depart from yet. Answer the step that is waiting.")
    if price.strip() and choice != "adjust":
        raise BadInput(f"You typed a price, {price.strip()}. Choose to adjust the trade, or clear the price.")
    directions: dict[str, acts.Direction | None] = {"stands": "stands", "bust": "bust", "rule": None}
    direction = positive_price(price.strip()) if choice == "adjust" else directions[choice]
    act = acts.Departed(trade, acts.Computed.of(row.computed.outcome), direction, reason)
    if direction == row.computed.trade.price:
        raise BadInput(f"{price.strip()} is the trade's own price. Choose to let it stand.")
    if direction is not None and Ruled(row.computed, act).outcome == row.computed.outcome:
        raise BadInput(f'The rule already gives "{row.computed_words}", so that is no departure.')
    return record(desk, worked, actor, act)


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
    """The desk's market data, with whatever the case holds from files that the desk does not have."""
    latest = evidence_from(market_of(desk), request)
    if not serves(worked.case.basis.request, request):
        return latest
    renewed = {source.name for source in latest.sources}
    own = worked.tape.from_sources(lambda source: source.name not in renewed)
    return Tape.joined([own, latest])


def latest_evidence(desk: Desk, worked: WorkedCase, request: Request) -> bytes:
    return dump_tape(excerpt(latest_tape(desk, worked, request), request))


def renew_evidence(desk: Desk, worked: WorkedCase, actor: str) -> WorkedCase:
    if not worked.case.basis.request.trades:
        raise Refused("No option traded in this dispute, so it uses no market data.")
    evidence = latest_evidence(desk, worked, worked.case.basis.request)
    if sha256(evidence) == worked.case.basis.evidence:
        raise Refused("The desk has no newer market data for this case. Open a data file first.")
    return record(desk, worked, actor, acts.EvidenceRenewed(sha256(evidence)), [evidence])


def change_rulebook(desk: Desk, worked: WorkedCase, actor: str, rulebook: str) -> WorkedCase:
    return record(desk, worked, actor, acts.RulebookChanged(figures_for(desk.refresh(), rulebook)))


def correct_ticket(desk: Desk, worked: WorkedCase, actor: str, request: Request, reason: str) -> WorkedCase:
    if problems := request_problems(request):
        raise BadInput(*problems)
    evidence, calendar = latest_evidence(desk, worked, request), calendar_for(desk.refresh(), request)
    asker, place = request.timeline.requested_by, (request.exchange, request.primary)
    act = acts.TicketCorrected(
        request.trades, request.claim, asker, *place, calendar, sha256(evidence), reason
    )
    return apply_settings(desk, record(desk, worked, actor, act, [evidence]), actor)


def apply_settings(desk: Desk, worked: WorkedCase, actor: str) -> WorkedCase:
    """Brings an unsigned case up to the desk's halts, unusual markets, closures and confirmed figures."""
    if worked.case.signed or worked.case.withdrawn or not worked.case.basis.request.trades:
        return worked
    settings, basis = desk.refresh(), worked.case.basis
    confirmed = settings.confirmed.get(basis.figures.name, ())
    act = acts.SettingsApplied(
        declarations_for(settings, basis.request), calendar_for(settings, basis.request), confirmed
    )
    now_in_case = basis.request.declarations, basis.calendar, basis.figures
    if (act.declarations, act.calendar, basis.figures.confirming(confirmed)) == now_in_case:
        return worked
    return record(desk, worked, actor, act)


def remember_member(desk: Desk, actor: str, firm: str | None, role: str = "", contact: str = "") -> None:
    if not firm:
        return
    known = desk.refresh().members.get(name_key(firm), Member(firm))
    member = Member(firm, role or known.role, contact or known.contact)
    if desk.settings.members.get(name_key(firm)) != member:
        desk.change(actor, MemberRemembered(member))
