"""The one place where Python's cycle collector is tuned."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_seldom() -> None:
    """A large case keeps a million objects, which Python's default of 700 would scan again and again."""
    gc.set_threshold(50_000, 10, 3)


def collect_by_hand(by_hand: bool) -> None:
    """The window must. Left to itself the collector runs on any thread, and a Qt item destroyed on a worker's
    thread can crash the program."""
    (gc.disable if by_hand else gc.enable)()


@contextmanager
def uncollected() -> Iterator[None]:
    """For work that keeps nearly all that it makes. It saves a long replay about a tenth of its time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def collect_if_due() -> None:
    due = [count > most for count, most in zip(gc.get_count(), gc.get_threshold(), strict=True)]
    if due[0]:
        gc.collect(2 if due[2] else 1 if due[1] else 0)
