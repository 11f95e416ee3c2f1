"""The band that marks every training screen, in a pattern that no real screen has."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPaintEvent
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
            stripes = QLinearGradient(0, 0, _STRIPE, _STRIPE)
            stripes.setSpread(stripes.Spread.RepeatSpread)
            for place, colour in ((0.0, _BLACK), (0.49, _BLACK), (0.5, _YELLOW), (1.0, _YELLOW)):
                stripes.setColorAt(place, colour)
            painter.fillRect(self.rect(), QColor(colours().warn_wash))
            painter.fillRect(0, self.height() - _EDGE, self.width(), _EDGE, stripes)
