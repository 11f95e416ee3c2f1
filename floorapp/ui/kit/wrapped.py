"""A table of a few rows whose last column holds sentences, which wrap rather than being cut short."""

from collections.abc import Iterable, Sequence

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView

from floorapp.ui.kit.table import Row, TextTable


class WrappedTable(TextTable):
    def __init__(self, name: str, columns: Sequence[str]) -> None:
        super().__init__(name, columns, right=(), sortable=False)
        self.setWordWrap(True)
        self.verticalHeader().setMinimumSectionSize(self.verticalHeader().defaultSectionSize())

    def show_rows(self, rows: Iterable[Row | Sequence[str]], columns: Sequence[str] | None = None) -> None:
        super().show_rows(rows, columns)
        self._wrap()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._wrap()

    def _wrap(self) -> None:
        header = self.horizontalHeader()
        for column in range(header.count()):
            last = column == header.count() - 1
            header.setSectionResizeMode(
                column, QHeaderView.ResizeMode.Stretch if last else QHeaderView.ResizeMode.ResizeToContents
            )
        self.resizeRowsToContents()
