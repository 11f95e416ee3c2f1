"""Warns of a quote that is not prior by its stamp, but may have been, where it would change the outcome."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from floorapp.market.book import Integers, Stream
from floorapp.market.prices import show, to_billionths
from floorapp.market.times import SECOND
from floorapp.rules.determination import Determination, Stands
from floorapp.rules.inquiry import Inquiry, grain
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.rulebook import Rulebook

_MOST_TRIED = 24  # markets inside one stamp; of more, the first and the furthest out
_WIDE = "theoretical.wide"
_UNITS = {SECOND: "second", 10**6: "millisecond", 10**3: "microsecond"}


def with_warnings(
    rulebook: Rulebook,
    legs: Sequence[Inquiry],
    found: list[Determination],
    ruled: Callable[[int], list[Determination]],
) -> list[Determination]:
    """`ruled` decides the legs again as if they came so much later than their stamps."""
    delays = {
        later: leg for leg, one in zip(legs, found, strict=True) for later in _delays(rulebook, leg, one)
    }
    for later in sorted(delays):
        others = ruled(later)
        if [one.outcome for one in others] != [one.outcome for one in found]:
            return [
                one
                if other.outcome == one.outcome
                else replace(one, warnings=(_warning(delays[later], later, other), *one.warnings))
                for one, other in zip(found, others, strict=True)
            ]
    return found


def _warning(inquiry: Inquiry, later: int, other: Determination) -> str:
    trade = inquiry.trade
    if later == 1:
        stamp = "the stamp of the trade or its order" if trade.order_received else "the trade's own stamp"
        doubt = f"A quote has {stamp}, so it is not prior. If it were,"
    else:
        unit = _UNITS[max(grain(trade.time), grain(trade.order_received or trade.time))]
        doubt = (
            f"The trade is stamped only to the {unit}, and a quote came inside that {unit}. If it was prior,"
        )
    price = other.theoretical_price
    priced = "" if price is None else f" the Theoretical Price would be {show(price)} and"
    return f"{doubt}{priced} the outcome would be: {outcome_words(other.outcome, other.trade.size)}."


def _delays(rulebook: Rulebook, inquiry: Inquiry, found: Determination) -> Iterator[int]:
    """Each delay, within the stamp, after which the trade would have met another market."""
    trade, book = inquiry.trade, inquiry.book
    by_nbbo = rulebook.compares_with == "nbbo" and not inquiry.findings.invalid_quotes
    streams = list(book.streams.values())
    if rulebook.looks_at_stock or "below-parity" in rulebook.grounds:
        streams.append(inquiry.primary_quotes)
    if (step := found.step("no-bid")) and step.exhibit:
        books = (inquiry.tape.book(series, inquiry.day) for series in inquiry.tape.strikes(trade.series))
        streams += (stream for other in books for stream in other.streams.values())
    for stamp in {trade.time, trade.order_received or trade.time}:
        spans = ((one, one.count_before(stamp), one.count_before(stamp + grain(stamp))) for one in streams)
        if inside := [stream.times[first:end] for stream, first, end in spans if first < end]:
            times = np.unique(np.concatenate(inside))
            markets = [book.nbbo_at(times)] if by_nbbo else [stream.at(times) for stream in streams]
            if not (by_nbbo and _is_fair_in_all(rulebook, inquiry, found, markets[0])):
                yield from (_distinct(times, markets) - stamp + 1).tolist()


def _is_fair_in_all(rulebook: Rulebook, inquiry: Inquiry, found: Determination, best: Stream) -> bool:
    """A trade with no ground has none in these markets either. It spares a batch most of its retrials."""
    if found.grounds or inquiry.order or found.outcome != Stands() or not inquiry.figures.by_key.get(_WIDE):
        return False
    least = to_billionths(rulebook.least_minimum(inquiry.figures, inquiry.request.claim))
    price, widths = to_billionths(inquiry.trade.price), best.asks - best.bids
    sound = (
        (best.bids >= 0)
        & (best.asks > 0)
        & (widths >= 0)
        & (widths < to_billionths(inquiry.figures[_WIDE].least))
    )
    return bool((sound & (best.bids - least < price) & (price < best.asks + least)).all())


def _distinct(times: Integers, markets: Sequence[Stream]) -> Integers:
    """The first time of each different market."""
    sides = np.array([side for market in markets for side in (market.bids, market.asks)])
    firsts: dict[bytes, int] = {}
    for at, market in enumerate(sides.T):
        firsts.setdefault(market.tobytes(), at)
        if len(firsts) == _MOST_TRIED:
            return times[sorted({*firsts.values(), *sides.argmin(axis=1), *sides.argmax(axis=1)})]
    return times[list(firsts.values())]
