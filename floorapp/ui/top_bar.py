"""The bar along the top: the pages, the next deadline, who is working, and the time."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame, QMenu, QTabBar, QWidget

from floorapp.market.times import Instant, wall_time, whole_second
from floorapp.ui.kit.controls import STRETCH, button, combo, label, row
from floorapp.ui.kit.theme import set_role


class TopBar(QFrame):
    def __init__(self, pages: Sequence[str]) -> None:
        super().__init__()
        set_role(self, "bar")
        self.tabs = QTabBar(expanding=False, drawBase=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Pages")
        set_role(self.tabs, "nav")
        for name in pages:
            self.tabs.addTab(name)
        self.deadline = button("", role="quiet", name="The case whose deadline is next")
        self.deadline.hide()
        self.official = combo("Who is working here")
        self.official.setFixedWidth(190)
        self.menu = QMenu(self)
        self.more = button("Menu", role="quiet")
        self.more.setMenu(self.menu)
        self.clock = label("", "strong")
        right = self.deadline, self.official, self.more, self.clock
        self._right = row(self.tabs, STRETCH, *right, spacing=10, margins=(8, 0, 14, 0))
        self.setLayout(self._right)

    def place_who(self, who: QWidget) -> None:
        self._right.insertWidget(self._right.indexOf(self.official), who)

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
