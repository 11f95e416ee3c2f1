"""One process: a desk's 16,000 synthetic trades as one request, to a signed record. See batch_case.py."""

import resource
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from floorapp.cases.log import acts
from floorapp.desk.batches import gathering
from floorapp.desk.batches.totals import open_questions
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework, signing
from floorapp.garbage import collect_seldom
from floorapp.market.clock import ManualClock
from floorapp.market.times import parse_time


@contextmanager
def timed(name):
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    spent = f"{time.perf_counter() - wall:6.2f} s {time.process_time() - cpu:6.2f} s of CPU"
    print(f"{name:<26}{spent} {peak:6.0f} MB so far", flush=True)


def work(desk, day, official, passphrase):
    span = parse_time(f"{day} 09:30"), parse_time(f"{day} 16:00")
    scope = gathering.Scope("harmonized-2022", "PHLX", *span, desk.now(), firm="Firm A", unasked=True)
    with timed("find and gather evidence"):
        batch = gathering.gather(desk, scope)
    with timed("open and decide"):
        worked = batch.open_case(desk, official)
        del batch
    waiting = tuple(index for question in open_questions(worked.rows) for index in question.trades)
    with timed(f"an answer for {len(waiting):,}"):
        worked = casework.record(desk, worked, official, acts.Answered("theoretical_price", "9", "", waiting))
    with timed("draft the record"):
        unsigned = signing.draft(desk, worked)
    with timed("sign"):
        key = roster.unlock(desk, desk.settings.official(official), passphrase)
        worked = signing.sign(desk, worked, unsigned, [key])
        path = signing.file_record(desk, worked)
    print(f"{worked.ruling.sentence} The record is {path.stat().st_size / 1e6:.0f} MB.")


if __name__ == "__main__":
    collect_seldom()
    folder, day, *signer = sys.argv[1:]
    with Desk.open(Path(folder), ManualClock(parse_time(f"{day} 16:05"))) as opened:
        work(opened, day, *signer)
