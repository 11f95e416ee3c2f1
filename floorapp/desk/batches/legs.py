"""Finds complex orders: the legs of one FIX order, or prints marked as legs with one stamp."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

from floorapp.market.conditions import Condition
from floorapp.market.prices import Price
from floorapp.market.source import FoundTrade
from floorapp.market.tape import Tape
from floorapp.market.times import SECOND
from floorapp.rules.request import Limit, Party, Role, Side, StockLeg

Against = Literal["legs", "complex"]

ONE_EXECUTION = SECOND  # within which the legs of an order are reported


@dataclass(frozen=True, slots=True)
class Spread:
    """One execution of a complex order."""

    legs: tuple[FoundTrade, ...]
    sides: tuple[Side, ...]  # what the order did in each
    stock: StockLeg | None

    @property
    def against(self) -> Against | None:
        """Nothing where the files do not show it."""
        contras = {
            leg.seller if side == "buy" else leg.buyer
            for leg, side in zip(self.legs, self.sides, strict=True)
        }
        met_legs = any(leg.conditions & Condition.AGAINST_LEGS for leg in self.legs)
        return "legs" if met_legs or len(contras - {""}) > 1 else None

    @property
    def limit(self) -> Limit | None:
        """Nothing unless the legs that give one agree."""
        limits = {leg.order_limit for leg in self.legs} - {""}
        text = limits.pop() if len(limits) == 1 else ""
        return "market" if text == "market" else Price(text) if text else None


def is_leg(trade: FoundTrade) -> bool:
    return bool(trade.conditions & Condition.COMPLEX)


def together(trades: Sequence[FoundTrade]) -> Iterator[list[FoundTrade]]:
    """The legs among the trades, which are in time order, as groups. An order may be filled many times."""
    groups: dict[object, list[list[FoundTrade]]] = defaultdict(list)
    for leg in filter(is_leg, trades):
        own = groups[leg.order or (leg.source, leg.time, leg.exchange, leg.series.option_class)]
        current = list(takewhile(lambda group: leg.time - group[0].time <= ONE_EXECUTION, reversed(own)))  # noqa: B023
        if (
            group := next((one for one in reversed(current) if not (leg.order and _has(one, leg))), None)
        ) is None:
            own.append(group := [])
        group.append(leg)
    return (group for own in groups.values() for group in own)


def _has(group: Sequence[FoundTrade], leg: FoundTrade) -> bool:
    return any(other.series.identity == leg.series.identity for other in group)


def _marked_side(conditions: int) -> Side | None:
    return (
        "buy"
        if conditions & Condition.ORDER_BOUGHT
        else "sell"
        if conditions & Condition.ORDER_SOLD
        else None
    )


def _sides(legs: Sequence[FoundTrade]) -> tuple[Side, ...] | None:
    """As the feed marks them. Failing that, those of the one party to all the legs who is no market maker."""
    marked = tuple(filter(None, (_marked_side(leg.conditions) for leg in legs)))
    if len(marked) == len(legs):
        return marked
    parties = [{(leg.buyer, leg.buyer_role): "buy", (leg.seller, leg.seller_role): "sell"} for leg in legs]
    common = [
        party for party in parties[0] if party[0] and all(party in own and len(own) == 2 for own in parties)
    ]
    if len(common) > 1:
        common = [party for party in common if party[1] and not Party(Role(party[1])).is_market_maker]
    return tuple(own[common[0]] for own in parties) if len(common) == 1 else None  # type: ignore[misc]


def _stock(tape: Tape, leg: FoundTrade) -> StockLeg | None:
    day, rows = tape.day_of(leg.time), tape.rows("underlying_trades")
    span = leg.time - ONE_EXECUTION, leg.time + ONE_EXECUTION
    prints = (
        tape.underlying_prints(tape.underlying_of(leg.series), day, *span)
        if leg.order and len(rows.times)
        else []
    )
    own = [row for row in prints if row.order == leg.order and row.size and row.order_side]
    found = min(own, key=lambda row: abs(row.time - leg.time), default=None)
    if found is None or found.order_side is None or found.size is None:
        return None
    return StockLeg(found.order_side, found.size, found.price, found.cancelled)


def spread_of(legs: Sequence[FoundTrade], tape: Tape) -> Spread | None:
    """Nothing where the order cannot be told for sure: its legs are then judged alone."""
    sides, stock = _sides(legs), _stock(tape, legs[0])
    distinct = len({leg.series.identity for leg in legs}) == len(legs)
    return Spread(tuple(legs), sides, stock) if sides and distinct and (len(legs) > 1 or stock) else None
