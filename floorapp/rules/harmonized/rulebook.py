"""The Obvious Error rule of every US options exchange since 2015, cited as Phlx Options 3, Section 20."""

from dataclasses import replace
from functools import partial

from floorapp.market.prices import ZERO
from floorapp.market.times import Instant, at
from floorapp.rules import readings
from floorapp.rules.determination import Adjust, Bust, Deadlines, Determination, Undecided
from floorapp.rules.figures import Figure
from floorapp.rules.harmonized import many_trades
from floorapp.rules.harmonized.remedy import by_its_own_price
from floorapp.rules.harmonized.theoretical_price import measure
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions import grounds, price_test, remedies, timing, underlying
from floorapp.rules.provisions.remedies import Remedy, Signatures
from floorapp.rules.request import Terms
from floorapp.rules.rulebook import Rulebook
from floorapp.rules.trace import Ask, Step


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
    agree_by = next_morning(inquiry, figures["agreement.by"])
    terms = agreed_terms(inquiry, agree_by, halted)
    if halted:
        remedy = Remedy(Bust(trade.size), "20(f)", "A trade made in a halt is busted, whatever its price.")
    elif terms is not None:
        remedy = remedies.as_agreed(inquiry, terms, figures["agreement.by"].cite)
    elif stop_order and stop_order.imposed:
        remedy = stop_order
    else:
        busts = customers_are_busted and obvious
        own = (
            by_its_own_price(inquiry, measured, error, event, busts)
            if notice.heard
            else too_late(obvious, event)
        )
        # An undecided trigger holds a stop order up, unless it is busted in any case.
        remedy = own if stop_order is None or isinstance(own.outcome, Bust) else stop_order
    review_by, review = right_of_review(inquiry, event)
    signed = Signatures(1, "Section 20", "One official rules.")
    deadlines = Deadlines(notice.deadline, agree_by, review=review_by)
    found = remedies.conclude(inquiry, notice, measured, remedy, signed, deadlines, review=(review,))
    return replace(found, market_event=event)


def next_morning(inquiry: Inquiry, hour: Figure) -> Instant:
    return at(inquiry.facts.calendar.next_trading_day(inquiry.day), hour.clock)


def in_time(inquiry: Inquiry) -> timing.Notice:
    """(c)(2), (c)(3) and (d)(2)."""
    figures, trade, calendar = inquiry.figures, inquiry.trade, inquiry.facts.calendar
    if inquiry.request.claim == "catastrophic":
        if calendar.is_last_trading_day(trade.series, inquiry.day):
            allowed, close = (
                figures["notice.expiring"],
                calendar.close(inquiry.day, trade.series.option_class),
            )
            return timing.in_time(inquiry, allowed, close + allowed.span)
        allowed = figures["notice.catastrophic"]
        return timing.in_time(inquiry, allowed, next_morning(inquiry, allowed))
    if inquiry.request.asker(trade) == "official":
        return timing.in_time(inquiry, figures["notice.official"])
    who = "customer" if timing.asker(inquiry).is_customer else "other"
    allowed = figures[f"notice.routed_{who}" if trade.routed else f"notice.{who}"]
    return timing.in_time(inquiry, allowed, relied_on=(readings.CUSTOMER,))


def too_late(obvious: bool, event: bool) -> Remedy:
    remedy = remedies.too_late("20(c)(2)" if obvious else "20(d)(2)")
    return replace(remedy, readings=(readings.EVENT_KEEPS_BARS,)) if event else remedy


def agreed_terms(inquiry: Inquiry, deadline: Instant, halted: bool) -> Terms | None:
    """Any terms count until the next trading morning, but no price rescues a trade made in a halt."""
    agreement, cite = inquiry.request.agreement, inquiry.figures["agreement.by"].cite
    if agreement and halted and agreement.terms != "bust":
        barred = "the trade was made in a halt"
        return timing.agreed_terms(inquiry, cite, deadline, barred=barred, relied_on=(readings.HALT_FIRST,))
    relied_on = (readings.LAST_INSTANT,) if agreement and agreement.time == deadline else ()
    return timing.agreed_terms(inquiry, cite, deadline, relied_on=relied_on)


def right_of_review(inquiry: Inquiry, event: bool) -> tuple[Instant | None, Step]:
    """The time to ask for review runs from the announcement. In an event there is none."""
    question, figures = "May the ruling be reviewed?", inquiry.figures
    if event:
        return None, Step("review", "20(e)", question, "no", "A ruling in such an event is final.")
    used = [figures[key] for key in timing.REVIEW]
    window, late, morning = used
    deadline = timing.review_deadline(inquiry.facts, inquiry.request.timeline.ruling_announced)
    because = (
        f"A party has {window} from the announcement to ask. After {late}, it has until {morning} on the"
        " next trading day."
    )
    if deadline is not None:
        because += f" The deadline is {inquiry.when(deadline)}."
    return deadline, Step("review", window.cite, question, "yes", because, unchecked=unchecked(*used))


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
    """(i): a stop order falls with the trade that set it off, and waits while that is undecided."""
    rule, number = inquiry.figures["stop_order.trades"], str(inquiry.trade.triggered_by or "")
    ask = Ask(
        "triggered_by", "If it is a stop order, which trade set it off? Its number", "count", (), number
    )
    finding = partial(grounds.ground, "stop-order", rule.cite, "Did an erroneous trade set it off?")
    if inquiry.trigger is None:
        if inquiry.index != inquiry.facts.in_time_order()[0]:
            inquiry.note(finding(False, "No official has found that it is a stop order.", ask))
        return None
    fate = inquiry.trigger.outcome
    holds = None if isinstance(fate, Undecided) else isinstance(fate, Adjust | Bust)
    words = remedies.outcome_words(fate, inquiry.trigger.trade.size)
    because = f"It is a stop order, set off by trade {inquiry.trade.triggered_by}, whose outcome is: {words}."
    inquiry.note(replace(finding(holds, because, ask), unchecked=unchecked(rule)))
    if isinstance(fate, Undecided):
        return Remedy(fate, rule.cite)
    because = "The trade that set off this stop order is busted or adjusted."
    return Remedy(Bust(inquiry.trade.size), rule.cite, because, (readings.STOP_ORDER,)) if holds else None


def market_event(inquiry: Inquiry) -> bool:
    """(e). The meter is shown wherever there is more to count than one ordinary trade."""
    request, figures = inquiry.request, inquiry.figures
    meter = inquiry.facts.once("meter", partial(many_trades.event_meter, request, figures))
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
                unchecked=inquiry.facts.once("event figures", lambda: unchecked(*used)),
                exhibit=meter.exhibit,
            )
        )
    return meter.is_event


HARMONIZED_2022 = Rulebook(
    "harmonized-2022",
    partial(decide, customers_are_busted=False),
    measure,
    claims={"obvious": ("minimum.obvious",), "catastrophic": ("minimum.catastrophic",)},
    clocks={
        "request": ("notice.customer", "notice.other"),
        "agreement": ("agreement.by",),
        "review": timing.REVIEW,
    },
    grounds=("price", "halt", "underlying-print", "underlying-quote", "stop-order", "agreement"),
    findings=(
        *("late_excused", "theoretical_price", "invalid_quotes", "halted", "triggered_by"),
        *("underlying_print", "underlying_quote", "other_exchanges"),
    ),
    compares_with="nbbo",
    looks_back="theoretical.look_back",
)
HARMONIZED_2015 = replace(
    HARMONIZED_2022,
    name="harmonized-2015",
    decide=partial(decide, customers_are_busted=True),
    adjusts="non-customers",
)
