"""What the intake says back while a call is typed: what it understood, and the verdict so far."""

from collections.abc import Sequence
from dataclasses import dataclass

from floorapp.cases.case_clock import CaseClock
from floorapp.cases.trade_ruling import Ruled, sentence, tiles
from floorapp.desk.intake.filling import Leg
from floorapp.desk.intake.form import AGAINST, Values, limit_text, net_words
from floorapp.inputs.ticket.ticket import Ticket
from floorapp.market.prices import dollars, show
from floorapp.market.source import TypedQuote
from floorapp.market.times import show_time
from floorapp.rules.determination import NEEDS, Adjust, Determination, Undecided
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.request import PARTIES, Request, Role

_VERBS = {"buy": "bought ", "sell": "sold ", None: ""}


@dataclass(frozen=True, slots=True)
class SoFar:
    outcome: str  # a word, as `Outcome.name`
    headline: str
    sentence: str
    figures: tuple[tuple[str, str], ...]  # of the trade, or of the leg that is furthest off
    clock: CaseClock | None = None


def verdict_so_far(found: Sequence[Determination], whole: bool) -> SoFar:
    """Until the ticket is `whole`, only the price test is told: the rest turns on what is still to come."""
    claimed = [one for one in found if one.trade.claimed] or list(found)
    lead = max(claimed, key=lambda one: (bool(one.grounds), one.distance or 0))
    figures = tiles(Ruled(lead))
    if not whole:
        if "price" in lead.grounds:
            return SoFar(
                "undecided", "AN ERROR IN PRICE", "The remedy turns on what is still to be said.", figures
            )
        if any(one.theoretical_price is None for one in claimed):
            return SoFar(
                "undecided", "NO PRICE TO COMPARE WITH", "Give the market, if the caller has it.", figures
            )
        return SoFar("undecided", "NO ERROR IN PRICE", "The trade is within the minimum amount.", figures)
    deadline, outcome = lead.deadlines.request, lead.outcome
    clock = None if deadline is None else CaseClock("request", "Time to ask", lead.trade.time, deadline)
    words = outcome_words(outcome, lead.trade.size)
    if isinstance(outcome, Undecided):
        words = f"needs {NEEDS[outcome.needs]}"
    elif isinstance(outcome, Adjust) and lead.order and lead.order.adjusted_net_price is not None:
        words = f"adjust to {net_words(lead.order.adjusted_net_price)} net"
    said = sentence(Ruled(lead))
    if moved := sum(one.dollars for one in found):
        said += f" {dollars(moved).removesuffix('.00')} moves."
    return SoFar(outcome.name, words.upper(), said, figures, clock)


def _leg_words(leg: Leg) -> str:
    price = f" at {show(leg.price)}" if leg.price else ""
    return f"{_VERBS[leg.side]}{leg.size:,} {leg.series.label}{price}"


def understood(
    ticket: Ticket, legs: Sequence[Leg], values: Values, request: Request | None, quotes: Sequence[TypedQuote]
) -> tuple[tuple[str, str], ...]:
    """A label and plain words for each thing that the ticket holds so far."""
    trade = "; ".join(map(str, ticket.legs or (ticket,)))
    time = " ".join(str(part) for part in (ticket.day, ticket.time_as_said()) if part)
    if legs:
        trade = "; ".join(map(_leg_words, legs))
        time = f"{show_time(legs[0].time, ticket.today)} on {values['exchange']}"
    said = {"Legs" if ticket.is_order or len(legs) > 1 else "Trade": trade, "Time": time}
    if values["stock.price"] or values["stock.shares"]:
        verb = _VERBS.get(values["stock.side"], "")
        said["Stock"] = f"{verb}{values['stock.shares']} shares at {values['stock.price'] or '?'}"
    said["Net"] = net_words(ticket.nets[0]) if len(ticket.nets) == 1 else ""
    said["Met"] = AGAINST.get(values["against"], "")
    for name in PARTIES:
        role, limit = values[f"{name}.role"], values[f"{name}.limit"]
        parts = (role and Role(role).label, values[f"{name}.firm"], limit and f"limit {limit}")
        said[name.capitalize()] = ", ".join(filter(None, parts))
    if request and request.orders:
        said["Order's limit"] = limit_text(request.orders[0].limit, net=True)
    spoken = values["bid"] and f"{values['bid']} bid, {values['offer'] or '?'} offered"
    said["Market"] = "; ".join(f"{one.quote.exchange} {one.quote}" for one in quotes) or spoken
    marks = {"outcry": "open outcry", "opening": "in an opening", "routed": "routed"}
    also = [words for key, words in marks.items() if values[key]]
    also += [f"multiplier {values['multiplier']}"] * bool(values["multiplier"])
    said["Also"] = ", ".join(also + ["a catastrophic claim"] * (values["claim"] == "catastrophic"))
    if not any(leg.fill for leg in legs):
        assumed = (text for own in ticket.legs or (ticket,) for text in own.assumed())
        said["Assumed"] = " ".join(dict.fromkeys(assumed))
    said["Not read"] = " ".join(ticket.unread)[:200]
    return tuple((label, words) for label, words in said.items() if words)
