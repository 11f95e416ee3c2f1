"""Where things fall on the chart: its scales, its ticks, and labels that keep apart."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from floorapp.market.prices import Price, from_billionths
from floorapp.market.times import SECOND, Instant, eastern
from floorapp.ui.kit.chart_steps import DOLLAR
from floorapp.ui.kit.painting import round_step

_SECONDS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 86400)
_CENT = DOLLAR // 100


@dataclass(frozen=True, slots=True)
class Scale:
    """One pane's box on the screen, with the times and the dollars that it spans."""

    box: QRectF
    start: Instant
    end: Instant
    low: float
    high: float
    signed: bool = False  # a net price may be below zero

    def x(self, instant: Instant) -> float:
        return self.box.left() + self.box.width() * (instant - self.start) / (self.end - self.start)

    def y(self, price: Price) -> float:
        return self.box.bottom() - self.box.height() * (float(price) - self.low) / (self.high - self.low)

    def instant(self, x: float) -> Instant:
        return self.start + round((x - self.box.left()) / self.box.width() * (self.end - self.start))

    def price_ticks(self) -> list[Price]:
        low, high = round(self.low * DOLLAR), round(self.high * DOLLAR)
        low = low if self.signed else max(0, low)
        step = max(
            _CENT,
            round_step(high - low, max(3 if self.box.height() >= 40 else 2, int(self.box.height() // 24))),
        )
        return [from_billionths(tick) for tick in range(-(-low // step) * step, high + 1, step)]

    def time_ticks(self) -> list[tuple[Instant, str]]:
        span, most = self.end - self.start, max(2, int(self.box.width() // 90))
        step = round_step(span, most)
        if step >= SECOND:
            step = next((one * SECOND for one in _SECONDS if one * SECOND * most >= span), step)
        ticks = range(-(-self.start // step) * step, self.end + 1, step)
        places = 0 if step >= SECOND else 3 if step >= SECOND // 1000 else 6
        return [
            (tick, f"{eastern(tick):%H:%M:%S}" + f".{tick % SECOND:09d}"[: places and places + 1])
            for tick in ticks
        ]


def spread(wanted: Sequence[float], gap: float, top: float, bottom: float) -> list[float]:
    """Moves rising positions until each is `gap` from the next, and within the bounds if they can all be."""
    placed: list[float] = []
    for position in wanted:
        placed.append(max(position, placed[-1] + gap if placed else top))
    for at in reversed(range(len(placed))):
        placed[at] = min(placed[at], bottom - gap * (len(placed) - 1 - at))
    return placed
