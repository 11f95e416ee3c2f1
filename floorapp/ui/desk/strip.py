"""The strip under a case: its running clocks, and what is to be done next. No sheet ever covers it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QMenu, QPushButton, QToolTip, QWidget

from floorapp.cases.case_clock import CaseClock
from floorapp.market.times import Instant
from floorapp.ui.kit.controls import STRETCH, button, plain_tip, row, set_button_text, shortcut
from floorapp.ui.kit.countdown import Countdown
from floorapp.ui.kit.theme import set_role

_MOST_CLOCKS = 2


class Strip(QFrame):
    def __init__(self) -> None:
        super().__init__()
        set_role(self, "card")
        self.countdowns = [Countdown() for _ in range(_MOST_CLOCKS)]
        self.menu = QMenu("Actions", self)
        self.more = button("Actions", name="All actions on this case")
        self.more.setMenu(self.menu)
        self.quick = [button("", once=True) for _ in range(2)]
        self.primary = button("", role="primary")
        self.primary.setMinimumSize(190, 36)
        self._actions: dict[QPushButton, QAction] = {}
        self._why_not = ""
        for pressed in (*self.quick, self.primary):
            pressed.clicked.connect(lambda _=False, pressed=pressed: self._actions[pressed].trigger())
        for countdown in self.countdowns:
            countdown.setMaximumWidth(290)
        self.countdowns[0].setContentsMargins(0, 0, 14, 0)  # or its time would seem to be the second's
        clocks = [(countdown, 20) for countdown in self.countdowns]
        self.setLayout(
            row(*clocks, STRETCH, *self.quick, self.more, self.primary, spacing=10, margins=(12, 4, 6, 5))
        )

    def show_clocks(self, clocks: Sequence[CaseClock], now: Instant) -> None:
        """The most pressing, in the procedure's order."""
        wanted = sorted(clocks, key=lambda clock: clock.rank(now))[:_MOST_CLOCKS]
        shown = [clock for clock in clocks if clock in wanted]
        for countdown, clock in zip(self.countdowns, shown, strict=False):
            countdown.show_time_left(clock, now)
        for at, countdown in enumerate(self.countdowns):
            countdown.setVisible(at < len(shown))

    def show_next(self, words: str, primary: QAction, quick: Sequence[QAction], why_not: str = "") -> None:
        self._why_not = why_not
        self._bind(self.primary, primary, words, why_not or "Ctrl+Enter")
        self.primary.setEnabled(primary.isEnabled() and not why_not)
        for at, pressed in enumerate(self.quick):
            pressed.setVisible(at < len(quick))
            if at < len(quick):
                self._bind(pressed, quick[at], quick[at].iconText(), quick[at].shortcut().toString())
                pressed.setEnabled(quick[at].isEnabled())

    def add_action(self, page: QWidget, text: str, keys: str, run: Callable[[], object]) -> QAction:
        """It is listed under Actions, and its keys work anywhere on the page."""
        action = shortcut(page, text, keys, run)
        self.menu.addAction(action)
        return action

    def next_action(self, page: QWidget) -> QAction:
        return shortcut(page, "Do what is next", "Ctrl+Return; Ctrl+Enter", self.go_on)

    def go_on(self) -> None:
        """Does what is next, or else says why it cannot be done yet."""
        if self._why_not:
            self.explain(self._why_not)
        else:
            self.primary.click()

    def explain(self, why_not: str) -> None:
        QToolTip.showText(self.primary.mapToGlobal(QPoint()), plain_tip(why_not), self)

    def _bind(self, pressed: QPushButton, action: QAction, words: str, tip: str) -> None:
        self._actions[pressed] = action
        set_button_text(pressed, words)
        pressed.setToolTip(plain_tip(tip))
