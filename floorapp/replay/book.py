"""The resting orders, sorted into lanes so that a search never meets an order that it could not use."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from floorapp.replay.log import Event, Order, Side
from floorapp.replay.ranking import Entry, Lane


class Book:
    def __init__(self, events: Iterable[Event], lanes_of: Callable[[Order], Iterable[str]]) -> None:
        self._lanes_of = lanes_of
        self.entries: dict[str, Entry] = {}
        members: dict[tuple[Side, str], list[Entry]] = defaultdict(list)
        for number, event in enumerate(events, 1):
            if isinstance(order := event.act, Order):
                self.entries[order.id] = entry = Entry(order, number)
                for name in lanes_of(order):
                    members[order.side, name].append(entry)
        self._lanes = defaultdict(Lane, {key: Lane(entries) for key, entries in members.items()})
        self.moves: list[tuple[str, int]] = []

    def lane(self, side: Side, name: str) -> Lane:
        return self._lanes[side, name]

    def rest(self, order: Order, size: int) -> Entry:
        entry = self.entries[order.id]
        entry.left = size
        for name in self._lanes_of(order):
            self.lane(order.side, name).join(entry)
        self.moves.append((order.id, size))
        return entry

    def take(self, entry: Entry, size: int) -> None:
        entry.left -= size
        for lane in entry.lanes:
            lane.shrink(entry, size)
        self.moves.append((entry.order.id, -size))

    def keep_only_in(self, entry: Entry, name: str) -> None:
        kept = self.lane(entry.order.side, name)
        for lane in entry.lanes:
            if lane is not kept:
                lane.leave(entry)

    def left(self) -> dict[str, int]:
        return {name: entry.left for name, entry in self.entries.items() if entry.left}
