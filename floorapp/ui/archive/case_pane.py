"""One case of the archive, read-only, with its records and the cases most like it."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from floorapp.cases.review.conduct import bar_to_request
from floorapp.cases.review.state import review_of
from floorapp.desk.review.similar import how_ruled
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.summary import summary_of
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.store.entries import Summary
from floorapp.ui.desk.records import save_document, show_record
from floorapp.ui.kit.controls import ElidedLabel, button, column, row, tabs
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.link import DeskLink
from floorapp.ui.review.panel_view import PanelView
from floorapp.ui.review.precedents import PrecedentsView
from floorapp.ui.review.timeline import CaseTimeline


class CasePane(QWidget):
    left = Signal()
    loaded = Signal()

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__()
        self._link, self._host, self.number = link, host, ""
        self._worked: WorkedCase | None = None
        self.timeline, self.panel, self.standing = CaseTimeline(link), PanelView(), ElidedLabel("", "strong")
        self.precedents = PrecedentsView(link)
        self.tabs = tabs(
            "Views of the case",
            {"The case": self.timeline, "Review and documents": self.panel, "Precedents": self.precedents},
        )
        self.back = button("← Back to the list", self.left.emit, name="Back to the list")
        self.ruling = button("The ruling's record…", partial(self._record, False))
        self.decision = button("The panel's record…", partial(self._record, True))
        self.work = button("Open at the desk", lambda: link.case_wanted.emit(self.number))
        self.review = button("Review…", lambda: link.page_wanted.emit("Review", self.number))
        tools = row(self.back, 4, (self.standing, 1), self.ruling, self.decision, self.review, self.work)
        self.setLayout(column(tools, (self.tabs, 1), spacing=4))
        self.precedents.case_wanted.connect(self.show_case)
        self.panel.document_wanted.connect(
            lambda name, sha256: save_document(link.worker, host, name, partial(link.desk.store.blob, sha256))
        )
        link.cases_changed.connect(self._written_to)

    def _written_to(self, numbers: set[str]) -> None:
        if self.number in numbers and self.isVisible():
            self.show_case(self.number)

    def show_case(self, number: str) -> None:
        desk, self.number = self._link.desk, number
        held = self._worked if self._worked and self._worked.number == number else None

        def job() -> tuple[WorkedCase, Summary]:
            worked = casework.load(desk, number, held)
            return worked, summary_of(worked)

        self._link.run(job, self._show, owner=self, case=number)

    def _show(self, found: tuple[WorkedCase, Summary]) -> None:
        worked, summary = found
        if self._worked is None or self._worked.number != worked.number:
            self.tabs.setCurrentIndex(0)
        self._worked = worked
        self.standing.setText(f"{worked.number}: {how_ruled(summary)}")
        self.timeline.show_worked(worked)
        self.panel.show_review(worked)
        self.precedents.show_worked(worked)
        self.ruling.setVisible(worked.case.signed is not None)
        self.decision.setVisible(review_of(worked.case).signed is not None)
        self.review.setVisible(not bar_to_request(worked.case, worked.ruling))
        self.work.setVisible(summary.status == "open")
        self.loaded.emit()

    def _record(self, of_panel: bool) -> None:
        if self._worked:
            show_record(self._link, self._host, self._worked, of_panel=of_panel)
