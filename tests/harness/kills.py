"""Kills a working process at random moments: `python -m tests.harness.kills [COUNT] [--seed N]`.

The kills are shared between the jobs in `work.py`. Most of a job's time goes on drawing and reading, so two
kills in three are aimed: they fall within a millisecond or two of a statement that writes, or of a file being
written, renamed or removed. After each, nothing acknowledged may be lost. Exits 1 on any fault.
"""

import argparse
import multiprocessing
import os
import random
import shutil
import sys
import tempfile
import time
import traceback
from collections import Counter
from contextlib import closing, suppress
from functools import lru_cache
from pathlib import Path

from sqlalchemy import Engine, event

from floorapp.desk.admin import auditing
from floorapp.desk.ruling import signing
from tests.harness.work import JOBS

PATIENCE = 120
AIM = 0.002  # seconds
WRITES = ("INSERT", "DELETE", "UPDATE", "ALTER", "DROP", "CREATE", "COMMIT", "PRAGMA wal_checkpoint")
# A fork inherits the imports and caches, which would take most of the time. Only on Linux is it safe.
PROCESSES = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


def work(job, folder, pipe, stop_at):
    """Tells each step and what it saved. At its write number `stop_at`, it waits to be told to go on."""
    writes = 0

    def writing(what):
        nonlocal writes
        writes += 1
        if writes == stop_at:
            pipe.send(("aimed", what))
            pipe.recv()

    @event.listens_for(Engine, "before_cursor_execute")
    def on_statement(connection, cursor, statement, *_):
        if statement.startswith(WRITES):
            writing("a commit" if statement == "COMMIT" else "a statement")

    def on_event(name, arguments):
        if name in ("os.rename", "os.remove") or (
            name == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        ):
            writing("a file")

    sys.addaudithook(on_event)
    pipe.send(("begun", None))
    began = time.perf_counter()
    for _, step in job.steps(folder):
        pipe.send(("saved", step()))
    pipe.send(("done", (writes, time.perf_counter() - began)))


def run_once(job, folder, stop_at=0, delay=None):
    """Kills `delay` seconds after that write, or after the start. Gives all that the process had said."""
    ours, theirs = PROCESSES.Pipe()
    process = PROCESSES.Process(target=work, args=(job, folder, theirs, stop_at))
    process.start()
    theirs.close()
    said, until = [], {"done", "aimed" if stop_at else "begun" if delay is not None else "done"}
    try:
        while not said or said[-1][0] not in until:
            if not ours.poll(PATIENCE):
                raise TimeoutError("the process is stuck")
            said.append(ours.recv())
        if said[-1][0] == "aimed":
            ours.send("go on")
        if delay:
            time.sleep(delay)
    finally:
        process.kill()
        process.join()
    if process.exitcode == 1:
        raise RuntimeError("the process failed by itself")
    with ours, suppress(EOFError, OSError):
        while True:
            said.append(ours.recv())
    return said


def remember_what_only_reads():
    """Each run would draw the same PDF, and each audit would verify the same prepared records."""
    verify, draft, drafts = lru_cache(16)(auditing.verify), signing.draft, {}

    def drafted(desk, worked):
        state = desk.settings.root, worked.entries[-1].hash
        return drafts.get(state) or drafts.setdefault(state, draft(desk, worked))

    auditing.verify, signing.draft = lambda pdf, roots: verify(pdf, tuple(roots)), drafted


def judge(job, folder, saved):
    try:
        return job.faults(folder, saved)
    except Exception:
        return [traceback.format_exc()]


def kill(job, scratch, count, chance):
    """Gives where the kills fell, how many acts were acknowledged, and the faults."""
    job.prepare(prepared := scratch / "prepared")

    def fresh():
        job.reset()
        shutil.rmtree(scratch / "desk", ignore_errors=True)
        return shutil.copytree(prepared, scratch / "desk")

    folder = fresh()
    found = judge(job, folder, [step() for _, step in job.steps(folder)])  # which also warms this process
    writes, seconds = dict(run_once(job, fresh()))["done"]
    fell, acts = Counter(), 0
    while fell.total() < count:
        if chance.random() < 2 / 3:
            said = run_once(
                job, fresh(), chance.randint(1, writes), chance.choice((0, 0.1, 1)) * chance.uniform(0, AIM)
            )
        else:
            said = run_once(job, fresh(), 0, chance.uniform(0, seconds))
        if "done" not in dict(said):  # otherwise it came too late, and is not counted
            saved = [what for kind, what in said if kind == "saved"]
            fell[dict(said).get("aimed", "any moment")] += 1
            acts += len(saved)
            found += judge(job, folder, saved)
    return fell, acts, found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=2000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--job", action="append", choices=JOBS)
    arguments = parser.parse_args()
    remember_what_only_reads()
    names, chance, acts, faults = arguments.job or list(JOBS), random.Random(arguments.seed), 0, []
    for at, name in enumerate(names):
        with tempfile.TemporaryDirectory() as scratch, closing(JOBS[name]()) as job:
            tempfile.tempdir = scratch  # what a killed process leaves there goes with it
            count = len(range(at, arguments.count, len(names)))
            fell, saved, found = kill(job, Path(scratch), count, chance)
            tempfile.tempdir = None
        acts, faults = acts + saved, faults + [f"{name}: {fault}" for fault in found]
        print(
            f"{name}: {count} kills;",
            ", ".join(f"{n} at {what}" for what, n in sorted(fell.items())),
            flush=True,
        )
    print(
        f"{arguments.count} kills with seed {arguments.seed}: {acts} acts acknowledged, {len(faults)} faults."
    )
    print(*faults, sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
