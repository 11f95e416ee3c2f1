"""An order's legs side by side. F7 shows the chart of the net price, and F8 onwards each leg's own."""

from functools import partial

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from floorapp.desk.ruling.showing_orders import Leg, ShownOrder
from floorapp.palette import OUTCOME_TONES
from floorapp.ui.kit.controls import ElidedLabel, clear, column, label, plain_tip, row, shortcut
from floorapp.ui.kit.theme import set_role

NET = -1  # in place of a leg's row
_KEYS = ("F7", "F8", "F9", "F10", "F11", "F12")


class _Card(QPushButton):
    def __init__(self, leg: Leg, key: str) -> None:
        super().__init__()
        self.setCheckable(True)
        self.row = leg.row
        set_role(self, "choice")
        self.setAccessibleName(f"{leg.series}: {leg.deal}, {leg.fate}".rstrip(", "))
        self.setToolTip(plain_tip(self.accessibleName()))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        fate = row((ElidedLabel(leg.fate, "strong", OUTCOME_TONES.get(leg.outcome, "")), 1), spacing=2)
        if key:
            fate.addWidget(label(key, "badge"))
        lines = ElidedLabel(leg.series, "heading"), ElidedLabel(leg.deal, "detail"), fate
        self._box = column(*lines, spacing=0, margins=(8, 3, 4, 3))
        self.setLayout(self._box)

    def sizeHint(self) -> QSize:
        return self._box.sizeHint()

    minimumSizeHint = sizeHint


class Legs(QWidget):
    picked = Signal(int)  # a leg's row, or `NET`

    def __init__(self) -> None:
        super().__init__()
        self.cards: list[_Card] = []
        self._legs: tuple[Leg, ...] = ()
        self._box = row(spacing=5)
        self.setLayout(self._box)
        for at, key in enumerate(_KEYS):
            shortcut(
                self,
                f"The chart of leg {at}" if at else "The chart of the net price",
                key,
                partial(self._pick, at),
            )
        self.hide()

    def show_order(self, order: ShownOrder | None, in_view: int) -> None:
        self.setVisible(order is not None)
        legs = (Leg(NET, "The whole order", order.deal, "net chart", ""), *order.legs) if order else ()
        if legs != self._legs:
            clear(self._box)
            keys = [
                _KEYS[at] if at < len(_KEYS) and leg.row is not None else "" for at, leg in enumerate(legs)
            ]
            self._legs, self.cards = legs, list(map(_Card, legs, keys))
            for at, card in enumerate(self.cards):
                card.clicked.connect(partial(self._pick, at))
                self._box.addWidget(card, 1)
        for card in self.cards:
            card.setChecked(card.row == in_view)

    def _pick(self, at: int, *_: object) -> None:
        if at < len(self.cards):
            index = self.cards[at].row
            self.picked.emit(NET if index is None else index)  # the stock is under every chart
