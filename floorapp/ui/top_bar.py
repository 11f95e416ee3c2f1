"""The bar along the top: the pages, the next deadline, who is working, and the time."""

from collections.abc import Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QFrame, QMenu, QPushButton, QSizePolicy, QTabBar

from floorapp.cases.case_clock import CaseClock
from floorapp.market.times import Instant, wall_time, whole_second
from floorapp.ui.kit.controls import STRETCH, ElidedLabel, button, combo, label, row
from floorapp.ui.kit.countdown import face_of, until
from floorapp.ui.kit.theme import set_role, set_tone


class NextDeadline(QPushButton):
    """The most pressing clock of any case. It is in view on every page."""

    def __init__(self) -> None:
        super().__init__()
        self.words, self.left = ElidedLabel("", "detail"), label("", "due")
        set_role(self, "due")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._box = row(label("NEXT", "heading"), (self.words, 1), self.left, margins=(10, 2, 10, 2))
        self.setLayout(self._box)
        self.hide()

    def sizeHint(self) -> QSize:
        return self._box.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._box.minimumSize()

    def show_clock(self, title: str, clock: CaseClock, now: Instant) -> None:
        figure, warning, tone = face_of(clock, now)
        self.words.setText(f"{clock.label}{'' if figure else f' {until(clock, now)}'} · {title}")
        self.left.setText(figure)
        self.left.setVisible(bool(figure))
        self.setAccessibleName(f"Next deadline: {self.words.text()} {figure} {warning}".strip())
        for part in (self, self.left):
            set_tone(part, tone)


class TopBar(QFrame):
    def __init__(self, pages: Sequence[str]) -> None:
        super().__init__()
        set_role(self, "bar")
        self.tabs = QTabBar(expanding=False, drawBase=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Pages")
        set_role(self.tabs, "nav")
        for name in pages:
            self.tabs.addTab(name)
        self.deadline = NextDeadline()
        self.official = combo("Who is working here")
        self.official.setFixedWidth(150)
        self.menu = QMenu(self)
        self.more = button("Menu", role="quiet")
        self.more.setMenu(self.menu)
        self.clock = label("", "strong")
        self.signals, self.who = row(spacing=0), row(self.official)  # the window adds to both
        right = self.signals, self.deadline, self.who, self.more, self.clock
        self.setLayout(row(self.tabs, STRETCH, *right, spacing=6, margins=(4, 0, 12, 0)))

    def offer_page(self, at: int, offered: bool) -> None:
        self.tabs.setTabVisible(at, offered)
        self.tabs.updateGeometry()  # Qt would keep the old width, and push the first tab out of sight
        self.tabs.adjustSize()

    def show_time(self, now: Instant) -> None:
        self.clock.setText(f"{wall_time(whole_second(now))} ET")

    def show_officials(self, names: Sequence[str], current: str) -> None:
        self.official.clear()
        self.official.addItems(list(names))
        self.official.setCurrentText(current)
        self.official.setHidden(not names)
