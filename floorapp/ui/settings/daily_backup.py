"""Makes the day's backup while the window is open."""

from PySide6.QtCore import QObject

from floorapp.errors import FloorappError
from floorapp.market.times import HOUR
from floorapp.ui.kit.worker import Worker, every
from floorapp.ui.link import DeskLink

_LOOK_MS = 120_000  # so the first is made once the start of the day's work is over


class DailyBackup(QObject):
    def __init__(self, link: DeskLink) -> None:
        super().__init__(link)
        self._link, self._not_before = link, 0
        self._worker = Worker("backup", self)  # of its own, so that it holds up no import
        self._timer = every(self, _LOOK_MS, self.look)

    def look(self) -> None:
        desk, now = self._link.desk, self._link.now()

        def job() -> bool:
            from floorapp.desk.admin import backups

            return backups.is_due(desk.folder, now) and bool(
                backups.back_up_daily(desk.folder, desk.store, now)
            )

        if self._worker.idle and not self._link.trouble and now >= self._not_before:
            self._worker.run(job, self._made, self._failed)

    def _made(self, made: bool) -> None:
        if made:
            self._link.workstation_changed.emit()

    def _failed(self, error: Exception) -> None:
        self._not_before = self._link.now() + HOUR
        if not isinstance(error, FloorappError):
            raise error
        self._link.said.emit("warn", f"Today's backup was not made. {error.problems[0]}")

    def shut_down(self) -> None:
        """Call it before the link closes. A backup under way is finished."""
        self._timer.stop()
        self._worker.shutdown()
