"""One of a case's clocks. The queue needs it long before it needs a case, so it stands alone."""

from dataclasses import dataclass

from floorapp.market.times import Instant


@dataclass(frozen=True, slots=True)
class CaseClock:
    """A deadline is an instant worked out from the log, so it is right after any restart or sleep."""

    key: str
    label: str
    start: Instant
    deadline: Instant
    settled: str = ""  # what made the clock needless

    def runs_at(self, now: Instant) -> bool:
        return not self.settled and now <= self.deadline
