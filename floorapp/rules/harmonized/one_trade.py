"""The harmonized rule on one trade, which may be a leg of an order."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from floorapp.rules import readings
from floorapp.rules.determination import Bust, Deadlines, Determination, why_final
from floorapp.rules.harmonized import clocks, findings, many_trades
from floorapp.rules.harmonized.remedy import by_its_grounds
from floorapp.rules.harmonized.theoretical_price import measure
from floorapp.rules.inquiry import Inquiry
from floorapp.rules.provisions import price_test, remedies, timing, underlying
from floorapp.rules.provisions.conclusion import conclude
from floorapp.rules.provisions.price_test import Measure
from floorapp.rules.provisions.remedies import Remedy, Signatures


@dataclass(frozen=True, slots=True)
class Examined:
    """A trade with the remedy that it would have alone. The order that it is a leg of may change that."""

    inquiry: Inquiry
    notice: timing.Notice
    measured: Measure | None  # none for a leg that claims no error
    remedy: Remedy
    event: bool
    found_no_error: bool = False


def decide(inquiry: Inquiry, *, customers_are_busted: bool) -> Determination:
    return concluded(examine(inquiry, customers_are_busted))


def examine(
    inquiry: Inquiry,
    customers_are_busted: bool,
    as_a_spread: Callable[[Inquiry], Remedy | None] | None = None,
) -> Examined:
    """`as_a_spread` is a further test for an error in price. It gives what follows if that fails."""
    figures, obvious = inquiry.figures, inquiry.request.claim == "obvious"
    cancelled_print = findings.cancelled_print(inquiry) if obvious else None
    stop_step, stop_order = findings.stop_order(inquiry)
    with_its_trigger = bool(inquiry.trigger and stop_order and stop_order.imposed)
    notice = clocks.in_time(inquiry, bool(cancelled_print and cancelled_print.holds), with_its_trigger)
    measured, table = measure(inquiry), figures[f"minimum.{inquiry.request.claim}"]
    error = price_test.price_is_an_error(inquiry, measured, table.cite, table.least)
    fair_spread = as_a_spread(inquiry) if as_a_spread and error is not False else None
    outcry, limit_state = findings.in_open_outcry(inquiry), findings.in_a_limit_state(inquiry)
    halt = findings.in_a_halt(inquiry)
    if cancelled_print:
        inquiry.note(
            cancelled_print, underlying.underlying_quote(inquiry), *findings.exchange_faults(inquiry)
        )
    inquiry.note(*filter(None, [stop_step]))
    event = many_trades.market_event(inquiry)
    terms = clocks.agreed_terms(inquiry, halt is not None)
    if halt:
        remedy = halt
    elif terms is not None:
        remedy = remedies.as_agreed(inquiry, terms, figures["agreement.by"].cite)
    elif stop_order and stop_order.imposed and (notice.heard or with_its_trigger):
        remedy = stop_order
    else:
        barred = outcry or limit_state or fair_spread
        tested = error if barred is None or error is False else barred
        own = (
            by_its_grounds(inquiry, measured, tested, event, customers_are_busted and obvious)
            if notice.heard
            else too_late(inquiry, event)
        )
        # An undecided trigger holds a stop order up, unless it is busted in any case.
        waits = stop_order and not stop_order.imposed and own.outcome != Bust(inquiry.trade.size)
        remedy = stop_order if stop_order and waits else own
    no_error = notice.heard and not (outcry or limit_state) and (error is False or fair_spread is not None)
    return Examined(inquiry, notice, measured, remedy, event, no_error)


def too_late(inquiry: Inquiry, event: bool) -> Remedy:
    remedy = remedies.too_late(clocks.allowed_to_ask(inquiry).cite)
    return replace(remedy, readings=(readings.EVENT_KEEPS_BARS,)) if event else remedy


def concluded(examined: Examined, order_changes: bool = False) -> Determination:
    """A leg that stands is open to review if the ruling changes its order."""
    inquiry, notice, event = examined.inquiry, examined.notice, examined.event
    figures, unasked = inquiry.figures, clocks.is_unasked(inquiry) and not order_changes
    due = None if event else timing.review_deadline(inquiry.facts, inquiry.request.timeline.ruling_announced)
    final = why_final(event, unasked, examined.remedy.outcome)
    agree_by = clocks.next_morning(inquiry, figures["agreement.by"])
    review = inquiry.facts.once(
        ("review", inquiry.trade.day, final), partial(clocks.right_of_review, inquiry, due, final, event)
    )
    found = conclude(
        inquiry,
        notice,
        examined.measured,
        examined.remedy,
        Signatures(1, figures.cite("signatures.one", "Section 20"), "One official rules."),
        Deadlines(notice.deadline, agree_by, review=None if final else due),
        review=(review,),
    )
    return replace(
        found, market_event=event, unasked=unasked, review_due=due, found_no_error=examined.found_no_error
    )
