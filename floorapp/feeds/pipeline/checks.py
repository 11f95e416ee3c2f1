"""What looks wrong in rows that can be read: gaps, stale and crossed quotes, zones and exchange codes."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, time
from itertools import groupby, pairwise
from statistics import median

import numpy as np

from floorapp.feeds.pipeline.batches import Batch, names_in
from floorapp.feeds.vendors.venues import KNOWN
from floorapp.market.tables import Kind
from floorapp.market.times import MINUTE, Instant, at, day_of, eastern

GAP = 5  # minutes with no quote at all
STALE = 15  # minutes with none from one exchange
_EXPECTED = 30  # quotes that a silence would have held at the usual rate, before it is worth a warning
_LISTED = 3
_OPEN, _CLOSE = time(9, 30), time(16)
_OPTION_HOURS, _STOCK_HOURS = (9 * 60 + 30, 16 * 60 + 15), (4 * 60, 20 * 60)
_ZONES = {"UTC": None, "America/Chicago": 60, "America/Los_Angeles": 180}  # minutes behind Eastern


@dataclass
class Tally:
    """All that the checks need of some rows, small enough to add up over any file."""

    counts: Counter[Kind] = field(default_factory=Counter)
    minutes: dict[tuple[Kind, str], Counter[int]] = field(default_factory=lambda: defaultdict(Counter))
    exchanges: set[str] = field(default_factory=set)
    ends: list[Instant] = field(default_factory=list)  # the first time and the last
    crossed: int = 0
    first_crossed: int = 0  # a line

    @classmethod
    def of(cls, kind: Kind, batch: Batch) -> "Tally":
        tally = cls(Counter({kind: len(batch)}))
        if not len(batch):
            return tally
        codes, names = names_in(batch, "exchange")
        if kind == "volumes":
            tally.exchanges = {names[code] for code in np.unique(codes).tolist()}
            return tally
        times = batch["time"].to_numpy()
        tally.ends = [int(times.min()), int(times.max())]
        first = tally.ends[0] // MINUTE
        keys = (times // MINUTE - first) * len(names) + codes
        if keys.max() < 1 << 20:
            counts = np.bincount(keys)
            keys = np.flatnonzero(counts)
            counts = counts[keys]
        else:
            keys, counts = np.unique(keys, return_counts=True)
        for key, count in zip(keys.tolist(), counts.tolist(), strict=True):
            tally.minutes[kind, names[key % len(names)]][first + key // len(names)] += count
        tally.exchanges = {name for _, name in tally.minutes}
        if "bid" in batch.column_names:
            bids, asks = batch["bid"].to_numpy(), batch["ask"].to_numpy()
            lines = batch["line"].to_numpy()[(bids > asks) & (asks > 0)]
            tally.crossed, tally.first_crossed = len(lines), int(lines.min()) if len(lines) else 0
        return tally

    def add(self, other: "Tally") -> None:
        self.counts.update(other.counts)
        for key, minutes in other.minutes.items():
            self.minutes[key].update(minutes)
        self.exchanges |= other.exchanges
        ends = sorted(self.ends + other.ends)
        self.ends = ends[:1] + ends[-1:]
        self.crossed += other.crossed
        self.first_crossed = self.first_crossed or other.first_crossed

    def _by_minute(self, ending: str = "", start: str = "") -> Counter[int]:
        own = (
            each
            for (kind, _), each in self.minutes.items()
            if kind.endswith(ending) and kind.startswith(start)
        )
        return sum(own, Counter())

    def unknown_exchanges(self) -> list[str]:
        unknown = sorted(self.exchanges - KNOWN - {""})
        codes = ", ".join(unknown[:10]) + (" and more" if len(unknown) > 10 else "")
        return [f"unknown exchange codes are kept as they are: {codes}"] if unknown else []

    def crossings(self) -> list[str]:
        how_many = "1 quote is" if self.crossed == 1 else f"{self.crossed:,} quotes are"
        where = f"{'on' if self.crossed == 1 else 'first on'} line {self.first_crossed:,}"
        return [f"{how_many} crossed, with the bid above the offer, {where}"] if self.crossed else []

    def gaps(self) -> list[str]:
        found = sorted(_silences(self._by_minute("quotes"), GAP, {}), key=lambda gap: gap[0] - gap[1])
        return [f"there is a gap with no quotes {_between(*gap)}" for gap in sorted(found[:_LISTED])]

    def stale_exchanges(self) -> list[str]:
        everyone = self._by_minute("quotes")
        last = {day_of(minute * MINUTE): minute for minute in sorted(everyone)}
        found = [
            (start, end, exchange)
            for (kind, exchange), own in self.minutes.items()
            if kind.endswith("quotes")
            for start, end in _silences(own, STALE, last)
            if 2 * sum(minute in everyone for minute in range(start, end)) > end - start
        ]
        return [
            f"{exchange}'s quotes may be stale: it sent none {_between(start, end)}, while others did"
            for start, end, exchange in sorted(found, key=lambda gap: gap[0] - gap[1])[:_LISTED]
        ]

    def wrong_zone(self) -> list[str]:
        for start, hours in (("option", _OPTION_HOURS), ("underlying", _STOCK_HOURS)):
            minutes = self._by_minute(start=start)
            outside = _outside(minutes, hours, 0)
            if 20 * outside <= minutes.total():
                continue
            cause = f"{100 * outside // minutes.total()}% of the rows fall outside trading hours, Eastern"
            for zone, behind in _ZONES.items():
                if 10 * _outside(minutes, hours, behind) < outside:
                    return [f"{cause}, so the time zone may be wrong. If it is {zone}, say so (--zone)"]
            if 2 * outside > minutes.total():
                return [f"{cause}, so the time zone may be wrong (--zone)"]
        return []


def _outside(minutes: Counter[int], hours: tuple[int, int], behind: int | None) -> int:
    """The rows out of hours, had they been stamped by a clock so far behind Eastern, or in UTC."""
    total = 0
    for minute, count in minutes.items():
        wall = eastern(minute * MINUTE)
        shift = int(wall.strftime("%z")[:3]) * 60 if behind is None else behind
        total += count * (not hours[0] <= (wall.hour * 60 + wall.minute + shift) % 1440 <= hours[1])
    return total


def _silences(minutes: Counter[int], least: int, until: dict[date, int]) -> Iterator[tuple[int, int]]:
    """Runs of empty minutes in regular hours, far longer than is usual for these rows."""
    for day, own in groupby(sorted(minutes), lambda minute: day_of(minute * MINUTE)):
        opens, closes = at(day, _OPEN) // MINUTE, at(day, _CLOSE) // MINUTE
        active = [minute for minute in own if opens <= minute < closes]
        if len(active) < 3:
            continue
        spacing = median(later - earlier for earlier, later in pairwise(active))
        rate = median(minutes[minute] for minute in active) / spacing
        for earlier, later in pairwise([*active, min(until.get(day, 0) + 1, closes)]):
            empty = later - earlier - 1
            if empty >= max(least, 10 * (spacing - 1)) and empty * rate >= _EXPECTED:
                yield earlier + 1, later


def _between(start: int, end: int) -> str:
    first, last = eastern(start * MINUTE), eastern(end * MINUTE)
    return f"from {first:%H:%M} to {last:%H:%M} ET on {first:%Y-%m-%d}"
