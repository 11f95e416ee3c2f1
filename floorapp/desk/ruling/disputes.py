"""Opening a trading dispute, resting it on a replay, and moving an Obvious Error to Rule 1092."""

from collections.abc import Sequence
from dataclasses import replace

from floorapp.cases.case import Case, Logged
from floorapp.cases.disputes.answers import check_dispute_act, dispute_problems
from floorapp.cases.disputes.picture import for_market_data
from floorapp.cases.disputes.replay import dump_replay, shortfalls, source_of
from floorapp.cases.disputes.ruling import findings_of
from floorapp.cases.evidence import dump_tape, excerpt
from floorapp.cases.log import acts
from floorapp.cases.log.dispute_acts import DisputeOpened, ReplayFound
from floorapp.desk.changes.sources import databases
from floorapp.desk.desk import Desk
from floorapp.desk.market_data import evidence_from, market_of
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.deciding import calendar_for, declarations_for, figures_for
from floorapp.desk.ruling.worked_case import WorkedCase, work_out
from floorapp.desk.settings import Settings
from floorapp.errors import BadInput, Refused
from floorapp.inputs.dispute_file import DisputeFile
from floorapp.market.tape import Tape
from floorapp.market.times import Instant, show_time
from floorapp.replay.log import OrderLog
from floorapp.replay.run import replay
from floorapp.rules.disputes.dispute import OBVIOUS_ERRORS, RULEBOOK, Dispute, Shortfall
from floorapp.rules.request import Request, Timeline
from floorapp.store.entries import Summary

Finding = tuple[OrderLog, Shortfall]  # one of that log's `shortfalls`


def opening(
    settings: Settings, dispute: Dispute, request: Request, tape: Tape
) -> tuple[DisputeOpened, list[bytes]]:
    """A dispute's first entry under the desk's settings, and its frozen market data."""
    if problems := dispute_problems(dispute, request.timeline.requested):
        raise BadInput(*problems)
    request = replace(request, declarations=declarations_for(settings, request))
    kept = excerpt(tape, for_market_data(dispute, request))
    blobs = [dump_tape(kept)] if request.trades or kept.sources else []
    opened = DisputeOpened(
        dispute,
        request,
        figures_for(settings, RULEBOOK, dispute.day),
        figures_for(settings, OBVIOUS_ERRORS, dispute.day) if request.trades else None,
        calendar_for(settings, request),
        casework.sha256(blobs[0]) if blobs else "",
        settings.dispute_review_minutes,
    )
    return opened, blobs


def _found(
    settings: Settings, dispute: Dispute, log: OrderLog, shortfall: Shortfall
) -> tuple[ReplayFound, bytes]:
    figures = figures_for(settings, log.system, dispute.day)
    if (log.system == "pace") != (dispute.floor == "equities"):
        kind = "stocks" if log.system == "pace" else "options"
        raise Refused(f"{figures.title} governs {kind}, and this dispute is in {dispute.label}.")
    frozen = dump_replay(log, figures)
    return ReplayFound(casework.sha256(frozen), source_of(log), shortfall), frozen


def _tape(desk: Desk, dispute: Dispute, request: Request) -> Tape:
    return evidence_from(market_of(desk), for_market_data(dispute, request))


def open_dispute(
    desk: Desk,
    actor: str,
    dispute: Dispute,
    requested: Instant | None = None,
    findings: Sequence[Finding] = (),
    tape: Tape | None = None,
) -> WorkedCase:
    """By default the complaint is made now, and the market data is the desk's own."""
    settings, now = desk.refresh(), desk.now()
    for time in (dispute.time, requested):
        if time is not None and time > now:
            raise BadInput(f"{show_time(time)} is still to come. Give the time at which it happened.")
    timeline = Timeline(now if requested is None else requested, dispute.complainant)
    request = Request(RULEBOOK, settings.exchange, dispute.option_trades, timeline)
    opened, blobs = opening(settings, dispute, request, tape or _tape(desk, dispute, request))
    found = [_found(desk.settings, dispute, *finding) for finding in findings]
    blobs += [frozen for _, frozen in found]
    trial = casework.try_out(desk, actor, [opened, *(act for act, _ in found)], blobs)
    return casework.start(desk, trial, blobs)


