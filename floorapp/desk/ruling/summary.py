"""A case's row in the store's index, from which the queue and the archive are drawn."""

from floorapp.cases.case import Case
from floorapp.cases.log import acts
from floorapp.cases.progress import clocks, progress
from floorapp.cases.review.state import Review, appeal_fee, panel_deadline, review_of
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.prices import ZERO, show
from floorapp.market.times import SECOND
from floorapp.store.entries import Summary

STATUSES = ("open", "ruled", "withdrawn", "under review", "upheld", "modified", "overturned", "superseded")
LARGE = 200  # trades, past which a case takes a noticeable time to work out


def summary_of(worked: WorkedCase) -> Summary:
    """As of the last entry. The queue changes `waits_for` to `waits_after` when the clock runs out."""
    case, ruling, now = worked.case, worked.ruling, worked.case.log[-1].time
    stage = progress(case, ruling, now)
    unsettled = [clock for clock in clocks(case, ruling) if not clock.settled]
    is_open = stage.stage not in ("review", "closed")
    # A case that waits for nothing stays in the queue until its last clock has run.
    clock = (min if is_open else max)(unsettled, key=lambda each: each.deadline, default=None)
    series = dict.fromkeys(row.computed.trade.series for row in worked.rows)
    signed_at, due, review = case.signed_at, ruling.deadlines.remedy, review_of(case)
    written = (logged.act.describe() for logged in case.log if not isinstance(logged.act, acts.Opened))
    said = case.number, ruling.sentence, ruling.ticket, ruling.parties
    return Summary(
        number=case.number,
        opened=case.log[0].time,
        day=ruling.day,
        title=ruling.title,
        classes=ruling.classes,
        firms=ruling.firms,
        officials=(*case.signed.officials, *review.members) if case.signed else (),
        rulebook=ruling.figures.name,
        grounds=ruling.grounds,
        outcome="withdrawn" if case.withdrawn else ruling.outcome,
        status=status_of(case),
        is_open=is_open,
        next_deadline=clock.deadline if clock else None,
        text="\n".join((*said, *ruling.firms, *written, *(one.label for one in series))),
        facts={
            "ticket": ruling.ticket,
            "words": ruling.words,
            "clock": clock.label if clock else None,
            "clock_start": clock.start if clock else None,
            "waits_for": stage.waits_for,
            "waits_after": progress(case, ruling, max(now, clock.deadline + 1)).waits_for if clock else None,
            "seconds_to_rule": None if signed_at is None else (signed_at - case.timeline.requested) // SECOND,
            "missed_deadline": bool(signed_at and due and signed_at > due and not case.corrects),
            "departs": ruling.departs,
            "asked_late": case.timeline.requested > (ruling.deadlines.request or case.timeline.requested),
            **{f"{one.key}_due": one.deadline for one in unsettled},
            **{f"{one.key}_start": one.start for one in unsettled},
            **{f"{one.key}_label": one.label for one in unsettled},
            **_of_the_money(worked),
            **({"large": True} if len(worked.rows) > LARGE else {}),
            **({"corrects": case.corrects.number} if case.corrects else {}),
            **({"superseded_by": case.superseded.by} if case.superseded else {}),
            **_of_the_trades(worked),
            **_of_the_review(worked, review),
        },
    )


def status_of(case: Case) -> str:
    review = review_of(case)
    if case.superseded:
        return "superseded"
    if not case.signed:
        return "withdrawn" if case.withdrawn else "open"
    if review.signed and review.decision:
        return review.decision.result
    return "under review" if review.pending else "ruled"


def _of_the_trades(worked: WorkedCase) -> dict[str, str | int]:
    """When they were made, and what makes two cases alike beside their classes, firms and grounds."""
    if not worked.rows:
        return {}
    trade, last = worked.rows[0].computed.trade, max(row.computed.trade.time for row in worked.rows)
    roles = "makers" if trade.between_market_makers else "customer" if trade.has_customer else "others"
    return {"roles": roles, "error": trade.error, "first_trade": worked.ruling.began, "last_trade": last}


def _of_the_money(worked: WorkedCase) -> dict[str, str | None]:
    """Who asked, the premium that the ruling moves, and the fees that are due."""
    case, ruling, request = worked.case, worked.ruling, worked.case.basis.request
    facts: dict[str, str | None] = {}
    if worked.rows:
        trade = next((one for one in request.trades if one.claimed), request.trades[0])
        asker = request.asker(trade)
        facts["asked_by"] = None if asker == "official" else trade.party(asker).firm
        facts["dollars"] = show(sum((row.dollars for row in worked.rows), ZERO))
    elif case.dispute:
        facts["asked_by"] = case.dispute.dispute.party(case.dispute.dispute.complainant).firm
    if (
        case.signed
        and not case.superseded
        and ruling.fee
        and status_of(case) not in ("modified", "overturned")
    ):
        facts |= {"claim_fee": show(ruling.fee.amount), "claim_fee_firm": facts["asked_by"]}
    if review_of(case).signed and (charged := appeal_fee(case, ruling)):
        facts |= {"appeal_fee": show(charged[0].amount), "appeal_fee_firm": charged[1]}
    return facts


def _of_the_review(worked: WorkedCase, review: Review) -> dict[str, str | bool]:
    if review.signed_at is None or review.decision is None:
        return {}
    due = panel_deadline(worked.case, worked.ruling)
    return {"decision": review.decision.words, "panel_late": due is not None and review.signed_at > due}
