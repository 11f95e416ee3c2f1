"""The clocks that the rulebooks share: asking in time, agreeing in time, asking for review."""

from dataclasses import dataclass

from floorapp.market.prices import show
from floorapp.market.times import Instant, at, day_of, show_span
from floorapp.rules import readings
from floorapp.rules.figures import Figure
from floorapp.rules.inquiry import CaseFacts, Inquiry, unchecked
from floorapp.rules.request import Party, Terms
from floorapp.rules.trace import Ask, Reading, Step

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
    inquiry: Inquiry, allowed: Figure, deadline: Instant | None = None, relied_on: tuple[Reading, ...] = ()
) -> Notice:
    """The deadline itself is the last moment to ask."""
    trade, excuse = inquiry.trade, inquiry.findings.late_excused
    requested = inquiry.request.timeline.requested
    deadline = trade.time + allowed.span if deadline is None else deadline
    timely = requested <= deadline
    name = inquiry.request.asker(trade)
    who = "An official acted" if name == "official" else f"The {name} ({asker(inquiry).role.label}) asked"
    because = (
        f"{who} at {inquiry.when(requested)}, {show_span(requested - trade.time)} after the trade."
        f" The deadline was {inquiry.when(deadline)}."
    )
    if not timely and excuse:
        because += f" The delay is excused: {excuse}"
    excusing = Ask("late_excused", "What unusual circumstance excuses the delay?", "text", (), excuse or "")
    inquiry.note(
        Step(
            "timely",
            allowed.cite,
            "Was review asked for in time?",
            "yes" if timely else "late, excused" if excuse else "no",
            because,
            figures=((allowed.label, str(allowed)),),
            branches=("Too late: the trade stands, unless excused",) if timely else ("In time",),
            readings=relied_on,
            unchecked=unchecked(allowed),
            asks=() if timely else (excusing,),
        )
    )
    return Notice(deadline, timely, timely or excuse is not None)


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
) -> Terms | None:
    """The terms that count, if any. `barred` says why none can."""
    agreement, refused = inquiry.request.agreement, inquiry.request.timeline.refused
    question = "Did the parties agree terms?"
    if agreement is None:
        because = "No agreement is recorded."
        if refused is not None:
            because = f"A party refused to agree at {inquiry.when(refused)}."
        elif deadline is not None and not barred:
            because += f" The time for one ends at {inquiry.when(deadline)}."
        answer = "no" if refused is None else "refused"
        inquiry.note(
            Step("agreement", cite, question, answer, because, branches=("Agreed: their terms apply",))
        )
        return None
    terms = "a bust" if agreement.terms == "bust" else f"a price of {show(agreement.terms)}"
    because = f"They agreed on {terms} at {inquiry.when(agreement.time)}."
    if not barred and deadline is not None and agreement.time > deadline:
        barred = f"their time ended at {inquiry.when(deadline)}"
    if barred:
        because += f" That does not count: {barred}."
    answer = "does not count" if barred else "yes"
    inquiry.note(Step("agreement", cite, question, answer, because, readings=relied_on, holds=not barred))
    return None if barred else agreement.terms


def review_deadline(facts: CaseFacts, announced: Instant | None) -> Instant | None:
    """So many minutes from the announcement; after the late hour, the next trading morning."""
    figures = facts.figures
    if announced is None or "review.window" not in figures.by_key:
        return None
    day = day_of(announced)
    if announced > at(day, figures["review.late_after"].clock):
        return at(facts.calendar.next_trading_day(day), figures["review.next_morning"].clock)
    return announced + figures["review.window"].span
