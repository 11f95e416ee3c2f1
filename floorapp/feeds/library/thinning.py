"""Drops, as they stream past, the quotes that were not in force at any trade or shortly before one."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from floorapp.feeds.pipeline.batches import Batch, names_in, together
from floorapp.feeds.values.columns import Integers, Mask
from floorapp.market.times import HOUR, day_of, day_span

_NEVER, _FOREVER = np.iinfo(np.int64).min, np.iinfo(np.int64).max
_MOST_HELD = 500_000


def _places_in(ordered: Integers, values: Integers) -> Integers:
    """`searchsorted`, which is several times quicker on values that come in order."""
    order, places = values.argsort(), np.empty(len(values), np.int64)
    places[order] = ordered.searchsorted(values.take(order))
    return places


class Thinning:
    """Each instrument's day is cut into stretches, which end where the look-back of a trade begins.

    A row is kept if it falls in a look-back, or is its exchange's last of a stretch. The rest of the day is a
    stretch too, so that an instrument that was quoted only after its trades does not seem never quoted.
    The trade at each of `times` concerns the instruments in `names[code]`. Rows may come in any order.
    """

    def __init__(self, names: Sequence[Sequence[str]], codes: Any, times: Integers, look_back: int) -> None:
        self._numbers = {name: at for at, name in enumerate({name for own in names for name in own})}
        pairs = np.array([(self._numbers[own[0]], self._numbers[own[-1]]) for own in names], np.int64)
        numbers, times = pairs[codes].T.reshape(-1), np.tile(times, 2)
        hours, hour_of = np.unique(times // HOUR, return_inverse=True)
        day_ends = np.array([day_span(day_of(hour * HOUR))[1] - 1 for hour in hours.tolist()], np.int64)
        ends = np.concatenate([times - look_back - 1, day_ends[hour_of], np.full(len(times), _FOREVER)])
        self._ends, ranks = np.unique(ends, return_inverse=True)
        self._stretches = np.unique(np.tile(numbers, 3) * len(self._ends) + ranks)
        self._owners, ranks = np.divmod(self._stretches, len(self._ends))
        self._until = self._ends[ranks]
        follows = self._owners[1:] == self._owners[:-1]
        looked_at = np.minimum(self._until[:-1], _FOREVER - look_back - 1) + look_back + 1
        self._whole_until = np.append(_NEVER, np.where(follows, looked_at, _NEVER))
        self._lanes: dict[str, int] = {}  # an exchange has two: its rows that are sampled, and the others
        self._latest = np.empty(0, np.int64)  # by lane, then by stretch
        self._held: list[tuple[Batch, Integers]] = []
        self._room = _MOST_HELD

    def _search(self, numbers: Integers, times: Integers) -> Integers:
        found = _places_in(self._stretches, numbers * len(self._ends) + _places_in(self._ends, times))
        return np.minimum(found, len(self._stretches) - 1)

    def _placed(self, batch: Batch, times: Integers) -> tuple[Integers, Mask]:
        """Each row's stretch, and whether it has one. Most are in the one in which the batch begins."""
        codes, names = names_in(batch, "subject")
        numbers = np.array([self._numbers.get(name, -1) for name in names], np.int64)
        first = self._search(numbers, times.min(keepdims=True))
        stretch, traded = first.take(codes), (self._owners[first] == numbers).take(codes)
        later = np.flatnonzero(traded & (times > self._until[first].take(codes)))
        stretch[later] = self._search(numbers.take(codes[later]), times[later])
        return stretch, traded

    def _lane(self, batch: Batch) -> Integers:
        codes, names = names_in(batch, "exchange")
        lanes = np.array([self._lanes.setdefault(name, 2 * len(self._lanes)) for name in names], np.int64)
        if more := 2 * len(self._lanes) * len(self._stretches) - len(self._latest):
            self._latest = np.append(self._latest, np.full(more, _NEVER))
        return lanes.take(codes) + (batch["sampled"].to_numpy() if "sampled" in batch.column_names else 0)

    def offer(self, batch: Batch) -> Batch:
        """Gives the rows that fall in a look-back. Those that may be a stretch's last wait for `rest`."""
        times = batch["time"].to_numpy()
        stretch, traded = self._placed(batch, times)
        places = self._lane(batch) * len(self._stretches) + stretch
        np.maximum.at(self._latest, places, np.where(traded, times, _NEVER))
        whole = traded & (times <= self._whole_until.take(stretch))
        last = np.flatnonzero(traded & ~whole & (times == self._latest.take(places)))
        self._held.append((batch.take(last), places[last]))
        if sum(len(own) for _, own in self._held) > self._room:
            self._sift()
        return batch.take(np.flatnonzero(whole))

    def _sift(self) -> None:
        kept = [batch["time"].to_numpy() == self._latest.take(places) for batch, places in self._held]
        rows = together(batch.filter(own) for (batch, _), own in zip(self._held, kept, strict=True))
        self._held = [(rows, np.concatenate([places for _, places in self._held])[np.concatenate(kept)])]
        self._room = len(rows) + max(_MOST_HELD, len(rows))

    def rest(self) -> Iterator[Batch]:
        if self._held:
            self._sift()
            yield self._held.pop()[0]
