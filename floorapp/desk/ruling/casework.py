"""Opening a case and acting on it. Each act is checked, tried, and only then written."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from floorapp.cases.case import Case, Logged
from floorapp.cases.conduct import check_act
from floorapp.cases.disputes.answers import check_dispute_act
from floorapp.cases.evidence import check_within_reach, dump_tape, excerpt, serves
from floorapp.cases.log import acts
from floorapp.cases.spelling import to_json
from floorapp.cases.validity import request_problems
from floorapp.desk.desk import Desk
from floorapp.desk.ruling.deciding import calendar_for, declarations_for, figures_for
from floorapp.desk.ruling.summary import summary_of
from floorapp.desk.ruling.worked_case import Blobs, WorkedCase, from_entries, logged, work_out
from floorapp.desk.settings import Member, MemberRemembered, Settings, name_key
from floorapp.errors import BadInput, Refused
from floorapp.inputs.dispute_file import DisputeFile, read_any_case_file
from floorapp.market.tape import Tape
from floorapp.market.times import eastern
from floorapp.rules.request import Request
from floorapp.store.entries import Conflict, Draft, Entry, Summary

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


def _desks_tape(desk: Desk, request: Request) -> Tape:
    from floorapp.desk.market_data import evidence_from  # slow, and not needed to show a case

    return evidence_from(desk.library, request)


def _blobs(desk: Desk, unstored: Sequence[bytes]) -> Blobs:
    at_hand = {sha256(content): content for content in unstored}
    return lambda digest: at_hand[digest] if digest in at_hand else desk.store.blob(digest)


def _drafts(new_acts: Sequence[acts.Act]) -> list[Draft]:
    return [Draft(act.kind, to_json(act)) for act in new_acts]


def try_out(desk: Desk, actor: str, first_acts: Sequence[acts.Act], blobs: Sequence[bytes]) -> WorkedCase:
    """A case as it would be, with nothing stored."""
    case = Case("", tuple(Logged(desk.now(), actor, act) for act in first_acts))
    return work_out(case, (), _blobs(desk, blobs))


def start(desk: Desk, trial: WorkedCase, blobs: Sequence[bytes]) -> WorkedCase:
    """Stores a case that was tried out, under the next number."""
    stored: list[WorkedCase] = []

    def summarise(entries: list[Entry]) -> Summary:
        log = (replace(one, time=entry.time) for one, entry in zip(trial.case.log, entries, strict=True))
        stored.append(work_out(Case(entries[0].log, tuple(log)), entries, _blobs(desk, blobs), trial))
        return summary_of(stored[-1])

    settings = desk.settings
    prefix = f"{settings.mark or settings.exchange}-{eastern(desk.now()).year}"
    drafts = _drafts([one.act for one in trial.case.log])
    desk.store.start(prefix, trial.case.log[0].actor, drafts, blobs, summarise)
    return stored[-1]


def open_case(
    desk: Desk, actor: str, request: Request, tape: Tape | None = None, *also: acts.Act
) -> WorkedCase:
    """With no tape, the market data is the desk's own."""
    opened, evidence = opening(desk.refresh(), request, tape or _desks_tape(desk, request))
    return start(desk, try_out(desk, actor, [opened, *also], [evidence]), [evidence])


def try_case_file(desk: Desk, actor: str, path: Path) -> tuple[WorkedCase, list[bytes]]:
    """The case in a file of any rulebook, with nothing stored, and the blobs that `start` needs."""
    from floorapp.desk.ruling.disputes import first_acts  # which is built on this module

    file, settings = read_any_case_file(path), desk.refresh()
    if isinstance(file, DisputeFile):
        log, blobs = first_acts(settings, file)
    else:
        opened, evidence = opening(settings, file.request, file.market.tape(file.request))
        log, blobs = [opened], [evidence]
    return try_out(desk, actor, log, blobs), blobs


def open_case_file(desk: Desk, actor: str, path: Path) -> WorkedCase:
    return start(desk, *try_case_file(desk, actor, path))


def load(desk: Desk, number: str, earlier: WorkedCase | None = None) -> WorkedCase:
    """`earlier` is this case as last seen, and is given back if nothing has been added."""
    if earlier is None:
        entries = desk.store.entries(number)
        if not entries:
            raise Refused(f"This desk has no case {number}.")
        return from_entries(entries, desk.store.blob)
    added = desk.store.entries(number, len(earlier.entries))
    if not added:
        return earlier
    return work_out(earlier.case.then(*logged(added)), (*earlier.entries, *added), desk.store.blob, earlier)


def record(
    desk: Desk, worked: WorkedCase, actor: str, act: acts.Act, blobs: Sequence[bytes] = ()
) -> WorkedCase:
    """Adds an act to the case as the actor saw it. If someone else got there first, says what they did."""
    now, read = desk.now(), _blobs(desk, blobs)
    check_dispute_act(worked.case.dispute, act)
    check_act(worked.case, worked.ruling, act, now)
    trial = work_out(worked.case.then(Logged(now, actor, act)), worked.entries, read, worked)
    if isinstance(act, acts.Answered) and trial.rows:
        check_within_reach(worked.case.basis.request, trial.case.basis.request)
    stored: list[WorkedCase] = []

    def summarise(entries: list[Entry]) -> Summary:
        case = worked.case.then(Logged(entries[0].time, actor, act))
        stored.append(work_out(case, (*worked.entries, *entries), read, trial))
        return summary_of(stored[-1])

    try:
        desk.store.append(worked.number, len(worked.entries), actor, _drafts([act]), blobs, summarise)
    except Conflict as conflict:
        changes = "\n".join(f"{one.actor}: {one.act.describe()}" for one in logged(conflict.entries))
        problem = (
            "The case changed while you worked, so this was not recorded. Check it,"
            f" and try again.\n{changes}"
        )
        raise Conflict(problem, conflict.entries) from conflict
    return stored[-1]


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
    latest = _desks_tape(desk, request)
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
