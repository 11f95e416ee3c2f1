"""Prices for officials to choose from where the rule leaves it to them, each with its evidence."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP

import numpy as np

from floorapp.cases.parameters import wide_quotes
from floorapp.desk.ruling.model_price import Model
from floorapp.market.book import Book
from floorapp.market.calendar import REGULAR_CLOSE
from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.prices import CENT, Price, show
from floorapp.market.quotes import Quote, QuoteSide, nbbo
from floorapp.market.series import Series
from floorapp.market.tape import Tape
from floorapp.market.times import HOUR, MINUTE, SECOND, Instant, at, show_span, wall_time
from floorapp.rules.exhibits import is_narrower
from floorapp.rules.request import Trade
from floorapp.rules.trace import Choice

# These limits are ours, not a rule's. Beyond them the evidence says too little of the trade's moment.
_SOON_AFTER = 5 * MINUTE
_SAME_BURST = SECOND
_MOST_TRADES = 5
_STRIKES_AWAY = 3
_WIDEST_STOCK = Price("0.02")  # of its bid
_DAY = 24 * HOUR


def suggest_prices(
    trade: Trade, tape: Tape, side: QuoteSide, home: str, underlying: str, *, model: bool = True
) -> tuple[Choice, ...]:
    """`side` is the one that the rulebook takes its price from. What the tape cannot support is left out."""
    book = tape.book(trade.series, trade.day)
    moment = trade.time if trade.order_received is None else trade.order_received
    found = (
        _last_narrow(trade, book, side, moment),
        _other_exchanges(trade, book, side, moment, code_on(home, trade.day)),
        _next_narrow(trade, book, side, moment),
        _next_trades(trade, tape),
        _model_value(trade, tape, underlying, moment) if model else None,
    )
    return tuple(choice for choice in found if choice is not None)


def _choice(label: str, price: Price | None, source: str) -> Choice | None:
    if price is None:
        return None
    cents = price.quantize(CENT, ROUND_HALF_UP)
    return Choice(label, show(cents), source if cents == price else f"{source} Rounded to the cent.")


def _wide_from(bid: Price) -> Price:
    return wide_quotes().band(bid)


def _is_narrow(quote: Quote | None) -> bool:
    return quote is not None and quote.bid is not None and is_narrower(quote, _wide_from(quote.bid))


def _narrow_nbbo(book: Book, first: Instant, end: Instant, *, latest: bool) -> Quote | None:
    """Among the NBBOs stamped from `first` up to, but not at, `end`."""
    stream = book.nbbo_stream()
    two_sided = (stream.asks > 0) & (stream.asks >= stream.bids)
    places = np.flatnonzero(two_sided & (stream.times >= first) & (stream.times < end)).tolist()
    quotes = (stream.quote(place, CONSOLIDATED) for place in (reversed(places) if latest else places))
    return next(filter(_is_narrow, quotes), None)


def _when(time: Instant, trade: Trade) -> str:
    gap = show_span(abs(time - trade.time))
    return f"{wall_time(time)} ET, {gap} {'before' if time < trade.time else 'after'} the trade"


def _nbbo_choice(label: str, which: str, quote: Quote | None, trade: Trade, side: QuoteSide) -> Choice | None:
    if quote is None or quote.bid is None:
        return None
    source = (
        f"The {side} of the {which} NBBO narrower than {show(_wide_from(quote.bid))}: {quote},"
        f" at {_when(quote.time, trade)}."
    )
    if quote.side(side) == trade.price:
        source += " That is the trade's own price, so it may be the error itself."
    return _choice(label, quote.side(side), source)


def _last_narrow(trade: Trade, book: Book, side: QuoteSide, moment: Instant) -> Choice | None:
    which = "last sampled" if book.sampled else "last"
    return _nbbo_choice("Last narrow NBBO", which, _narrow_nbbo(book, 0, moment, latest=True), trade, side)


def _next_narrow(trade: Trade, book: Book, side: QuoteSide, moment: Instant) -> Choice | None:
    """Where the market settled, if it was unsettled at the trade. After an opening there is nothing else."""
    if _is_narrow(nbbo(book.in_force(moment).values())):
        return None
    quote = _narrow_nbbo(book, trade.time + 1, trade.time + _SOON_AFTER + 1, latest=False)
    return _nbbo_choice("Next narrow NBBO", "next sampled" if book.sampled else "next", quote, trade, side)


def _other_exchanges(trade: Trade, book: Book, side: QuoteSide, moment: Instant, home: str) -> Choice | None:
    away = [quote for name, quote in book.in_force(moment).items() if name not in (home, CONSOLIDATED)]
    shown = [(quote, price) for quote in away if (price := quote.side(side)) is not None]
    if not shown:
        return None
    shown.sort(key=lambda pair: pair[1], reverse=side == "bid")
    listed = ", ".join(f"{quote.exchange} {show(price)}" for quote, price in shown)
    best, price = shown[0]
    source = (
        f"The best {side} just prior on exchanges other than {home}: {listed}."
        f" {best.exchange}'s dates from {_when(best.time, trade)}."
    )
    if not _is_narrow(nbbo(away)):
        source += " Their market was itself wide, one-sided or crossed."
    return _choice(f"Other exchanges' best {side}", price, source)


def _next_trades(trade: Trade, tape: Tape) -> Choice | None:
    """The median, which one more bad trade cannot drag as it would a mean."""
    later = [
        other
        for other in tape.prints(trade.series, trade.day)
        if _SAME_BURST < other.time - trade.time <= _SOON_AFTER and not other.cancelled
    ][:_MOST_TRADES]
    if not later:
        return None
    prices = sorted(other.price for other in later)
    median = (prices[len(prices) // 2] + prices[(len(prices) - 1) // 2]) / 2
    listed = ", ".join(f"{show(other.price)} at {wall_time(other.time)}" for other in later)
    what = "The next trade" if len(later) == 1 else f"The median of the next {len(later)} trades"
    source = (
        f"{what} in the series within {_SOON_AFTER // MINUTE} minutes: {listed} ET. Cancelled trades and the"
        " first second are left out, and no allowance is made for a move in the underlying."
    )
    return _choice("Next trades", median, source)


@dataclass(frozen=True, slots=True)
class _Neighbour:
    strike: Price
    midpoint: Price
    volatility: float

    def __str__(self) -> str:
        strike = f"{self.strike.normalize():f}"
        return f"{self.volatility:.1%} at the {strike} strike (midpoint {show(self.midpoint)})"


def _nearest(
    strikes: Iterable[Series], tape: Tape, trade: Trade, moment: Instant, model: Model
) -> list[_Neighbour]:
    """The first of the strikes, if any, with a narrow NBBO that has a bid and implies a volatility."""
    for series in strikes:
        quote = nbbo(tape.book(series, trade.day).in_force(moment).values())
        if quote and quote.bid and quote.offer and _is_narrow(quote):
            midpoint = (quote.bid + quote.offer) / 2
            if volatility := model.implied_volatility(series.strike, midpoint):
                return [_Neighbour(series.strike, midpoint, volatility)]
    return []


def _model_value(trade: Trade, tape: Tape, underlying: str, moment: Instant) -> Choice | None:
    series = trade.series
    stock = nbbo(tape.underlying_book(underlying, trade.day).in_force(moment).values())
    days = (at(series.identity.expiry, REGULAR_CLOSE) - moment) / _DAY
    # An adjusted series delivers something other than 100 shares, and the tape does not say what.
    if days <= 0 or series.root != series.option_class or not (stock and stock.bid and stock.offer):
        return None
    if abs(stock.offer - stock.bid) > stock.bid * _WIDEST_STOCK:
        return None
    model = Model(series.right, (stock.bid + stock.offer) / 2, days / 365)
    lower = [other for other in reversed(tape.strikes(series)) if other.strike < series.strike]
    higher = [other for other in tape.strikes(series) if other.strike > series.strike]
    used = [
        neighbour
        for strikes in (lower, higher)
        for neighbour in _nearest(strikes[:_STRIKES_AWAY], tape, trade, moment, model)
    ]
    if not used:
        return None
    below, above = used[0], used[-1]
    if below is above:
        volatility, how = below.volatility, f"the {below}, with no usable strike on the other side"
    else:
        share = float((series.strike - below.strike) / (above.strike - below.strike))
        volatility = below.volatility + share * (above.volatility - below.volatility)
        how = f"{volatility:.1%}, on a straight line between {below} and {above}"
    source = (
        f"Black-Scholes (QuantLib), with {underlying} at its midpoint of {show(model.stock)} as quoted at"
        f" {wall_time(stock.time)} ET, and {days:.2f} days to expiry. The implied volatility is {how}."
        " It assumes no interest, dividend or early exercise, and is a fair value, not a bid or an offer."
    )
    return _choice("Model value", model.value(series.strike, volatility), source)
