"""The resting orders, sorted into lanes so that a search never meets an order that it could not use.

A lane keeps price and time order, and finds the first order small enough to fill in O(log n).
A heap would have to step over every all-or-none order that is too large. A replay knows all its orders
beforehand, so each gets a fixed slot, and a tree over the slots holds the least size that any below needs.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from operator import attrgetter

from floorapp.market.prices import ZERO, Price
from floorapp.replay.log import Event, Order, Side

ANY_SIZE = 2**62
_EMPTY = ANY_SIZE + 1
BEST, WORST = Decimal("-Infinity"), Decimal("Infinity")


def ranked(side: Side, price: Price) -> Decimal:
    """A price as orders on `side` rank by it: the lower, the better. Applied twice, it gives the price."""
    return -price if side == "buy" else price


@dataclass(slots=True, eq=False)
class Entry:
    """An order, and what is `left` of it on the book."""

    order: Order
    event: int
    left: int = 0
    rank: Decimal = field(init=False)
    lanes: tuple["Lane", ...] = ()

    def __post_init__(self) -> None:
        self.rank = ZERO if self.order.limit is None else ranked(self.order.side, self.order.limit)


class Lane:
    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        """`entries` are all that may ever join, in time order."""
        self._entries = sorted(entries, key=attrgetter("rank"))
        self._slots = {entry: slot for slot, entry in enumerate(self._entries)}
        self._leaves = 1 << len(self._entries).bit_length()
        self._needs = [_EMPTY] * (2 * self._leaves)
        self._head = len(self._entries)
        starts: dict[Decimal, int] = {}
        for slot, entry in enumerate(self._entries):
            starts.setdefault(entry.rank, slot)
        self._ranks, self._starts = list(starts), [*starts.values(), len(self._entries)]
        self.sizes = dict.fromkeys(starts, 0)

    def join(self, entry: Entry) -> None:
        slot = self._slots[entry]
        self._set(slot, entry.left if entry.order.all_or_none else 0)
        self._head = min(self._head, slot)
        self.sizes[entry.rank] += entry.left
        entry.lanes += (self,)

    def leave(self, entry: Entry) -> None:
        slot = self._slots[entry]
        self._set(slot, _EMPTY)
        if slot == self._head:
            self._head = self._find(slot, ANY_SIZE)
        self.sizes[entry.rank] -= entry.left
        entry.lanes = tuple(lane for lane in entry.lanes if lane is not self)

    def shrink(self, entry: Entry, size: int) -> None:
        """After `size` has come off the entry."""
        self.sizes[entry.rank] -= size
        if not entry.left:
            self.leave(entry)
        elif entry.order.all_or_none:
            self._set(self._slots[entry], entry.left)

    @property
    def head(self) -> Entry | None:
        return self._entries[self._head] if self._head < len(self._entries) else None

    def first(self, size: int, best: Decimal = BEST, worst: Decimal = WORST) -> Entry | None:
        """The first order, ranked from `best` to `worst`, that can trade with `size`."""
        return self._first_from(self._starts[bisect_left(self._ranks, best)], size, worst)

    def first_at_each_price(self, size: int, worst: Decimal) -> Iterator[Entry]:
        entry = self.first(size, worst=worst)
        while entry:
            yield entry
            entry = self._first_from(self._starts[bisect_right(self._ranks, entry.rank)], size, worst)

    def __iter__(self) -> Iterator[Entry]:
        slot = self._head
        while slot < len(self._entries):
            yield self._entries[slot]
            slot = self._find(slot + 1, ANY_SIZE)

    def _first_from(self, slot: int, size: int, worst: Decimal) -> Entry | None:
        slot = max(slot, self._head)
        if slot == len(self._entries) or self._entries[slot].rank > worst:
            return None
        slot = self._find(slot, size)
        found = self._entries[slot] if slot < len(self._entries) else None
        return found if found and found.rank <= worst else None

    def _set(self, slot: int, need: int) -> None:
        needs, node = self._needs, self._leaves + slot
        while node and needs[node] != need:
            needs[node] = need
            need = min(need, needs[node ^ 1])
            node >>= 1

    def _find(self, slot: int, size: int) -> int:
        """The first slot from `slot` on that needs at most `size`, or else the slot past the end."""
        needs, node = self._needs, self._leaves + slot
        if needs[1] > size:
            return len(self._entries)
        while needs[node] > size:
            node += 1
            lowest_bit = node & -node
            if node == lowest_bit:  # it ran off the right edge of the tree
                return len(self._entries)
            node //= lowest_bit  # the largest subtree that starts here
        while node < self._leaves:
            node = 2 * node + (needs[2 * node] > size)
        return node - self._leaves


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
