"""Under the queue: prints that fail the price test and have no case yet."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from floorapp.desk.ruling.queue import Queued
from floorapp.market.times import day_of, show_time, whole_second
from floorapp.ui.desk.queue_pane import ROW_HEIGHT, QueueList
from floorapp.ui.kit.controls import button, column, divider, label, row, shortcut
from floorapp.ui.link import DeskLink
from floorapp.ui.market.watching import Watching

_MOST_IN_VIEW = 3


class LikelyErrors(QWidget):
    """A click or Enter begins the case. The arrows only pick one, and Delete dismisses it."""

    def __init__(self, link: DeskLink, watching: Watching) -> None:
        super().__init__()
        self._link, self._watching, self._key = link, watching, ""
        self.heading, self.list = label("", "heading", tone="warn"), QueueList("Likely errors")
        dismiss = button(
            "Dismiss", self._dismiss, "quiet", "Dismiss the likely error that is marked", "Delete"
        )
        self.setLayout(
            column(divider(), row((self.heading, 1), dismiss, margins=(8, 0, 2, 0)), self.list, spacing=2)
        )
        delete = shortcut(self.list, "Dismiss a likely error", "Delete", self._dismiss)
        delete.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        enter = shortcut(self.list, "Begin its case", "Return; Enter", self._open)
        enter.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.list.chosen.connect(self._pick)
        self.list.clicked.connect(self._open)
        watching.changed.connect(self._show)
        self._show()

    def _pick(self, key: str) -> None:
        self._key = key

    def _show(self) -> None:
        alerts, now = self._watching.alerts, self._link.now()
        if alerts and all(one.key != self._key for one in alerts):
            self._key = alerts[0].key
        rows = [
            Queued(one.key, one.title, show_time(whole_second(one.time), day_of(now)), one.detail, None)
            for one in alerts
        ]
        self.heading.setText(f"Likely errors ({len(rows):,})")
        self.list.show_queue(rows, now, self._key)
        self.list.setFixedHeight(ROW_HEIGHT * min(len(rows), _MOST_IN_VIEW) + 4)
        self.setVisible(bool(rows))

    def _open(self) -> None:
        for alert in [one for one in self._watching.alerts if one.key == self._key]:
            self._watching.open(alert)

    def _dismiss(self) -> None:
        for alert in [one for one in self._watching.alerts if one.key == self._key]:
            self._watching.dismiss(alert)
