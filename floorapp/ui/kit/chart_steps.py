"""One side of a quote as a line of steps, thinned to the screen's columns without losing a spike."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from floorapp.market.book import NO_PRICE, Integers
from floorapp.market.times import SECOND, Instant

Floats: TypeAlias = NDArray[np.float64]

DOLLAR = 10**9


class Steps:
    """Floats here only place pixels. Each level of the pyramid halves the one below, keeping extremes."""

    def __init__(self, times: Integers, prices: Integers, origin: Instant) -> None:
        self._times, self._origin = times, origin
        # Slot 0 is the gap before the first quote, so the slot in force is the count of quotes so far.
        self._prices = np.append(np.nan, np.where(prices == NO_PRICE, np.nan, prices / DOLLAR))
        self._pyramid = [(self._prices, self._prices)]
        while (size := len(self._pyramid[-1][0])) > 1:
            lows, highs = self._pyramid[-1]
            even, odd = slice(0, size - 1, 2), slice(1, size, 2)
            self._pyramid.append((np.fmin(lows[even], lows[odd]), np.fmax(highs[even], highs[odd])))

    def _extremes(self, first: Integers, end: Integers) -> tuple[Floats, Floats]:
        """The lowest and highest price in each run of slots, from `first` up to but not at `end`."""
        low, high = np.full(len(first), np.nan), np.full(len(first), np.nan)
        for lows, highs in self._pyramid:
            live = first < end
            if not live.any():
                break
            # Both end slots lie within the run, and taking one twice cannot change an extreme.
            for slots in (first, end - 1):
                np.fmin(low, lows.take(slots, mode="clip"), out=low, where=live)
                np.fmax(high, highs.take(slots, mode="clip"), out=high, where=live)
            first, end = (first + 1) >> 1, end >> 1
        return low, high

    def line(self, start: Instant, end: Instant, columns: int) -> tuple[Floats, Floats]:
        """Seconds from the origin and dollars, NaN in a gap. A column's quotes become one upright stroke."""
        if end < start:
            return np.empty(0), np.empty(0)
        edges = start + np.linspace(0, end - start, columns + 1).astype(np.int64)
        edges[-1] = end
        counts = self._times.searchsorted(edges, side="right")
        moved = counts[1:] > counts[:-1]
        before, after = counts[:-1][moved], counts[1:][moved]
        low, high = self._extremes(before + 1, after + 1)
        last = self._prices[after]
        x = (self._times[before] - self._origin) / SECOND
        left, right = (start - self._origin) / SECOND, (end - self._origin) / SECOND
        # A quote withdrawn within its column is drawn a column long, or it would not be seen.
        reach = np.where(np.isnan(last), np.minimum(right, x + (right - left) / columns), x)
        xs = np.column_stack((x, x, x, reach, reach)).ravel()
        ys = np.column_stack((self._prices[before], low, high, high, last)).ravel()
        return np.r_[left, xs, right], np.r_[self._prices[counts[0]], ys, self._prices[counts[-1]]]
