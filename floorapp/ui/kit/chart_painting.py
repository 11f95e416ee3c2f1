"""Paints what lies under and over the chart's quotes: the grid, spans, levels and marks."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from floorapp.market.picture import Level, Mark, Span
from floorapp.market.prices import Price, show
from floorapp.palette import LEVEL_TONES
from floorapp.ui.kit.chart_axes import Scale, spread
from floorapp.ui.kit.painting import CENTRE, LEFT, RIGHT, pen, write
from floorapp.ui.kit.theme import colours, font

GUTTER = 116  # to the right of the panes, for the levels' labels
_STYLE = Qt.PenStyle
_DASHES = {"threshold": _STYLE.DashLine, "adjusted": _STYLE.DashDotLine, "average": _STYLE.DotLine}


def exchange_colour(number: int) -> str:
    """Any colour of a series but the first, which is too like the Theoretical Price's."""
    others = colours().series[1:]
    return others[number % len(others)]


def _wash(colour: str, alpha: int) -> QColor:
    made = QColor(colour)
    made.setAlpha(alpha)
    return made


def paint_grid(painter: QPainter, scale: Scale, title: str, with_times: bool) -> None:
    look, box = colours(), scale.box
    faint = _wash(look.line, 130)
    painter.setFont(font(11))
    for price in scale.price_ticks():
        y = round(scale.y(price))
        painter.fillRect(QRectF(box.left(), y, box.width(), 1), faint)
        write(painter, QRectF(0, y - 7, box.left() - 7, 14), show(price), look.muted, RIGHT)
    for instant, text in scale.time_ticks():
        x = round(scale.x(instant))
        painter.fillRect(QRectF(x, box.top(), 1, box.height()), faint)
        if with_times and x < box.right() - 16:
            write(painter, QRectF(x - 60, box.bottom() + 3, 120, 15), text, look.muted, CENTRE)
    painter.fillRect(QRectF(box.left(), box.bottom(), box.width(), 1), QColor(look.edge))
    if with_times:
        write(painter, QRectF(box.right() + 30, box.bottom() + 3, 30, 15), "ET", look.muted, LEFT)
    painter.setFont(font(11, strong=True))
    write(painter, QRectF(box.left(), box.top() - 15, box.width(), 14), title, look.muted, LEFT)


def paint_spans(painter: QPainter, scale: Scale, spans: Sequence[Span]) -> None:
    look, box = colours(), scale.box
    painter.setFont(font(11))
    for at, span in enumerate(one for one in spans if one.end >= scale.start and one.start <= scale.end):
        left, right = scale.x(max(span.start, scale.start)), scale.x(min(span.end, scale.end))
        painter.fillRect(QRectF(left, box.top(), max(2, right - left), box.height()), _wash(look.warn, 30))
        width = min(painter.fontMetrics().horizontalAdvance(span.label) + 8, box.width())
        place = QRectF(min(left, box.right() - width), box.top() + 14 * at, width, 14)
        write(painter, place, span.label, look.warn, CENTRE)


def paint_levels(
    painter: QPainter, scale: Scale, levels: Sequence[Level], lit: Collection[tuple[str, Price]]
) -> None:
    look, box = colours(), scale.box
    shown = sorted(
        (one for one in levels if scale.low <= one.price <= scale.high), key=lambda one: -one.price
    )
    tall = 28 if 28 * len(shown) <= box.height() else 14
    rows = spread([scale.y(one.price) for one in shown], tall, box.top() + 7, box.bottom() - tall + 7)
    for level, middle in zip(shown, rows, strict=True):
        colour, y = look.of(LEVEL_TONES[level.kind]), round(scale.y(level.price)) + 0.5
        if level.beyond:
            edge = box.top() if level.beyond == "above" else box.bottom()
            painter.fillRect(QRectF(box.left(), y, box.width(), edge - y).normalized(), _wash(colour, 16))
        # The Theoretical Price lies on a quote, which would hide a thin line.
        glow = 11 if (level.kind, level.price) in lit else 5 if level.kind == "theoretical" else 0
        painter.fillRect(QRectF(box.left(), y - glow / 2, box.width(), glow), _wash(colour, 60))
        painter.setPen(pen(colour, 1, _DASHES.get(level.kind, _STYLE.SolidLine)))
        painter.drawLine(QLineF(box.left(), y, box.right(), y))
        painter.setPen(pen(colour))
        painter.drawLine(QLineF(box.right(), y, box.right() + 9, middle))
        place = QRectF(box.right() + 12, middle - 7, GUTTER - 14, 14)
        painter.setFont(font(13, strong=True))
        write(painter, place, show(level.price), colour, LEFT)
        after = painter.fontMetrics().horizontalAdvance(show(level.price)) + 5
        painter.setFont(font(11))
        place = place.translated(0, 13) if tall > 14 else place.adjusted(after, 0, 0, 0)
        write(painter, place, level.label, colour, LEFT)


