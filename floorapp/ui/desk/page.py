"""The desk: the queue beside the case in hand. What a case needs is imported when the first one is opened."""

from __future__ import annotations

import textwrap
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from floorapp.market.source import FoundTrade
from floorapp.ui.desk.likely_errors import LikelyErrors
from floorapp.ui.desk.queue_pane import QUEUE_WIDTH, QueueList
from floorapp.ui.desk.strip import Strip
from floorapp.ui.intake import unfinished
from floorapp.ui.intake.sheets import EXAMPLE, NewCaseSheet
from floorapp.ui.kit.controls import (
    Action,
    button,
    column,
    field,
    label,
    panel,
    plain_tip,
    row,
    set_button_text,
    shortcut,
)
from floorapp.ui.kit.displays import EmptyState
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.link import DeskLink
from floorapp.ui.market.watching import Watching

if TYPE_CHECKING:
    from floorapp.desk.ruling.worked_case import WorkedCase
    from floorapp.ui.case.view import CaseView
    from floorapp.ui.desk.case_actions import CaseActions
    from floorapp.ui.desk.in_hand import CaseInHand


class DeskPage(QWidget):
    def __init__(self, link: DeskLink) -> None:
        super().__init__()
        self.link, self.number = link, ""
        self.ticket = field("New case: type a ticket", "Type a ticket…")
        self.queue, self.strip, self.heading = QueueList(), Strip(), label("Open cases", "heading")
        self.case_actions: CaseActions | None = None
        self._watching: Watching | None = None
        self._stack = QStackedWidget()
        how = (
            f'Type a ticket as it is said, such as "{EXAMPLE}". Or open a market-data file, and pick a trade.'
        )
        actions: list[Action] = [("New case", self.new_case), ("Open a file…", link.file_wanted.emit)]
        self._stack.addWidget(EmptyState("No case is open", how, actions))
        self._opening = EmptyState(
            "Working the case out…", "It has many trades. Other cases stay in use meanwhile."
        )
        self._stack.addWidget(self._opening)
        self.host = SheetHost(self._stack, link.drafts)
        starts = (
            button("New case", self.new_case, tip="Ctrl+N", once=True),
            button("New dispute", self.new_dispute, tip="Ctrl+Shift+N", once=True),
        )
        for start in starts:  # a second click must not take the focus from the sheet that the first opened
            start.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._unfinished = button("", lambda: self._intake().resume(), "quiet")
        parts = self.ticket, row(*starts, spacing=6), self._unfinished, 2, self.heading
        top = column(*parts, spacing=6, margins=(8, 8, 8, 0))
        self._beside = column(top, (self.queue, 1), spacing=4, margins=1)
        side = panel(self._beside, "card")
        side.setFixedWidth(QUEUE_WIDTH)
        self.setLayout(
            row(side, (column((self.host, 1), self.strip, spacing=6), 1), spacing=6, margins=(8, 6, 8, 6))
        )
        self.strip.hide()
        self.setFocusProxy(self.ticket)
        shortcut(self, "Next case in the queue", "Ctrl+PgDown", lambda: self._step(1))
        shortcut(self, "Previous case in the queue", "Ctrl+PgUp", lambda: self._step(-1))
        self.ticket.textEdited.connect(self.new_case)
        self.queue.chosen.connect(self.show_case)
        self.host.changed.connect(self._refresh)
        self.host.changed.connect(self._offer_unfinished)
        self._offer_unfinished()
        link.ticked.connect(self._refresh)
        link.cases_changed.connect(self._refresh)
        link.trade_wanted.connect(self.begin_on)
        link.case_wanted.connect(self.work_on)
        self._refresh()

    def follow(self, watching: Watching) -> None:
        self._watching = watching
        self.add_beside_queue(LikelyErrors(self.link, watching))

    def add_beside_queue(self, widget: QWidget, stretch: int = 0) -> None:
        self._beside.addWidget(widget, stretch)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The queue stays live beside a sheet, so Esc must reach the sheet from there too."""
        if event.key() == Qt.Key.Key_Escape and self.host.top:
            self.host.top.cancel()
        else:
            super().keyPressEvent(event)

    @cached_property
    def in_hand(self) -> CaseInHand:
        from floorapp.ui.desk.case_actions import CaseActions
        from floorapp.ui.desk.in_hand import CaseInHand

        in_hand = CaseInHand(self.link, self.host, self._watching)
        self.case_actions = CaseActions(self, in_hand, self.strip)
        self._stack.addWidget(in_hand.view)
        in_hand.changed.connect(self._case_shown)
        in_hand.opened.connect(self._opened)
        return in_hand

    @property
    def view(self) -> CaseView:
        return self.in_hand.view

    def show_case(self, number: str, worked: WorkedCase | None = None) -> None:
        self.number = number
        if number in self.link.large and number != self.in_hand.number:
            self._stack.setCurrentWidget(self._opening)
            self.strip.hide()
        self.in_hand.take(number, worked)
        self._refresh()

    def work_on(self, number: str, worked: WorkedCase | None = None) -> None:
        """Shows a case with the focus in its tree, so that an answer is not typed as a new ticket."""
        self.show_case(number, worked)
        self.in_hand.focus_when_shown()

    def show_first(self) -> None:
        if not self.number and (queued := self.link.queue()):
            self.show_case(queued[0].number)

    def _case_shown(self) -> None:
        self._stack.setCurrentWidget(self.view)
        self.strip.setVisible(not (self.view.shown and self.view.shown.concealed))
        self._refresh()

    def _step(self, by: int) -> None:
        if numbers := self.queue.numbers():
            at = numbers.index(self.number) + by if self.number in numbers else 0
            self.show_case(numbers[at % len(numbers)])

    def _refresh(self) -> None:
        now, queued = self.link.now(), self.link.queue()
        news = self.in_hand.new_data.found if self.case_actions else {}
        queued = [replace(one, flag="new data") if one.number in news else one for one in queued]
        self.queue.show_queue(queued, now, self.number)
        count = sum(not one.superseded_by for one in queued)
        self.heading.setText(f"Open cases ({count})" if count else "No open cases")
        if self.case_actions:
            self.case_actions.refresh(now)

    def _intake(self) -> NewCaseSheet:
        self.ticket.clear()
        sheet = self.host.open(NewCaseSheet(self.link))
        sheet.opened.connect(self._opened)
        return sheet

    def new_case(self, text: str = "") -> None:
        if isinstance(top := self.host.top, NewCaseSheet) and not (text or top.line.text()):
            top.focus_again()
        else:
            self._intake().begin(text)

    def begin_on(self, found: FoundTrade) -> None:
        self._intake().begin_on(found)

    def _offer_unfinished(self) -> None:
        line = self.link.drafts.get(unfinished.LATEST).get("line", "")
        set_button_text(self._unfinished, f"Unfinished: {textwrap.shorten(line, 18, placeholder='…')}")
        self._unfinished.setToolTip(plain_tip(line))
        self._unfinished.setVisible(bool(line) and not isinstance(self.host.top, NewCaseSheet))

    def new_dispute(self) -> None:
        from floorapp.ui.replay.dispute_sheet import dispute_sheet

        self.host.open(dispute_sheet(self.link))

    def receive(self, thing: Path | WorkedCase) -> None:
        """A case file to open as a new case, or a case that another page has just opened."""
        if not isinstance(thing, Path):
            self._opened(thing)
            return
        desk, actor = self.link.desk, self.link.actor

        def job() -> WorkedCase:
            from floorapp.desk.ruling.case_files import open_case_file

            return open_case_file(desk, actor, thing)

        self.link.run(job, self._opened, owner=self, slow=True)

    def _opened(self, worked: WorkedCase) -> None:
        self.work_on(worked.number, worked)
