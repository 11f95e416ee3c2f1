"""Takes each step of a case with no room to write: `python -m tests.harness.full_disk [FOLDER]`.

FOLDER must be on a small file system of its own, such as a tmpfs, which is then really filled. With no
folder, the system is told to let no file of this process grow. Each step must be refused in plain words,
and succeed once there is room. Exits 1 on any fault.
"""

import shutil
import signal
import sys
import tempfile
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from floorapp.desk.admin.backups import back_up
from floorapp.errors import Refused
from tests.desks import new_desk
from tests.harness.work import faults, last_act, open_desk, steps

SMALL = 64 * 2**20


@contextmanager
def filled(folder):
    with (folder / "ballast").open("wb", buffering=0) as ballast, suppress(OSError):
        while True:
            ballast.write(bytes(4096))
    try:
        yield
    finally:
        (folder / "ballast").unlink()


@contextmanager
def limited():
    import resource  # not on Windows

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def run(scratch, no_room):
    folder, acknowledged, found, worked = scratch / "desk", set(), [], None
    new_desk(folder).close()
    with open_desk(folder) as desk:

        def backing_up(worked):
            back_up(folder, desk.store, scratch / "backup.zip")
            return worked

        for name, step in (steps(desk) | {"backing up": backing_up}).items():
            before = desk.store.cursor()
            try:
                with no_room():
                    step(worked)
            except Refused as refusal:
                print(f"{name}: {refusal}")
            else:
                return [f"{name} claimed to succeed with no room."]
            if desk.store.cursor() != before:
                found.append(f"{name} was refused, and yet saved.")
            worked = step(worked)
            acknowledged.add(last_act(worked))
    found += [f"{path} was left behind." for path in scratch.rglob("*partial*")]
    return found + faults(folder, acknowledged)


def main(place=None):
    if place and shutil.disk_usage(place).total > SMALL:
        sys.exit(f"{place} is on a file system of over {SMALL >> 20} MB, which this will not fill.")
    with tempfile.TemporaryDirectory(dir=place) as scratch:
        found = run(Path(scratch), partial(filled, Path(scratch)) if place else limited)
    print(f"{len(found)} faults.", *found, sep="\n")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
