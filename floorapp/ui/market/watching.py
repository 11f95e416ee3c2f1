"""Keeps the desk current with its live files, and holds what the window shows of them."""

from __future__ import annotations

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from floorapp.desk.changes.sources import Sources
from floorapp.errors import FloorappError
from floorapp.market.times import HOUR, Instant, day_of, show_time, whole_second
from floorapp.ui.kit.worker import Cancelled, Task
from floorapp.ui.link import DeskLink

if TYPE_CHECKING:
    from floorapp.desk.live.alerts import Alert
    from floorapp.desk.live.following import Follower, News
    from floorapp.feeds.live.watch import Arrival

_QUIET_AT_START = 2  # seconds, so that the window is ready for typing first
_BETWEEN_CHANGES = 2  # seconds; pages read much when they hear that the market has changed
_DISMISSED = "dismissed likely errors"
_DISMISSED_FOR = 100 * HOUR


class Watching(QObject):
    """`problems` holds each file that was not imported, or the folder itself, with the reason."""

    changed = Signal()
    alerted = Signal(object)  # once for each new `Alert`

    def __init__(self, link: DeskLink) -> None:
        super().__init__(link)
        self.problems: dict[Path, str] = {}
        self.latest: Instant | None = None  # the desk's newest quote
        self.alerts: list[Alert] = []
        self.looked = False
        self._link = link
        self._places: tuple[str | None, tuple[str, ...]] = None, ()
        self._follower: tuple[object, Follower] | None = None  # the worker's alone, with its places
        self._task: Task | None = None
        self._stale, self._new_cases, self._untold = True, False, False
        self._due, self._told_at = time.monotonic() + _QUIET_AT_START, 0.0
        link.workstation_changed.connect(self._follow)
        link.market_changed.connect(self._note_change)
        link.cases_changed.connect(self._note_cases)
        link.ticked.connect(self._look_if_due)
        self._follow()

    @property
    def is_live(self) -> bool:
        return any(self._places)

    @property
    def has_databases(self) -> bool:
        return bool(self._link.desk.settings.part(Sources).databases)

    def behind(self, instant: Instant) -> str:
        """A warning for a case on a trade at that instant, or nothing."""
        if self.latest is None or instant <= self.latest or self.has_databases:
            return ""
        ends = show_time(whole_second(self.latest), day_of(instant))
        return f"The trade is newer than the desk's data, which ends at {ends}. Quotes may be missing."

    def open(self, alert: Alert) -> None:
        if len(alert.flagged) == 1:
            self._link.trade_wanted.emit(alert.flagged[0].trade)
        else:
            self._link.page_wanted.emit("Market", alert)

    def dismiss(self, alert: Alert) -> None:
        from floorapp.desk.live.alerts import key_of

        drafts, oldest = self._link.drafts, alert.time - _DISMISSED_FOR
        kept = {key: when for key, when in drafts.get(_DISMISSED).items() if when > str(oldest)}
        drafts.put(_DISMISSED, kept | {key_of(each.trade): str(each.trade.time) for each in alert.flagged})
        self.alerts = [one for one in self.alerts if one.key != alert.key]
        self.changed.emit()

    def settle(self, path: Path) -> None:
        """The file has been dealt with."""
        if self.problems.pop(path, None):
            self.changed.emit()

    def _follow(self) -> None:
        workstation = self._link.workstation
        if (places := (workstation.watched_folder, workstation.watched_files)) != self._places:
            self._places, self.problems, self._stale = places, {}, True
            if self._task:
                self._task.cancel()
            self.changed.emit()

    def _note_change(self) -> None:
        self._stale, self._due = True, 0

    def _note_cases(self) -> None:
        self._new_cases = bool(self.alerts)

    def _look_if_due(self) -> None:
        now = time.monotonic()
        if self._untold and now >= self._told_at + _BETWEEN_CHANGES:
            self._tell()
        if now >= self._due and (self._stale or self.is_live) and self._link.live_worker.idle:
            self._look()

    def _tell(self) -> None:
        self._untold, self._told_at = False, time.monotonic()
        self._link.market_changed.emit()

    def look(self) -> None:
        """Looks now, and tells the pages at once what it finds."""
        self._told_at = 0
        self._look()

    def _look(self) -> None:
        job = partial(self._news, self._places, frozenset(self._link.drafts.get(_DISMISSED)), self._new_cases)
        self._stale = self._new_cases = False
        self._task = self._link.live_worker.run_task(job, self._arrived, self._failed)

    def _news(
        self,
        places: tuple[str | None, tuple[str, ...]],
        dismissed: frozenset[str],
        new_cases: bool,
        task: Task,
    ) -> News:
        from floorapp.desk.live.following import Follower

        if self._follower is None or self._follower[0] != places:
            folder, files = places
            self._follower = (
                places,
                Follower(self._link.desk, Path(folder) if folder else None, [*map(Path, files)]),
            )
        return self._follower[1].look(dismissed, task.report, new_cases=new_cases)

    def _arrived(self, news: News) -> None:
        before = self.looked, self.latest, self.alerts
        self.looked = True
        self._note_fault(news.fault)
        for arrival in news.arrivals:
            self._note(arrival)
        if news.renewed:
            names = ", ".join(one.name for one in news.renewed)
            self._link.said.emit("info", f"Read again, now with the conditions of their rows: {names}.")
        dismissed = self._link.drafts.get(_DISMISSED)
        self.latest, self.alerts = news.latest, [one for one in news.alerts if one.key not in dismissed]
        self._untold |= bool(news.renewed) or any(arrival.imported for arrival in news.arrivals)
        if before != (self.looked, self.latest, self.alerts):
            self.changed.emit()
        known = {each.trade.time for one in before[2] for each in one.flagged}
        for alert in reversed(self.alerts):
            if known.isdisjoint(each.trade.time for each in alert.flagged):
                self.alerted.emit(alert)
        if self._untold and time.monotonic() >= self._told_at + _BETWEEN_CHANGES:
            self._tell()

    def _note(self, arrival: Arrival) -> None:
        if arrival.error is None:
            self.settle(arrival.path)
        elif arrival.path.is_file():
            cause = getattr(arrival.error, "cause", arrival.error.problems[0])
            self._report(
                arrival.path, f"A watched file was not imported. {cause} Open it on the Market page."
            )
        else:
            self._report(arrival.path, str(arrival.error))

    def _failed(self, error: Exception) -> None:
        self._stale = True
        if isinstance(error, Cancelled):
            return
        self._due = time.monotonic() + _BETWEEN_CHANGES
        if not isinstance(error, FloorappError):
            self._due += 60
            raise error
        self._note_fault(str(error))

    def _note_fault(self, fault: str) -> None:
        if fault:
            self._report(self._link.desk.folder, f"New prints are not being screened. {fault}")
        else:
            self.settle(self._link.desk.folder)

    def _report(self, path: Path, problem: str) -> None:
        if path not in self.problems:
            self.problems[path] = problem
            self._link.said.emit("warn", problem)
            self.changed.emit()
