"""Keeps the outbox running while the window is open, away from its thread."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from floorapp.desk.changes.sending import Sending
from floorapp.errors import FloorappError
from floorapp.ui.kit.worker import every
from floorapp.ui.link import DeskLink

if TYPE_CHECKING:
    from floorapp.desk.outbox.outbox import Outbox, Sent, Waiting

_LOOK_MS = 10_000


class Sender(QObject):
    changed = Signal()

    def __init__(self, link: DeskLink) -> None:
        super().__init__(link)
        self.waiting: list[Waiting] = []
        self.sent: list[Sent] = []
        self._link, self._queued = link, False
        self._outbox: Outbox | None = None
        link.cases_changed.connect(self._look)
        link.settings_changed.connect(self.try_now)
        every(self, _LOOK_MS, self._look)
        self._look()

    @classmethod
    def of(cls, link: DeskLink) -> Sender:
        return link.findChild(cls) or cls(link)

    def try_now(self) -> None:
        self.run(lambda outbox: None, at_once=True)

    def _look(self) -> None:
        if not self._queued:
            self.run(lambda outbox: None)

    def run(
        self,
        job: Callable[[Outbox], object],
        done: Callable[[FloorappError | None], object] = lambda error: None,
        *,
        at_once: bool = False,
    ) -> None:
        """Does a job on the outbox, and then a round of sending. `done` is given any failure."""
        settings = self._link.desk.settings
        if settings.mark or not (self._outbox or settings.part(Sending).is_on):
            return

        def work() -> tuple[list[Waiting], list[Sent]]:
            from floorapp.desk.outbox.outbox import Outbox  # slow to import

            self._queued = False
            self._outbox = self._outbox or Outbox(self._link.desk)
            job(self._outbox)
            return self._outbox.deliver(at_once=at_once), list(self._outbox.sent)

        def worked(found: tuple[list[Waiting], list[Sent]]) -> None:
            self.waiting, self.sent = found
            self.changed.emit()
            done(None)

        def failed(error: Exception) -> None:
            if not isinstance(error, FloorappError):
                raise error
            done(error)  # if it is the store that is away, the window says so already

        self._queued = True
        self._link.mail_worker.run(work, worked, failed, owner=self)
