"""Paints a picture of the market as vectors. Dashes and shapes carry its meaning in black and white too."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from reportlab.lib.colors import Color
from reportlab.platypus import Flowable

from floorapp.market.book import NO_PRICE
from floorapp.market.picture import Band, Level, Mark, PaneName, Picture
from floorapp.market.prices import from_billionths, show, to_billionths
from floorapp.market.times import SECOND, Instant, wall_time
from floorapp.palette import LEVEL_TONES
from floorapp.records.layout import plotting
from floorapp.records.layout.inks import AMBER, BID, FAINT, LINE, MUTED, OFFER, RED, RULE, WHITE, ink
from floorapp.records.layout.lettering import BOLD, Style, fitted, width_of, write, write_within

SHORTEST, TALLEST = 150, 330

_LEFT, _RIGHT, _LEGEND, _AXIS, _GAP = 38, 112, 14, 13, 6
_NOTE = Style(7, colour=MUTED)
_DASHES = {"threshold": [4, 2], "adjusted": [6, 2, 1, 2], "average": [1, 2]}
_DOTTED = [1, 1.6]
_MARKS = {"neighbour": "Other trades", "cancelled": "Cancelled", "quote": "Quote", "trade": "This trade"}


@dataclass(frozen=True, slots=True)
class _Scale:
    bottom: float
    top: float
    low: int
    high: int

    def y(self, price: int) -> float:
        return self.bottom + (self.top - self.bottom) * (price - self.low) / (self.high - self.low)


class Plot(Flowable):
    """Its `height` may be set to whatever room the page has."""

    def __init__(self, picture: Picture, width: float) -> None:
        super().__init__()
        self.picture, self.width, self.height = picture, width, 230
        self.start, self.end = picture.start, picture.end
        if self.end - self.start < 2 * SECOND:
            self.start, self.end = self.start - SECOND, self.start + 3 * SECOND
        self.right = width - _RIGHT
        self.ticks = plotting.time_axis(self.start, self.end, 7)
        self.marks = [mark for mark in picture.marks if self.start <= mark.time <= self.end]

    def getSpaceAfter(self) -> float:
        return 8

    def wrap(self, aW: float, aH: float) -> tuple[float, float]:
        return self.width, self.height

    def draw(self) -> None:
        picture, top, bottom = self.picture, self.height - _LEGEND, float(_AXIS)
        beneath = [light.pane for light in picture.levels] + [mark.pane for mark in self.marks]
        if picture.underlying is not None or "underlying" in beneath:
            split = bottom + (top - bottom) * 0.27
            self._pane("underlying", picture.underlying, bottom, split)
            bottom = split + _GAP
        self._pane("option", picture.nbbo, bottom, top)
        for time, label in self.ticks:
            write(self.canv, self._x(time), 3, label, _NOTE, 0.5)
        write(self.canv, self.width, 3, "Eastern time", _NOTE, 1)
        self._legend()

    def _x(self, time: Instant) -> float:
        return _LEFT + (self.right - _LEFT) * (time - self.start) / (self.end - self.start)

    def _pen(self, colour: Color, width: float, dashes: Sequence[float] = ()) -> None:
        self.canv.setStrokeColor(colour)
        self.canv.setLineWidth(width)
        self.canv.setDash(list(dashes))

    def _sides(self, band: Band | None) -> list[list[plotting.Point]]:
        if band is None:
            return [[], []]
        sides = (zip(band.times.tolist(), side.tolist(), strict=True) for side in (band.bids, band.offers))
        return [plotting.thinned(side, self.start, self.end, 700) for side in sides]

    def _pane(self, name: PaneName, band: Band | None, bottom: float, top: float) -> None:
        canvas, sides = self.canv, self._sides(band)
        levels = sorted((each for each in self.picture.levels if each.pane == name), key=lambda it: it.price)
        marks = [mark for mark in self.marks if mark.pane == name]
        quoted = [price for side in sides for _, price in side if price != NO_PRICE]
        prices = (
            quoted + [to_billionths(it.price) for it in levels] + [to_billionths(it.price) for it in marks]
        )
        apart = [side for one in self.picture.set_aside if name == "option" for side in self._sides(one)]
        prices += plotting.near([price for side in apart for _, price in side if price != NO_PRICE], prices)
        self._frame(bottom, top)
        if prices:
            low, high, ticks = plotting.price_axis(prices, max(3, int((top - bottom) / 20)))
            # The strip above the scale holds the pane's caption.
            scale = _Scale(bottom, top - 7, low, high)
            self._price_ticks(ticks, scale)
            self._levels(levels, scale)
            canvas.saveState()
            frame = canvas.beginPath()
            frame.rect(_LEFT, bottom, self.right - _LEFT, top - bottom)
            canvas.clipPath(frame, stroke=0)
            self._pen(FAINT, 0.9, _DOTTED)
            for side in apart:
                self._steps(side, scale)
            for side, colour, weight in zip(sides, (BID, OFFER), (1.4, 0.9), strict=True):
                self._pen(colour, weight)
                self._steps(side, scale)
            canvas.restoreState()
            self._marks(marks, scale)
        caption = band.label if band else ""
        if band is None:
            caption = f"The case's data has no continuous quotes of the {name} for this span"
        elif not quoted:
            caption = f"{band.label}: none can be drawn from the case's data for this span"
        write_within(canvas, _LEFT + 4, top - 2, caption, Style(7, BOLD, MUTED), self.right - _LEFT - 8)

    def _frame(self, bottom: float, top: float) -> None:
        self._pen(LINE, 0.35)
        self.canv.lines([(self._x(time), bottom, self._x(time), top) for time, _ in self.ticks])
        if self.start <= self.picture.origin <= self.end:
            self._pen(MUTED, 0.4, [1, 2])
            self.canv.line(self._x(self.picture.origin), bottom, self._x(self.picture.origin), top)
        self._pen(RULE, 0.6)
        self.canv.rect(_LEFT, bottom, self.right - _LEFT, top - bottom)

    def _price_ticks(self, ticks: range, scale: _Scale) -> None:
        self._pen(LINE, 0.35)
        for tick in ticks:
            y = scale.y(tick)
            self.canv.line(_LEFT, y, self.right, y)
            write_within(
                self.canv, _LEFT - 4, y + 4.5, show(from_billionths(tick)), _NOTE, _LEFT - 4, align=1
            )

    def _steps(self, points: list[plotting.Point], scale: _Scale) -> None:
        if all(price == NO_PRICE for _, price in points):
            return
        path, joined = self.canv.beginPath(), False
        for (time, price), (until, _) in zip(points, [*points[1:], (self.end, NO_PRICE)], strict=True):
            if price != NO_PRICE:
                (path.lineTo if joined else path.moveTo)(self._x(time), scale.y(price))
                path.lineTo(max(self._x(until), self._x(time) + 0.2), scale.y(price))
            joined = price != NO_PRICE
        self.canv.drawPath(path)

    def _levels(self, levels: list[Level], scale: _Scale) -> None:
        if not levels:
            return
        size = min(7, (scale.top - scale.bottom) / len(levels) / 1.2)
        lines = 2 if len(levels) * 2 * size * 1.2 <= scale.top - scale.bottom else 1
        labels = [
            fitted(_priced(level), Style(size, BOLD, ink(LEVEL_TONES[level.kind]), 1.2), _RIGHT - 12, lines)
            for level in levels
        ]
        ys = [scale.y(to_billionths(level.price)) for level in levels]
        heights = [len(wrapped) * style.leading + 1 for wrapped, style in labels]
        centres = plotting.spread_out(ys, heights, scale.bottom, scale.top + 7)
        for level, y, centre, (wrapped, style) in zip(levels, ys, centres, labels, strict=True):
            if level.beyond:
                self._tint(style.colour, 0.06, y, scale.top + 7 if level.beyond == "above" else scale.bottom)
            if level.kind == "theoretical":  # it lies on a quote, which would hide a thin line
                self._tint(style.colour, 0.2, y - 2, y + 2)
            self._pen(style.colour, 0.8, _DASHES.get(level.kind, ()))
            self.canv.line(_LEFT, y, self.right, y)
            self._pen(style.colour, 0.4)
            self.canv.line(self.right, y, self.right + 9, centre)
            first = centre + (len(wrapped) - 1) * style.leading / 2 - 0.36 * style.size
            for at, line in enumerate(wrapped):
                write(self.canv, self.right + 12, first - at * style.leading, line, style)

    def _tint(self, colour: Color, strength: float, one: float, other: float) -> None:
        self.canv.setFillColor(colour, alpha=strength)
        self.canv.rect(_LEFT, one, self.right - _LEFT, other - one, stroke=0, fill=1)
        self.canv.setFillAlpha(1)

    def _marks(self, marks: list[Mark], scale: _Scale) -> None:
        for kind in _MARKS:
            places = {
                (round(self._x(mark.time), 1), round(scale.y(to_billionths(mark.price)), 1))
                for mark in marks
                if mark.kind == kind
            }
            for x, y in sorted(places):
                self._symbol(kind, x, y)
        trade = next((mark for mark in marks if mark.kind == "trade"), None)
        if trade:
            text, style = f"{show(trade.price)} at {wall_time(trade.time)}", Style(7, BOLD, RED)
            x, y, wide = self._x(trade.time), scale.y(to_billionths(trade.price)), width_of(text, style)
            left = x + 8 if x + 10 + wide < self.right else x - 8 - wide
            y += 7 if y + 12 < scale.top else -7  # clear of the line that it lies on
            self.canv.setFillColor(WHITE, alpha=0.7)
            self.canv.rect(left - 1.5, y - 4, wide + 3, 8.5, stroke=0, fill=1)
            self.canv.setFillAlpha(1)
            write(self.canv, left, y - 2.4, text, style)

    def _symbol(self, kind: str, x: float, y: float) -> None:
        """Each kind of mark has the shape that it has on the screen."""
        canvas = self.canv
        canvas.setFillColor(MUTED if kind == "neighbour" else WHITE)
        if kind == "trade":
            for colour, weight in ((WHITE, 3.6), (RED, 1.8)):
                self._pen(colour, weight)
                canvas.lines([(x - 3, y - 3, x + 3, y + 3), (x - 3, y + 3, x + 3, y - 3)])
        elif kind == "neighbour":
            canvas.circle(x, y, 1.8, stroke=0, fill=1)
        elif kind == "quote":
            self._pen(OFFER, 0.9)
            corners = [(x - 3, y), (x, y + 3), (x + 3, y), (x, y - 3), (x - 3, y)]
            canvas.lines([(*one, *other) for one, other in pairwise(corners)])
        else:
            self._pen(AMBER, 0.9)
            canvas.circle(x, y, 2.8, fill=1)
            canvas.line(x - 3.2, y - 3.2, x + 3.2, y + 3.2)

    def _legend(self) -> None:
        x, y, picture = float(_LEFT), self.height - 6, self.picture
        lines: list[tuple[str, Color, float, Sequence[float]]] = []
        if picture.nbbo is not None or picture.underlying is not None:
            lines += [("Offer", OFFER, 0.9, ()), ("Bid", BID, 1.4, ())]
        if picture.set_aside:
            lines.append(("Not in the NBBO", FAINT, 0.9, _DOTTED))
        for label, colour, weight, dashes in lines:
            self._pen(colour, weight, dashes)
            self.canv.line(x, y, x + 12, y)
            write(self.canv, x + 16, y - 2.5, label, _NOTE)
            x += 28 + width_of(label, _NOTE)
        for kind, label in reversed(_MARKS.items()):
            if any(mark.kind == kind for mark in self.marks):
                self._symbol(kind, x + 4, y)
                write(self.canv, x + 11, y - 2.5, label, _NOTE)
                x += 23 + width_of(label, _NOTE)


def _priced(level: Level) -> str:
    price = show(level.price)
    return level.label if price in level.label else f"{level.label} {price}"
