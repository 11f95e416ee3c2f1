"""The leading exchange of the 2003 and 2004 rulebooks, and its quote for comparison."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial

from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.picture import Mark
from floorapp.market.prices import Price, show
from floorapp.market.quotes import Quote, QuoteSide
from floorapp.rules import exhibits, readings
from floorapp.rules.determination import Need, Undecided
from floorapp.rules.inquiry import Inquiry
from floorapp.rules.provisions.price_test import ADJUSTED, NO_QUOTE, THEORETICAL, left_to_officials
from floorapp.rules.trace import Ask, Choice, Step


@dataclass(frozen=True, slots=True)
class Window:
    first: date
    last: date
    cite: str
    home_may_lead: bool = True


@dataclass(frozen=True, slots=True)
class Comparison:
    price: Price
    quote: Quote | None  # `None` where the officials set the price


def days_before(inquiry: Inquiry) -> Window:
    """The rule's number of days, ending the day before the trade."""
    days = inquiry.figures["leader.window"]
    return Window(inquiry.day - timedelta(days=days.count), inquiry.day - timedelta(days=1), days.cite)


def leading_exchange(inquiry: Inquiry, window: Window) -> str | None:
    """The class's volume picks it. Failing that, an official does."""
    volumes = inquiry.tape.volumes(inquiry.trade.series, window.first, window.last)
    barred = {CONSOLIDATED} if window.home_may_lead else {CONSOLIDATED, inquiry.home}
    contenders = {name: count for name, count in volumes.items() if count and name not in barred}
    most = max(contenders.values(), default=0)
    top = [name for name, count in contenders.items() if count == most]
    named = code_on(inquiry.findings.leading_exchange or "", inquiry.day) or None
    if named in barred:
        inquiry.warn(f"{named} was named as the leading exchange, but cannot lead under this rule.")
        named = None
    leader = inquiry.leader = top[0] if len(top) == 1 else named
    if named and top and named not in top:
        inquiry.warn(f"{named} was named as the leading exchange, but {' and '.join(top)} traded the most.")
    span = f"from {window.first} to {window.last}"
    step = Step(
        "leader",
        window.cite,
        "Which exchange leads in this class?" if window.home_may_lead else "Which competing exchange leads?",
        leader or "official names it",
        f"{leader} traded the most, {most:,} contracts, {span}.",
        exhibit=partial(exhibits.volume, volumes, leader, window.first, window.last) if volumes else None,
        short="Leading exchange",
    )
    if named and named != leader:
        step = replace(step, readings=(readings.VOLUME_FIRST,))
    if len(top) != 1:
        because = f"{' and '.join(top)} tie at {most:,} contracts" if top else "The data has no volume"
        because += f" {span}." + (f" An official named {named}." if named else "")
        choices = tuple(Choice(name, name) for name in top or inquiry.quotes if name not in barred)
        ask = Ask("leading_exchange", "Name the leading exchange", "exchange", choices, named or "")
        step = replace(step, because=because, asks=(ask,))
    if leader is None:
        inquiry.wait("leading_exchange", step)
    else:
        inquiry.note(step)
    return leader


def quote_for_comparison(
    inquiry: Inquiry, window: Window, side: QuoteSide, need: Need, cite: str, officials_cite: str
) -> Comparison | Undecided:
    """The leader's last bid or offer, as the Theoretical Price or as the adjusted price."""
    key, question = need.replace("_", "-"), THEORETICAL if need == "theoretical_price" else ADJUSTED
    short = "Theoretical Price" if need == "theoretical_price" else "Adjusted price"
    quoted_elsewhere = bool(inquiry.quotes.keys() - {inquiry.home, CONSOLIDATED}) and not inquiry.lone_quote
    leader = leading_exchange(inquiry, window) if quoted_elsewhere else None
    exhibit = partial(exhibits.quotes_just_prior, inquiry, inquiry.quotes, [leader or ""])
    step = Step(key, officials_cite, question, "unknown", "", exhibit=exhibit, short=short)
    quote = inquiry.quotes.get(leader or "")
    price = quote.side(side) if quote else None
    if not quoted_elsewhere:
        because = inquiry.no_market("The data shows no other exchange quoting this series before the trade.")
    elif leader is None:
        inquiry.note(replace(step, cite=cite, because="It needs the leading exchange.", state="not reached"))
        return Undecided("leading_exchange")
    elif quote is None:
        because = f"{leader} leads, but the data has no quote of its own from before the trade."
    elif price is None:
        because = (
            f"{leader} leads, but had no {side} in force{f': it was {quote.why_out}' * bool(quote.why_out)}."
        )
    elif leader == inquiry.home and price == inquiry.trade.price:
        because = f"{leader} leads, and its {side} of {show(price)} is the error itself."
        step = replace(step, readings=(readings.OWN_ERROR,))
    elif need == "adjusted_price" and not price:
        because = f"{leader} leads, and its bid is zero."
    else:
        because = (
            f"An erroneous {inquiry.trade.error} takes the leader's {side}."
            f" {leader} showed {quote}, from {inquiry.when(quote.time)}."
        )
        light = Mark(f"{leader} {side}", quote.time, price, "quote")
        inquiry.used.append(quote)
        inquiry.note(
            replace(step, cite=cite, answer=show(price), because=because, branches=NO_QUOTE, lights=(light,))
        )
        return Comparison(price, quote)
    set_price = left_to_officials(inquiry, need, side, replace(step, because=because))
    return set_price if isinstance(set_price, Undecided) else Comparison(set_price, None)
