"""With no primary market named, every market's quotes of the underlying are read as one stream."""

from collections.abc import Callable, Hashable
from dataclasses import replace

from floorapp.market.quotes import Quote
from floorapp.market.times import Instant
from floorapp.rules import readings
from floorapp.rules.inquiry import Inquiry
from floorapp.rules.trace import Ask, Choice, Step


def mixed_in_an_average(inquiry: Inquiry, until: Instant) -> tuple[str, ...]:
    """The markets that had quoted by the end of the average, if there are several."""
    markets = _markets(inquiry, until + 1)
    return tuple(markets) if len(markets) > 1 else ()


def at_odds(inquiry: Inquiry, answer: Callable[[Quote], Hashable]) -> tuple[str, ...]:
    """The markets that quoted just prior, if their quotes do not all give the same answer."""
    markets = _markets(inquiry, inquiry.moment)
    return tuple(markets) if len(set(map(answer, markets.values()))) > 1 else ()


def _markets(inquiry: Inquiry, before: Instant) -> dict[str, Quote]:
    if inquiry.request.primary is not None:
        return {}
    return inquiry.tape.underlying_book(inquiry.underlying, inquiry.day).in_force(before)


def owning_up(inquiry: Inquiry, step: Step, mixed: tuple[str, ...]) -> Step:
    """A step that rests on several markets' quotes says so, and offers to name the primary one."""
    if not mixed:
        return step
    inquiry.warn(
        f"No primary market is named for {inquiry.underlying}, so the quotes of {', '.join(mixed)} were"
        " mixed. Name it: the result may change."
    )
    choices = tuple(Choice(name, name) for name in mixed)
    ask = Ask("primary", "Name the underlying's primary market", "exchange", choices)
    return replace(step, readings=(*step.readings, readings.ONE_STREAM), asks=(*step.asks, ask))
