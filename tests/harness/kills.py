"""Kills a working process at random moments: `python -m tests.harness.kills [COUNT] [--seed N]`.

The process opens cases, acts on them, signs and files. Most of its time goes on drawing PDFs, so every
other kill is aimed at a write to the store. After each, no acknowledged act may be lost, and the audit
must pass. The next process carries on at the same desk. Exits 1 on any fault.
"""

import argparse
import multiprocessing
import random
import shutil
import sys
import tempfile
import time
from collections import Counter
from contextlib import contextmanager, suppress
from pathlib import Path

from tests.desks import new_desk
from tests.harness.work import faults, last_act, open_desk, steps

KILLS_TO_A_DESK = 4  # each audit checks every record again, so a desk is kept small
PATIENCE = 120
# A fork inherits the imports, which would otherwise take most of the time. Only on Linux is it safe.
PROCESSES = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


def work(folder, tell, cases=1000):
    with open_desk(folder) as desk:
        writing = desk.store.database.writing

        @contextmanager
        def announced():
            tell(("writing", None))
            with writing() as connection:
                yield connection
            tell(("written", None))

        desk.store.database.writing = announced
        for _ in range(cases):
            worked = None
            for name, step in steps(desk).items():
                tell(("step", name))
                worked = step(worked)
                tell(("saved", last_act(worked)))


def measure(folder):
    """How long a case takes on this machine, and how long each of its writes."""
    work(folder, lambda _: None, cases=1)
    times = []
    work(folder, lambda message: times.append((message[0], time.perf_counter())), cases=1)
    began, ended = ([at for kind, at in times if kind == wanted] for wanted in ("writing", "written"))
    return times[-1][1] - times[0][1], [end - start for start, end in zip(began, ended, strict=True)]


def kill_once(folder, writes, delay):
    """Kills `delay` seconds after that many writes have begun. Gives all that the process had said."""
    receiver, sender = PROCESSES.Pipe(duplex=False)
    process = PROCESSES.Process(target=work, args=(folder, sender.send))
    process.start()
    sender.close()
    said = []
    try:
        while not said or sum(kind == "writing" for kind, _ in said) < writes:
            if not receiver.poll(PATIENCE):
                raise TimeoutError("the process is stuck")
            said.append(receiver.recv())
        time.sleep(delay)
        if not process.is_alive():
            raise RuntimeError("the process failed by itself")
    finally:
        process.kill()
        process.join()
    with receiver, suppress(EOFError, OSError):
        while True:
            said.append(receiver.recv())
    return said


def run(scratch, count, seed):
    chance, landed, found, acts = random.Random(seed), Counter(), [], 0
    new_desk(scratch / "empty").close()
    case_time, write_times = measure(shutil.copytree(scratch / "empty", scratch / "measured"))
    for number in range(count):
        if number % KILLS_TO_A_DESK == 0:
            folder, acknowledged = shutil.copytree(scratch / "empty", scratch / str(number)), set()
        if number % 2:
            write = chance.randrange(len(write_times))
            said = kill_once(folder, write + 1, chance.uniform(0, 1.2 * write_times[write]))
        else:
            said = kill_once(folder, 0, chance.uniform(0, 1.2 * case_time))
        saved = {entry for kind, entry in said if kind == "saved"}
        acknowledged, acts = acknowledged | saved, acts + len(saved)
        step = [name for kind, name in said if kind == "step"][-1]
        landed[step + (", inside a write" if said[-1][0] == "writing" else "")] += 1
        found += [f"Kill {number + 1}: {fault}" for fault in faults(folder, acknowledged)]
    for moment, times in sorted(landed.items()):
        print(f"{times:5}  {moment}")
    print(f"{count} kills with seed {seed}: {acts} acts acknowledged, {len(found)} faults.", *found, sep="\n")
    return int(bool(found))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        return run(Path(scratch), arguments.count, arguments.seed)


if __name__ == "__main__":
    sys.exit(main())
