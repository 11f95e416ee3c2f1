"""The Archive page: search, charts and export. What a case needs is imported when the first is opened."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from floorapp.desk import searching
from floorapp.desk.archive.listing import PAGE, Page, Tally, page_of, tally
from floorapp.desk.review.similar import how_ruled
from floorapp.errors import FloorappError
from floorapp.store.entries import Query, Summary
from floorapp.ui.archive.charts import Charts
from floorapp.ui.archive.filters import Filters
from floorapp.ui.archive.report import Report
from floorapp.ui.desk.records import save_document
from floorapp.ui.kit.controls import ElidedLabel, button, card, column, panel, row, tabs
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row
from floorapp.ui.kit.worker import Cancelled, Task
from floorapp.ui.kit.wrapped import WrappedTable
from floorapp.ui.link import DeskLink
from floorapp.ui.review.closing import closed_in_exams

if TYPE_CHECKING:
    from floorapp.ui.archive.case_pane import CasePane

_COLUMNS = ("Date", "Case", "Series", "Rule and grounds", "Firms", "Ruling")


class ArchivePage(QWidget):
    def __init__(self, link: DeskLink) -> None:
        super().__init__()
        self.link, self._query, self._offset = link, Query(), 0
        self._counting: Task | None = None
        self.filters, self.charts, self.problem = Filters(), Charts(), Banner("bad")
        self.cases = WrappedTable("Cases", _COLUMNS, wide=2)
        self.cases.empty, self.report = "No case matches", Report()
        self.count = ElidedLabel("", "muted")
        self.newer = button("Newer", lambda: self._turn(-PAGE))
        self.older = button("Older", lambda: self._turn(PAGE))
        self.open = button("Open the case", lambda: self.receive(self.cases.current()), "primary")
        found = panel(column((self.cases, 1), row((self.count, 1), self.newer, self.older, self.open)))
        self.tabs = tabs(
            "Views of the archive", {"Cases": found, "Charts": self.charts, "Monthly report": self.report}
        )
        side = card((self.filters, 1), button("Export for a regulator…", self.export), margins=10)
        side.setFixedWidth(232)
        self._list, self._stack = (
            panel(row(side, (column(self.problem, (self.tabs, 1)), 1))),
            QStackedWidget(),
        )
        self._stack.addWidget(self._list)
        self.host = SheetHost(self._stack, link.drafts)
        self.setLayout(closed_in_exams(link, column(self.host, margins=8)))
        self.setFocusProxy(self.filters)
        self.filters.changed.connect(self.search)
        self.tabs.currentChanged.connect(self._refresh)
        self.report.save_wanted.connect(partial(save_document, link.worker, self.host))
        self.cases.activated.connect(self.receive)
        self.cases.chosen.connect(lambda: self.open.setEnabled(True))
        link.cases_changed.connect(self._refresh)
        link.settings_changed.connect(self._offer_names)
        self._offer_names()

    def _offer_names(self) -> None:
        self.filters.offer_names(self.link.desk.settings)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def search(self) -> None:
        try:
            self._query, self._offset = self.filters.query(), 0
        except FloorappError as error:
            self._failed(error)
        else:
            self.problem.clear()
            self._refresh()

    def _turn(self, by: int) -> None:
        self._offset = max(0, self._offset + by)
        self._refresh()

    def _refresh(self) -> None:
        """Only what is in view is read, since the charts read every match."""
        if self._counting:
            self._counting.cancel()
        if not self.isVisible():
            return
        store, query, now = self.link.desk.store, self._query, self.link.now()
        if self.tabs.currentIndex() == 0:
            job = partial(page_of, store, query, self._offset)
            self.link.run(job, self._show_page, failed=self._failed, owner=self)
            return

        def count(task: Task) -> Tally:
            def matches() -> Iterator[Summary]:
                for summary in searching.matching(store, query):
                    if task.cancelled:
                        raise Cancelled
                    yield summary

            return tally(matches(), now)

        self._counting = self.link.long_worker.run_task(count, self._show_tally, self._failed, owner=self)

    def _show_tally(self, counted: Tally) -> None:
        self.charts.show_tally(counted)
        self.report.show_tally(counted)

    def _show_page(self, page: Page) -> None:
        self.link.note_sizes(page.cases)
        self.cases.show_rows(map(_row, page.cases))
        first, last = page.offset + 1, page.offset + len(page.cases)
        paged = page.more or page.offset > 0
        whole = f"{last:,} case{'s' * (last != 1)}"
        self.count.setText(f"Cases {first:,} to {last:,}, the newest first" if paged else whole)
        self.newer.setEnabled(page.offset > 0)
        self.older.setEnabled(page.more)
        for turn in (self.newer, self.older):
            turn.setVisible(paged)
        self.open.setEnabled(self.cases.current() is not None)

    def _failed(self, error: Exception) -> None:
        if isinstance(error, FloorappError):
            self.problem.show_message("bad", str(error))
        elif not isinstance(error, Cancelled):
            raise error

    @cached_property
    def pane(self) -> CasePane:
        from floorapp.ui.archive.case_pane import CasePane

        pane = CasePane(self.link, self.host)
        self._stack.addWidget(pane)
        pane.loaded.connect(lambda: self._bring(pane, pane.timeline.slider))
        pane.left.connect(lambda: self._bring(self._list, self.cases))
        return pane

    def _bring(self, view: QWidget, focus: QWidget) -> None:
        if self._stack.currentWidget() is not view:
            self._stack.setCurrentWidget(view)
            self.setFocusProxy(focus)
            focus.setFocus()

    def receive(self, number: str) -> None:
        self.pane.show_case(number)

    def export(self) -> None:
        from floorapp.ui.archive.export_sheet import ExportSheet

        self.host.open(ExportSheet(self.link, self.filters.first.text(), self.filters.last.text()))


def _row(case: Summary) -> Row:
    rule = ", ".join((case.rulebook, *case.grounds))
    cells = str(case.day), case.number, case.title, rule, ", ".join(case.firms), how_ruled(case)
    return Row(cells, case.number)
