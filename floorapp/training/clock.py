"""The clock of a mock case, which can be paused, sped up or moved on."""

from dataclasses import dataclass

from floorapp.market.clock import Clock
from floorapp.market.times import Instant

SPEEDS = (1, 5, 20, 60)


@dataclass(frozen=True, slots=True)
class _Run:
    shown: Instant
    real: Instant
    speed: int  # nought while paused


class TrainingClock:
    """Other threads read it, so its state is one value that is replaced whole. It never runs backwards."""

    def __init__(self, start: Instant, real: Clock) -> None:
        self._real, self.speed = real, 1
        self._run = _Run(start, real.now(), 0)

    def now(self) -> Instant:
        run = self._run
        return run.shown + max(self._real.now() - run.real, 0) * run.speed

    @property
    def paused(self) -> bool:
        return not self._run.speed

    def pause(self) -> None:
        self._run = _Run(self.now(), self._real.now(), 0)

    def resume(self) -> None:
        self._run = _Run(self.now(), self._real.now(), self.speed)

    def set_speed(self, speed: int) -> None:
        self.speed = speed
        if not self.paused:
            self.resume()

    def skip_to(self, instant: Instant) -> None:
        self._run = _Run(max(instant, self.now()), self._real.now(), self._run.speed)
