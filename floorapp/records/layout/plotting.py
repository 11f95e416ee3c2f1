"""The sums behind a printed chart. Floats here place ink, and decide nothing."""

from collections.abc import Iterable, Sequence
from itertools import count, groupby
from typing import TypeAlias

from floorapp.market.book import NO_PRICE
from floorapp.market.times import SECOND, Instant, eastern

Point: TypeAlias = tuple[Instant, int]

_TICK_SECONDS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200)
_DAY = 86400 * SECOND


def thinned(points: Iterable[Point], start: Instant, end: Instant, columns: int) -> list[Point]:
    """The steps in view. Each column keeps its first, last, lowest and highest, so a spike survives."""
    seen: list[Point] = []
    for time, price in points:
        if time <= start:
            seen = [(start, price)]
        elif time <= end and (not seen or price != seen[-1][1]):
            seen.append((time, price))
    kept = []
    for _, group in groupby(seen, key=lambda point: (point[0] - start) * columns // (end - start)):
        column = list(group)
        quoted = [(price, at) for at, (_, price) in enumerate(column) if price != NO_PRICE]
        extremes = (min(quoted)[1], max(quoted)[1]) if quoted else ()
        kept += [column[at] for at in sorted({0, len(column) - 1, *extremes})]
    return kept


def price_axis(prices: Sequence[int], ticks: int) -> tuple[int, int, range]:
    """The lowest and highest price in view, and round prices between them, in billionths."""
    cent = 10**7
    margin = max((max(prices) - min(prices)) // 9, 2 * cent)
    low, high = min(prices) - margin, max(prices) + margin
    steps = (factor * cent * 10**power for power in count() for factor in (1, 2, 5))
    step = next(step for step in steps if step * ticks >= high - low)
    first = -(-low // step) * step
    return low, high, range(first if min(prices) < 0 else max(0, first), high + 1, step)


def near(others: Sequence[int], prices: Sequence[int]) -> list[int]:
    """Those of `others` that can be brought into view without flattening `prices`."""
    if not prices:
        return list(others)
    low, high = min(prices), max(prices)
    reach = 2 * max(high - low, 10**8)
    return [price for price in others if low - reach <= price <= high + reach]


def time_axis(start: Instant, end: Instant, ticks: int) -> list[tuple[Instant, str]]:
    """Round Eastern times, with their labels."""
    fitting = (seconds * SECOND for seconds in _TICK_SECONDS if seconds * SECOND * ticks >= end - start)
    step = next(fitting, -(-(end - start) // (ticks * _DAY)) * _DAY)
    offset = eastern(start).utcoffset()
    shift = int(offset.total_seconds()) * SECOND if offset else 0
    first = -(-(start + shift) // step) * step - shift
    spelling = "%H:%M:%S" if step < 60 * SECOND else "%H:%M"
    if eastern(start).date() != eastern(end).date():
        spelling = "%m-%d %H:%M"
    return [(time, eastern(time).strftime(spelling)) for time in range(first, end + 1, step)]


def spread_out(wanted: Sequence[float], heights: Sequence[float], low: float, high: float) -> list[float]:
    """Moves labels, given by their centres from the lowest up, so that none overlaps the next."""
    placed, floor = [], low
    for centre, height in zip(wanted, heights, strict=True):
        placed.append(max(centre, floor + height / 2))
        floor = placed[-1] + height / 2
    ceiling = high
    for at in reversed(range(len(placed))):
        placed[at] = min(placed[at], ceiling - heights[at] / 2)
        ceiling = placed[at] - heights[at] / 2
    return placed
