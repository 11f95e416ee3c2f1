"""A table of cells under a header, from whatever kind of file, a block of rows at a time."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from floorapp.feeds.layout import BadRow

Cells: TypeAlias = Any  # an Arrow array
Numbered: TypeAlias = tuple[int, list[str]]  # a row's line, and its cells

JOINER = "\x1f"
HEADER_WITHIN = 100  # lines

_INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a\0"
_TOTALS = ("total", "totals", "total:", "grand total")
_FIGURE = re.compile(r"[-+$]?[.,]?\d[\d.,:/ -]*(?:[TZ][\d:.+Z-]*)?")


class NotMarketData(Exception):
    """A sheet or a zip's file holds no table. That is an error only if nothing beside it does."""


@dataclass(frozen=True, slots=True)
class Skim:
    """Tells from a few columns which rows may be wanted. A grid may leave out the others, but need not."""

    columns: tuple[int, ...]
    keeps: Callable[[Mapping[int, Cells]], NDArray[np.bool_]]


@dataclass(frozen=True, slots=True)
class Needs:
    """The columns to be read. A row may stop after `least` cells; from `tail` on, its cells are joined."""

    columns: tuple[int, ...]
    least: int = 0
    tail: int | None = None
    skim: Skim | None = None
    since: tuple[int, int] = (0, 1)  # the byte and the line at which a resumable grid takes up its rows


@dataclass
class Block:
    columns: Mapping[int, Cells]
    lines: NDArray[np.int64]
    misshapen: dict[int, str] = field(default_factory=dict)  # by position, what is wrong with a whole row
    bad: list[BadRow] = field(default_factory=list)  # rows that gave no cells
    notes: list[str] = field(default_factory=list)
    # The same rows the slow way, which passes over comments and the like, should any of them prove bad.
    again: Callable[[], "Block"] | None = None

    def take(self, rows: NDArray[np.intp]) -> "Block":
        """Of a block with no misshapen row."""
        columns = {at: cells.take(rows) for at, cells in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[rows])


Blocks: TypeAlias = Callable[[Needs], Iterator[Callable[[], Block]]]


@dataclass(frozen=True)
class Grid:
    """`blocks` yields work to be done, so that several threads can share it."""

    name: str
    header: list[str]
    blocks: Blocks
    container: str = ""  # what to call the file, where it is not plain text
    semicolons: bool = False
    not_utf8: Callable[[], bool] = bool  # known once it has been read
    resumable: bool = False


def clean(text: str) -> str:
    """Without the space around it, or the marks by which a spreadsheet keeps a cell as text."""
    text = unicodedata.normalize("NFC", text).strip().strip(_INVISIBLE).strip()
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    return "" if text in ("NULL", "null", "\\N") else text.removeprefix("'")


def heading_key(heading: str) -> str:
    """`Bid Size`, `bid_size` and `BIDSIZE` are one heading."""
    return re.sub(r"[^a-z0-9]", "", heading.lower())


def trimmed(cells: Iterable[str]) -> list[str]:
    found = [clean(cell) for cell in cells]
    while found and not found[-1]:
        found.pop()
    return found


def header_score(cells: Sequence[str], known: frozenset[str]) -> tuple[int, int]:
    """How like a header a row is. A title has fewer cells, and a row of the table has figures."""
    named = [cell for cell in cells if cell]
    hits = sum(heading_key(cell) in known for cell in named)
    figures = sum(bool(_FIGURE.fullmatch(cell)) for cell in named)
    return (0, 0) if len(named) < 2 or (figures and hits < 3) else (hits, len(named))


def is_filler(cells: Sequence[str], header: Sequence[str]) -> bool:
    """An empty row, a comment, totals, the header again, or the trailer of a Daily TAQ file."""
    first = clean(cells[0]) if cells else ""
    if not first:
        return not any(map(clean, cells)) or (not header[0] and trimmed(cells) == header)
    if first.lower() in _TOTALS:  # but not a stock of that name, whose row is full
        return sum(bool(clean(cell)) for cell in cells) < len(header)
    if first[0] in "#`":
        return first[1:2] in ("", " ", "#") or len(trimmed(cells)) == 1
    if first.lower() == header[0].lower():
        return [cell.lower() for cell in trimmed(cells)] == [cell.lower() for cell in header]
    return first.startswith("END") and len(trimmed(cells)) <= 3 and heading_key(header[0]) == "time"


def misshape(cells: Sequence[str], width: int, least: int) -> str:
    if len(cells) < least or (len(cells) > width and any(map(clean, cells[width:]))):
        return f"it has {len(cells)} {'cell' if len(cells) == 1 else 'cells'}, and the header has {width}"
    return ""


def block_of(rows: Iterable[Numbered | BadRow], header: Sequence[str], needs: Needs) -> Block:
    kept: list[list[str]] = []
    lines, bad, misshapen = [], [], {}
    width = len(header)
    for row in rows:
        if isinstance(row, BadRow):
            bad.append(row)
            continue
        line, cells = row
        if is_filler(cells, header):
            continue
        if needs.tail is not None and len(cells) > needs.tail:
            cells = [*cells[: needs.tail], JOINER.join(cells[needs.tail :])]
        if len(cells) != width:
            if cause := misshape(cells, width, needs.least):
                misshapen[len(kept)] = cause
            cells = cells + [""] * (width - len(cells))
        kept.append(cells)
        lines.append(line)
    columns = {at: pa.array([cells[at] for cells in kept], pa.string()) for at in needs.columns}
    return Block(columns, np.array(lines, np.int64), misshapen, bad)
