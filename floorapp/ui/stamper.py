"""Timestamps each record soon after it is signed, and keeps trying while the service is away."""

from PySide6.QtCore import QObject, Signal

from floorapp.desk import timestamps
from floorapp.desk.changes.timestamps import TimestampService
from floorapp.desk.desk import Desk
from floorapp.desk.timestamps import Progress
from floorapp.errors import FloorappError
from floorapp.ui.kit.worker import Task, Worker, every

_RETRY_MS = 60_000
_SECONDS = 5  # quitting waits for a request that is under way


class Stamper(QObject):
    """It has a thread of its own, so a silent service holds up nothing."""

    tried = Signal()  # see `trouble`

    def __init__(self, desk: Desk, parent: QObject) -> None:
        super().__init__(parent)
        self.desk, self.worker = desk, Worker("timestamps", self)
        self.trouble = ""  # why the last try left a record without its timestamp
        self._cursor = 0  # nothing in the store before it waits
        self._again = False
        self._timer = every(self, _RETRY_MS, self.try_now)

    def after_a_change(self, *_: object) -> None:
        """A service that is away is tried once a minute, however busy the desk is."""
        if not self.trouble:
            self.try_now()

    def try_now(self) -> None:
        if not (self._timer.isActive() and self.desk.settings.part(TimestampService).url):
            return
        self._again = not self.worker.idle
        if not self._again:
            self.worker.run_task(self._stamp, self._done, self._failed, owner=self)

    def _stamp(self, task: Task) -> Progress:
        cursor = self.desk.store.cursor()
        waiting = timestamps.waiting(self.desk, self._cursor)
        done = timestamps.stamp_each(self.desk, waiting, task.report, _SECONDS)
        if not done.left:
            self._cursor = cursor
        return done

    def _done(self, done: Progress) -> None:
        trouble, self.trouble = self.trouble, done.away
        if done.stamped or trouble != self.trouble:
            self.tried.emit()
        if self._again:
            self.after_a_change()

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, FloorappError):
            raise error
        self._done(Progress(away=str(error)))

    def stop(self) -> None:
        self._timer.stop()
