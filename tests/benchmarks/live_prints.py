"""How long a print takes from a watched FIX log to the queue, at 5,000 synthetic rows a second.

    python tests/benchmarks/live_prints.py FOLDER [--quotes N] [--seconds N] [--prints N]

The desk holds the day's tape. Another process then appends quotes to one file and `--prints` fills a second
to another, 5,000 rows in all. Once a second, one fill is far from its market.
"""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from decide_big_tape import tape
from desks import stocked_desk
from processes import judged
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication
from synthetic_tape import DAY, SERIES

from floorapp.garbage import collect_seldom
from floorapp.ui.kit.theme import apply_theme
from floorapp.ui.market.watching import Watching
from floorapp.ui.window import Window

ROWS = 5000  # a second
WRITES = 20  # a second
WARM_UP = 5  # seconds in which the window first reads the day's last quotes
VENUES = ["AMEX", "ARCA", "BOX", "CBOE", "ISE", "PHLX"]


def fill(number, stamp, series, price, size):
    body = f"35=8|49=PHLX|56=DESK|17=E{number}|150=F|54=2|55={series}|31={price}|32={size}|60={stamp}|76=A|"
    text = f"8=FIX.4.4|9={len(body)}|{body}".replace("|", "\x01")
    return f"{text}10={sum(text.encode()) % 256:03d}\x01\n"


def write(folder, seconds, prints):
    """Says when it wrote each wrong price. That fill's size is 1,000 more than its second."""
    draw, began, number = random.Random(15), time.monotonic(), 0
    with (folder / "quotes.csv").open("a") as quotes, (folder / "fix.log").open("a") as log:
        for turn in range(seconds * WRITES):
            time.sleep(max(0, began + turn / WRITES - time.monotonic()))
            second = 1 + turn / WRITES
            clock = f"{second // 60:02.0f}:{second % 60:06.3f}"
            quotes.writelines(
                f"{DAY} 16:{clock},{draw.choice(SERIES)},{draw.choice(VENUES)},5,5.{draw.randint(1, 2)}\n"
                for _ in range((ROWS - prints) // WRITES)
            )
            fills = [("5.05", 1)] * (prints // WRITES) + [("1.00", 1000 + turn // WRITES)] * (
                turn % WRITES == 7
            )
            for price, size in fills:
                stamp, number = f"{DAY.replace('-', '')}-21:{clock}", number + 1
                log.write(fill(number, stamp, draw.choice(SERIES), price, size))
            quotes.flush()
            log.flush()
            if turn % WRITES == 7:
                print(1000 + turn // WRITES, time.time())


def spin(seconds, until=lambda: False):
    loop, end = QEventLoop(), time.monotonic() + seconds
    timer = QTimer(interval=50, timeout=lambda: (until() or time.monotonic() > end) and loop.quit())
    timer.start()
    loop.exec()


def watch(window, folder, given):
    opening = (f"{DAY} 16:00:00,{series},{name},5.00,5.10\n" for series in SERIES for name in VENUES)
    (folder / "quotes.csv").write_text("time,series,exchange,bid,ask\n" + "".join(opening))
    (folder / "fix.log").write_text(fill(0, f"{DAY.replace('-', '')}-21:00:00.500", SERIES[0], "5.05", 1))
    watching, queued = window.findChild(Watching), {}

    def note():
        for each in (each for alert in watching.alerts for each in alert.flagged):
            queued.setdefault(each.trade.size, time.time())

    watching.changed.connect(note)
    window.link.prefer(watched_folder=str(folder))
    spin(WARM_UP)
    window.link.live_worker.wait(300)
    command = [
        sys.executable,
        __file__,
        folder,
        "--write",
        f"--seconds={given.seconds}",
        f"--prints={given.prints}",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as writer:
        spin(given.seconds + 60, lambda: writer.poll() is not None)
        written = {int(size): float(when) for size, when in map(str.split, writer.stdout)}
    spin(120, lambda: queued.keys() >= written.keys())
    assert queued.keys() == written.keys(), "the queue does not hold just the wrong prices"
    return sorted(queued[size] - when for size, when in written.items())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--quotes", type=int, default=10_000_000)
    parser.add_argument("--seconds", type=int, default=40)
    parser.add_argument("--prints", type=int, default=100)
    parser.add_argument("--write", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.write:
        return write(given.folder, given.seconds, given.prints)
    files = tape(given.folder, given.quotes)
    collect_seldom()
    apply_theme(QApplication([]), "light")
    with tempfile.TemporaryDirectory(dir=given.folder) as scratch:
        with stocked_desk(Path(scratch), files) as desk:
            window = Window(desk.folder, desk.clock)
        window.show()
        (folder := Path(scratch, "live")).mkdir()
        waits = watch(window, folder, given)
        window.close()
    print(f"{len(waits)} wrong prices reached the queue, half of them within {median(waits):.2f} s")
    return judged([("the longest wait, in seconds", waits[-1], 1.0)])


if __name__ == "__main__":
    sys.exit(main())
