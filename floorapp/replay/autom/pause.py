"""Rule 1080(c)(iv)(H): the pause that follows a burst of automatic executions."""

from collections import deque

from floorapp.market.times import Instant, show_span
from floorapp.replay import readings
from floorapp.replay.result import Reason
from floorapp.rules.figures import Figures

CITE = "1080(c)(iv)(H)"


class Pause:
    def __init__(self, size: int | None, figures: Figures) -> None:
        """With no disengagement `size` it never starts."""
        self.size = size
        self._window, self._length = figures["disengagement.window"], figures["disengagement.pause"]
        self._recent: deque[tuple[Instant, int]] = deque()
        self._contracts = 0
        self._began: Instant | None = None

    def reset(self) -> None:
        self._recent.clear()
        self._contracts, self._began = 0, None

    def until(self, now: Instant) -> Instant | None:
        if self._began is None or now - self._began >= self._length.span:
            return None
        return self._began + self._length.span

    def count(self, now: Instant, contracts: int) -> Reason | None:
        """Says why, if these contracts start a pause."""
        if self.size is None or not contracts:
            return None
        self._recent.append((now, contracts))
        self._contracts += contracts
        while now - self._recent[0][0] > self._window.span:
            self._contracts -= self._recent.popleft()[1]
        if self._contracts <= self.size or self.until(now) is not None:
            return None
        self._began = now
        because = (
            f"{self._contracts:,} contracts executed automatically within {self._window}, more than the "
            f"disengagement size of {self.size:,}. Automatic execution stops for {self._length}."
        )
        return Reason(CITE, because, (readings.FRESH_COUNT,))

    def cause(self, now: Instant) -> str:
        """Empty unless it is running."""
        if self._began is None or self.until(now) is None:
            return ""
        return f"it is {show_span(now - self._began)} into a pause of {self._length}"
