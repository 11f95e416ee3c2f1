"""A table of a few rows whose last column holds sentences, which wrap rather than being cut short."""

from collections.abc import Sequence

from PySide6.QtCore import QRect

from floorapp.ui.kit.table import PADDING, WRAPPED, TextTable

_WIDEST_LEAD = 230
_MARGIN = 8


class WrappedTable(TextTable):
    def __init__(self, name: str, columns: Sequence[str]) -> None:
        super().__init__(name, columns, right=(), sortable=False)
        self.cell_painter.wrapped_column = len(columns) - 1
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)

    def _fit(self) -> None:
        leads = [min(width, _WIDEST_LEAD) for width in self._widths[:-1]]
        last = max(self.viewport().width() - sum(leads), _WIDEST_LEAD)
        for at, width in enumerate((*leads, last)):
            self.setColumnWidth(at, width)
        room = QRect(0, 0, last - 2 * PADDING, 0)
        for at, row in enumerate(self.rows()):
            needed = self.fontMetrics().boundingRect(room, WRAPPED, row.cell(len(leads))).height()
            self.setRowHeight(at, needed + _MARGIN)
