"""The open cases by their next deadline, under the field that starts a new one."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from floorapp.desk.ruling.queue import Queued
from floorapp.market.times import Instant
from floorapp.ui.kit.controls import plain_tip
from floorapp.ui.kit.countdown import TONES, WORDS, remaining_text, urgency
from floorapp.ui.kit.theme import colours, font, set_role

ROW_HEIGHT = 86
_LINES = Qt.ItemDataRole.UserRole
_NUMBER = Qt.ItemDataRole.UserRole + 1


class _Painter(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return QSize(180, ROW_HEIGHT)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        title, ticket, waits_for, clock, tone = index.data(_LINES)
        box, look = option.rect, colours()
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, QColor(look.selected))
            wide = 5 if option.state & QStyle.StateFlag.State_HasFocus else 3
            painter.fillRect(QRect(box.left(), box.top(), wide, box.height()), QColor(look.accent))
        painter.fillRect(QRect(box.left(), box.bottom(), box.width(), 1), QColor(look.line))
        lines = (
            (title, font(13, True), look.text),
            (ticket, font(12), look.muted),
            (waits_for, font(12), look.text),
            (clock, font(12, bool(tone)), look.of(tone) if tone else look.muted),
        )
        for number, (text, face, colour) in enumerate(lines):
            line = QRect(box.left() + 12, box.top() + 6 + 18 * number, box.width() - 18, 19)
            painter.setFont(face)
            painter.setPen(QColor(colour))
            fitted = QFontMetrics(face).elidedText(text, Qt.TextElideMode.ElideRight, line.width())
            painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, fitted)
        painter.restore()


class QueueList(QListWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Open cases")
        set_role(self, "flat")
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
            clock, tone = "its clocks have stopped" if queued.superseded else "no clock is running", ""
            if queued.clock:
                state = urgency(queued.clock.start, queued.clock.deadline, now)
                left = "" if state == "ended" else f"{remaining_text(queued.clock.deadline, now)} left"
                clock, tone = " · ".join(part for part in (left, WORDS[state]) if part), TONES[state]
            ticket = f"corrects {queued.corrects}" if queued.corrects else queued.ticket.split(", ")[0]
            item, lines = self.item(at), (queued.title, ticket, queued.waits_for, clock, tone)
            if item.data(_NUMBER) != queued.number or item.text() != ", ".join(lines[:4]):
                item.setData(_NUMBER, queued.number)
                item.setData(_LINES, lines)
                item.setText(", ".join(lines[:4]))
                item.setToolTip(
                    plain_tip(f"{queued.number}\n{queued.title}, {queued.ticket}\n{queued.waits_for}")
                )
        numbers = self.numbers()
        wanted = numbers.index(current) if current in numbers else -1
        if self.currentRow() != wanted:
            self.setCurrentRow(wanted)
        self.blockSignals(False)
