"""What looks wrong in rows that can be read: gaps, stale and crossed quotes, zones and exchange codes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from functools import partial
from itertools import groupby, pairwise
from statistics import median

import numpy as np

from floorapp.feeds.pipeline.batches import Batch, names_in, plain
from floorapp.feeds.values.columns import Mask
from floorapp.feeds.vendors.venues import KNOWN
from floorapp.market.conditions import Condition
from floorapp.market.hours import OVERNIGHT
from floorapp.market.tables import Kind
from floorapp.market.tape import Caution
from floorapp.market.times import MINUTE, Instant, at, day_of, eastern

GAP = 5  # minutes with no quote at all
STALE = 15  # minutes with none from one exchange
_EXPECTED = 30  # quotes that a silence would have held at the usual rate, before it is worth a warning
_LISTED = 3
_OPEN, _CLOSE = time(9, 30), time(16)
_OPTION_HOURS, _STOCK_HOURS = (9 * 60 + 30, 16 * 60 + 15), (4 * 60, 20 * 60)
_OVERNIGHT_HOURS = (20 * 60 + 15, 17 * 60)
_AFTER_A_GAP = 5 * MINUTE  # within which an exchange may not yet have quoted again
_CROSSINGS_PLACED = 20
_LOOKED_BACK = MINUTE  # further than any rulebook looks at a series' quotes
_ZONES = {"UTC": None, "America/Chicago": 60, "America/Los_Angeles": 180}  # minutes behind Eastern


@dataclass
class Tally:
    """All that the checks need of some rows, small enough to add up over any file."""

    counts: Counter[Kind] = field(default_factory=Counter)
    minutes: dict[tuple[Kind, str], Counter[int]] = field(default_factory=lambda: defaultdict(Counter))
    overnight: dict[str, Counter[int]] = field(
        default_factory=lambda: defaultdict(Counter)
    )  # of those minutes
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
        minutes, codes = np.divmod(keys, len(names))
        for code in np.unique(codes).tolist():
            own = codes == code
            tally.minutes[kind, names[code]].update(
                dict(zip((first + minutes[own]).tolist(), counts[own].tolist(), strict=True))
            )
        tally.exchanges = {name for _, name in tally.minutes}
        if not _within_hours(*tally.ends):
            codes, names = names_in(batch, "subject")
            own = np.array([(name[:-15] or name) in OVERNIGHT for name in names], bool).take(codes)
            minutes, counts = np.unique(times[own] // MINUTE, return_counts=True)
            tally.overnight[kind.split("_")[0]].update(
                dict(zip(minutes.tolist(), counts.tolist(), strict=True))
            )
        if "bid" in batch.column_names:
            lines = batch["line"].to_numpy()[_crossed(batch)]
            tally.crossed, tally.first_crossed = len(lines), int(lines.min()) if len(lines) else 0
        return tally

    def add(self, other: "Tally") -> None:
        self.counts.update(other.counts)
        for key, minutes in other.minutes.items():
            self.minutes[key].update(minutes)
        for start, minutes in other.overnight.items():
            self.overnight[start].update(minutes)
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
        return [_crossings(self.crossed, self.first_crossed)] if self.crossed else []

    def silences(self) -> Iterator[tuple[str, Instant, Instant]]:
        """The longest gaps in all quotes, and then in one exchange's: the words, the start and the end."""
        everyone = self._by_minute("quotes")
        for start, end in sorted(
            sorted(_silences(everyone, GAP, {}), key=lambda gap: gap[0] - gap[1])[:_LISTED]
        ):
            yield f"there is a gap with no quotes {_between(start, end)}", start * MINUTE, end * MINUTE
        last = {day_of(minute * MINUTE): minute for minute in sorted(everyone)}
        stale = [
            (start, end, exchange)
            for (kind, exchange), own in self.minutes.items()
            if kind.endswith("quotes")
            for start, end in _silences(own, STALE, last)
            if 2 * sum(minute in everyone for minute in range(start, end)) > end - start
        ]
        for start, end, exchange in sorted(stale, key=lambda gap: gap[0] - gap[1])[:_LISTED]:
            words = f"{exchange}'s quotes may be stale: it sent none {_between(start, end)}, while others did"
            yield words, start * MINUTE, end * MINUTE

    def wrong_zone(self) -> list[str]:
        for start, hours in (("option", _OPTION_HOURS), ("underlying", _STOCK_HOURS)):
            minutes = self._by_minute(start=start)
            late = self.overnight.get(start, Counter())
            outside_in = partial(_outside, ((minutes - late, hours), (late, _OVERNIGHT_HOURS)))
            outside = outside_in(0)
            if 20 * outside <= minutes.total():
                continue
            cause = f"{100 * outside // minutes.total()}% of the rows fall outside trading hours, Eastern"
            for zone, behind in _ZONES.items():
                if 10 * outside_in(behind) < outside:
                    return [f"{cause}, so the time zone may be wrong. If it is {zone}, say so (--zone)"]
            if 2 * outside > minutes.total():
                return [f"{cause}, so the time zone may be wrong (--zone)"]
        return []


