"""The Review page: the cases under review, the one in hand, and beside it whatever is being written."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget, QWidget

from floorapp.cases.review.state import review_of
from floorapp.desk.review.lists import SHELVES, Card, shelf
from floorapp.desk.review.side_by_side import then_and_now
from floorapp.ui.desk.records import save_document
from floorapp.ui.desk.strip import Strip
from floorapp.ui.kit.controls import card, column, combo, field, label, row, tabs
from floorapp.ui.kit.displays import EmptyState
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.theme import set_role
from floorapp.ui.link import DeskLink
from floorapp.ui.review.actions import ReviewActions
from floorapp.ui.review.closing import closed_in_exams
from floorapp.ui.review.in_hand import ReviewInHand
from floorapp.ui.review.panel_view import PanelView
from floorapp.ui.review.precedents import PrecedentsView
from floorapp.ui.review.side_by_side import SideBySideView
from floorapp.ui.review.timeline import CaseTimeline
from floorapp.ui.review.trial import TrialView

_HOW = "When a party asks in writing for a ruling to be reviewed, find the ruling and log the request."


class ReviewPage(QWidget):
    def __init__(self, link: DeskLink) -> None:
        super().__init__()
        self.link, self._listed, self._arriving = link, list[Card](), False
        self.shelf, self.words = (
            combo("Cases to list", SHELVES),
            field("Find a case", "Number, series or firm…"),
        )
        self.cases, self.count, self.strip = QListWidget(), label("", "heading"), Strip()
        self.cases.setAccessibleName("Cases")
        self.cases.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        set_role(self.cases, "flat")
        self.panel, self.timeline, self.trial = PanelView(), CaseTimeline(link), TrialView()
        self.known, self.precedents = SideBySideView(link, "Then and now"), PrecedentsView(link)
        views = {
            "Panel and votes": self.panel,
            "As the officials saw it": self.timeline,
            "Then and now": self.known,
            "Try other findings": self.trial,
            "Precedents": self.precedents,
        }
        self.tabs, self._stack = tabs("Views of the review", views), QStackedWidget()
        self.tabs.setMinimumHeight(400)  # the chart gives way before the window outgrows a small screen
        self._empty = EmptyState("", _HOW, [("Find the ruling", self._find)])
        self._stack.addWidget(self._empty)
        self._stack.addWidget(self.tabs)
        self.host, self.beside = SheetHost(self._stack, link.drafts), SheetHost(QWidget(), link.drafts)
        self.in_hand = ReviewInHand(link, self.host, self.beside, self.trial)
        self.case_actions = ReviewActions(self, self.in_hand, self.strip)
        top = column(self.shelf, self.words, 4, self.count, spacing=6, margins=(8, 8, 8, 0))
        self._side = card(top, (self.cases, 1), spacing=4, margins=1)
        self._side.setFixedWidth(220)
        self.beside.setFixedWidth(380)
        work = row((self.host, 1), self.beside, spacing=6)
        page = row(self._side, (column((work, 1), self.strip, spacing=6), 1), margins=8)
        self.setLayout(closed_in_exams(link, page))
        self.setFocusProxy(self.cases)
        self.shelf.currentIndexChanged.connect(self._search)
        self.words.textChanged.connect(self._search)
        self.cases.currentRowChanged.connect(
            lambda at: self.show_case(self._listed[at].number) if at >= 0 else None
        )
        self.panel.document_wanted.connect(self._save_document)
        self.precedents.cited.connect(lambda number: self.in_hand.vote().cite(number))
        self.precedents.case_wanted.connect(partial(link.page_wanted.emit, "Archive"))
        self.in_hand.changed.connect(self._case_shown)
        for changed in (self.host.changed, self.beside.changed, link.ticked):
            changed.connect(self._refresh)
        link.cases_changed.connect(lambda: self._list(searched=False))
        link.market_changed.connect(self._compare)
        self._search()
        self._refresh()

    def receive(self, number: str) -> None:
        """Shows the case and, if nobody has asked for review yet, the form that logs a request."""
        self.host.close_all()
        self.beside.close_all()
        self._arriving = True
        self.show_case(number)

    def show_case(self, number: str) -> None:
        self.in_hand.take(number)
        self._mark()
        self._refresh()

    def _find(self) -> None:
        self.shelf.setCurrentIndex(self.shelf.findData("Signed rulings"))
        self.words.setFocus()

    def _search(self) -> None:
        self._list(searched=True)

    def _list(self, searched: bool) -> None:
        job = partial(
            shelf, self.link.desk.store, self.shelf.currentData(), self.words.text(), self.link.now()
        )
        self.link.run(
            job,
            partial(self._show_list, searched, self.in_hand.number),
            failed=lambda error: self.count.setText("Cannot be listed"),
            owner=self,
        )

    def _show_list(self, searched: bool, held: str, listed: list[Card]) -> None:
        """A search lets go of the case that was in hand, unless that is among its results."""
        self._listed, number = listed, self.in_hand.number
        self.count.setText(f"{len(listed)} listed" if listed else "No cases listed")
        self._empty.title.setText("No case matches" if self.words.text() else "No case is listed")
        self.cases.blockSignals(True)
        self.cases.clear()
        for one in listed:
            self.cases.addItem(QListWidgetItem("\n".join(one.lines)))
        self.cases.blockSignals(False)
        if not number or (searched and number == held and all(one.number != number for one in listed)):
            self.host.close_all()
            self.show_case(listed[0].number if listed else "")
        self._mark()

    def _mark(self) -> None:
        numbers = [one.number for one in self._listed]
        self.cases.blockSignals(True)
        self.cases.setCurrentRow(numbers.index(self.in_hand.number) if self.in_hand.number in numbers else -1)
        self.cases.blockSignals(False)

    def _case_shown(self) -> None:
        acting = self.in_hand.acting()
        review = review_of(acting.worked.case)
        self.panel.show_review(acting.worked)
        self.timeline.show_worked(acting.worked)
        self.precedents.show_worked(acting.worked, acting.row, citable=review.pending and review.full)
        self._compare()
        self._refresh()
        arriving, self._arriving = self._arriving, False
        if arriving and not review.requests:
            self.tabs.setCurrentIndex(1)
            self.case_actions.request.trigger()

    def _compare(self) -> None:
        if heard := self.in_hand.held:
            job = partial(then_and_now, self.link.desk, heard, self.in_hand.acting().row)
            self.known.show_later(heard.worked.number, job)

    def _save_document(self, name: str, sha256: str) -> None:
        save_document(self.link.worker, self.host, name, partial(self.link.desk.store.blob, sha256))

    def _refresh(self) -> None:
        held, writing = self.in_hand.held is not None, self.beside.top is not None
        self._stack.setCurrentWidget(self.tabs if held or self.in_hand.number else self._empty)
        self.tabs.setEnabled(held)
        self.strip.setVisible(held)
        self.beside.setVisible(writing)
        self._side.setVisible(not writing)
        self.case_actions.refresh(self.link.now())
