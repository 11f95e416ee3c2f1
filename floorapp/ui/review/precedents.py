"""The past cases most like the one in hand. A click sets one beside it."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget

from floorapp.desk.review.side_by_side import beside_precedent
from floorapp.desk.review.similar import Precedent, precedents
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.ui.kit.controls import STRETCH, button, column, panel, row
from floorapp.ui.kit.table import Row
from floorapp.ui.kit.wrapped import WrappedTable
from floorapp.ui.link import DeskLink
from floorapp.ui.review.side_by_side import SideBySideView

_COLUMNS = ("Case", "Trade", "Ruling", "On review", "Why it is like this case")


class PrecedentsView(QStackedWidget):
    cited = Signal(str)
    case_wanted = Signal(str)

    def __init__(self, link: DeskLink) -> None:
        super().__init__()
        self._link, self._row, self._picked = link, 0, ""
        self._worked: WorkedCase | None = None
        self.table, self.pair = (
            WrappedTable("Precedents", _COLUMNS, wide=2),
            SideBySideView(link, "The two cases"),
        )
        self.table.empty = "No past case is like this one"
        self.cite = button("Cite it in my vote", lambda: self.cited.emit(self._picked))
        back = button("← All precedents", lambda: self.setCurrentIndex(0), name="All precedents")
        whole = button("Open it in the archive", lambda: self.case_wanted.emit(self._picked))
        self.addWidget(self.table)
        self.addWidget(panel(column(row(back, STRETCH, whole, self.cite), (self.pair, 1), spacing=4)))
        self.table.clicked.connect(lambda: self._compare(self.table.current()))
        self.table.activated.connect(self._compare)

    def show_worked(self, worked: WorkedCase, row: int = 0, *, citable: bool = False) -> None:
        another = self._worked is None or self._worked.number != worked.number
        self._worked, self._row = worked, row
        self.cite.setVisible(citable)
        if another:
            self.setCurrentIndex(0)
            self.table.show_rows(())
            self._list()

    def showEvent(self, event: QShowEvent) -> None:
        self._list()

    def _list(self) -> None:
        if self._worked and self.isVisible():
            self._link.run(
                partial(precedents, self._link.desk, self._worked),
                lambda found: self.table.show_rows(map(_row, found)),
                owner=self,
            )

    def _compare(self, number: str | None) -> None:
        desk, worked, row = self._link.desk, self._worked, self._row
        if worked and number:
            self._picked = number
            self.pair.show_later(number, lambda: beside_precedent(worked, row, casework.load(desk, number)))
            self.setCurrentIndex(1)


def _row(found: Precedent) -> Row:
    case, facts = found.summary, found.summary.facts
    prices = (f"{caption} {price}" for caption, price in found.prices.items() if caption != "Trade")
    trade = "\n".join((case.title, str(facts.get("ticket", "")).split(", ")[0], *prices))
    on_review = facts.get("decision") or ("pending" if case.status == "under review" else "not reviewed")
    return Row(
        (f"{case.number}\n{case.day}", trade, str(facts.get("words")), str(on_review), found.why), case.number
    )