def doubts(quotes: Batch, subject: str, sources: Sequence[str]) -> list[Caution]:
    """What looks wrong in one series' quotes. Each can bear only on the trades near it."""
    found = [
        Caution(f"In {subject}, {words}.", subject, start, end + _AFTER_A_GAP)
        for words, start, end in Tally.of("option_quotes", quotes).silences()
    ]
    times, lines, origins = (quotes[name].to_numpy() for name in ("time", "line", "source"))
    exchanges, crossed = names_in(plain(quotes.select(["exchange"])), "exchange")[0], _crossed(quotes)
    for source in np.unique(origins[crossed]).tolist():
        rows = np.flatnonzero(crossed & (origins == source))
        text = f"{sources[source]}: in {subject}, {_crossings(len(rows), int(lines[rows].min()))}."
        if len(rows) > _CROSSINGS_PLACED:
            found.append(Caution(text, subject, int(times[rows].min())))
            continue
        for row in rows.tolist():
            later = times[(exchanges == exchanges[row]) & (times > times[row])]
            found.append(
                Caution(
                    text, subject, times.item(row), int(later.min()) + _LOOKED_BACK if len(later) else None
                )
            )
    return found


def _crossed(quotes: Batch) -> Mask:
    bids, asks = quotes["bid"].to_numpy(), quotes["ask"].to_numpy()
    crossed: Mask = (bids > asks) & (asks > 0)
    return (
        crossed & (quotes["conditions"].to_numpy() & (Condition.OUT | Condition.ONE_SIDE) == 0)
        if crossed.any()
        else crossed
    )


def _crossings(count: int, first_line: int) -> str:
    how_many, where = ("1 quote is", "on") if count == 1 else (f"{count:,} quotes are", "first on")
    return f"{how_many} crossed, with the bid above the offer, {where} line {first_line:,}"


def _within_hours(first: Instant, last: Instant) -> bool:
    return at(day_of(first), _OPEN) <= first and last < at(day_of(first), _CLOSE)


def _outside(groups: Iterable[tuple[Counter[int], tuple[int, int]]], behind: int | None) -> int:
    """The rows out of their hours, had they been stamped by a clock so far behind Eastern, or in UTC."""
    total = 0
    for minutes, (opens, closes) in groups:
        for minute, count in minutes.items():
            wall = eastern(minute * MINUTE)
            shift = int(wall.strftime("%z")[:3]) * 60 if behind is None else behind
            total += count * ((wall.hour * 60 + wall.minute + shift - opens) % 1440 > (closes - opens) % 1440)
    return total


def _silences(minutes: Counter[int], least: int, until: dict[date, int]) -> Iterator[tuple[int, int]]:
    """Runs of empty minutes in regular hours, far longer than is usual for these rows."""
    for day, own in groupby(sorted(minutes), lambda minute: day_of(minute * MINUTE)):
        opens, closes = at(day, _OPEN) // MINUTE, at(day, _CLOSE) // MINUTE
        active = [minute for minute in own if opens <= minute < closes]
        edges = [*active, min(until.get(day, 0) + 1, closes)]
        if len(active) < 3 or np.diff(edges).max() <= least:
            continue
        spacing = median(later - earlier for earlier, later in pairwise(active))
        rate = median(minutes[minute] for minute in active) / spacing
        for earlier, later in pairwise(edges):
            empty = later - earlier - 1
            if empty >= max(least, 10 * (spacing - 1)) and empty * rate >= _EXPECTED:
                yield earlier + 1, later


def _between(start: int, end: int) -> str:
    first, last = eastern(start * MINUTE), eastern(end * MINUTE)
    return f"from {first:%H:%M} to {last:%H:%M} ET on {first:%Y-%m-%d}"
