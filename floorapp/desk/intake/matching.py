"""The prints in the desk's data that a ticket may mean, with the legs of one order kept together."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product
from math import gcd
from typing import TypeAlias

from floorapp.desk.batches.legs import ONE_EXECUTION, Spread, is_leg, spread_of, together
from floorapp.inputs.ticket.ticket import Ticket
from floorapp.market.prices import Price, show
from floorapp.market.series import MONTHS
from floorapp.market.source import FoundTrade, MarketSource, TradeQuery, Wanted
from floorapp.market.times import HOUR, Instant, day_span
from floorapp.rules.request import Side

Match: TypeAlias = tuple[FoundTrade, ...]  # one print, or the legs of one order

MOST_MATCHES = 200
_MOST_SIFTED = 2000
_MOST_ORDERS = 8  # whose other legs are looked up


def net_price(legs: Iterable[tuple[Side | None, int, Price]]) -> Fraction:
    """What one unit paid, from each option leg's side, size and price."""
    paid = [(size if side == "buy" else -size, Fraction(price)) for side, size, price in legs]
    return sum((size * price for size, price in paid), Fraction()) / gcd(*(size for size, _ in paid))


@dataclass(slots=True)
class Prints:
    """Remembers what it has asked of the source, since most keys change nothing of it."""

    source: MarketSource
    _found: dict[TradeQuery, list[FoundTrade]] = field(default_factory=dict)
    _spreads: dict[Match, Spread | None] = field(default_factory=dict)

    def _ask(self, query: TradeQuery) -> list[FoundTrade]:
        if query not in self._found:
            self._found[query] = self.source.trades(query)
        return self._found[query]

    def matching(self, ticket: Ticket, now: Instant, alone: bool = False) -> list[Match]:
        """The latest come first. A leg comes with the rest of its order, and then alone."""
        if ticket.is_order:
            return self._orders(ticket, now)[:MOST_MATCHES] if ticket.legs else []
        matches: dict[Match, None] = {}
        looked_up = 0
        for one in self.fitting(ticket, now)[:MOST_MATCHES]:
            if is_leg(one) and not alone and looked_up < _MOST_ORDERS:
                looked_up += 1
                whole = self._with_its_order(one)
                if not any(set(whole) == set(known) for known in matches):
                    matches[whole] = None
            matches[one,] = None
        return list(matches)

    def fitting(self, ticket: Ticket, now: Instant) -> list[FoundTrade]:
        """The prints so far that fit all that is said of one trade or leg, the latest first."""
        if not ticket.root:
            return []
        found: list[FoundTrade] = []
        for query in _ever_narrower(ticket, now):
            found = self._ask(query)
            if len(found) < _MOST_SIFTED:
                break
        return [
            one
            for one in reversed(found)
            if one.time <= now and ticket.matches(one.series, one.time, one.price, one.size)
        ]

    def _with_its_order(self, leg: FoundTrade) -> Match:
        """That leg first."""
        classes, reach = frozenset([leg.series.option_class]), 2 * ONE_EXECUTION * bool(leg.order)
        around = self._ask(TradeQuery(classes=classes, start=leg.time - reach, end=leg.time + reach))
        group = next((legs for legs in together(around) if leg in legs), [])
        apart = len({one.series.identity for one in group}) == len(group)  # or it holds several orders
        return leg, *(one for one in group if one != leg and apart)

    def spread(self, picked: Match) -> Spread | None:
        """What the data says of the order whose legs these are, with any stock leg."""
        if not picked or not all(map(is_leg, picked)):
            return None
        if picked not in self._spreads:
            first = picked[0]
            span = first.time - ONE_EXECUTION, first.time + ONE_EXECUTION
            tape = self.source.tape(Wanted(frozenset([first.series]), (span,), other_strikes=False))
            self._spreads[picked] = spread_of(picked, tape)
        return self._spreads[picked]

    def _orders(self, ticket: Ticket, now: Instant) -> list[Match]:
        first, *others = (self.fitting(leg, now) for leg in ticket.legs)
        matches = []
        for lead in first[:MOST_MATCHES]:
            beside = [[one for one in fitting if _go_together(lead, one)][:3] for fitting in others]
            for _, rest in zip(range(MOST_MATCHES), product(*beside), strict=False):
                if _has_its_net(ticket, (lead, *rest)):
                    matches.append((lead, *rest))
        return matches


def _ever_narrower(ticket: Ticket, now: Instant) -> Iterator[TradeQuery]:
    """A wide query whose answer is whole serves for every later key."""
    start, end = day_span(ticket.day) if ticket.day else (None, (now // HOUR + 1) * HOUR)
    query = TradeQuery(classes=frozenset([ticket.root or ""]), start=start, end=end, limit=_MOST_SIFTED)
    yield query
    words = (
        MONTHS[ticket.expiry_month - 1] if ticket.expiry_month else "",
        {"C": "call", "P": "put", None: ""}[ticket.right],
        "" if ticket.strike is None else show(ticket.strike),
    )
    query = replace(query, text=" ".join(filter(None, words)), series=ticket.series)
    yield query
    clock = (ticket.time_as_said() or "").removesuffix(" ET")
    query = replace(query, text=f"{query.text} {clock}".strip(), price=ticket.price)
    yield query
    yield replace(query, size=ticket.size)


def _go_together(one: FoundTrade, other: FoundTrade) -> bool:
    return (one.exchange, one.order) == (other.exchange, other.order) and abs(
        one.time - other.time
    ) <= ONE_EXECUTION


def _has_its_net(ticket: Ticket, prints: Sequence[FoundTrade]) -> bool:
    """A net price with stock in it cannot be told from the options' prints."""
    sizes = [one.size or leg.size for one, leg in zip(prints, ticket.legs, strict=True)]
    if not ticket.nets or ticket.error is None or not all(sizes) or any("stock" in k for k in ticket.details):
        return True
    legs = zip(ticket.legs, sizes, prints, strict=True)
    return net_price((leg.error, size or 0, one.price) for leg, size, one in legs) in map(
        Fraction, ticket.nets
    )


def the_only(matches: Sequence[Match]) -> Match:
    """The match that a line settles, or none. Twin rows are one trade, and a leg goes with its order."""

    def terms(one: FoundTrade) -> object:
        return one.series, one.time, one.price, one.size, one.exchange

    if not matches:
        return ()
    within = {terms(one) for one in matches[0]}
    if not all(terms(one) in within for match in matches for one in match):
        return ()
    return matches[0] if len(matches[0]) > 1 else matches[-1]
