"""Takes one request for 16,000 synthetic trades from the desk's data to a verified record.

    python tests/benchmarks/batch_case.py FOLDER [--quotes N]

The tape is written into FOLDER once, and imported into a desk that is thrown away.
"""

import argparse
import resource
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from decide_big_tape import tape
from processes import FLOORAPP, run
from synthetic_tape import DAY

from floorapp.cases.log import acts
from floorapp.cli.main import collect_seldom
from floorapp.desk.archive import verifying
from floorapp.desk.batches import exports, gathering
from floorapp.desk.batches.totals import open_questions
from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework, signing
from floorapp.market.clock import ManualClock
from floorapp.market.times import parse_time
from floorapp.records.vault import Cost

OFFICIAL, PASSPHRASE = "Official A", "a passphrase for this benchmark"


@contextmanager
def timed(name):
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    spent = f"{time.perf_counter() - wall:6.2f} s {time.process_time() - cpu:6.2f} s of CPU"
    print(f"{name:<26}{spent} {peak:6.0f} MB so far", flush=True)


def new_desk(folder):
    clock = ManualClock(parse_time(f"{DAY} 16:05"))
    desk = roster.set_up(folder / "desk", "PHLX", "Administrator", PASSPHRASE, clock, cost=Cost.QUICK)
    roster.enrol(desk, PASSPHRASE, OFFICIAL, PASSPHRASE)
    return desk


def one_firms_trades(files, folder):
    """The tape's trades as one firm's, on one exchange. It buys and sells by turns."""
    parties = "Firm A,Firm B,broker-dealer,market-maker", "Firm B,Firm A,market-maker,broker-dealer"
    rows = (line.split(",") for line in (files / "trades.csv").read_text().splitlines()[1:])
    lines = (",".join([*row[:2], "PHLX", *row[3:], parties[at % 2]]) for at, row in enumerate(rows))
    header = "time,series,exchange,price,size,buyer,seller,buyer_role,seller_role"
    (folder / "trades.csv").write_text("\n".join([header, *lines]))
    return folder / "trades.csv"


def stocked_desk(folder, files):
    desk = new_desk(folder)
    for path in (files / "quotes.csv", one_firms_trades(files, folder)):
        run([*FLOORAPP, "inspect", path], desk.folder)
    return desk


def work(desk):
    span = parse_time(f"{DAY} 09:30"), parse_time(f"{DAY} 16:00")
    scope = gathering.Scope("harmonized-2022", "PHLX", *span, desk.now(), firm="Firm A")
    with timed("find and gather evidence"):
        batch = gathering.gather(desk, scope)
    with timed("open and decide"):
        worked = casework.open_case(desk, OFFICIAL, batch.request, batch.tape)
    with timed("load it again"):
        worked = casework.load(desk, worked.number)
    with timed("an answer for them all"):
        worked = casework.record(desk, worked, OFFICIAL, acts.Answered("late_excused", "A benchmark."))
    waiting = tuple(index for question in open_questions(worked.rows) for index in question.trades)
    with timed(f"an answer for {len(waiting):,}"):
        worked = casework.record(desk, worked, OFFICIAL, acts.Answered("theoretical_price", "9", "", waiting))
    with timed("a note"):
        worked = casework.record(desk, worked, OFFICIAL, acts.Noted("Synthetic."))
    with timed("draft the record"):
        unsigned = signing.draft(desk, worked)
    with timed("sign"):
        key = signing.unlock(desk, desk.settings.official(OFFICIAL), PASSPHRASE)
        worked = signing.sign(desk, worked, unsigned, [key])
    with timed("export to Excel"):
        exports.changes_as_excel(worked)
    record = signing.record_of(desk, worked)
    with timed("verify"):
        verified = verifying.verify(record, [desk.settings.root.encode()])
    assert verified.valid, verified.problems
    print(f"{worked.ruling.sentence} The record is {len(record) / 1e6:.0f} MB.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--quotes", type=int, default=10_000_000)
    given = parser.parse_args()
    collect_seldom()
    files = tape(given.folder, given.quotes)
    with tempfile.TemporaryDirectory(dir=given.folder) as scratch, stocked_desk(Path(scratch), files) as desk:
        work(desk)


if __name__ == "__main__":
    main()
