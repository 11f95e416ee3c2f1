"""Memory over a simulated eight-hour day of 200 cases, each typed, ruled, signed and announced by keyboard.

    python -m tests.benchmarks.long_day [CASES]

It reads the resident size from /proc, so it runs on Linux.
"""

import os
import sys
import tempfile
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from floorapp.market.times import HOUR
from floorapp.shipped import resource
from floorapp.ui.kit.theme import apply_theme
from floorapp.ui.window import Window
from tests.desks import new_desk, passphrase
from tests.ui.driving import fill, key, settle

WARM_UP = 20


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def rule_on_one(window, number):
    key(window, "Ctrl+N")
    time = f"10:{12 + number % 4}:{number % 60:02d}"
    fill(
        window,
        {"Ticket": f"Firm B customer sold {number} XYZ Jul 25 calls at 1.10 {time} to specialist Firm A"},
    )
    key(window, "Ctrl+I")
    fill(window, {"Asked at (ET)": "10:16:10", "Reason for the correction": "The phone log"})
    for keys in ("Return", "Ctrl+R", "Return", "Ctrl+S"):
        key(window, keys)
    for name in ("Official A", "Official B"):
        fill(window, {"Signer": name, "Passphrase": passphrase(name)})
        key(window, "Return")
    for keys in ("Return", "Ctrl+T", "Return"):
        key(window, keys)
    assert window.page.in_hand.worked.case.timeline.ruling_announced


def main(cases):
    qInstallMessageHandler(lambda *_: None)
    apply_theme(QApplication([]), "light")
    with tempfile.TemporaryDirectory() as folder:
        with new_desk(Path(folder), now="2004-06-08 10:16:15") as desk:
            for path in resource("samples").glob("1-*.gz"):
                desk.library.add(path)
        window = Window(Path(folder), desk.clock)
        window.show()
        window.activateWindow()
        settle(window)
        sizes = []
        for number in range(1, cases + 1):
            rule_on_one(window, number)
            window.clock.advance(8 * HOUR // 200)
            sizes.append(resident_megabytes())
            if number % WARM_UP == 0:
                print(f"after {number:>3} cases: {sizes[-1]:.0f} MB", flush=True)
        window.close()
    print(f"growth after the first {WARM_UP}: {sizes[-1] / sizes[WARM_UP - 1] - 1:.1%} (target: under 20%)")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