def add_finding(
    desk: Desk, worked: WorkedCase, actor: str, log: OrderLog, shortfall: Shortfall
) -> WorkedCase:
    act, frozen = _found(desk.settings, _opened(worked).dispute, log, shortfall)
    if act in findings_of(worked.case).values():
        raise Refused(f"{worked.number} already rests on that finding.")
    return casework.record(desk, worked, actor, act, [frozen])


def correct_dispute(
    desk: Desk, worked: WorkedCase, actor: str, dispute: Dispute, requested: Instant, reason: str
) -> WorkedCase:
    """The answers and the replays' findings are kept. The Obvious Error test begins again."""
    before, known = _opened(worked), worked.case.basis.request
    if not reason.strip():
        raise BadInput("Give the reason. It goes into the log and the record.")
    if dispute.floor != before.dispute.floor:
        raise Refused("A dispute cannot change floors. Withdraw this one, and open another.")
    if requested > desk.now():
        raise BadInput(f"{show_time(requested)} is still to come. Give the time at which it happened.")
    request = Request(
        RULEBOOK, known.exchange, dispute.option_trades, Timeline(requested, dispute.complainant)
    )
    request = replace(request, primary=known.primary)
    tape = casework.latest_tape(desk, worked, request) if request.trades else _tape(desk, dispute, request)
    opened, blobs = opening(desk.refresh(), dispute, request, tape)
    return casework.record(desk, worked, actor, replace(opened, correction=reason.strip()), blobs)


def move_to_1092(desk: Desk, worked: WorkedCase, actor: str) -> WorkedCase:
    """The same log goes on, so the case keeps its number, its findings and the time of the complaint."""
    opened, test, basis = _opened(worked), worked.heard and worked.heard.test, worked.case.basis
    if not test or test.holds is not True or opened.error_figures is None:
        raise Refused("Only an options trade that is an Obvious Error moves to Rule 1092.")
    timeline = replace(basis.request.timeline, requested_by=opened.dispute.complainant)
    request = replace(basis.request, rulebook=OBVIOUS_ERRORS, trades=(test.trade,), timeline=timeline)
    act = acts.Opened(request, opened.error_figures, basis.calendar, basis.evidence)
    return casework.record(desk, worked, actor, act)


def _opened(worked: WorkedCase) -> DisputeOpened:
    if worked.case.dispute is None:
        raise Refused(f"{worked.number} is not a dispute under Rule 124(a).")
    return worked.case.dispute


def open_disputes(desk: Desk) -> list[Summary]:
    """Those that can still take a finding."""
    return [
        one for one in desk.store.open_cases(desk.now()) if (one.rulebook, one.status) == (RULEBOOK, "open")
    ]


def first_acts(settings: Settings, file: DisputeFile) -> tuple[list[acts.Act], list[bytes]]:
    """The log that a case file gives, and the files that it names."""
    tape = file.market.tape(
        for_market_data(file.dispute, file.request), *databases(settings, file.market.sources)
    )
    opened, blobs = opening(settings, file.dispute, file.request, tape)
    log: list[acts.Act] = [opened]
    for orders, number in file.replays:
        shown = shortfalls(replay(orders, figures_for(settings, orders.system, file.dispute.day)))
        if number > len(shown):
            raise BadInput(
                f"{file.name}, replay.finding: {orders.source} has no finding {number}."
                f" It shows {len(shown)}."
            )
        act, frozen = _found(settings, file.dispute, orders, shown[number - 1])
        log.append(act)
        blobs.append(frozen)
    for answer in file.answers:
        try:
            check_dispute_act(opened, answer)
        except Refused as error:
            raise Refused(f"{file.name}, dispute.{answer.key}: {error}") from error
    return [*log, *file.answers], blobs


def decide_file(file: DisputeFile, settings: Settings) -> WorkedCase:
    """Nothing is stored."""
    log, blobs = first_acts(settings, file)
    case = Case("", tuple(Logged(file.request.timeline.requested, "", act) for act in log))
    return work_out(case, (), {casework.sha256(blob): blob for blob in blobs}.__getitem__)
