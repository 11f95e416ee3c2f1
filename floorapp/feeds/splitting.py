"""Unquoted lines of equal width, cut into columns only as they are asked for.

Arrow's reader copies every cell of every row, and a case needs nothing of most rows but their series.
"""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Places: TypeAlias = NDArray[np.intp]

_FEED, _RETURN = b"\n\r"


class Split(Mapping[int, Any]):
    """The `wanted` columns as Arrow arrays, from each row's start and the mark after each of its cells."""

    def __init__(self, text: bytes, starts: Places, ends: Places, wanted: tuple[int, ...]) -> None:
        self._text, self._starts, self._ends, self._wanted = text, starts, ends, wanted

    def __iter__(self) -> Iterator[int]:
        return iter(self._wanted)

    def __len__(self) -> int:
        return len(self._wanted)

    def __getitem__(self, at: int) -> Any:
        edges = np.empty((len(self._starts), 2), np.int32)
        edges[:, 0], edges[:, 1] = self._ends[:, at - 1] + 1 if at else self._starts, self._ends[:, at]
        if at == self._ends.shape[1] - 1:
            edges[:, 1] -= np.frombuffer(self._text, np.uint8)[edges[:, 1] - 1] == _RETURN
        buffers = pa.py_buffer(edges), pa.py_buffer(self._text)
        cells_and_gaps = pa.StringArray.from_buffers(edges.size - 1, *buffers)
        return cells_and_gaps.take(np.arange(0, edges.size, 2))

    def take(self, rows: Places) -> "Split":
        return Split(self._text, self._starts[rows], self._ends[rows], self._wanted)


def split(text: bytes, count: int, delimiter: str, width: int, wanted: tuple[int, ...]) -> Split | None:
    """Nothing, unless each of the `count` lines has `width` cells and no quotation mark."""
    if b'"' in text:
        return None
    letters = np.frombuffer(text, np.uint8)
    marks = letters == ord(delimiter)
    marks |= letters == _FEED
    ends = np.flatnonzero(marks)
    if len(ends) != count * width or (letters[ends[width - 1 :: width]] != _FEED).any():
        return None
    return Split(text, np.append(0, ends[width - 1 : -1 : width] + 1), ends.reshape(count, width), wanted)
