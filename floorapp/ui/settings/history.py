"""The log of every change to the desk."""

from floorapp.market.times import show_time, whole_second
from floorapp.ui.kit.controls import card, field, label
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.section import Section


class HistorySection(Section):
    title = "Log of changes"
    about = "Every change to the desk, newest first. The audit finds an entry that is edited or removed."

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.table = TextTable(self.title, ("No.", "When", "Who", "What"), right=(0,))
        words, self._whole = field("Find a change", "Find a change"), label(wrap=True)
        words.textChanged.connect(self.table.set_filter)
        self.table.chosen.connect(self._read)
        self.body.addWidget(words)
        self.body.addWidget(self.table, 1)
        self.body.addWidget(card(self._whole))

    def refresh(self) -> None:
        self.table.show_rows(
            Row((str(entry.number), show_time(whole_second(entry.time)), entry.actor, change.describe()))
            for entry, change in reversed(self.desk.history)
        )
        if self.table.current() is None:
            self.table.choose_where(lambda _: True)

    def _read(self, row: Row) -> None:
        self._whole.setText(row.cells[-1])
