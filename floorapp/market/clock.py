"""The one source of the present moment, passed to whatever needs it."""

import time
from dataclasses import dataclass
from typing import Protocol

from floorapp.market.times import Instant


class Clock(Protocol):
    def now(self) -> Instant: ...


@dataclass(frozen=True, slots=True)
class WallClock:
    """Real time, moved by `offset`. It keeps counting while the workstation sleeps."""

    offset: int = 0

    def now(self) -> Instant:
        return time.time_ns() + self.offset


@dataclass(slots=True)
class ManualClock:
    """Stands still until it is moved."""

    instant: Instant

    def now(self) -> Instant:
        return self.instant

    def advance(self, span: int) -> None:
        self.instant += span
