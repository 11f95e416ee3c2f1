"""The evidence behind a step: its table, its sums and its bars."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from floorapp.rules.trace import Exhibit
from floorapp.ui.kit.bars import Bars
from floorapp.ui.kit.controls import STRETCH, column, label, panel, row, scrolled
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.theme import set_role

_ROOM_FOR_BOTH = 680
_TALL = 360


class ExhibitView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.sums = label("", "strong", wrap=True), label("", "detail", wrap=True)
        self.table = TextTable("Evidence", empty="No evidence to show", many=True)
        self.table.verticalHeader().setDefaultSectionSize(21)
        self.table.setMinimumHeight(66)
        set_role(self.table, "flat")
        self.bars = Bars()
        self._beside = scrolled(self.bars)
        self._words = words = scrolled(
            panel(column(self.title, self.sums, STRETCH, spacing=4, margins=(10, 6, 0, 0)))
        )
        self._across = row(
            words, (row((self.table, 3), (self._beside, 2), spacing=10), 1), spacing=4, margins=2
        )
        self.setLayout(self._across)
        self._shown: Exhibit | None = None
        self._fill(Exhibit("", "", (), ()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """The words stand beside the table if the pane is low and every column fits, or else above."""
        tall = self.height() >= _TALL
        beside = self.width() >= max(_ROOM_FOR_BOTH, self.table.natural_width() + 220) and not tall
        self._across.setDirection(
            QBoxLayout.Direction.LeftToRight if beside else QBoxLayout.Direction.TopToBottom
        )
        self._words.setMaximumSize(*((200, self.height()) if beside else (self.width(), 68 if tall else 46)))
        self._words.setMinimumSize(*((200, 0) if beside else (0, 68 if tall else 30)))

    def show_exhibit(self, exhibit: Exhibit | None) -> None:
        if exhibit != self._shown:
            self._shown = exhibit
            self._fill(exhibit or Exhibit("", "", (), ()))

    def _fill(self, exhibit: Exhibit) -> None:
        self.title.setText(exhibit.title)
        self.sums.setText(exhibit.sums)
        self.sums.setVisible(bool(exhibit.sums))
        self._beside.setVisible(bool(exhibit.bars))
        self.table.setAccessibleName(exhibit.title or "Evidence")
        self.table.sort_by(-1)
        marked = set(exhibit.marked)
        self.table.show_rows(
            (Row(cells, marked=at in marked) for at, cells in enumerate(exhibit.rows)), exhibit.columns
        )
        self._arrange()
        if marked:
            self.table.scrollTo(self.table.model().index(min(marked), 0))
        self.bars.show_bars(
            [cells[0] for cells in exhibit.rows] if exhibit.bars else [], exhibit.bars, marked
        )
