"""Keeps the desk current with the workstation's watched folder."""

from __future__ import annotations

import time
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from floorapp.errors import FloorappError
from floorapp.ui.kit.worker import Cancelled, Task
from floorapp.ui.link import DeskLink

if TYPE_CHECKING:
    from floorapp.feeds.library.watch import Arrival, WatchedFolder

_POLL_SECONDS = 2
_REST = 2  # times as long as the last look took, so that a large growing file leaves room for other work


class Watching(QObject):
    """`problems` holds each file that was not imported, or the folder itself, with the reason."""

    changed = Signal()

    def __init__(self, link: DeskLink) -> None:
        super().__init__(link)
        self.problems: dict[Path, str] = {}
        self._link = link
        self._folder: Path | None = None
        self._watched: WatchedFolder | None = None  # the worker's alone
        self._task: Task | None = None
        self._began = self._due = 0.0
        link.workstation_changed.connect(self._follow)
        link.ticked.connect(self._look_if_due)
        self._follow()

    def _follow(self) -> None:
        named = self._link.workstation.watched_folder
        if (folder := Path(named) if named else None) != self._folder:
            self._folder, self.problems = folder, {}
            if self._task:
                self._task.cancel()
            self._due = 0
            self.changed.emit()

    def _look_if_due(self) -> None:
        if time.monotonic() >= self._due:
            self.look()

    def look(self) -> None:
        if (folder := self._folder) and self._task is None:
            self._began = time.monotonic()
            self._task = self._link.long_worker.run_task(
                lambda task: self._poll(folder, task), self._arrived, self._failed
            )

    def settle(self, path: Path) -> None:
        """The file has been dealt with by hand."""
        if self.problems.pop(path, None):
            self.changed.emit()

    def _poll(self, folder: Path, task: Task) -> list[Arrival]:
        from floorapp.feeds.library.watch import WatchedFolder

        if self._watched is None or self._watched.folder != folder:
            self._watched = WatchedFolder(self._link.desk.library, folder)
        return self._watched.poll(task.report)

    def _arrived(self, arrivals: list[Arrival]) -> None:
        self._rest()
        if self._folder:
            self.settle(self._folder)
        for arrival in arrivals:
            if arrival.error is None:
                self.settle(arrival.path)
            elif arrival.path.parent == self._folder:
                cause = getattr(arrival.error, "cause", arrival.error.problems[0])
                advice = "Open it on the Market page."
                self._report(arrival.path, f"A file in the watched folder was not imported. {cause} {advice}")
        if any(arrival.imported for arrival in arrivals):
            self._link.market_changed.emit()

    def _failed(self, error: Exception) -> None:
        self._rest()
        if not isinstance(error, FloorappError | Cancelled):
            raise error
        if isinstance(error, FloorappError) and self._folder:
            self._report(self._folder, str(error))

    def _report(self, path: Path, problem: str) -> None:
        if path not in self.problems:
            self.problems[path] = problem
            self._link.said.emit("warn", problem)
            self.changed.emit()

    def _rest(self) -> None:
        self._task, now = None, time.monotonic()
        self._due = now + max(_POLL_SECONDS, _REST * (now - self._began))
