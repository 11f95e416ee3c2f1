"""A table of text that sorts, filters and copies, and stays quick with many rows."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from floorapp.desk.spreadsheets import safe_cell
from floorapp.ui.kit.controls import plain_tip
from floorapp.ui.kit.theme import Tone, colours, font

_Index: TypeAlias = QModelIndex | QPersistentModelIndex
_ROLE = Qt.ItemDataRole
_TOP = QModelIndex()
_FIGURE = re.compile(r"[-+]?\$?\d[\d,]*(\.\d+)?( ?%| s)?", re.ASCII)
_MEASURED = 100  # rows looked at to size and align the columns
WRAPPED = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
PADDING = 8
_NARROWEST = 160  # that a long column is made


@dataclass(frozen=True, slots=True)
class Row:
    """`keys`, one to a cell, sort in place of the text. With no `payload`, signals carry the row itself."""

    cells: Sequence[str]
    payload: Any = None
    keys: Sequence[Any] | None = None
    marked: bool = False
    tone: Tone = ""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def meant(self) -> Any:
        return self if self.payload is None else self.payload


def _order(row: Row, column: int) -> tuple[int, Any]:
    key = row.keys[column] if row.keys and column < len(row.keys) else row.cell(column)
    if key is None or key == "":
        return 2, 0
    if not isinstance(key, str):
        return 0, key
    return (0, Decimal(re.sub(r"[$,% s]", "", key))) if _FIGURE.fullmatch(key) else (1, key.casefold())


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[str] = ()
        self.shown: list[Row] = []
        self.right: Collection[int] = ()

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def alignment(self, column: int) -> Qt.AlignmentFlag:
        flag = Qt.AlignmentFlag
        return flag.AlignVCenter | (flag.AlignRight if column in self.right else flag.AlignLeft)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.columns):
            return None
        if role == _ROLE.TextAlignmentRole:
            return self.alignment(section)
        return self.columns[section] if role == _ROLE.DisplayRole else None

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> Any:
        if not index.isValid():
            return None
        row, column = self.shown[index.row()], index.column()
        match role:
            case _ROLE.DisplayRole:
                return row.cell(column)
            case _ROLE.ToolTipRole:
                return plain_tip(row.cell(column))
            case _ROLE.TextAlignmentRole:
                return self.alignment(column)
            case _ROLE.FontRole if row.marked:
                return font(strong=True)
            case _ROLE.ForegroundRole if row.tone:
                return QColor(colours().of(row.tone))
            case _ROLE.AccessibleDescriptionRole if row.marked:
                return "marked"
        return None


class _Cell(QStyledItemDelegate):
    """Paints a cell with room at its sides, and a marked row with a bar as well as a tint."""

    def __init__(self, model: _Model) -> None:
        super().__init__(model)
        self._model = model
        self.wraps = False

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        row, look, box = self._model.shown[index.row()], colours(), option.rect
        selected = bool(option.state & QStyle.StateFlag.State_Selected)
        if selected or row.marked:
            painter.fillRect(box, QColor(look.selected if selected else look.warn_wash))
            if index.column() == 0:
                painter.fillRect(
                    box.x(), box.y(), 3, box.height(), QColor(look.info if selected else look.warn)
                )
        painter.fillRect(box.x(), box.bottom(), box.width(), 1, QColor(look.raised))
        painter.setFont(index.data(_ROLE.FontRole) or option.font)
        painter.setPen(QColor(look.of(row.tone)))
        inner = box.adjusted(PADDING, 0, -PADDING, 0)
        if self.wraps:
            painter.drawText(inner, WRAPPED, row.cell(index.column()))
            return
        line = row.cell(index.column()).replace("\n", " ")
        text = painter.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, inner.width())
        painter.drawText(inner, self._model.alignment(index.column()), text)


class TextTable(QTableView):
    """`chosen` follows the selection. `activated` is Enter or a double click. Both carry the row's payload.

    Columns of figures are found and set to the right, unless `right` lists them.
    """

    chosen = Signal(object)
    activated = Signal(object)

    def __init__(
        self,
        name: str,
        columns: Sequence[str] = (),
        *,
        right: Collection[int] | None = None,
        empty: str = "Nothing to show",
        sortable: bool = True,
        many: bool = False,
    ) -> None:
        super().__init__()
        self._model, self._right, self.empty = _Model(self), right, empty
        self._rows: list[Row] = []
        self._words: list[str] = []
        self._widths: list[int] = []
        self._arranging = False
        self.setModel(self._model)
        self.cell_painter = _Cell(self._model)
        self.setItemDelegate(self.cell_painter)
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(
            self.SelectionMode.ExtendedSelection if many else self.SelectionMode.SingleSelection
        )
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(18)
        self.verticalHeader().setDefaultSectionSize(25)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSectionsClickable(sortable)
        header.setSortIndicatorShown(sortable)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._arrange)
        self.selectionModel().selectionChanged.connect(self._announce)
        self.doubleClicked.connect(self._activate)
        self.show_rows((), columns)

    def show_rows(self, rows: Iterable[Row | Sequence[str]], columns: Sequence[str] | None = None) -> None:
        """Keeps the sorting, the filter, and the selection where its payload is still there."""
        self._rows = [row if isinstance(row, Row) else Row(row) for row in rows]
        self._arrange(columns=columns)
        self._measure()

    def set_filter(self, text: str) -> None:
        """Shows the rows that hold every word."""
        self._words = text.casefold().split()
        self._arrange()

    def sort_by(self, column: int, descending: bool = False) -> None:
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self.horizontalHeader().setSortIndicator(column, order)

    def rows(self) -> list[Row]:
        """As they are shown, sorted and filtered."""
        return list(self._model.shown)

    def natural_width(self) -> int:
        return sum(self._widths)

    def selected(self) -> list[Any]:
        return [row.meant for row in self._selected_rows()]

    def current(self) -> Any:
        return next(iter(self.selected()), None)

    def choose(self, payload: Any) -> bool:
        return self.choose_where(lambda meant: meant == payload)

    def choose_where(self, wanted: Callable[[Any], bool]) -> bool:
        found = next((at for at, row in enumerate(self._model.shown) if wanted(row.meant)), None)
        if found is not None:
            self.setCurrentIndex(self._model.index(found, max(0, self.currentIndex().column())))
        return found is not None

    def copy(self) -> None:
        """The selected rows, or all, under their headings, in a form that no spreadsheet will run."""
        lines = [self._model.columns, *(row.cells for row in self._selected_rows() or self._model.shown)]
        QApplication.clipboard().setText("\n".join("\t".join(map(safe_cell, line)) for line in lines))

    def _selected_rows(self) -> list[Row]:
        ranges = self.selectionModel().selection()
        spans = sorted((ranges.at(at).top(), ranges.at(at).bottom()) for at in range(ranges.count()))
        return [row for top, bottom in spans for row in self._model.shown[top : bottom + 1]]

    def _arrange(self, *_: object, columns: Sequence[str] | None = None) -> None:
        kept, header, rows = self.current(), self.horizontalHeader(), self._rows
        for word in self._words:
            rows = [row for row in rows if word in " ".join(row.cells).casefold()]
        self._arranging = True
        self._model.beginResetModel()
        if columns is not None:
            self._model.columns = columns
        if 0 <= (by := header.sortIndicatorSection()) < len(self._model.columns):
            backwards = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            rows = sorted(rows, key=lambda row: _order(row, by), reverse=backwards)
        self._model.shown = rows
        self._model.endResetModel()
        if kept is not None:
            self.choose(kept)
        self._arranging = False

    def _measure(self) -> None:
        sample = self._rows[:: max(1, len(self._rows) // _MEASURED)]
        cells = [[row.cell(at) for row in sample] for at in range(len(self._model.columns))]
        figures = [
            at
            for at, texts in enumerate(cells)
            if 2 * sum(bool(_FIGURE.fullmatch(text)) for text in texts) > sum(map(bool, texts))
        ]
        self._model.right = figures if self._right is None else self._right
        self.ensurePolished()
        width = self.fontMetrics().horizontalAdvance
        self._widths = [
            int(max(map(width, (heading, *texts))) * 1.06) + 2 * PADDING + 2
            for heading, texts in zip(self._model.columns, cells, strict=True)
        ]
        self._fit()

    def _fit(self) -> None:
        """Long columns give way before the table scrolls sideways, and spare room is shared."""
        widths, room = self._widths, self.viewport().width()
        cap = max(widths, default=0)
        while cap > _NARROWEST and sum(min(width, cap) for width in widths) > room:
            cap = max(_NARROWEST, cap - max(4, cap // 50))
        widths = [min(width, cap) for width in widths]
        spare = max(0, room - sum(widths))
        for at, width in enumerate(widths):
            self.setColumnWidth(at, width + (spare + at) // len(widths))

    def _announce(self) -> None:
        if not self._arranging and (meant := self.current()) is not None:
            self.chosen.emit(meant)

    def _activate(self) -> None:
        if self.currentIndex().isValid():
            self.activated.emit(self._model.shown[self.currentIndex().row()].meant)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        header, key = self.horizontalHeader(), event.key()
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self._activate()
        elif key == Qt.Key.Key_F6 and header.sectionsClickable() and self._model.columns:
            # Each press gives the next order: a column up, that column down, and then the next column.
            by = header.sortIndicatorSection()
            turn = by >= 0 and header.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder
            self.sort_by(by if turn else (by + 1) % len(self._model.columns), turn)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._model.shown:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(colours().muted))
                painter.drawText(
                    self.viewport().rect().adjusted(16, 0, -16, 0),
                    Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
                    "No row matches the filter" if self._rows else self.empty,
                )
