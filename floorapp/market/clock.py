"""The one source of the present moment, passed to whatever needs it."""

import time
from dataclasses import dataclass
from typing import Protocol

from floorapp.market.times import Instant


class Clock(Protocol):
    def now(self) -> Instant: ...


@dataclass(frozen=True, slots=True)
class WallClock:
    """Real time. Unlike a monotonic timer, it keeps counting while the workstation sleeps."""

    def now(self) -> Instant:
        return time.time_ns()


@dataclass(slots=True)
class ShiftedClock:
    """Runs with another clock, from a moment of its own."""

    source: Clock
    shift: int = 0

    def now(self) -> Instant:
        return self.source.now() + self.shift

    def shift_to(self, instant: Instant) -> None:
        self.shift = instant - self.source.now()


@dataclass(slots=True)
class ManualClock:
    """Stands still until it is moved."""

    instant: Instant

    def now(self) -> Instant:
        return self.instant

    def advance(self, span: int) -> None:
        self.instant += span
