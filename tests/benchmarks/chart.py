"""The cost of a panned frame with a million synthetic quotes, against one with 20,000.

Run as `python -m tests.benchmarks.chart`. Nine tenths of the quotes are in view. The two charts take turns,
and each frame is timed in processor time, so that other work on the machine falls on both alike.
"""

import os
import statistics
import sys
import time

from PySide6.QtWidgets import QApplication

from floorapp.market.times import MINUTE
from floorapp.ui.kit.chart import Chart
from floorapp.ui.kit.theme import apply_theme
from tests.ui.kit.scenes import TRADED, band, picture

FRAMES = 40
ALLOWED = 2


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication([])
    apply_theme(app, "light")
    charts = {count: Chart() for count in (20_000, 1_000_000)}
    costs = {count: [] for count in charts}
    for count, chart in charts.items():
        chart.resize(780, 380)
        chart.show_picture(picture(band("NBBO", count)))
        chart.show()
        chart.plot.look_at(TRADED - 9 * MINUTE, TRADED + 9 * MINUTE)
    app.processEvents()
    for _ in range(FRAMES):
        for count, chart in charts.items():
            began = time.process_time()
            chart.plot.pan(0.001)
            chart.plot.viewport().repaint()
            costs[count].append(time.process_time() - began)
    few, many = map(statistics.median, costs.values())
    print(f"20,000 quotes: {few * 1000:.1f} ms. 1,000,000: {many * 1000:.1f} ms. Ratio {many / few:.2f}.")
    return int(many > ALLOWED * few)


if __name__ == "__main__":
    sys.exit(main())
