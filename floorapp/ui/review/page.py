"""The Review page: the cases under review beside the one in hand."""

from functools import partial

from PySide6.QtWidgets import QStackedWidget, QWidget

from floorapp.cases.review.state import review_of
from floorapp.desk.review.lists import SHELVES, shelf
from floorapp.desk.ruling.queue import Queued
from floorapp.ui.desk.queue_pane import QueueList
from floorapp.ui.desk.records import save_document
from floorapp.ui.desk.strip import Strip
from floorapp.ui.kit.controls import EmptyState, card, column, combo, field, label, row, tabs
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.link import DeskLink
from floorapp.ui.review.actions import ReviewActions
from floorapp.ui.review.chamber import Chamber
from floorapp.ui.review.panel_view import PanelView
from floorapp.ui.review.timeline import CaseTimeline
from floorapp.ui.review.trial import TrialView

_HOW = "When a party asks in writing for a ruling to be reviewed, find the ruling and log the request."


class ReviewPage(QWidget):
    def __init__(self, link: DeskLink) -> None:
        super().__init__()
        self.link, self._listed, self._arriving = link, list[Queued](), False
        self.shelf, self.words = (
            combo("Cases to list", SHELVES),
            field("Find a case", "Number, series or firm…"),
        )
        self.cases, self.count, self.strip = QueueList(), label("", "heading"), Strip()
        self.cases.setAccessibleName("Cases")
        self.panel, self.timeline, self.trial = PanelView(), CaseTimeline(link), TrialView()
        views: dict[str, QWidget] = {"Panel and votes": self.panel, "As the officials saw it": self.timeline}
        self.tabs = tabs("Views of the review", views | {"Try other findings": self.trial})
        self._stack = QStackedWidget()
        self._stack.addWidget(EmptyState("No case is under review", _HOW, [("Find the ruling", self._find)]))
        self._stack.addWidget(self.tabs)
        self.host = SheetHost(self._stack)
        self.chamber = Chamber(link, self.host, self.trial)
        self.case_actions = ReviewActions(self, self.chamber, self.strip)
        top = column(self.shelf, self.words, 4, self.count, spacing=6, margins=(8, 8, 8, 0))
        side = card(top, (self.cases, 1), spacing=4, margins=1)
        side.setFixedWidth(200)
        self.setLayout(row(side, (column((self.host, 1), self.strip, spacing=6), 1), margins=8))
        self.strip.hide()
        self.setFocusProxy(self.cases)
        self.shelf.currentIndexChanged.connect(self._list)
        self.words.textChanged.connect(self._list)
        self.cases.chosen.connect(self.show_case)
        self.panel.document_wanted.connect(self._save_document)
        self.chamber.changed.connect(self._case_shown)
        self.host.changed.connect(self._refresh)
        link.ticked.connect(self._refresh)
        link.cases_changed.connect(self._list)
        self._list()
        self._refresh()

    def receive(self, number: str) -> None:
        """Shows the case and, if nobody has asked for review yet, the form that logs a request."""
        self._arriving = self.host.top is None
        self.show_case(number)

    def show_case(self, number: str) -> None:
        self.chamber.take(number)
        self._refresh()

    def _find(self) -> None:
        self.shelf.setCurrentIndex(self.shelf.findData("Signed rulings"))
        self.words.setFocus()

    def _list(self) -> None:
        job = partial(
            shelf, self.link.desk.store, self.shelf.currentData(), self.words.text(), self.link.now()
        )
        self.link.run(
            job, self._show_list, failed=lambda error: self.count.setText("Cannot be listed"), owner=self
        )

    def _show_list(self, listed: list[Queued]) -> None:
        self._listed = listed
        self.count.setText(f"{len(listed)} listed" if listed else "No cases listed")
        if listed and not self.chamber.number:
            self.show_case(listed[0].number)
        self._refresh()

    def _case_shown(self) -> None:
        worked = self.chamber.acting().worked
        self.panel.show_review(worked)
        self.timeline.show_worked(worked)
        self._stack.setCurrentWidget(self.tabs)
        self.strip.show()
        self._refresh()
        arriving, self._arriving = self._arriving, False
        if arriving and not review_of(worked.case).requests:
            self.tabs.setCurrentIndex(0)
            self.case_actions.request.trigger()

    def _save_document(self, name: str, sha256: str) -> None:
        save_document(self.link.worker, self.host, name, partial(self.link.desk.store.blob, sha256))

    def _refresh(self) -> None:
        now = self.link.now()
        self.cases.show_queue(self._listed, now, self.chamber.number)
        self.case_actions.refresh(now)
