"""Takes each step of each job with too little room to write: `python -m tests.harness.full_disk [FOLDER]`.

FOLDER must be on a small file system of its own, such as a tmpfs, which is then really filled. With no
folder, the system is told how large a file of this process may grow. Each step is tried with no room, then
with more and more, so that the disk fills at different points of it. It must be refused in plain words until
it succeeds, and harm nothing. Exits 1 on any fault.
"""

import os
import shutil
import signal
import sys
import tempfile
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path

from floorapp.errors import FloorappError
from tests.harness.work import JOBS

SMALL = 64 * 2**20
ROOMS = (0, *(4096 << power for power in range(13)))  # bytes


@contextmanager
def filled(folder, room):
    with (folder / "ballast").open("wb", buffering=0) as ballast, suppress(OSError):
        while True:
            ballast.write(bytes(65536))
    os.truncate(folder / "ballast", max(0, (folder / "ballast").stat().st_size - room))
    try:
        yield
    finally:
        (folder / "ballast").unlink()


@contextmanager
def limited(room):
    import resource  # not on Windows

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def run(job, folder, with_room):
    """Gives the refusals, and the faults."""
    job.prepare(folder)
    refusals, saved = [], []
    for name, step in job.steps(folder):
        for room in ROOMS:
            try:
                with with_room(room):
                    saved.append(step())
            except FloorappError as refusal:
                refusals.append(f"{name}: {refusal}")
            else:
                break
        else:
            return refusals, [f"{name} was refused with {room:,} bytes of room: {refusals[-1]}"]
    found = [f"{path} was left behind." for path in folder.rglob("*partial*")]
    if not refusals:
        found.append("Every step claimed to succeed with no room.")
    return refusals, found + job.faults(folder, saved)


def main(place=None):
    if place and shutil.disk_usage(place).total > SMALL:
        sys.exit(f"{place} is on a file system of over {SMALL >> 20} MB, which this will not fill.")
    faults = []
    for name, kind in JOBS.items():
        with tempfile.TemporaryDirectory(dir=place) as scratch, closing(kind()) as job:
            with_room = partial(filled, Path(scratch)) if place else limited
            refusals, found = run(job, Path(scratch, "desk"), with_room)
        print(f"{name}: refused {len(refusals)} times.", *dict.fromkeys(refusals), sep="\n  ")
        faults += [f"{name}: {fault}" for fault in found]
    print(f"{len(faults)} faults.", *faults, sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
