"""Steps through a replay. One book is moved to and fro, so a step costs only what its event changed."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from heapq import nlargest, nsmallest
from itertools import islice

from floorapp.market.prices import Price
from floorapp.replay.log import Event, Executed, Order, Position, Side
from floorapp.replay.result import Difference, Moment, Replayed, Scene


@dataclass(frozen=True, slots=True)
class Resting:
    order: Order
    left: int
    manual: str = ""  # the letter under which it was handed to the specialist


@dataclass(frozen=True, slots=True)
class Level:
    """One side at one price. `orders` are the earliest of the `count` there."""

    size: int
    count: int
    orders: tuple[Resting, ...]


@dataclass(frozen=True, slots=True)
class Rung:
    price: Price | None  # `None` holds the market orders
    buys: Level | None
    sells: Level | None


@dataclass(frozen=True, slots=True)
class Frame:
    """Everything after event `number`. Frame 0 comes before the first event."""

    number: int
    event: Event | None
    required: Moment  # the scene, and the rule's fills, refusals and violation
    happened: tuple[Executed, ...]  # wherever in the log they were reported
    differences: tuple[Difference, ...]
    ladder: tuple[Rung, ...]  # market orders, then the highest price first
    hidden_prices: int  # levels beyond the depth asked for
    positions: tuple[tuple[Position, int], ...]  # those entered so far, each with the contracts still open


class Stepper:
    def __init__(self, replayed: Replayed) -> None:
        self.replayed = replayed
        acts = [event.act for event in replayed.log.events]
        self._has_positions = any(isinstance(act, Position) for act in acts)
        self._held = Counter[str]()
        self._orders = [act for act in acts if isinstance(act, Order)]
        self._places = {order.id: place for place, order in enumerate(self._orders)}
        self._levels: dict[Side, dict[Price | None, dict[int, int]]] = {"buy": {}, "sell": {}}
        self._number = 0
        self._differences: dict[int, list[Difference]] = defaultdict(list)
        for difference in replayed.differences:
            for number in {difference.event, difference.reported or difference.event}:
                self._differences[number].append(difference)

    def frame(self, number: int, depth: int = 20, orders: int = 20) -> Frame:
        """The ladder has the best `depth` prices of each side, and names up to `orders` at each."""
        replayed, events = self.replayed, self.replayed.log.events
        if not 0 <= number <= len(events):
            raise IndexError(number)
        self._seek(number)
        event = events[number - 1] if number else None
        reports = (events[each - 1].act for each in replayed.reports.get(number, (number,) if number else ()))
        bids, asks = ([price for price in levels if price is not None] for levels in self._levels.values())
        prices = sorted({*nlargest(depth, bids), *nsmallest(depth, asks)}, reverse=True)
        rungs = (
            Rung(at, self._level("buy", at, orders), self._level("sell", at, orders))
            for at in (None, *prices)
        )
        return Frame(
            number=number,
            event=event,
            required=replayed.moments[number - 1] if number else Moment(Scene()),
            happened=tuple(act for act in reports if isinstance(act, Executed)),
            differences=tuple(self._differences.get(number, ())),
            ladder=tuple(rung for rung in rungs if rung.buys or rung.sells),
            hidden_prices=len({*bids, *asks}) - len(prices),
            positions=tuple(
                (event.act, self._held[event.act.id])
                for event in (events[:number] if self._has_positions else ())
                if isinstance(event.act, Position)
            ),
        )

    def _seek(self, number: int) -> None:
        moments = self.replayed.moments
        for moment in moments[self._number : number]:
            for name, size in moment.moves:
                self._move(name, size)
        for moment in reversed(moments[number : self._number]):
            for name, size in reversed(moment.moves):
                self._move(name, -size)
        self._number = number

    def _move(self, name: str, size: int) -> None:
        if (place := self._places.get(name)) is None:
            self._held[name] += size
            return
        order = self._orders[place]
        levels = self._levels[order.side]
        level = levels.setdefault(order.limit, {})
        level[place] = level.get(place, 0) + size
        if not level[place]:
            del level[place]
        if not level:
            del levels[order.limit]

    def _level(self, side: Side, price: Price | None, most: int) -> Level | None:
        level = self._levels[side].get(price)
        if level is None:
            return None
        earliest = ((self._orders[place], level[place]) for place in islice(sorted(level), most))
        named = tuple(
            Resting(order, left, self.replayed.manual.get(order.id, "")) for order, left in earliest
        )
        return Level(sum(level.values()), len(level), named)
