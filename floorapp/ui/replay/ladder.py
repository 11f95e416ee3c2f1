"""Paints the price ladder, with the Midpoint Price drawn across it."""

from collections.abc import Sequence
from itertools import accumulate

from PySide6.QtCore import QEvent, QLineF, QRectF
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from floorapp.ui.kit.controls import plain_tip
from floorapp.ui.kit.painting import CENTRE, LEFT, RIGHT, write
from floorapp.ui.kit.theme import colours, font
from floorapp.ui.replay.ladder_rows import COLUMNS, LadderRow

_HEAD, _ROW, _PAD = 28, 38, 8
_SHARES = (20, 16, 15, 17, 20, 15)  # of the width: `COLUMNS`, and then what traded
_ALIGNED = (RIGHT, RIGHT, CENTRE, LEFT, LEFT, LEFT)


class Ladder(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[LadderRow] = ()
        self._differs = False
        self.setAccessibleName("Price ladder")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumSize(380, _HEAD + 3 * _ROW)
        self.verticalScrollBar().setSingleStep(_ROW)

    def show_rows(self, rows: Sequence[LadderRow], differs: bool) -> None:
        self.rows, self._differs = rows, differs
        self.setAccessibleDescription("\n\n".join(map(str, rows)))
        self._centre()

    def _centre(self) -> None:
        """On what traded, or else on the inside market."""
        room, bar = self.viewport().height() - _HEAD, self.verticalScrollBar()
        bar.setRange(0, max(0, len(self.rows) * _ROW - room))
        bar.setPageStep(room)
        traded = [at for at, row in enumerate(self.rows) if row.required or row.happened]
        wanted = traded or [at for at, row in enumerate(self.rows) if row.inside] or [len(self.rows) // 2]
        bar.setValue((wanted[0] + wanted[-1] + 1) * _ROW // 2 - room // 2)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._centre()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            at = (event.pos().y() - self._top()) // _ROW
            tip = plain_tip(str(self.rows[at])) if 0 <= at < len(self.rows) else ""
            QToolTip.showText(event.globalPos(), tip, self)
            return True
        return super().viewportEvent(event)

    def _top(self) -> int:
        """Of the first row. A short ladder sits in the middle, where a long one has its inside market."""
        spare = max(0, self.viewport().height() - _HEAD - len(self.rows) * _ROW)
        return _HEAD + spare // 2 - self.verticalScrollBar().value()

    def _boxes(self, top: float, height: float) -> list[QRectF]:
        unit = self.viewport().width() / sum(_SHARES)
        lefts = accumulate(_SHARES, initial=0)
        return [
            QRectF(left * unit, top, share * unit, height)
            for left, share in zip(lefts, _SHARES, strict=False)
        ]

    def paintEvent(self, event: QPaintEvent) -> None:
        look, whole = colours(), QRectF(self.viewport().rect())
        with QPainter(self.viewport()) as painter:
            painter.fillRect(whole, QColor(look.surface))
            painter.fillRect(self._boxes(0, whole.height())[2], QColor(look.raised))
            top = self._top()
            if self.rows:
                painter.fillRect(QRectF(0, top - 1, whole.width(), 1), QColor(look.line))
            for at, row in enumerate(self.rows):
                self._paint_row(painter, row, top + at * _ROW)
            self._paint_midpoint(painter, top)
            painter.setFont(font())
            if not self.rows:
                write(painter, whole, "No quotes or orders yet", look.muted, CENTRE)
            painter.fillRect(QRectF(0, 0, whole.width(), _HEAD), QColor(look.surface))
            edge = QColor(look.accent if self.hasFocus() else look.line)
            painter.fillRect(QRectF(0, _HEAD - 1, whole.width(), 1), edge)
            painter.setFont(font(11, strong=True))
            for box, name, aligned in zip(self._boxes(0, _HEAD), (*COLUMNS, "Traded"), _ALIGNED, strict=True):
                inner = box.adjusted(_PAD * (aligned == LEFT), 0, -_PAD * (aligned == RIGHT), 0)
                write(painter, inner, name, look.muted, aligned)

    def _paint_row(self, painter: QPainter, row: LadderRow, top: float) -> None:
        look, boxes = colours(), self._boxes(top, _ROW)
        if row.inside:
            painter.fillRect(boxes[2], QColor(look.selected))
        painter.fillRect(QRectF(0, top + _ROW - 1, self.viewport().width(), 1), QColor(look.line))
        inks = (look.bid, look.bid, look.text, look.offer, look.offer)
        for at, (box, cell, ink) in enumerate(zip(boxes, row.cells, inks, strict=False)):
            if cell.size and at in (0, 4):
                wash = QColor(ink)
                wash.setAlpha(34)
                painter.fillRect(box.adjusted(2, 2, -2, -3), wash)
            inner = box if at == 2 else box.adjusted(_PAD, 0, -_PAD, 0)
            painter.setFont(font(13, strong=True))
            write(painter, inner.adjusted(0, 0, 0, -15 if cell.names else 0), cell.size, ink, _ALIGNED[at])
            painter.setFont(font(11))
            faint = look.info if at == 2 else look.muted
            write(painter, inner.adjusted(0, 16, 0, 0), cell.names, faint, _ALIGNED[at])
        wrong = self._differs and row.required != row.happened
        lines = [(f"Rule {row.required:,}", look.good)] if row.required else []
        if row.happened:
            lines.append((f"{'≠ ' * wrong}Log {row.happened:,}", look.bad if wrong else look.text))
        painter.setFont(font(11, strong=True))
        for at, (text, ink) in enumerate(lines):
            height = (_ROW - 6) / len(lines)
            box = QRectF(boxes[5].x() + _PAD, top + 3 + at * height, boxes[5].width() - _PAD, height)
            write(painter, box, text, ink, LEFT)

    def _paint_midpoint(self, painter: QPainter, top: float) -> None:
        """Through its row, or between the two cents that it rounds to. The line gives way to any text."""
        marked = [at for at, row in enumerate(self.rows) if row.cells[2].names]
        if not marked:
            return
        middle = top + (marked[0] + marked[-1] + 1) * _ROW / 2
        painter.setPen(QPen(QColor(colours().info), 1.5))
        for box, cell in zip(self._boxes(0, 0), self.rows[marked[0]].cells, strict=False):
            if len(marked) > 1 or not cell.size:
                painter.drawLine(QLineF(box.left(), middle, box.right(), middle))
