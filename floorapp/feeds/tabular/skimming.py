"""Drops the lines of delimited text that are plainly of another subject, before any is parsed.

Arrow's reader copies every cell of every row, and a case needs nothing of most rows but their series.
The delimiters are held as one bit to a byte of text, since listing their places takes three times as long.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from floorapp.feeds.tabular.grid import Cells, Skim
from floorapp.feeds.tabular.lines import Lines, matches
from floorapp.feeds.tabular.threads import in_order

Places: TypeAlias = NDArray[np.int64]
Bits: TypeAlias = NDArray[np.uint8]

_FEED, _RETURN, _QUOTE = b'\n\r"'
_IN_A_WINDOW = 57  # bits of a 64-bit word that are left, wherever in a byte it starts
_LONGEST = 2048  # bytes; a longer line is kept, since all would wait while its cells were walked
_ENOUGH = 2 << 20  # bytes of kept lines to a block
_MOST_JOINED = 16  # stretches to a block, so that progress shows even where nothing is kept


def _bits(text: bytes, letter: int) -> Bits:
    """Padded with zeros, so that a whole word can be read at any place."""
    packed = [np.packbits(found, bitorder="little") for found in matches(text, letter)]
    return np.concatenate([*packed, np.zeros(16 - (len(text) + 7) // 8 % 8, np.uint8)])


def _within_quotes(text: bytes) -> Bits:
    """Each bit becomes the parity of the quotation marks so far: within its word, then across the words."""
    words = _bits(text, _QUOTE).view("<u8")
    for shift in (1, 2, 4, 8, 16, 32):
        words ^= words << shift
    words[1:] ^= -np.bitwise_xor.accumulate(words >> 63)[:-1]
    return words.view(np.uint8)


def _past_first(words: NDArray[Any]) -> Bits:
    """How many bits there are up to and including each word's lowest."""
    return np.bitwise_count(words ^ (words - 1))  # type: ignore[no-any-return]


def _marks_before(marks: Bits, places: Places) -> Places:
    words, at = marks.view("<u8"), places >> 6
    through = np.bitwise_count(words).cumsum(dtype=np.int64).take(at)
    return through - np.bitwise_count(words.take(at) >> (places & 63).view(np.uint64))  # type: ignore[no-any-return]


def _past(marks: Bits, places: Places, counts: set[int]) -> dict[int, Places]:
    """For each count, the place just after that many marks from each start. Every line must have them."""
    windows = np.ndarray(len(marks) - 7, "<u8", marks, strides=(1,))
    found, passed = {0: places}, 0
    while left := max(counts) - passed:
        seen = windows[places >> 3] >> (places & 7).view(np.uint64)
        if not (step := min(left, int(np.bitwise_count(seen).min()))):
            places = places + _IN_A_WINDOW * (seen == 0)
            continue
        for count in range(passed + 1, passed + step + 1):
            if count in counts or count == passed + step:
                found[count] = places + _past_first(seen)
            seen &= seen - 1
        passed += step
        places = found[passed]
    return found


def _cut(text: bytes, starts: Places, ends: Places) -> Cells:
    edges = np.zeros(2 * len(starts) + 1, np.int32)
    edges[1::2], edges[2::2] = starts, ends
    gaps_and_cells = pa.StringArray.from_buffers(2 * len(starts), pa.py_buffer(edges), pa.py_buffer(text))
    return gaps_and_cells.take(np.arange(1, len(edges), 2))


def _kept(delimiter: int, width: int, skim: Skim, lines: Lines) -> Lines:
    """A line of the wrong width is kept, for the reader to judge. So are all, if a quotation runs on."""
    numbers, text = lines
    feeds, marks, letters = _bits(text, _FEED), _bits(text, delimiter), np.frombuffer(text, np.uint8)
    if quotes := _QUOTE in text:
        within = _within_quotes(text)
        if (feeds & within).any():
            return lines
        marks &= ~within
    holding = np.flatnonzero(feeds != 0)
    if len(holding) != len(numbers):  # some are so short that two end in one byte of bits
        return lines
    ends = holding * 8 + _past_first(feeds.take(holding))
    starts, marks = np.append(0, ends[:-1]), feeds | marks
    keep = (np.diff(_marks_before(marks, ends), prepend=0) != width) | (ends - starts > _LONGEST)
    if keep.all():
        return lines
    regular = np.flatnonzero(~keep) if keep.any() else slice(None)
    past, cells = _past(marks, starts[regular], {*skim.columns, *(at + 1 for at in skim.columns)}), {}
    for at in skim.columns:
        first, last = past[at], past[at + 1] - 1
        if at == width - 1:
            last -= letters[last - 1] == _RETURN
        if quotes:
            enclosed = (letters[first] == _QUOTE) & (letters[last - 1] == _QUOTE)
            first, last = first + enclosed, last - enclosed
        cells[at] = _cut(text, first, last)
    keep[regular] = skim.keeps(cells)
    rows = np.flatnonzero(keep)
    kept = _cut(text, starts[rows], ends[rows]).buffers()[2]
    return numbers[rows], kept[: (ends[rows] - starts[rows]).sum()].to_pybytes()


def skimmed(stretches: Iterable[Lines], delimiter: str, width: int, skim: Skim) -> Iterator[Lines]:
    """What is kept of several stretches is joined, since each block costs something however small."""
    held: list[Lines] = []
    for lines in in_order(partial(_kept, ord(delimiter), width, skim), stretches):
        held.append(lines)
        if len(held) == _MOST_JOINED or sum(len(text) for _, text in held) >= _ENOUGH:
            yield _joined(held)
            held = []
    if held:
        yield _joined(held)


def _joined(held: list[Lines]) -> Lines:
    return np.concatenate([numbers for numbers, _ in held]), b"".join(text for _, text in held)
