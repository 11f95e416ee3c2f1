"""Workbooks: each sheet with a header is a table."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import islice
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from floorapp.errors import BadInput
from floorapp.feeds.layout import Layout
from floorapp.feeds.tabular.containers import Stream, check_expansion, failures
from floorapp.feeds.tabular.grid import (
    HEADER_WITHIN,
    Block,
    Grid,
    Needs,
    NotMarketData,
    block_of,
    header_score,
    trimmed,
)

LARGEST_WORKBOOK = 100 << 20
MOST_CELLS = 30_000_000  # of a sheet, counting the empty ones inside its corners
_ROWS_IN_A_BLOCK = 20_000
_EXACT_BELOW = 1e15  # a spreadsheet keeps fifteen digits
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"')
_ERROR = re.compile(rb'(<(?:\w+:)?c [^>]*?\bt=")e"')
_HALF_A_MILLISECOND = timedelta(microseconds=500)


@contextmanager
def _failing(words: str) -> Iterator[None]:
    """The library is written in Rust, and a panic of its own is no `Exception`."""
    try:
        yield
    except BaseException as error:
        if (
            isinstance(error, CalamineError | OSError | ValueError)
            or type(error).__name__ == "PanicException"
        ):
            raise BadInput(f"{words}: {error}.") from error
        raise


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return (
            f"{cell:.14E}" if abs(cell) >= _EXACT_BELOW else f"{cell:.15g}" if cell % 1 == 0 else repr(cell)
        )
    if isinstance(cell, datetime):
        return (cell + _HALF_A_MILLISECOND).isoformat(" ", "milliseconds")
    if isinstance(cell, time):
        return _text(datetime.combine(date.min, cell)).partition(" ")[2]
    if isinstance(cell, timedelta) and cell.days == 0:
        return _text(datetime.combine(date.min, time.min) + cell).partition(" ")[2]
    return str(cell)


def _check_corners(name: str, sheet: bytes) -> None:
    """A sheet is held as a rectangle, so one far-off cell would exhaust the memory."""
    rows, columns = 0, {b"A"}
    for found in _CELL.finditer(sheet):
        columns.add(found[1])
        rows = max(rows, int(found[2][:9]))
    last = max(columns, key=lambda letters: (len(letters), letters))
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
    if rows * width > MOST_CELLS:
        raise BadInput(f"{name} has a sheet past the limit of {MOST_CELLS:,} cells. Save it as CSV.")


def _checked(name: str, content: bytes) -> bytes:
    """The workbook with cells such as #N/A turned into text, since they would otherwise come as blanks."""
    if not content.startswith(b"PK"):
        return content
    with failures(name), zipfile.ZipFile(io.BytesIO(content)) as book:
        check_expansion(name, len(content), sum(info.file_size for info in book.infolist()))
        mended = {}
        for info in book.infolist():
            if info.file_size > 10 * LARGEST_WORKBOOK:
                raise BadInput(f"{name} has a sheet too large to read. Save it as CSV.")
            if re.fullmatch(r"xl/worksheets/[^/]*\.xml", info.filename):
                _check_corners(name, sheet := book.read(info))
                if b' t="e"' in sheet:
                    mended[info.filename] = _ERROR.sub(rb'\1str"', sheet)
        if not mended:
            return content
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as written:
            for member in dict.fromkeys(book.namelist()):
                written.writestr(member, mended.get(member) or book.read(member))
    return copy.getvalue()


def _grid(name: str, book: CalamineWorkbook, sheet: str, layout: Layout, known: frozenset[str]) -> Grid:
    with _failing(f"{name} cannot be read"):
        cells = book.get_sheet_by_name(sheet)

    def rows() -> Iterator[tuple[int, list[str]]]:
        for line, row in enumerate(cells.iter_rows() if cells.height else (), 1):
            yield line, list(map(_text, row))

    tops = [(line, trimmed(row)) for line, row in islice(rows(), layout.header_line or HEADER_WITHIN)]
    tops = tops[-1:] if layout.header_line else tops
    start, header = max(tops, key=lambda top: header_score(top[1], known), default=(0, []))
    if not header_score(header, known)[1]:
        raise NotMarketData(f"{name} has no header: no row near its top names the columns.")

    def blocks(needs: Needs) -> Iterator[Callable[[], Block]]:
        body = islice(rows(), start, None)
        while some := list(islice(body, _ROWS_IN_A_BLOCK)):
            yield partial(block_of, some, header, needs)

    return Grid(name, header, blocks, "Excel")


def sheets(stream: Stream, layout: Layout, known: frozenset[str]) -> dict[str, Callable[[], Grid]]:
    content = _checked(stream.name, stream.whole(LARGEST_WORKBOOK, "a workbook"))
    with _failing(f"{stream.name} is damaged, locked, or not a workbook"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    alone = len(book.sheet_names) == 1
    return {
        sheet: partial(_grid, stream.name if alone else f"{stream.name}/{sheet}", book, sheet, layout, known)
        for sheet in book.sheet_names
    }
