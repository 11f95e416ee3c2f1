"""Two charts beside each other, over a table whose differences are marked."""

from collections.abc import Callable, Iterable

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from floorapp.desk.review.side_by_side import Line, SideBySide
from floorapp.ui.kit.chart import Chart
from floorapp.ui.kit.controls import card, column, label, row
from floorapp.ui.kit.table import Row
from floorapp.ui.kit.wrapped import WrappedTable
from floorapp.ui.link import DeskLink


def rows_of(lines: Iterable[Line]) -> list[Row]:
    return [
        Row((f"{'≠ ' * one.differs}{one.what}", one.left, one.right), marked=one.differs) for one in lines
    ]


class SideBySideView(QWidget):
    """It is worked out only while it is in view, since that reads the desk's market data."""

    def __init__(self, link: DeskLink, name: str) -> None:
        super().__init__()
        self._link, self._case = link, ""
        self._job: Callable[[], SideBySide] | None = None
        self.summary, self.table = label("", "strong", wrap=True), WrappedTable(name, ("", "", ""), wide=2)
        self._captions, self._charts = [label("", "heading") for _ in range(2)], [Chart(), Chart()]
        self._cards = [
            card(row(caption, margins=(8, 4, 0, 0)), (chart, 1), spacing=0, margins=2)
            for caption, chart in zip(self._captions, self._charts, strict=True)
        ]
        charts = row(*((one, 1) for one in self._cards), spacing=6)
        self.setLayout(column(self.summary, (charts, 5), (self.table, 4), spacing=6))

    def show_later(self, case: str, job: Callable[[], SideBySide]) -> None:
        self._case, self._job = case, job
        self._work()

    def showEvent(self, event: QShowEvent) -> None:
        self._work()

    def _work(self) -> None:
        if (job := self._job) and self.isVisible():
            self._show(SideBySide(("", ""), (None, None), (), "Comparing…"))
            self._link.run(
                job,
                lambda found: self._show(found) if job is self._job else None,
                failed=lambda error: self.summary.setText(f"They cannot be compared. {error}"),
                owner=self,
                case=self._case,
            )

    def _show(self, found: SideBySide) -> None:
        self.summary.setText(found.summary)
        self.table.show_rows(rows_of(found.lines), ("", *found.captions))
        for at, picture in enumerate(found.pictures):
            self._captions[at].setText(found.captions[at])
            self._charts[at].show_picture(picture)
            self._cards[at].setVisible(any(found.pictures))
