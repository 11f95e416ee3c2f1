"""Paints a picture of the market as vectors. Dashes and shapes carry its meaning in black and white too."""

from collections.abc import Sequence
from dataclasses import dataclass

from reportlab.lib.colors import Color, HexColor
from reportlab.platypus import Flowable

from floorapp.market.book import NO_PRICE
from floorapp.market.picture import Band, Level, Mark, PaneName, Picture
from floorapp.market.prices import from_billionths, show, to_billionths
from floorapp.market.times import SECOND, Instant, wall_time
from floorapp.records.layout import plotting
from floorapp.records.layout.inks import AMBER, INK, MUTED, RED, RULE, WASH, WHITE
from floorapp.records.layout.lettering import BOLD, Style, fitted, width_of, write, write_within

SHORTEST, TALLEST = 165, 330

_LEFT, _RIGHT, _LEGEND, _AXIS, _GAP = 38, 112, 14, 13, 6
_NOTE = Style(7, colour=MUTED)
_BID, _OFFER = HexColor("#1d64b5"), HexColor("#c2610c")
_LEVELS = {
    "theoretical": (INK, []),
    "threshold": (RED, [4, 2]),
    "adjusted": (HexColor("#1b7a43"), [6, 2, 1, 2]),
    "average": (AMBER, [1, 2]),
}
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
        self._frame(bottom, top)
        if prices:
            low, high, ticks = plotting.price_axis(prices, max(3, int((top - bottom) / 20)))
            # The strip above the scale holds the pane's caption.
            scale = _Scale(bottom, top - 7, low, high)
            self._price_ticks(ticks, scale)
            self._levels(levels, scale)
            for side, colour, weight in zip(sides, (_BID, _OFFER), (1.2, 0.7), strict=True):
                self._pen(colour, weight)
                self._steps(side, scale)
            self._marks(marks, scale)
        caption = band.label if band else ""
        if not quoted:
            caption = f"No continuous quotes in the {name} for this span"
        write_within(canvas, _LEFT + 4, top - 2, caption, Style(7, BOLD, MUTED), self.right - _LEFT - 8)

    def _frame(self, bottom: float, top: float) -> None:
        self._pen(WASH, 0.6)
        self.canv.lines([(self._x(time), bottom, self._x(time), top) for time, _ in self.ticks])
        if self.start <= self.picture.origin <= self.end:
            self._pen(MUTED, 0.4, [1, 2])
            self.canv.line(self._x(self.picture.origin), bottom, self._x(self.picture.origin), top)
        self._pen(RULE, 0.6)
        self.canv.rect(_LEFT, bottom, self.right - _LEFT, top - bottom)

    def _price_ticks(self, ticks: range, scale: _Scale) -> None:
        self._pen(WASH, 0.6)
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
            fitted(_priced(level), Style(size, BOLD, _LEVELS[level.kind][0], 1.2), _RIGHT - 12, lines)
            for level in levels
        ]
        ys = [scale.y(to_billionths(level.price)) for level in levels]
        heights = [len(wrapped) * style.leading + 1 for wrapped, style in labels]
        centres = plotting.spread_out(ys, heights, scale.bottom, scale.top + 7)
        for level, y, centre, (wrapped, style) in zip(levels, ys, centres, labels, strict=True):
            self._pen(style.colour, 0.8, _LEVELS[level.kind][1])
            self.canv.line(_LEFT, y, self.right, y)
            self._pen(style.colour, 0.4)
            self.canv.line(self.right, y, self.right + 9, centre)
            first = centre + (len(wrapped) - 1) * style.leading / 2 - 0.36 * style.size
            for at, line in enumerate(wrapped):
                write(self.canv, self.right + 12, first - at * style.leading, line, style)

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
            self.canv.setFillColor(WHITE, alpha=0.85)
            self.canv.rect(left - 1.5, y - 4, wide + 3, 8.5, stroke=0, fill=1)
            self.canv.setFillAlpha(1)
            write(self.canv, left, y - 2.4, text, style)

    def _symbol(self, kind: str, x: float, y: float) -> None:
        canvas = self.canv
        canvas.setFillColor(RED if kind == "trade" else WHITE)
        self._pen(WHITE if kind == "trade" else MUTED, 0.7)
        if kind == "trade":
            canvas.circle(x, y, 3.8, fill=1)
        elif kind == "neighbour":
            canvas.circle(x, y, 1.8, fill=1)
        elif kind == "quote":
            canvas.rect(x - 1.8, y - 1.8, 3.6, 3.6, fill=1)
        else:
            canvas.lines([(x - 2.5, y - 2.5, x + 2.5, y + 2.5), (x - 2.5, y + 2.5, x + 2.5, y - 2.5)])

    def _legend(self) -> None:
        x, y = float(_LEFT), self.height - 6
        if self.picture.nbbo is not None or self.picture.underlying is not None:
            for label, colour, weight in (("Offer", _OFFER, 0.7), ("Bid", _BID, 1.2)):
                self._pen(colour, weight)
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
