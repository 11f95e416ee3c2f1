"""The band that marks every training screen, in a pattern that no real screen has."""

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPolygon
from PySide6.QtWidgets import QWidget

from floorapp.ui.kit.controls import ElidedLabel, Part, label, row
from floorapp.ui.kit.theme import colours, font

_YELLOW, _BLACK = "#ffc933", "#18202c"
_STRIPE, _EDGE = 14, 5


class TrainingBanner(QWidget):
    def __init__(self, *controls: Part) -> None:
        super().__init__()
        badge, self.words = label("TRAINING"), ElidedLabel("", "strong")
        badge.setFont(font(15, True))
        badge.setAlignment(Qt.AlignmentFlag.AlignCenter)
        badge.setStyleSheet(f"background: {_YELLOW}; color: {_BLACK}; padding: 3px 14px; border-radius: 4px;")
        self.setLayout(row(badge, (self.words, 1), *controls, margins=(8, 4, 8, 4 + _EDGE)))
        self.setFixedHeight(44)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            top, bottom = self.height() - _EDGE, self.height()
            painter.fillRect(self.rect(), QColor(colours().warn_wash))
            painter.fillRect(QRect(0, top, self.width(), _EDGE), QColor(_YELLOW))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(_BLACK))
            for left in range(0, self.width(), 2 * _STRIPE):
                corners = (
                    (left + _EDGE, top),
                    (left + _EDGE + _STRIPE, top),
                    (left + _STRIPE, bottom),
                    (left, bottom),
                )
                painter.drawPolygon(QPolygon([QPoint(*corner) for corner in corners]))
