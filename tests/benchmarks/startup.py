"""How soon the window is of use, against a bare PySide6 window with one pyqtgraph plot.

    xvfb-run -a python -m tests.benchmarks.startup

Whole processes, taken in turn, each timed until it has painted what is named. The least of the runs counts.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.desks import new_desk, open_case

RUNS = 9

BARE = """
import os
from PySide6.QtWidgets import QApplication
import pyqtgraph
app = QApplication([])
plot = pyqtgraph.PlotWidget()
plot.plot([1, 2, 3])
plot.resize(1366, 768)
plot.show()
while not plot.windowHandle().isExposed():
    app.processEvents()
plot.repaint()
os._exit(0)
"""

# The real entry point, with the event loop stopped once the condition holds.
FLOORAPP = """
import os, sys, time
from PySide6.QtWidgets import QApplication
def until_ready(app):
    (window,) = [one for one in app.topLevelWidgets() if one.windowTitle() == "Floorapp"]
    while not (window.windowHandle().isExposed() and {condition}):
        app.processEvents()
        time.sleep(0.002)
    window.repaint()
    os._exit(0)
QApplication.exec = until_ready
sys.argv = ["floorapp"]
from floorapp.cli.main import run
run()
"""


def seconds(code, home):
    environment = os.environ | {"FLOORAPP_HOME": str(home), "PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code], env=environment, check=True, timeout=60)
    return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as folder:
        empty, busy = Path(folder, "empty"), Path(folder, "busy")
        new_desk(empty).close()
        with new_desk(busy) as desk:
            open_case(desk, "1-phlx-bust")
        work = {
            "a bare window with one plot": (BARE, empty, None),
            "the desk, ready for typing": (
                FLOORAPP.format(condition="window.focusWidget() is window.page.ticket"),
                empty,
                1.5,
            ),
            "a stored case, drawn": (FLOORAPP.format(condition="window.page.strip.isVisible()"), busy, 2.5),
        }
        runs = [[seconds(code, home) for code, home, _ in work.values()] for _ in range(RUNS)]
    least = [min(column) for column in zip(*runs, strict=True)]
    for (name, (*_, target)), took in zip(work.items(), least, strict=True):
        print(
            f"{name:<30} {took:5.2f} s  {took / least[0]:4.2f} x"
            + (f"  (target {target} x)" if target else "")
        )


if __name__ == "__main__":
    main()
