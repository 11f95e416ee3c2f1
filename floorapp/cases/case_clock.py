"""One of a case's clocks. The queue needs it long before it needs a case, so it stands alone."""

from dataclasses import dataclass
from typing import Literal

from floorapp.market.times import HOUR, Instant


@dataclass(frozen=True, slots=True)
class CaseClock:
    """A deadline is an instant worked out from the log, so it is right after any restart or sleep."""

    key: str
    label: str
    start: Instant
    deadline: Instant
    settled: str = ""  # what made the clock needless
    how: Literal["met", "missed", "stopped"] = "met"  # if it is settled

    @property
    def binds(self) -> bool:
        """Somebody must act by the deadline. The other clocks are windows, which may close unused."""
        return self.key in ("remedy", "panel")

    def runs_at(self, now: Instant) -> bool:
        return not self.settled and now <= self.deadline

    def is_near(self, now: Instant) -> bool:
        """Only such a clock is counted down. One that is hours away gives way to it."""
        return self.runs_at(now) and self.deadline - now <= HOUR

    def is_overdue(self, now: Instant) -> bool:
        return self.binds and not self.settled and now > self.deadline

    def rank(self, now: Instant) -> tuple[int, Instant]:
        """The least is the most pressing: what is near, then what is overdue, then what is far off."""
        kinds = self.is_near(now), self.is_overdue(now), self.runs_at(now), True
        return kinds.index(True), self.deadline if any(kinds[:3]) else -self.deadline
