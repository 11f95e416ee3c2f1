"""What the harmonized rule asks besides the price: the other grounds, and what bars the price test."""

from dataclasses import replace
from functools import partial

from floorapp.market.conditions import Condition
from floorapp.market.times import iso
from floorapp.rules import readings, revisions
from floorapp.rules.determination import Adjust, Bust, Stands, Undecided
from floorapp.rules.figures import Figure
from floorapp.rules.inquiry import Inquiry, unchecked
from floorapp.rules.provisions import grounds, remedies, underlying
from floorapp.rules.provisions.remedies import Remedy
from floorapp.rules.trace import Ask, Branch, Step


def in_a_halt(inquiry: Inquiry) -> Remedy | None:
    """(f)."""
    cite, halted = inquiry.figures.cite("halt.trades", "20(f)"), inquiry.findings.halted
    finding = partial(grounds.ground, "halt", cite, "Was trading halted?")
    if inquiry.declared("halt"):
        step = finding(True, "The trade falls within a halt that the desk has declared.")
    else:
        because = "An official found that it was." if halted else "No halt has been declared or found."
        step = finding(halted, because, grounds.yes_or_no("halted", "Was the option halted?", halted))
    inquiry.note(step)
    because = "A trade made in a halt is busted, whatever its price."
    return Remedy(Bust(inquiry.trade.size), cite, because, settled_by="halt") if step.holds else None


def cancelled_print(inquiry: Inquiry) -> Step:
    """(g). Once a print is named, the time to ask may run from its market's notice."""
    step, told = (
        underlying.underlying_print(inquiry, underlying.print_just_before),
        inquiry.request.timeline.underlying_notice,
    )
    if not inquiry.has(revisions.LATER_CLOCKS) or (
        inquiry.findings.underlying_print is None and told is None
    ):
        return step
    if told is not None and not step.holds:
        inquiry.warn("The underlying's notice does not move the deadline: no cancelled print gives a ground.")
    prompt = "When did the underlying's market tell of it?"
    return replace(
        step, asks=(*step.asks, Ask("underlying_notice", prompt, "time", (), iso(told) if told else ""))
    )


def exchange_faults(inquiry: Inquiry) -> tuple[Step, ...]:
    if not inquiry.has(revisions.EXCHANGE_FAULTS):
        return ()

    def marked(step: Step, rule: Figure) -> Step:
        return replace(step, readings=(readings.FAULTS,), unchecked=unchecked(rule)) if step.holds else step

    frozen, blocked = inquiry.figures["fault.frozen_size"], inquiry.figures["fault.blocked_update"]
    update = inquiry.facts.once(
        "blocked", lambda: marked(grounds.blocked_update(inquiry, blocked.cite), blocked)
    )
    return marked(grounds.frozen_size(inquiry, frozen.cite), frozen), update


def in_a_limit_state(inquiry: Inquiry) -> Remedy | None:
    """It bars a party's request on price, and not an official who acts unasked."""
    if not inquiry.has(revisions.PRICE_BARRED):
        return None
    rule, found = inquiry.figures["limit_state.requests"], inquiry.findings.limit_state
    question = "Was the underlying in a Limit or Straddle State?"
    ask = grounds.yes_or_no("limit_state", question, found)
    step = grounds.ground(
        "limit-state", rule.cite, question, False, "No official has found that it was.", ask
    )
    if not found:
        inquiry.note(step)
        return None
    step = replace(step, answer="yes", group="", unchecked=unchecked(rule))
    if inquiry.request.asker(inquiry.trade) == "official":
        inquiry.note(
            replace(step, because="It was, but an official who acts unasked may use the price test.")
        )
        return None
    because = "An official found that it was. A party then gets no relief on price alone."
    inquiry.note(replace(step, because=because, branches=(Branch("no", "the price test counts"),)))
    because = "The underlying was in a Limit or Straddle State, so a request on price alone fails."
    return Remedy(Stands(), rule.cite, because, used=(rule,), settled_by=step.key)


def in_open_outcry(inquiry: Inquiry) -> Remedy | None:
    """At some exchanges the price tests are for electronic trades only."""
    profile, cite = inquiry.figures.profile, inquiry.figures[f"minimum.{inquiry.request.claim}"].cite
    covered = profile.outcry if profile else "not known"
    if inquiry.trade.automatic:
        if covered != "covered" and (row := inquiry.own_row) and row.conditions & Condition.OUTCRY:
            inquiry.warn("The tape marks this trade as made in open outcry, and the ticket does not.")
        return None
    if profile is None or covered == "not known":
        inquiry.warn(
            "The trade was made in open outcry. It is judged like any other, but some exchanges keep the"
            " price tests for electronic trades. Check your rule."
        )
    if profile is None or covered != "electronic only":
        return None
    because = f"The price tests of {profile.name} {profile.rule} are for electronic trades only."
    inquiry.warn(f"The trade was made in open outcry. {because}")
    branches = (Branch("no", "the price test counts"),)
    step = Step("outcry", cite, "Was it made in open outcry?", "yes", because, branches=branches)
    inquiry.note(replace(step, unchecked=profile.marked("outcry"), short="Open outcry?"))
    return Remedy(Stands(), cite, because, settled_by=step.key)


def stop_order(inquiry: Inquiry) -> tuple[Step | None, Remedy | None]:
    """(i): a stop order falls with the trade that set it off, and waits while that is undecided."""
    trade, rule = inquiry.trade, inquiry.figures["stop_order.trades"]
    finding = partial(grounds.ground, "stop-order", rule.cite, "Did an erroneous trade set it off?")
    because = "The trade that set off this stop order is busted or adjusted."
    busted, announced, asks = Remedy(Bust(trade.size), rule.cite, because), trade.trigger_announced, []
    if inquiry.index != inquiry.facts.in_time_order()[0]:
        prompt = "If it is a stop order, which trade set it off? Its number"
        asks.append(Ask("triggered_by", prompt, "count", (), str(trade.triggered_by or "")))
    if inquiry.trigger is not None:
        fate = inquiry.trigger.outcome
        holds = None if isinstance(fate, Undecided) else isinstance(fate, Adjust | Bust)
        words = remedies.outcome_words(fate, inquiry.trigger.trade.size)
        because = f"It is a stop order, set off by trade {trade.triggered_by}, whose outcome is: {words}."
        step = replace(finding(holds, because, *asks), unchecked=unchecked(rule))
        return step, Remedy(fate, rule.cite) if holds is None else busted if holds else None
    if inquiry.has(revisions.LATER_CLOCKS):
        prompt = "If a trade that another case busted or adjusted set it off, when was that announced?"
        asks.append(Ask("trigger_announced", prompt, "time", (), iso(announced) if announced else ""))
    if announced is None:
        return finding(False, "No official has found that it is a stop order.", *asks) if asks else None, None
    because = f"A trade set it off whose bust or adjustment was announced at {inquiry.when(announced)}."
    return replace(finding(True, because, *asks), unchecked=unchecked(rule)), busted
