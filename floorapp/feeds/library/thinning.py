"""Drops, as they stream past, the quotes that were not in force at any trade or shortly before one."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow.compute as pc

from floorapp.feeds.pipeline.batches import Batch, names_in, together
from floorapp.feeds.values.columns import Integers, Mask
from floorapp.market.conditions import Condition
from floorapp.market.times import HOUR, Instant, session_day, session_span

_NEVER, _FOREVER = np.iinfo(np.int64).min, np.iinfo(np.int64).max
_MOST_HELD = 500_000
_WAYS = 8


def ways_of(batch: Batch) -> Any:
    """A number under `_WAYS` for each row. A sample, or one side alone, does not replace other quotes."""
    if "sampled" not in batch.column_names:
        return 0
    sides, samples = batch["conditions"].to_numpy() & int(Condition.ONE_SIDE), batch["sampled"]
    if not (sides.any() or pc.any(samples).as_py()):
        return 0
    return sides // int(Condition.BID_ONLY) * 2 + samples.to_numpy()


def around(batch: Batch, start: Instant, end: Instant = _FOREVER) -> Mask:
    """The rows from `start` to `end`, and each exchange's last of a subject before them and first after."""
    times, (subjects, _), (exchanges, names) = (
        batch["time"].to_numpy(),
        *(names_in(batch, name) for name in ("subject", "exchange")),
    )
    lanes = ((subjects * len(names) + exchanges) * _WAYS + ways_of(batch)).astype(np.intp)
    near, count = (times >= start) & (times <= end), lanes.max(initial=0) + 1
    for outside, nearest, none in ((times < start, np.maximum, _NEVER), (times > end, np.minimum, _FOREVER)):
        if outside.any():
            found = np.full(count, none)
            nearest.at(found, lanes, times if outside.all() else np.where(outside, times, none))
            near |= times == found.take(lanes)
    return np.asarray(near)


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
        day_ends = np.array(
            [session_span(session_day(hour * HOUR))[1] - 1 for hour in hours.tolist()], np.int64
        )
        ends = np.concatenate([times - look_back - 1, day_ends[hour_of], np.full(len(times), _FOREVER)])
        self._ends, ranks = np.unique(ends, return_inverse=True)
        self._stretches = np.unique(np.tile(numbers, 3) * len(self._ends) + ranks)
        self._owners, ranks = np.divmod(self._stretches, len(self._ends))
        self._until = self._ends[ranks]
        follows = self._owners[1:] == self._owners[:-1]
        looked_at = np.minimum(self._until[:-1], _FOREVER - look_back - 1) + look_back + 1
        self._whole_until = np.append(_NEVER, np.where(follows, looked_at, _NEVER))
        self._lanes: dict[tuple[str, int], int] = {}  # an exchange has one for each way of quoting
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
        keys = codes * _WAYS + ways_of(batch)
        lanes = np.zeros(len(names) * _WAYS, np.int64)
        for key in np.flatnonzero(np.bincount(keys)).tolist():
            lanes[key] = self._lanes.setdefault((names[key // _WAYS], key % _WAYS), len(self._lanes))
        if more := len(self._lanes) * len(self._stretches) - len(self._latest):
            self._latest = np.append(self._latest, np.full(more, _NEVER))
        return np.asarray(lanes.take(keys))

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