def paint_adjustment(painter: QPainter, scale: Scale, marks: Sequence[Mark], levels: Sequence[Level]) -> None:
    """An arrow from the trade to its adjusted price."""
    trade = next((one for one in marks if one.kind == "trade"), None)
    price = next((one.price for one in levels if one.kind == "adjusted"), None)
    if (
        trade
        and price is not None
        and scale.low <= min(price, trade.price) <= max(price, trade.price) <= scale.high
    ):
        look, x, start, end = colours(), scale.x(trade.time), scale.y(trade.price), scale.y(price)
        way = 1 if end > start else -1
        painter.setPen(pen(look.good, 1.8))
        if abs(end - start) > 22:
            tip = end - 7 * way
            painter.drawLines(
                [QLineF(x + side, tip - 5 * way, x, tip) for side in (-4, 4)]
                + [QLineF(x, start + 9 * way, x, tip)]
            )
        painter.setBrush(QColor(look.surface))
        painter.drawEllipse(QPointF(x, end), 4.5, 4.5)


def paint_sign(painter: QPainter, kind: str, at: QPointF) -> None:
    """Each kind of mark has its own shape."""
    look, x, y = colours(), at.x(), at.y()
    painter.setBrush(QColor(look.surface))
    if kind == "trade":
        for stroke in (pen(look.surface, 5), pen(look.bad, 2.4)):
            painter.setPen(stroke)
            painter.drawLines([QLineF(x - 5, y - 5, x + 5, y + 5), QLineF(x - 5, y + 5, x + 5, y - 5)])
    elif kind == "cancelled":
        painter.setPen(pen(look.warn, 1.4))
        painter.drawEllipse(at, 4, 4)
        painter.drawLine(QLineF(x - 4.5, y + 4.5, x + 4.5, y - 4.5))
    elif kind == "quote":
        painter.setPen(pen(look.offer, 1.4))
        painter.drawPolygon([QPointF(x - 4, y), QPointF(x, y - 4), QPointF(x + 4, y), QPointF(x, y + 4)])
    else:
        painter.setPen(pen(look.surface))
        painter.setBrush(QColor(look.muted))
        painter.drawEllipse(at, 3.2, 3.2)


def paint_marks(painter: QPainter, scale: Scale, marks: Sequence[Mark], lit: Sequence[Mark]) -> None:
    look, box = colours(), scale.box
    drawn: set[tuple[str, int, int]] = set()
    taken: list[QRectF] = []
    painter.setFont(font(11, strong=True))
    inside = [(one, QPointF(scale.x(one.time), scale.y(one.price))) for one in marks]
    inside = [(one, at) for one, at in inside if box.adjusted(-1, -1, 1, 1).contains(at)]
    for mark, at in sorted(inside, key=lambda pair: pair[0].kind == "trade"):
        if (cell := (mark.kind, int(at.x()) // 2, int(at.y()) // 2)) not in drawn:
            drawn.add(cell)
            paint_sign(painter, mark.kind, at)
    ringed = set(lit)
    for mark, at in sorted(inside, key=lambda pair: pair[0].kind != "trade"):
        if mark in ringed:
            painter.setPen(pen(look.warn, 1.6))
            painter.setBrush(_wash(look.warn, 40))
            painter.drawEllipse(at, 10, 10)
        elif mark.kind != "trade":
            continue
        width = min(painter.fontMetrics().horizontalAdvance(mark.label) + 8, box.width() / 2 - 11)
        left = at.x() + 10 if at.x() + 10 + width <= box.right() else at.x() - 10 - width
        top = at.y() - 18 if at.y() - 18 >= box.top() else at.y() + 2  # clear of the quote that it lies on
        place = QRectF(left, top, width, 16)
        if mark.label and not any(place.intersects(other) for other in taken):
            taken.append(place)
            painter.fillRect(place, _wash(look.surface, 150))  # a spike must show through
            write(painter, place, mark.label, look.bad if mark.kind == "trade" else look.warn, CENTRE)


class Legend(QWidget):
    """Entries are words and a kind: of mark, or `bid`, `offer`, `set-aside`, or an exchange's number."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[tuple[str, str | int]] = ()

    def show_entries(self, entries: Sequence[tuple[str, str | int]]) -> None:
        self.entries = entries
        self.setAccessibleName("Legend: " + ", ".join(words for words, _ in entries))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(300, 20)

    def paintEvent(self, event: QPaintEvent) -> None:
        look, x, y = colours(), 2, self.height() // 2
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font(11))
            for words, kind in self.entries:
                width = painter.fontMetrics().horizontalAdvance(words) + 2
                if x + width + 18 > self.width():
                    write(painter, QRectF(x - 6, y - 8, 12, 16), "…", look.muted, LEFT)
                    break
                if isinstance(kind, int):
                    painter.fillRect(x, y, 13, 1, QColor(exchange_colour(kind)))
                elif kind == "set-aside":
                    painter.setPen(pen(look.faint, 2, _STYLE.DotLine))
                    painter.drawLine(x, y, x + 13, y)
                elif kind in ("bid", "offer"):
                    painter.fillRect(x, y - 1, 13, 2, QColor(getattr(look, kind)))
                else:
                    paint_sign(painter, kind, QPointF(x + 7, y))
                write(painter, QRectF(x + 17, y - 8, width, 16), words, look.muted, LEFT)
                x += width + 27
