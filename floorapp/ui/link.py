"""The window's hold on one desk: who is working at it, its running clock, and what has changed in it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal
from shiboken6 import isValid

from floorapp.desk.desk import DESK_LOG, Desk
from floorapp.desk.ruling.queue import Queued, queue
from floorapp.desk.workstation import read_workstation, write_workstation
from floorapp.errors import FloorappError, Refused
from floorapp.market.times import Instant
from floorapp.store.entries import Summary, Unreachable
from floorapp.ui.kit.drafts import Drafts
from floorapp.ui.kit.worker import Worker, every
from floorapp.ui.stamper import Stamper

if TYPE_CHECKING:
    from floorapp.ui.kit.sheet import Sheet

T = TypeVar("T")

_TICK_MS = 250
_POLL_MS = 700  # so that another workstation's act shows within two seconds
_POLLS_TO_A_CLOCK_CHECK = 80


class DeskLink(QObject):
    """Pages are built on a link, and speak to each other only through its signals."""

    ticked = Signal(object)  # the desk's time, four times a second
    cases_changed = Signal(object)  # the numbers of the cases written to, here or elsewhere
    settings_changed = Signal()
    market_changed = Signal()  # emit it when the library has changed
    workstation_changed = Signal()
    exam_changed = Signal()
    link_changed = Signal()  # see `trouble`

    said = Signal(str, str)  # a tone and a message, for the window's banner
    case_wanted = Signal(str)  # show this case at the desk
    trade_wanted = Signal(object)  # begin a case on this `FoundTrade`
    file_wanted = Signal()  # ask for a file, and open it
    page_wanted = Signal(str, object)  # show a page; anything but None goes to its `receive`
    reopen_wanted = Signal(object)  # close this desk, and open the one in this folder

    def __init__(self, desk: Desk, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.desk = desk
        self.workstation = read_workstation(desk.folder)
        self.drafts = Drafts(desk.folder, self)
        self.worker = Worker("acts", self)  # quick work, in order
        self.long_worker = Worker("imports", self)  # slow work, which must never hold up an act
        self.large_worker = Worker("large cases", self)  # so that one of them holds up no other case
        self.live_worker = Worker("live files", self)  # which must not wait behind an import
        self.mail_worker = Worker("outbox", self)
        self._watcher = Worker("watcher", self)  # a silent server must not hold up any of them
        self.stamper = Stamper(desk, self)
        self.cases_changed.connect(self.stamper.after_a_change)
        self.settings_changed.connect(self.stamper.try_now)
        self._workers = self.findChildren(Worker)
        self.large: set[str] = set()  # the numbers of the cases known to be so
        self.exam = False  # one is being sat, so past cases are closed
        self.trouble = ""  # why the store does not answer
        self._cursor, self._polls = desk.store.cursor(), 0
        self._summaries = desk.store.open_cases(desk.now())
        self.note_sizes(self._summaries)
        self._timers = [every(self, _TICK_MS, self.tick), every(self, _POLL_MS, self.poll)]

    def now(self) -> Instant:
        return self.desk.now()

    def queue(self) -> list[Queued]:
        return queue(self._summaries, self.now())

    def note_sizes(self, summaries: Iterable[Summary]) -> None:
        self.large |= {one.number for one in summaries if one.facts.get("large")}

    @property
    def actor(self) -> str:
        """Whoever is signed in. Where nobody need sign in, whoever is picked in the top bar."""
        if name := self.desk.signed_in:
            return name
        names = [official.name for official in self.desk.settings.serving()]
        chosen = self.workstation.official
        return chosen if chosen in names and chosen else next(iter(names), self.desk.settings.administrator)

    def prefer(self, **changes: Any) -> None:
        """Changes fields of the `Workstation`."""
        self.workstation = replace(self.workstation, **changes)
        self.workstation_changed.emit()
        folder = self.desk.folder
        self.run(lambda: write_workstation(folder, replace(read_workstation(folder), **changes)))

    def run(
        self,
        job: Callable[[], T],
        done: Callable[[T], object] | None = None,
        sheet: Sheet | None = None,
        *,
        failed: Callable[[FloorappError], object] | None = None,
        owner: QObject | None = None,
        keep_open: bool = False,
        slow: bool = False,
        case: str = "",
    ) -> None:
        """Runs a job off the window's thread. Name the `case` if the job works on one.

        A `sheet` is busy meanwhile. It closes on success, and otherwise shows the error beside what was
        typed. With neither a sheet nor `failed`, the error goes to the window's banner.
        """

        def finished(result: T) -> None:
            if sheet is not None and isValid(sheet):
                sheet.set_busy(False)
                if not keep_open:
                    sheet.finish()
            if done:
                done(result)
            self.poll()

        def went_wrong(error: Exception) -> None:
            showing = sheet if sheet is not None and isValid(sheet) else None
            if not isinstance(error, FloorappError):
                if showing:
                    showing.set_busy(False)
                raise error
            if showing:
                showing.show_error(error)
            if failed:
                failed(error)
            elif not showing:
                self.said.emit("bad", str(error))
            self.poll()

        if not self._timers:  # it is closed, and a page that is not yet deleted still looks for work
            return
        if sheet is not None:
            sheet.set_busy()
        worker = self.long_worker if slow else self.large_worker if case in self.large else self.worker
        worker.run(job, finished, went_wrong, owner=owner or self)

    def tick(self) -> None:
        self.ticked.emit(self.now())

    def save_drafts(self) -> None:
        """Now, on this thread: the window is closing, or something has gone wrong in it."""
        self.drafts.gathering.emit()
        with suppress(Refused):  # a full disk must not keep the window open
            self.drafts.save()

    def poll(self) -> None:
        if self.drafts.unsaved and self._timers:
            self.worker.run(self.drafts.save, failed=lambda error: self.said.emit("bad", str(error)))
        if self._watcher.idle and self._timers:
            self._watcher.run(self._look, self._seen, self._unseen)

    def _look(self) -> tuple[int, set[str], list[Summary] | None]:
        self._polls += 1
        if self.trouble or self._polls % _POLLS_TO_A_CLOCK_CHECK == 0:
            self.desk.check_clock()
        cursor, logs = self.desk.store.changes(self._cursor)
        if DESK_LOG in logs:
            self.desk.refresh()
        return cursor, logs, self.desk.store.open_cases(self.now()) if logs - {DESK_LOG} else None

    def _seen(self, found: tuple[int, set[str], list[Summary] | None]) -> None:
        self._cursor, logs, summaries = found
        self._note_trouble("")
        if DESK_LOG in logs:
            self.settings_changed.emit()
        if summaries is not None:
            self._summaries = summaries
            self.note_sizes(summaries)
            self.cases_changed.emit(logs - {DESK_LOG})

    def _unseen(self, error: Exception) -> None:
        if not isinstance(error, FloorappError):
            raise error
        self._note_trouble(
            str(error) if isinstance(error, Unreachable) else f"The store cannot be read. {error}"
        )

    def _note_trouble(self, trouble: str) -> None:
        if trouble != self.trouble:
            self.trouble = trouble
            self.link_changed.emit()

    def settle(self) -> None:
        """Waits until all work is done and shown. For tests and scripts: the window itself never waits."""
        for _ in range(3):  # work, then the poll that sees it, then the work that this sets off
            self.poll()
            while not all(worker.idle for worker in self._workers):
                for worker in self._workers:
                    worker.wait()
        self.tick()

    def close(self) -> None:
        self.stamper.stop()
        for timer in self.findChildren(QTimer):
            timer.stop()
        self._timers.clear()
        self.blockSignals(True)
        for worker in self._workers:
            worker.shutdown()
        self.save_drafts()
        self.desk.close()
