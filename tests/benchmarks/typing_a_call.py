"""From a key to the verdict on the screen, in the real window, on an imported synthetic tape.

    python -m tests.benchmarks.typing_a_call FOLDER [QUOTES] [CALLS]

The tape is written and imported into FOLDER once. Each call is about another trade, and is typed key by key.
The first is left out of the figures and shown apart: it loads the libraries.
On a busy machine, set BUSY=1 to count the processor's time, over all threads, in place of the clock's.
"""

import csv
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QEventLoop, Qt, qInstallMessageHandler
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from floorapp.market.clock import ManualClock
from floorapp.market.series import parse_series
from floorapp.market.times import parse_time, wall_time, whole_second
from floorapp.ui.kit.theme import apply_theme
from floorapp.ui.window import Window
from tests.desks import new_desk
from tests.ui.driving import key, settle

NOW = "2025-03-04 16:01:00"
TARGET = 100  # milliseconds
CLOCK = time.process_time if os.environ.get("BUSY") else time.perf_counter


def desk_on_a_tape(folder, quotes):
    tape, home = folder / str(quotes), folder / f"desk-{quotes}"
    if not (tape / "second.toml").exists():
        subprocess.run(
            [sys.executable, Path(__file__).with_name("synthetic_tape.py"), tape, str(quotes)], check=True
        )
    if not home.exists():
        with new_desk(home, now=NOW) as desk:
            for name in ("quotes.csv", "trades.csv"):
                desk.library.add(tape / name)
    return tape, home


def calls(tape, count):
    with (tape / "trades.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows[100 :: len(rows) // count][:count]:
        series, when = parse_series(row["series"]), wall_time(whole_second(parse_time(row["time"])))
        spoken = (
            f"{series.root} {series.expiry:%b} {series.strike:f} {'calls' if series.right == 'C' else 'puts'}"
        )
        yield f"mm bought {row['size']} {spoken} at {row['price']} {when} from mm"


def typed(window, line):
    """The milliseconds from each key until the sheet is painted with what follows from it."""
    key(window, "Ctrl+N")
    sheet, loop, times = window.page.host.top, QEventLoop(), []
    sheet.heard_changed.connect(loop.quit)
    for letter in line:
        start = CLOCK()
        QTest.sendKeyEvent(
            QTest.KeyAction.Click, sheet.line, Qt.Key.Key_unknown, letter, Qt.KeyboardModifier.NoModifier
        )
        while sheet.heard is None or sheet.heard.typed is not sheet.typed:
            loop.exec()
        QApplication.processEvents()
        times.append((1000 * (CLOCK() - start), sheet.heard.so_far is not None))
    assert sheet.heard.picked, line
    assert sheet.verdict.tiles.figure("Theoretical Price") != "—", line
    key(window, "Esc")
    return times


def main(folder, quotes=10_000_000, count=21):
    qInstallMessageHandler(lambda *_: None)
    apply_theme(QApplication([]), "light")
    tape, home = desk_on_a_tape(folder, quotes)
    window = Window(home, ManualClock(parse_time(NOW)))
    window.show()
    window.activateWindow()
    settle(window)
    first, *rest = (typed(window, line) for line in calls(tape, count))
    figures = {
        "every key": [span for call in rest for span, _ in call],
        "keys with a verdict": [span for call in rest for span, decided in call if decided],
        "the key of a first verdict": [next(span for span, decided in call if decided) for call in rest],
    }
    print(f"{quotes:,} quotes. The slowest key of the first call: {max(first)[0]:.0f} ms.")
    for name, spans in figures.items():
        high = statistics.quantiles(spans, n=20, method="inclusive")[-1]
        said = f"median {statistics.median(spans):4.0f} ms   95% {high:4.0f} ms   worst {max(spans):4.0f} ms"
        print(f"{name:<28}{len(spans):>6}   {said}")
    window.close()
    return statistics.quantiles(figures["the key of a first verdict"], n=20, method="inclusive")[-1] > TARGET


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), *map(int, sys.argv[2:])))
