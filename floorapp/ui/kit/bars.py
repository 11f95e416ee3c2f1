"""Painted bar charts: bars lying beside their names, or columns stacked by category."""

from collections.abc import Collection, Mapping, Sequence

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from floorapp.ui.kit.controls import plain_tip
from floorapp.ui.kit.painting import CENTRE, LEFT, RIGHT, round_step, write
from floorapp.ui.kit.theme import colours, font

_LINE = 17  # the least height of a lying bar with its name
_HATCHES = (
    Qt.BrushStyle.NoBrush,
    Qt.BrushStyle.BDiagPattern,
    Qt.BrushStyle.Dense6Pattern,
    Qt.BrushStyle.FDiagPattern,
    Qt.BrushStyle.HorPattern,
)


class Bars(QWidget):
    def __init__(self, name: str = "Bar chart", empty: str = "Nothing to chart") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._empty = empty
        self._labels: Sequence[str] = ()
        self._series: Mapping[str, Sequence[int]] = {}
        self._marked: Collection[int] = ()
        self._texts: Sequence[str] = ()
        self._stacked = False

    def show_bars(
        self,
        labels: Sequence[str],
        values: Sequence[int],
        marked: Collection[int] = (),
        texts: Sequence[str] = (),
    ) -> None:
        """`texts` stand at the bars' ends in place of the values."""
        self._marked, self._texts = marked, texts or [f"{value:,}" for value in values]
        self._show(labels, {"": values}, stacked=False)

    def show_stacks(self, labels: Sequence[str], series: Mapping[str, Sequence[int]]) -> None:
        """One column to a label. Each series gives one count to a label."""
        self._show(labels, series, stacked=True)

    def _show(self, labels: Sequence[str], series: Mapping[str, Sequence[int]], stacked: bool) -> None:
        self._labels, self._series, self._stacked = labels, series, stacked
        self.setAccessibleDescription("; ".join(map(self._describe, range(len(labels)))))
        self.updateGeometry()
        self.update()

    def _describe(self, at: int) -> str:
        counts = (f"{name} {values[at]:,}" for name, values in self._series.items())
        return f"{self._labels[at]}: {', '.join(counts) if self._stacked else self._texts[at]}"

    def minimumSizeHint(self) -> QSize:
        return QSize(160, 110 if self._stacked else _LINE * max(1, len(self._labels)))

    def sizeHint(self) -> QSize:
        return QSize(320, 200 if self._stacked else 25 * max(1, len(self._labels)))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._stacked and self._labels:
            plot = self._plot()
            at = int((event.pos().x() - plot.left()) * len(self._labels) // plot.width())
            text = self._describe(at) if 0 <= at < len(self._labels) else ""
            QToolTip.showText(event.globalPos(), plain_tip(text), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setFont(font(11))
            if not self._labels or (self._stacked and not any(map(any, self._series.values()))):
                write(painter, QRectF(self.rect()), self._empty, colours().muted, CENTRE)
            elif self._stacked:
                self._paint_stacks(painter)
            else:
                self._paint_bars(painter)

    def _paint_bars(self, painter: QPainter) -> None:
        look, values = colours(), self._series[""]
        painter.setFont(font(12, strong=True))
        width = painter.fontMetrics().horizontalAdvance
        texts = [f"{text}  ◀" if at in self._marked else text for at, text in enumerate(self._texts)]
        left = min(max(map(width, self._labels)) + 12, self.width() * 2 // 5)
        room = max(1, self.width() - left - max(map(width, texts)) - 12)
        pitch = min(25, self.height() // len(values))
        for at, (name, value) in enumerate(zip(self._labels, values, strict=True)):
            marked, top = at in self._marked, at * pitch
            length = max(1, round(room * value / max(1, *values)))
            painter.setFont(font(12, strong=marked))
            write(painter, QRectF(0, top, left - 8, pitch), name, look.text, RIGHT)
            colour = look.accent if marked else look.edge if self._marked else look.series[0]
            painter.fillRect(left, top + pitch // 5, length, pitch - 2 * (pitch // 5), QColor(colour))
            write(painter, QRectF(left + length + 6, top, self.width(), pitch), texts[at], look.text, LEFT)

    def _plot(self) -> QRectF:
        return QRectF(self.rect()).adjusted(48, 38, -8, -20)

    def _fill(self, painter: QPainter, box: QRectF, number: int) -> None:
        look = colours()
        painter.fillRect(box, QColor(look.series[number % len(look.series)]))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QBrush(QColor(look.surface), _HATCHES[number % len(_HATCHES)]))
        painter.setOpacity(0.5)
        painter.drawRect(box)
        painter.setOpacity(1)

    def _paint_stacks(self, painter: QPainter) -> None:
        look, plot, width = colours(), self._plot(), painter.fontMetrics().horizontalAdvance
        totals = [sum(counts) for counts in zip(*self._series.values(), strict=True)]
        step = round_step(max(1, *totals), max(1, int(plot.height() // 32)))
        top = -(-max(1, *totals) // step) * step
        for count in range(0, top + 1, step):
            rung = round(plot.bottom() - plot.height() * count / top)
            painter.fillRect(QRectF(plot.left(), rung, plot.width(), 1), QColor(look.line))
            write(painter, QRectF(0, rung - 8, plot.left() - 6, 16), f"{count:,}", look.muted, RIGHT)
        x = plot.left()
        for number, name in enumerate(self._series):
            room = min(width(name) + 2, plot.width() / len(self._series) - 24)
            self._fill(painter, QRectF(x, 4, 12, 12), number)
            write(painter, QRectF(x + 16, 2, room, 16), name, look.muted, LEFT)
            x += room + 24
        pitch = plot.width() / len(totals)
        every = int((max(map(width, self._labels)) + 10) // pitch) + 1
        for at, total in enumerate(totals):
            middle, thick, y = plot.left() + pitch * (at + 0.5), min(44, pitch * 0.7), plot.bottom()
            for number, values in enumerate(self._series.values()):
                height = plot.height() * values[at] / top
                y -= height
                self._fill(painter, QRectF(middle - thick / 2, y, thick, height), number)
            if total and width(f"{total:,}") < pitch:
                write(painter, QRectF(middle - pitch / 2, y - 16, pitch, 15), f"{total:,}", look.text, CENTRE)
            if at % every == 0 and middle + width(self._labels[at]) / 2 <= self.width():
                box = QRectF(middle - pitch * every / 2, plot.bottom() + 3, pitch * every, 16)
                write(painter, box, self._labels[at], look.muted, CENTRE)
