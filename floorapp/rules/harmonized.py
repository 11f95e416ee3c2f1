"""The Obvious Error rule of every US options exchange since 2015, cited as Phlx Options 3, Section 20."""

from dataclasses import replace
from functools import partial

from floorapp.market.prices import ZERO, Price, show
from floorapp.market.times import Instant, at
from floorapp.rules import grounds, many_trades, price_test, readings, remedies, timing, underlying
from floorapp.rules.determination import Adjust, Bust, Deadlines, Determination, Stands, Undecided
from floorapp.rules.harmonized_price import measure
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.price_test import Measure
from floorapp.rules.remedies import Remedy
from floorapp.rules.trace import Step


def decide_2015(inquiry: Inquiry) -> Determination:
    return decide(inquiry, customers_are_busted=True)


def decide_2022(inquiry: Inquiry) -> Determination:
    return decide(inquiry, customers_are_busted=False)


def decide(inquiry: Inquiry, *, customers_are_busted: bool) -> Determination:
    figures, trade, obvious = inquiry.figures, inquiry.trade, inquiry.request.claim == "obvious"
    notice = in_time(inquiry)
    measured = measure(inquiry)
    table = figures[f"minimum.{inquiry.request.claim}"]
    error = price_test.price_is_an_error(inquiry, measured, table.cite, table.band(ZERO))
    halted = in_a_halt(inquiry)
    if obvious:
        inquiry.note(
            underlying.underlying_print(inquiry, underlying.print_just_before),
            underlying.underlying_quote(inquiry),
        )
    stop_order = set_off_by_an_error(inquiry)
    event = market_event(inquiry)
    agree_by = next_morning(inquiry, "agreement.by")
    agreement = inquiry.request.agreement
    barred = "the trade was made in a halt" if halted and agreement and agreement.terms != "bust" else ""
    terms = timing.agreed_terms(
        inquiry,
        figures["agreement.by"].cite,
        agree_by,
        barred=barred,
        readings=(readings.HALT_FIRST,) * bool(barred),
    )
    if halted:
        remedy = Remedy(Bust(trade.size), "20(f)", "A trade made in a halt is busted, whatever its price.")
    elif terms is not None:
        remedy = remedies.as_agreed(inquiry, terms, figures["agreement.by"].cite)
    elif stop_order is not None:
        remedy = stop_order
    elif not notice.heard:
        remedy = remedies.too_late("20(c)(2)" if obvious else "20(d)(2)")
    elif remedies.grounds_found(inquiry):
        remedy = adjust_or_bust(inquiry, measured, event, customers_are_busted and obvious)
    else:
        remedy = Remedy(error, table.cite) if isinstance(error, Undecided) else remedies.no_ground(table.cite)
    review = (
        None if event else timing.review_deadline(inquiry.matter, inquiry.request.timeline.ruling_announced)
    )
    signed = remedies.signatures(1, "Section 20", "One official rules.")
    deadlines = Deadlines(notice.deadline, agree_by, review=review)
    return replace(remedies.conclude(inquiry, notice, measured, remedy, signed, deadlines), final=event)


def next_morning(inquiry: Inquiry, key: str) -> Instant:
    return at(inquiry.matter.calendar.next_trading_day(inquiry.day), inquiry.figures[key].clock)


def in_time(inquiry: Inquiry) -> timing.Notice:
    """(c)(2), (c)(3) and (d)(2)."""
    figures, trade, calendar = inquiry.figures, inquiry.trade, inquiry.matter.calendar
    if inquiry.request.claim == "catastrophic":
        if calendar.is_last_trading_day(trade.series, inquiry.day):
            close = calendar.close(inquiry.day, trade.series.option_class)
            return timing.in_time(
                inquiry, figures["notice.expiring"], close + figures["notice.expiring"].span
            )
        return timing.in_time(
            inquiry, figures["notice.catastrophic"], next_morning(inquiry, "notice.catastrophic")
        )
    if inquiry.request.asker(trade) == "official":
        return timing.in_time(inquiry, figures["notice.official"])
    who = "customer" if timing.asker(inquiry).is_customer else "other"
    allowed = figures[f"notice.routed_{who}" if trade.routed else f"notice.{who}"]
    return timing.in_time(inquiry, allowed, readings=(readings.CUSTOMER,))


def in_a_halt(inquiry: Inquiry) -> bool:
    """(f)."""
    finding = partial(grounds.ground, "halt", "20(f)", "Was trading halted?")
    if inquiry.declared("halt"):
        inquiry.note(finding(True, "The trade falls within a halt that the desk has declared."))
        return True
    halted = inquiry.findings.halted
    because = "An official found that it was." if halted else "No halt has been declared or found."
    inquiry.note(finding(halted, because, grounds.yes_or_no("halted", "Was the option halted?", halted)))
    return halted


