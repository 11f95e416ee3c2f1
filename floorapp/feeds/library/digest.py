"""A file's SHA-256 and its count of lines, which can be carried on as the file grows."""

import hashlib
import io
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event
from typing import Any, TypeVar

import numpy as np

from floorapp.feeds.tabular.containers import Snapshot, failures

Result = TypeVar("Result")

_FEED = ord("\n")
_CHUNK = 4 << 20
_TRUSTED_FOR = 200  # times as long as it took to read from the file's start


@dataclass(frozen=True)
class Digest:
    """Of a file's first `size` bytes."""

    size: int = 0
    next_line: tuple[int, int] = (0, 1)  # the byte after the last line feed, and the number of that line
    state: Any = field(default_factory=hashlib.sha256)
    trusted_until: float = 0

    @property
    def sha256(self) -> str:
        return str(self.state.hexdigest())

    def carried_on(
        self, snapshot: Snapshot, size: int, stop: Callable[[], bool] = bool, *, counting: bool = True
    ) -> "Digest":
        """Without `counting` it is quicker, and `next_line` stays as it is."""
        state, at, (byte, line), began = self.state.copy(), self.size, self.next_line, time.monotonic()
        buffer = bytearray(min(_CHUNK, size - at))
        with failures(str(snapshot.path)), io.FileIO(snapshot.path) as file:
            file.seek(at)
            while at < size and not stop() and (count := file.readinto(memoryview(buffer)[: size - at])):
                state.update(memoryview(buffer)[:count])
                if feeds := counting and int(
                    np.count_nonzero(np.frombuffer(buffer, np.uint8, count) == _FEED)
                ):
                    byte, line = at + buffer.rfind(b"\n", 0, count) + 1, line + feeds
                at += count
        until = self.trusted_until if self.size else began + _TRUSTED_FOR * (time.monotonic() - began)
        return Digest(at, (byte, line), state, until)


@contextmanager
def meanwhile(work: Callable[[Callable[[], bool]], Result]) -> Iterator[Callable[[], Result]]:
    """Does the work on another thread. It is given a way to ask whether it should stop."""
    stop = Event()
    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit(work, stop.is_set).result
        finally:
            stop.set()
