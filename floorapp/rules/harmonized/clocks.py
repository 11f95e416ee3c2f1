"""The harmonized rule's times to ask, to agree and to appeal."""

from floorapp.market.times import Instant, at
from floorapp.rules import readings, revisions
from floorapp.rules.figures import Figure
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions import timing
from floorapp.rules.request import Terms
from floorapp.rules.trace import Step


def next_morning(inquiry: Inquiry, hour: Figure) -> Instant:
    facts, day = inquiry.facts, inquiry.trading_day
    return facts.once((day, hour.value), lambda: at(facts.calendar.next_trading_day(day), hour.clock))


def is_unasked(inquiry: Inquiry) -> bool:
    return inquiry.request.asker(inquiry.trade) == "official" and inquiry.has(revisions.UNASKED_UNTIL_MORNING)


def allowed_to_ask(inquiry: Inquiry) -> Figure:
    """(c)(2), (c)(3) and (d)(2)."""
    figures, trade = inquiry.figures, inquiry.trade
    if is_unasked(inquiry):
        return figures["notice.unasked"]
    if inquiry.request.claim == "catastrophic":
        expiring = inquiry.facts.calendar.is_last_trading_day(trade.series, inquiry.trading_day)
        return figures["notice.expiring" if expiring else "notice.catastrophic"]
    if inquiry.request.asker(trade) == "official":
        return figures["notice.official"]  # of the revisions before 3
    who = "customer" if timing.asker(inquiry).is_customer else "other"
    return figures[f"notice.routed_{who}" if trade.routed else f"notice.{who}"]


def in_time(
    inquiry: Inquiry, after_a_cancelled_print: bool = False, with_its_trigger: bool = False
) -> timing.Notice:
    trade, allowed = inquiry.trade, allowed_to_ask(inquiry)
    start, note, relied_on = trade.time, "", [readings.CUSTOMER]
    told = inquiry.request.timeline.underlying_notice
    if inquiry.request.claim == "catastrophic" or inquiry.request.asker(trade) == "official":
        relied_on = []
    if allowed.unit == "clock":
        deadline = next_morning(inquiry, allowed)
    elif inquiry.request.claim == "catastrophic":
        deadline = inquiry.facts.calendar.series_close(inquiry.trading_day, trade.series) + allowed.span
    else:
        if trade.trigger_announced is not None:
            start = trade.trigger_announced
            note = f"The time runs from {inquiry.when(start)}, when the ruling on its trigger was announced."
        if after_a_cancelled_print and told is not None and told > start:
            start = told
            note = (
                f"The time runs from {inquiry.when(start)}, when the underlying's market told of its print."
            )
        deadline = start + allowed.span
    always = with_its_trigger and inquiry.has(revisions.LATER_CLOCKS)
    if always:
        note = "A stop order that is in one request with the trade that set it off is always in time."
    return timing.in_time(inquiry, allowed, deadline, tuple(relied_on), note=note, always=always)


def agreed_terms(inquiry: Inquiry, halted: bool) -> Terms | None:
    """Any terms count until the next trading morning, but no price rescues a trade made in a halt."""
    agreement, rule = inquiry.request.agreement, inquiry.figures["agreement.by"]
    deadline, strictly = next_morning(inquiry, rule), inquiry.has(revisions.AGREE_BEFORE)
    if agreement and halted and agreement.terms != "bust":
        barred = "the trade was made in a halt"
        return timing.agreed_terms(
            inquiry, rule.cite, deadline, barred=barred, relied_on=(readings.HALT_FIRST,)
        )
    on_the_stroke = agreement and agreement.time == deadline and not strictly
    relied_on = (readings.LAST_INSTANT,) if on_the_stroke else ()
    return timing.agreed_terms(inquiry, rule.cite, deadline, relied_on=relied_on, strictly_before=strictly)


def right_of_review(inquiry: Inquiry, deadline: Instant | None, final: str, event: bool) -> Step:
    """The time to ask for review runs from the announcement. `final` says why there is none."""
    question, figures = "May the ruling be reviewed?", inquiry.figures
    if final:
        rule = figures["event.penalty" if event else "notice.unasked"]
        return Step("review", rule.cite, question, "no", final, unchecked=unchecked(rule), short="Review")
    used = window, late, morning = [figures[key] for key in timing.REVIEW]
    because = (
        f"A party has {window} from the announcement to ask. After {late}, it has until {morning} on the"
        " next trading day."
    )
    if deadline is not None:
        because += f" The deadline is {inquiry.when(deadline)}."
    marks = unchecked(*used)
    if profile := figures.profile:
        because += f" The {profile.panel} hears it."
        marks += profile.marked("panel") + profile.marked("rule")
    return Step("review", window.cite, question, "yes", because, unchecked=marks, short="Review")
