import threading

import pytest
from PySide6.QtCore import QObject
from shiboken6 import delete

from floorapp.ui.kit.worker import Cancelled, Worker


@pytest.fixture
def worker(qapp):
    made = Worker()
    yield made
    made.shutdown()


def test_a_job_runs_elsewhere_and_its_callback_here(worker):
    seen = []
    worker.run(threading.get_ident, lambda there: seen.extend((there, threading.get_ident())))
    assert worker.wait()
    assert seen[0] != seen[1] == threading.get_ident()


def test_a_failure_is_handed_over_and_the_next_job_still_runs(worker):
    seen = []
    worker.run(lambda: 1 / 0, seen.append, lambda error: seen.append(type(error)))
    worker.run(lambda: 2**63, seen.append)
    worker.wait()
    assert seen == [ZeroDivisionError, 2**63]


def test_a_callback_is_dropped_when_its_owner_has_gone(worker):
    seen, owner = [], QObject()
    worker.run(int, seen.append, owner=owner)
    delete(owner)
    assert worker.wait()
    assert seen == []


def test_a_long_job_reports_until_it_is_cancelled(worker):
    seen, heard = [], threading.Event()

    def job(task):
        task.report(1, 2)
        heard.wait(5)
        task.report(2, 2)

    def progress(*told):
        seen.append(told)
        task.cancel()
        heard.set()

    task = worker.run_task(job, seen.append, lambda error: seen.append(type(error)), progress)
    worker.wait()
    assert seen == [(1, 2), Cancelled]


def test_shutting_down_finishes_the_acts_that_wait(worker):
    written = []
    for _ in range(20):
        worker.run(lambda: written.append(1))
    worker.shutdown()
    assert len(written) == 20
