"""A table of a few rows that hold sentences, which wrap rather than being cut short."""

from collections.abc import Sequence

from PySide6.QtCore import QRect
from PySide6.QtGui import QFontMetrics

from floorapp.ui.kit.table import PADDING, WRAPPED, TextTable
from floorapp.ui.kit.theme import font

_WIDEST_LEAD = 230
_MARGIN = 8


class WrappedTable(TextTable):
    _wide = 1

    def __init__(self, name: str, columns: Sequence[str], wide: int = 1) -> None:
        """The last `wide` columns share the room that the others leave."""
        super().__init__(name, columns, right=(), sortable=False)
        self.cell_painter.wraps, self._wide = True, wide
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)

    def _fit(self) -> None:
        widths = [min(width, _WIDEST_LEAD) for width in self._widths[: -self._wide]]
        widths += [max((self.viewport().width() - sum(widths)) // self._wide, _WIDEST_LEAD // 2)] * self._wide
        for at, width in enumerate(widths):
            self.setColumnWidth(at, width)
        rooms = [QRect(0, 0, width - 2 * PADDING, 0) for width in widths]
        for at, row in enumerate(self.rows()):
            measure = QFontMetrics(font(strong=row.marked)).boundingRect
            needed = max(measure(room, WRAPPED, row.cell(c)).height() for c, room in enumerate(rooms))
            self.setRowHeight(at, needed + _MARGIN)
