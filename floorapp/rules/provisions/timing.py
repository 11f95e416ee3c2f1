"""The clocks that the rulebooks share: asking in time, agreeing in time, asking for review."""

from dataclasses import dataclass
from datetime import date
from functools import partial

from floorapp.market.calendar import Calendar
from floorapp.market.picture import Span
from floorapp.market.prices import show
from floorapp.market.times import Instant, at, day_of, show_span
from floorapp.rules import readings
from floorapp.rules.figures import Figure, Figures
from floorapp.rules.inquiry import CaseFacts, Inquiry, unchecked
from floorapp.rules.request import Party, Terms
from floorapp.rules.trace import Ask, Branch, Reading, Step

REVIEW = ("review.window", "review.late_after", "review.next_morning")
AGREEMENT = ("agreement.market_makers", "agreement.other")


@dataclass(frozen=True, slots=True)
class Notice:
    deadline: Instant
    timely: bool
    heard: bool  # timely, or late and excused


def asker(inquiry: Inquiry) -> Party:
    """Under a rule that gives an official no time of their own, the clock is the erring party's."""
    name = inquiry.request.asker(inquiry.trade)
    return inquiry.trade.party(inquiry.trade.in_error if name == "official" else name)


def in_time_by_role(inquiry: Inquiry, allowed: Figure, relied_on: tuple[Reading, ...] = ()) -> Notice:
    """For a rule in which only a party has a time to ask."""
    if inquiry.request.asker(inquiry.trade) == "official":
        relied_on += (readings.UNASKED,)
    return in_time(inquiry, allowed, relied_on=relied_on)


def in_time(
    inquiry: Inquiry,
    allowed: Figure,
    deadline: Instant | None = None,
    relied_on: tuple[Reading, ...] = (),
    *,
    note: str = "",
    always: bool = False,
) -> Notice:
    """The deadline itself is the last moment to ask. `note` says why it is not the usual one."""
    trade, excuse = inquiry.trade, inquiry.findings.late_excused
    requested = inquiry.request.timeline.requested
    deadline = trade.time + allowed.span if deadline is None else deadline
    timely = always or requested <= deadline
    name = inquiry.request.asker(trade)
    who = "An official acted" if name == "official" else f"The {name} ({asker(inquiry).role.label}) asked"
    because = f"{who} at {inquiry.when(requested)}, {show_span(requested - trade.time)} after the trade."
    because += f" {note}" if note else ""
    because += "" if always else f" The deadline was {inquiry.when(deadline)}."
    if not timely and excuse:
        because += f" The delay is excused: {excuse}"
    excusing = Ask("late_excused", "What unusual circumstance excuses the delay?", "text", (), excuse or "")
    heard = timely or excuse is not None
    inquiry.note(
        Step(
            "timely",
            allowed.cite,
            "Was review asked for in time?",
            "yes" if timely else "late, excused" if excuse else "no",
            because,
            figures=((allowed.label, str(allowed)),),
            branches=(Branch("late", "stands") if heard else Branch("excused", "the request is heard"),),
            readings=relied_on,
            unchecked=unchecked(allowed),
            asks=() if timely else (excusing,),
            lights=(Span("Until the request", trade.time, requested),),
            short="In time?",
        )
    )
    return Notice(deadline, timely, heard)


def window_to_agree(inquiry: Inquiry) -> tuple[Figure, Instant | None]:
    """The 2004 rules' window, which runs from when the parties were told of the error."""
    parties = "market_makers" if inquiry.trade.between_market_makers else "other"
    window = inquiry.figures[f"agreement.{parties}"]
    told = inquiry.request.timeline.parties_notified
    return window, None if told is None else told + window.span


def agreed_terms(
    inquiry: Inquiry,
    cite: str,
    deadline: Instant | None,
    *,
    barred: str = "",
    relied_on: tuple[Reading, ...] = (),
    strictly_before: bool = False,
) -> Terms | None:
    """The terms that count, if any. `barred` says why none can."""
    agreement, refused = inquiry.request.agreement, inquiry.request.timeline.refused
    step = partial(Step, "agreement", cite, "Did the parties agree terms?", short="Parties agreed?")
    if agreement is None:
        because = "No agreement is recorded."
        if refused is not None:
            because = f"A party refused to agree at {inquiry.when(refused)}."
        elif deadline is not None and not barred:
            because += f" The time for one ends at {inquiry.when(deadline)}."
        branches = () if barred else (Branch("yes", "their terms"),)
        inquiry.note(step("no" if refused is None else "refused", because, branches=branches))
        return None
    terms = "a bust" if agreement.terms == "bust" else f"a price of {show(agreement.terms)}"
    because = f"They agreed on {terms} at {inquiry.when(agreement.time)}."
    if not barred and deadline is not None and agreement.time > deadline - strictly_before:
        ended = "they had to agree before" if strictly_before else "their time ended at"
        barred = f"{ended} {inquiry.when(deadline)}"
    if barred:
        inquiry.note(step("does not count", f"{because} That does not count: {barred}.", readings=relied_on))
        return None
    inquiry.note(
        step("yes", because, branches=(Branch("no", "the rule decides"),), readings=relied_on, holds=True)
    )
    return agreement.terms


def panel_day(figures: Figures, calendar: Calendar, trade_day: date, asked: Instant | None) -> date | None:
    """The day of the trade, or the next trading day where review was asked for after the late hour."""
    if asked is None or "review.late_after" not in figures.by_key:
        return None
    late = asked > at(trade_day, figures["review.late_after"].clock)
    return calendar.next_trading_day(trade_day) if late else trade_day


def review_deadline(facts: CaseFacts, announced: Instant | None) -> Instant | None:
    """So many minutes from the announcement; after the late hour, the next trading morning."""
    figures = facts.figures
    if announced is None or "review.window" not in figures.by_key:
        return None
    day = day_of(announced)
    if announced > at(day, figures["review.late_after"].clock):
        return at(facts.calendar.next_trading_day(day), figures["review.next_morning"].clock)
    return announced + figures["review.window"].span
