"""How long the window keeps a key waiting while it imports a large tape and rules on 16,000 trades.

    python tests/benchmarks/batch_window.py FOLDER [--quotes N]

A timer asks for the window's thread every 10 ms, as a key would, and the longest wait is kept.
"""

import argparse
import resource
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path

from decide_big_tape import tape
from desks import OFFICIAL, PASSPHRASE, new_desk, one_firms_trades
from processes import judged
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from floorapp.cases.log import acts
from floorapp.desk.batches.totals import open_questions
from floorapp.desk.ruling import casework
from floorapp.garbage import collect_seldom
from floorapp.ui.kit.controls import write_input
from floorapp.ui.kit.theme import apply_theme
from floorapp.ui.kit.worker import Worker
from floorapp.ui.window import Window

LONGEST = []  # seconds, of each step


def waits(window, name, action):
    loop, stamps, quiet = QEventLoop(), [time.perf_counter()], 0

    def beat():
        nonlocal quiet
        stamps.append(time.perf_counter())
        busy = any(not worker.idle for worker in window.findChildren(Worker))
        quiet = 0 if busy else quiet + 1
        if quiet == 3:
            loop.quit()

    timer = QTimer(interval=10, timeout=beat)
    timer.start()
    action()
    loop.exec()
    timer.stop()
    gaps = sorted(later - earlier for earlier, later in pairwise(stamps))
    usual, longest = 1000 * gaps[len(gaps) // 2], 1000 * gaps[-1]
    LONGEST.append(gaps[-1])
    print(
        f"{name:<20}{stamps[-1] - stamps[0]:6.1f} s; a key waits {usual:5.0f} ms, at most {longest:5.0f} ms"
    )


def work(window, files, trades):
    waits(window, "show the page", lambda: window.show_page("Market"))
    page = window.page
    waits(window, "import", lambda: page.receive([files / "quotes.csv", trades]))
    waits(window, "screen", page.screening.screen_trades)
    page.request_many()
    page.host.top.firm.setText("Firm A")
    write_input(page.host.top.asker, "official")
    waits(window, "find the trades", page.host.top.submit)
    waits(window, "open the case", page.host.top.submit)
    view = window.page.view.trades.trades
    QTest.qWait(3000)  # as long as it takes to read the verdict
    waits(window, "sort", lambda: view.table.sort_by(8, descending=True))
    waits(window, "pick a trade", lambda: view.table.choose(9000))
    view.search.setText("aaa put")
    waits(window, "filter", view.search.returnPressed.emit)
    link, worked = window.link, window.page.in_hand.worked
    waiting = tuple(index for question in open_questions(worked.rows) for index in question.trades)
    answer = partial(
        casework.record, link.desk, worked, OFFICIAL, acts.Answered("theoretical_price", "9", "", waiting)
    )
    waits(window, "answer", lambda: link.run(answer, window.page.receive, case=worked.number))
    waits(window, "draft the record", lambda: QTest.keySequence(window, "Ctrl+S"))
    sheet = window.page.host.top
    next(one for one in sheet.findChildren(QLineEdit) if one.accessibleName() == "Passphrase").setText(
        PASSPHRASE
    )
    waits(window, "sign", sheet.submit)
    assert window.page.in_hand.worked.case.signed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--quotes", type=int, default=10_000_000)
    given = parser.parse_args()
    files = tape(given.folder, given.quotes)
    collect_seldom()
    apply_theme(QApplication([]), "light")
    with tempfile.TemporaryDirectory(dir=given.folder) as scratch:
        with new_desk(Path(scratch)) as desk:
            window = Window(desk.folder, desk.clock)
        window.show()
        window.activateWindow()
        work(window, files, one_firms_trades(files, Path(scratch)))
        window.close()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return judged([("the longest wait, in seconds", max(LONGEST[1:]), 0.1), ("MB", peak, 800)])


if __name__ == "__main__":
    sys.exit(main())