def set_off_by_an_error(inquiry: Inquiry) -> Remedy | None:
    """(i): a stop order falls with the trade that set it off."""
    if inquiry.trigger is None:
        return None
    rule, fate = inquiry.figures["stop_order.trades"], inquiry.trigger.outcome
    holds = None if isinstance(fate, Undecided) else isinstance(fate, Adjust | Bust)
    words = remedies.outcome_words(fate, inquiry.trigger.trade.size)
    because = f"It is a stop order, set off by trade {inquiry.trade.triggered_by}, whose outcome is: {words}."
    step = grounds.ground("stop-order", rule.cite, "Did an erroneous trade set it off?", holds, because)
    inquiry.note(replace(step, unchecked=unchecked(rule)))
    if isinstance(fate, Undecided):
        return Remedy(fate, rule.cite)
    because = "The trade that set off this stop order is busted or adjusted."
    return Remedy(Bust(inquiry.trade.size), rule.cite, because) if holds else None


def market_event(inquiry: Inquiry) -> bool:
    """(e). The meter is shown wherever there is more to count than one ordinary trade."""
    request, figures = inquiry.request, inquiry.figures
    meter = inquiry.matter.once("meter", partial(many_trades.event_meter, request, figures))
    if meter.is_event or len(request.trades) > 1 or request.findings.other_exchanges:
        used = (figure for key, figure in figures.by_key.items() if key.startswith("event."))
        inquiry.note(
            Step(
                "market-event",
                "20(e)",
                "Is it a Significant Market Event?",
                "yes" if meter.is_event else "no",
                meter.because,
                readings=(readings.UNDER_REVIEW,),
                unchecked=inquiry.matter.once("event figures", lambda: unchecked(*used)),
                exhibit=meter.exhibit,
            )
        )
    return meter.is_event


def customer_is_protected(inquiry: Inquiry) -> bool:
    """(c)(4)(C): not where it is one of a firm's flood, and one party is no Customer."""
    trade, figures = inquiry.trade, inquiry.figures
    flood = inquiry.matter.once("flood", partial(many_trades.in_a_firms_flood, inquiry.request, figures))
    because = f"The buyer is a {trade.buyer.role.label}, and the seller a {trade.seller.role.label}."
    step = Step(
        "parties", "20(c)(4)", "Is a party a Customer?", "yes" if trade.has_customer else "no", because
    )
    in_the_flood = inquiry.request.claim == "obvious" and inquiry.index in flood
    if in_the_flood and not (trade.buyer.is_customer and trade.seller.is_customer):
        least, window = figures["many.trades"], figures["many.window"]
        because += f" It is one of {least} or more Customer trades of one firm, from orders within {window}."
        step = replace(step, cite=least.cite, answer="treated as none", because=because)
        inquiry.note(replace(step, readings=(readings.UNDER_REVIEW,), unchecked=unchecked(least, window)))
        return False
    inquiry.note(replace(step, readings=(readings.CUSTOMER,)))
    return trade.has_customer


def adjust_or_bust(inquiry: Inquiry, measured: Measure, event: bool, customers_are_busted: bool) -> Remedy:
    """(c)(4), (d)(3) and (e), in the rule's order."""
    trade, figures = inquiry.trade, inquiry.figures
    catastrophic = inquiry.request.claim == "catastrophic" and not event
    cite = "20(e)" if event else "20(d)(3)" if catastrophic else "20(c)(4)"
    protected = trade.has_customer if event else customer_is_protected(inquiry)
    if protected and customers_are_busted and not event:
        return Remedy(Bust(trade.size), cite, "Until July 2022, an Obvious Error with a Customer was busted.")
    if isinstance(measured, Undecided):
        return Remedy(measured, cite)
    tables = ("minimum.catastrophic",) if catastrophic else ("adjustment.step", "adjustment.size")
    price = remedies.moved_from_theoretical(
        inquiry, measured.theoretical_price, *(figures[key] for key in tables)
    )
    gain, past_limit = figures["adjustment.gain"], figures["adjustment.limit"]
    if trade.beyond(price) <= gain.amount:
        because = f"{show(price)} would be no better for the {trade.in_error} than {show(trade.price)}."
        return Remedy(Stands(), cite, because, used=(gain,))
    if protected and trade.party(trade.contra).is_customer:
        limit = remedies.limit_of(inquiry, trade.contra, cite)
        if limit is None:
            return Remedy(Undecided("limit"), cite)
        if isinstance(limit, Price) and remedies.breaks(trade.contra, limit, price):
            because = f"{show(price)} would break the Customer's limit of {show(limit)}."
            return Remedy(Bust(trade.size), cite, because, used=(past_limit,))
    return Remedy(Adjust(price, trade.size), cite, "A ground holds, and nothing bars the adjusted price.")
