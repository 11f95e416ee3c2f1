"""One of a case's clocks. The queue needs it long before it needs a case, so it stands alone."""

from dataclasses import dataclass
from typing import Literal

from floorapp.market.times import Instant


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
        return self.key not in ("agreement", "review")

    def runs_at(self, now: Instant) -> bool:
        return not self.settled and now <= self.deadline
