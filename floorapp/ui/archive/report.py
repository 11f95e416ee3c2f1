"""The month's report, for the cases that match a search."""

from decimal import Decimal
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from floorapp.desk.archive.listing import Tally
from floorapp.desk.spreadsheets import Cell, Table, excel_bytes
from floorapp.market.prices import dollars
from floorapp.ui.kit.controls import STRETCH, button, column, label, row
from floorapp.ui.kit.table import TextTable


class Report(QWidget):
    save_wanted = Signal(str, object)  # a file's name, and what gives its bytes

    def __init__(self) -> None:
        super().__init__()
        self._tables: dict[str, Table] = {}
        self.months = TextTable("Months", empty="No ruling matches", right=range(1, 9))
        self.fees = TextTable("Fees", empty="No fee was triggered")
        save = button("Save as a workbook…", self._save)
        heading = label("Fees that the rulings triggered", "heading")
        self.setLayout(column((self.months, 1), heading, (self.fees, 1), row(STRETCH, save)))

    def show_tally(self, tally: Tally) -> None:
        self._tables = tally.report.tables()
        for view, (columns, rows) in zip((self.months, self.fees), self._tables.values(), strict=True):
            view.show_rows(([_text(cell) for cell in cells] for cells in rows), columns)

    def _save(self) -> None:
        self.save_wanted.emit("monthly-report.xlsx", partial(excel_bytes, self._tables))


def _text(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return dollars(cell)
    return "—" if cell is None else cell if isinstance(cell, str) else f"{cell:,}"
