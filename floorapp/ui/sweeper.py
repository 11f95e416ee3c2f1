"""Collects Python's cyclic garbage on the window's thread alone.

Left to itself the collector runs on whichever thread is allocating, and a Qt item destroyed on a worker's
thread can crash the program.
"""

import gc

from PySide6.QtCore import QTimer

_EVERY_MS = 1000
_THRESHOLDS = (10_000, 5, 3)  # new objects, then sweeps of each generation before the next is swept too


class Sweeper(QTimer):
    def begin(self) -> None:
        gc.disable()
        self.timeout.connect(self._sweep)
        self.start(_EVERY_MS)

    def end(self) -> None:
        self.stop()
        gc.enable()

    def _sweep(self) -> None:
        due = [count > most for count, most in zip(gc.get_count(), _THRESHOLDS, strict=True)]
        if due[0]:
            gc.collect(2 if due[2] else 1 if due[1] else 0)
