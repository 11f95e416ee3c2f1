"""Opening a case from a typed ticket, and correcting one."""

from contextlib import suppress
from dataclasses import replace

from floorapp.cases.conduct import check_time
from floorapp.cases.log import acts
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import BadInput, Refused
from floorapp.market.times import Instant, show_time
from floorapp.rules.request import Request


def open_ticket(desk: Desk, actor: str, request: Request, called: Instant | None, reason: str) -> WorkedCase:
    """The request has the time stamped at intake. `called` corrects it, and the log keeps both."""
    trade, stamp = request.trades[0], request.timeline.requested
    if trade.time > desk.now():
        raise BadInput(
            f"The trade's time, {show_time(trade.time)}, is still to come. Check its date and hour."
        )
    corrections = []
    if called is not None and called != stamp:
        check_time(called, trade.time, desk.now())
        corrections.append(acts.CallTimeCorrected(called, reason))
    stamped = replace(
        request.timeline, requested=max(stamp, trade.time)
    )  # a stamp drops its part of a second
    worked = casework.open_case(desk, actor, replace(request, timeline=stamped), None, *corrections)
    with suppress(Refused):  # the case is stored; a firm that is not remembered is only typed again
        for party in (trade.buyer, trade.seller):
            casework.remember_member(desk, actor, party.firm, party.role.value)
    return worked


def correct(
    desk: Desk,
    worked: WorkedCase,
    actor: str,
    index: int,
    typed: Request,
    called: Instant | None,
    reason: str,
) -> WorkedCase:
    """One entry for each of the things that changed: the time of the call, the ticket, the rulebook."""
    old = worked.case.basis.request
    was = old.trades[index]
    kept = ("error_rested", "triggered_by", "theoretical_price", "adjusted_price")
    same_print = (typed.trades[0].series, typed.trades[0].time, typed.trades[0].error) == (
        was.series,
        was.time,
        was.error,
    )
    trade = replace(typed.trades[0], **{key: getattr(was, key) for key in kept if same_print})
    new = replace(
        old,
        trades=(*old.trades[:index], trade, *old.trades[index + 1 :]),
        claim=typed.claim,
        exchange=typed.exchange,
        primary=typed.primary,
        timeline=replace(old.timeline, requested_by=typed.timeline.requested_by),
    )
    recalled = called is not None and called != old.timeline.requested
    if new == old and typed.rulebook == old.rulebook and not recalled:
        raise BadInput("Nothing was changed.")
    if called is not None and recalled:
        check_time(called, min(each.time for each in new.trades), desk.now())
        new = replace(new, timeline=replace(new.timeline, requested=called))
    if replace(new, timeline=replace(new.timeline, requested=old.timeline.requested)) != old:
        worked = casework.correct_ticket(desk, worked, actor, new, reason)
    if called is not None and recalled:
        worked = casework.record(desk, worked, actor, acts.CallTimeCorrected(called, reason))
    return (
        worked
        if typed.rulebook == old.rulebook
        else casework.change_rulebook(desk, worked, actor, typed.rulebook)
    )
