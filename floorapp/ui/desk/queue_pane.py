"""The open cases by their next deadline, under the field that starts a new one."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from floorapp.desk.ruling.queue import Queued
from floorapp.market.times import Instant
from floorapp.ui.kit.controls import plain_tip
from floorapp.ui.kit.countdown import face_of, until
from floorapp.ui.kit.painting import LEFT, RIGHT, write
from floorapp.ui.kit.theme import colours, font, set_role

QUEUE_WIDTH = 224
ROW_HEIGHT = 68
_LINES = Qt.ItemDataRole.UserRole
_NUMBER = Qt.ItemDataRole.UserRole + 1


class _Painter(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return QSize(180, ROW_HEIGHT)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        title, ticket, state, figure, tone, state_tone = index.data(_LINES)
        box, look = option.rect, colours()
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, QColor(look.selected))
            wide = 5 if option.state & QStyle.StateFlag.State_HasFocus else 3
            painter.fillRect(QRect(box.left(), box.top(), wide, box.height()), QColor(look.accent))
        painter.fillRect(QRect(box.left(), box.bottom(), box.width(), 1), QColor(look.line))
        first, second, third = (
            QRectF(box.left() + 11, box.top() + 6 + 18 * at, box.width() - 17, 19) for at in range(3)
        )
        painter.setFont(font(15, strong=True))
        write(painter, second, figure, look.of(tone), RIGHT)
        second.setRight(second.right() - painter.fontMetrics().horizontalAdvance(figure) - 4)
        dim = state_tone == "dim"
        for line, text, face, colour in (
            (first, title, font(13, strong=not dim), look.muted if dim else look.text),
            (second, ticket, font(12), look.muted),
            (
                third,
                state,
                font(12, state_tone in ("warn", "bad")),
                look.muted if dim else look.of(state_tone),
            ),
        ):
            painter.setFont(face)
            write(painter, line, text, colour, LEFT)
        painter.restore()


def _lines(queued: Queued, now: Instant) -> tuple[str, ...]:
    """Its title, ticket, state and clock, and the tones of the clock and of the state."""
    if queued.superseded_by:
        return queued.title, "superseded by", queued.superseded_by, "", "", "dim"
    ticket = f"corrects {queued.corrects}" if queued.corrects else queued.ticket.split(", ")[0]
    figure, words, tone = face_of(queued.clock, now) if queued.clock else ("", "", "")
    state = " · ".join(filter(None, (queued.flag, words, "✓ " * queued.signed + queued.waits_for)))
    state_tone = "warn" if queued.flag else tone or ("good" if queued.signed else "")
    return queued.title, ticket, state, figure, tone, state_tone


class QueueList(QListWidget):
    chosen = Signal(str)

    def __init__(self, name: str = "Open cases") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._current = ""
        set_role(self, "flat")
        self.setAutoScroll(False)  # or a case that moves down would take the urgent ones out of view
        self.setItemDelegate(_Painter(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(lambda at: self.chosen.emit(self.numbers()[at]) if at >= 0 else None)

    def numbers(self) -> list[str]:
        return [self.item(at).data(_NUMBER) for at in range(self.count())]

    def show_queue(self, queue: Sequence[Queued], now: Instant, current: str) -> None:
        self.blockSignals(True)
        while self.count() > len(queue):
            self.takeItem(self.count() - 1)
        while self.count() < len(queue):
            self.addItem(QListWidgetItem())
        for at, queued in enumerate(queue):
            item, lines = self.item(at), _lines(queued, now)
            if item.data(_NUMBER) != queued.number or tuple(item.data(_LINES)) != lines:
                item.setData(_NUMBER, queued.number)
                item.setData(_LINES, lines)
                item.setText(", ".join(filter(None, lines[:4])))
                clock = f"\n{queued.clock.label} {until(queued.clock, now)}" if queued.clock else ""
                item.setToolTip(
                    plain_tip(f"{queued.number}\n{queued.title}, {queued.ticket}\n{lines[2]}{clock}")
                )
        numbers = self.numbers()
        wanted = numbers.index(current) if current in numbers else -1
        if self.currentRow() != wanted:
            self.setCurrentRow(wanted)
        self.blockSignals(False)
        if current != self._current and wanted >= 0:
            self.scrollToItem(self.item(wanted))
        self._current = current
