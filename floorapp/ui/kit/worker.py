"""One long-lived thread for slow work, whose results come back on the window's thread."""

import queue
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal
from shiboken6 import isValid

_Result = TypeVar("_Result")


class Cancelled(Exception):
    """Ends a job that was told to stop. It reaches `failed` like any other exception."""


class Task:
    """A job's handle. The window may cancel it, and the job reports through it."""

    def __init__(self, tell: Callable[[tuple[object, ...]], None]) -> None:
        self._tell = tell
        self._stop = threading.Event()

    def cancel(self) -> None:
        self._stop.set()

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set()

    def report(self, *progress: object) -> None:
        """Hands its arguments to the `progress` callback, or raises `Cancelled`."""
        if self.cancelled:
            raise Cancelled("Cancelled.")
        self._tell(progress)


class Worker(QObject):
    """Runs jobs one at a time, in order.

    A callback is dropped if its `owner`, or the widget whose method it is, has been deleted.
    With no `failed`, a job's exception is raised on the window's thread.
    """

    _posted = Signal(object)

    def __init__(self, name: str = "worker", parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._open: dict[Task, bool] = {}  # whether each may be cut short by a shutdown
        self._closed = False
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._thread = threading.Thread(target=_serve, args=(self._jobs,), name=name, daemon=True)
        self._thread.start()

    @property
    def idle(self) -> bool:
        return not self._open

    def run(
        self,
        job: Callable[[], _Result],
        done: Callable[[_Result], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
        *,
        owner: QObject | None = None,
    ) -> Task:
        task = self.run_task(lambda _: job(), done, failed, owner=owner)
        self._open[task] = False
        return task

    def run_task(
        self,
        job: Callable[[Task], _Result],
        done: Callable[[_Result], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
        progress: Callable[..., object] | None = None,
        *,
        owner: QObject | None = None,
    ) -> Task:
        """For a long job, which calls `task.report(...)` now and then."""
        if self._closed:
            raise RuntimeError("The worker has been shut down")
        task = Task(lambda told: self._post(lambda: _call(progress, told, owner)))

        def work() -> None:
            callback: Callable[[Any], object] | None
            outcome: object
            try:
                if task.cancelled:
                    raise Cancelled("Cancelled.")
                callback, outcome = done, job(task)
            except Exception as error:
                callback, outcome = failed or _raise, error
            self._post(lambda: self._end(task, callback, outcome, owner))

        self._open[task] = True
        self._jobs.put(work)
        return task

    def wait(self, seconds: float = 30) -> bool:
        """Blocks until every job and callback has run, with those that they start. False if time ran out."""
        end = time.monotonic() + seconds
        while not self.idle and time.monotonic() < end:
            time.sleep(0.002)
            QCoreApplication.sendPostedEvents(None, QEvent.Type.MetaCall)
        return self.idle

    def shutdown(self) -> None:
        """Cancels the long jobs, and finishes the others so that no act is lost. No callback follows."""
        self._closed = True
        for task, may_stop in self._open.items():
            if may_stop:
                task.cancel()
        self._jobs.put(None)
        self._thread.join()
        self._open.clear()

    def _post(self, call: Callable[[], None]) -> None:
        if isValid(self):
            self._posted.emit(call)

    def _deliver(self, call: Callable[[], None]) -> None:
        if not self._closed:
            call()

    def _end(
        self, task: Task, callback: Callable[[Any], object] | None, outcome: object, owner: QObject | None
    ) -> None:
        del self._open[task]
        _call(callback, (outcome,), owner)


def every(owner: QObject, milliseconds: int, action: Callable[[], object]) -> QTimer:
    timer = QTimer(owner, interval=milliseconds)
    timer.timeout.connect(action)
    timer.start()
    return timer


def _serve(jobs: queue.SimpleQueue[Callable[[], None] | None]) -> None:
    while job := jobs.get():
        job()
        del job  # or its widgets would be kept until the next job, and then freed on this thread


def _call(callback: Callable[..., object] | None, given: tuple[object, ...], owner: QObject | None) -> None:
    owners = (owner, getattr(callback, "__self__", None))
    if callback and all(isValid(one) for one in owners if isinstance(one, QObject)):
        callback(*given)


def _raise(error: Exception) -> None:
    if not isinstance(error, Cancelled):
        raise error
