"""What a synthetic market is made from: its setting, its chance and its fair values.

One seed must give one tape on every platform. So chance comes from PCG64's raw stream, which NumPy keeps
fixed, and the sums use only + - * / and the square root, which IEEE 754 rounds alike everywhere.
A platform's own `log`, `exp` and `erf` differ in the last bit, and that could move a quote by a tick.
"""

import zlib
from dataclasses import dataclass, replace
from datetime import date, time
from decimal import Decimal
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from floorapp.market.book import Integers
from floorapp.market.exchanges import code_on
from floorapp.market.prices import CENT, Price
from floorapp.market.series import Series
from floorapp.market.times import HOUR, MINUTE, Instant, at, day_of

Floats: TypeAlias = NDArray[np.float64]

_YEAR = 365 * 24 * HOUR
_FIRST_PENNIES = date(2007, 1, 26)
_EXCHANGES_SINCE = (
    (date(2013, 1, 1), ("PHLX", "CBOE", "ISE", "ARCA", "BZX", "MIAX")),
    (date(2004, 3, 1), ("PHLX", "CBOE", "ISE", "PCX", "AMEX", "BOX")),
    (date(2000, 6, 1), ("PHLX", "CBOE", "ISE", "PCX", "AMEX")),
    (date.min, ("PHLX", "CBOE", "PCX", "AMEX")),
)
# Abramowitz and Stegun, formula 26.2.19, from the highest power. It is good to 1.5e-7.
_NORMAL_TAIL = (0.0000053830, 0.0000488906, 0.0000380036, 0.0032776263, 0.0211410061, 0.0498673470, 1.0)


@dataclass(frozen=True, slots=True)
class Scene:
    """A market around one series and one instant, at which the underlying is worth `stock`."""

    seed: int
    series: Series
    time: Instant
    stock: Price
    volatility: float = 0.45
    before: int = 10 * MINUTE
    after: int = 10 * MINUTE
    strike_step: Price = Decimal("2.5")
    strikes_each_side: int = 3
    leader: str = "CBOE"
    primary: str = "NYSE"
    home: str = "PHLX"
    closures: tuple[date, ...] = ()  # weekdays that have no volume

    @property
    def day(self) -> date:
        return day_of(self.time)

    @property
    def start(self) -> Instant:
        return self.time - self.before

    @property
    def end(self) -> Instant:
        return self.time + self.after

    @property
    def exchanges(self) -> tuple[str, ...]:
        """Exchanges that listed options in that year, with the home exchange and the leader."""
        usual = next(names for since, names in _EXCHANGES_SINCE if self.day >= since)
        return tuple(sorted({code_on(name, self.day) for name in (*usual, self.home, self.leader)}))

    @property
    def ladder(self) -> tuple[Series, ...]:
        steps = range(-self.strikes_each_side, self.strikes_each_side + 1)
        strikes = (self.series.strike + step * self.strike_step for step in steps)
        return tuple(replace(self.series, strike=strike) for strike in strikes if strike > 0)

    def increments(self, cents: Floats | Integers) -> Integers:
        """The legal step at each price, in cents."""
        return np.where(cents < 300, *increments_on(self.day)).astype(np.int64)

    def chance(self, purpose: str, count: int) -> Floats:
        """Even draws from 0 up to 1. Each purpose has its own stream, so that none disturbs another."""
        source = np.random.PCG64([self.seed % 2**64, zlib.crc32(purpose.encode())])
        return (source.random_raw(count) >> np.uint64(11)).astype(np.float64) / 2**53

    def fair_values(self, series: Series, stocks: Floats) -> Floats:
        """Black-Scholes at the scene's instant, with no interest, and more volatility at lower strikes."""
        years = max(at(series.identity.expiry, time(16)) - self.time, MINUTE) / _YEAR
        strike = float(series.strike)
        skew = min(max(1 + 0.3 * (1 - strike / float(self.stock)), 0.7), 1.3)
        deviation = self.volatility * skew * np.sqrt(years)
        upper = _log(stocks / strike) / deviation + deviation / 2
        calls: Floats = stocks * _normal(upper) - strike * _normal(upper - deviation)
        return np.maximum(calls if series.right == "C" else calls - stocks + strike, 0)

    def worth(self, value: Price) -> "Scene":
        """The same scene, with the stock moved to the cent at which the series is worth `value`."""
        low, high = 1, int((self.series.strike + value) * 400)
        while low < high:
            middle = (low + high) // 2
            fair = replace(self, stock=middle * CENT).fair_values(self.series, np.array([middle / 100]))[0]
            if (fair < float(value)) == (self.series.right == "C"):
                low = middle + 1
            else:
                high = middle
        return replace(self, stock=low * CENT)


def increments_on(day: date) -> tuple[int, int]:
    """In cents, under 3.00 and from there. The class is in the penny program once there is one."""
    return (1, 5) if day >= _FIRST_PENNIES else (5, 10)


def _log(ratios: Floats) -> Floats:
    near_one = np.sqrt(np.sqrt(np.sqrt(np.sqrt(ratios))))
    term = (near_one - 1) / (near_one + 1)
    square = term * term
    logarithms: Floats = 32 * term * (1 + square * (1 / 3 + square * (1 / 5 + square / 7)))
    return logarithms


def _normal(points: Floats) -> Floats:
    distance = np.minimum(np.abs(points), 10)
    total = np.zeros(len(points))
    for coefficient in _NORMAL_TAIL:
        total = total * distance + coefficient
    for _ in range(4):
        total = total * total
    return np.where(points < 0, 0.5 / total, 1 - 0.5 / total)
