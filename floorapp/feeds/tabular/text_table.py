"""Delimited text as people save it: any encoding and delimiter, with titles and empty rows."""

import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from floorapp.errors import BadInput
from floorapp.feeds.layout import NO_ANSWERS, BadRow, BadRows, Layout
from floorapp.feeds.tabular.containers import Snapshot, Stream, streams, text_stream
from floorapp.feeds.tabular.grid import (
    HEADER_WITHIN,
    Block,
    Grid,
    Needs,
    NotMarketData,
    Numbered,
    block_of,
    header_score,
    is_filler,
    misshape,
    trimmed,
)
from floorapp.feeds.tabular.lines import Lines, stretches
from floorapp.feeds.tabular.skimming import skimmed

_DELIMITERS = ",;\t|"
_LINES_IN_A_CELL = 20


@dataclass(frozen=True, slots=True)
class _Top:
    line: int
    header: list[str]
    delimiter: str


def _split(lines: list[str], delimiter: str) -> list[str]:
    return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), [])


def _top(stream: Stream, layout: Layout, known: frozenset[str]) -> _Top:
    given = {"tab": "\t", "\\t": "\t"}.get(layout.delimiter or "", layout.delimiter)
    if given is not None and (len(given) != 1 or given in '"\r\n\0' or not given.isascii()):
        raise BadInput(f'{stream.name}: a delimiter is one character, or the word "tab".')
    _, _, text = next(stretches(stream, layout.encoding), (1, 0, b""))
    numbered = [(at, line) for at, line in enumerate(text[: 1 << 18].split(b"\n"), 1) if line.strip()]
    if not numbered:
        raise NotMarketData(f"{stream.name} is empty.")
    if layout.header_line is not None:
        numbered = [(at, line) for at, line in numbered if at == layout.header_line]
    tops = [
        _Top(at, trimmed(_split([line.decode(errors="replace").replace("\r", "")], delimiter)), delimiter)
        for at, line in numbered[:HEADER_WITHIN]
        for delimiter in given or _DELIMITERS
        if delimiter.encode() in line
    ]
    best = max(tops, key=lambda top: header_score(top.header, known), default=None)
    if (
        best is None
        or not best.header
        or (not layout.header_line and not header_score(best.header, known)[1])
    ):
        raise NotMarketData(
            f"{stream.name} has no header: no row near its top names the columns, as "
            "time,series,exchange,bid,ask does. Add one."
        )
    return best


def _rows(given: Lines, top: _Top) -> Iterator[Numbered | BadRow]:
    numbers, lines = given[0].tolist(), given[1].decode().replace("\r\n", "\n").split("\n")[:-1]
    at = 0
    while at < len(lines):
        line, span = lines[at], 1
        if '"' not in line:
            if line.strip(top.delimiter):
                yield numbers[at], line.split(top.delimiter)
        else:
            cells, span = _quoted_row(lines[at : at + _LINES_IN_A_CELL], top)
            yield (numbers[at], cells) if cells else BadRow(numbers[at], "a quotation mark is never closed")
        at += span


def _quoted_row(lines: list[str], top: _Top) -> tuple[list[str], int]:
    """A cell may run over several lines, but a stray mark must not swallow the rows after it."""
    fed = (line.replace("\r", " ") + "\n" for line in [*lines, ""])
    reader = csv.reader(fed, delimiter=top.delimiter, skipinitialspace=True)
    try:
        cells = next(reader)
    except csv.Error:
        return [], 1
    span, commas = reader.line_num, len(top.header) - 1
    swallowed = span > 1 and sum(line.count(top.delimiter) >= commas for line in lines[:span]) > 1
    return ([], 1) if swallowed or span > len(lines) else (cells, span)


def _regular_block(lines: Lines, top: _Top, needs: Needs) -> Block | None:
    """The quick way, where every line is one row of the same width. Otherwise nothing."""
    (numbers, text), width = lines, len(top.header)
    quotes = b'"' in text
    if not text or needs.tail is not None or (quotes and (b' "' in text or text.count(b'"') % 2)):
        return None
    line = text[: text.index(b"\n")].decode().replace("\r", "")
    names = [str(at) for at in range(max(width, len(_split([line], top.delimiter))))]
    included = [*map(str, sorted({0, *needs.columns})), *names[width:]]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(text),
            arrow_csv.ReadOptions(use_threads=False, block_size=len(text) + 1, column_names=names),
            arrow_csv.ParseOptions(delimiter=top.delimiter, quote_char='"' if quotes else False),
            arrow_csv.ConvertOptions(
                check_utf8=False, column_types=dict.fromkeys(included, pa.string()), include_columns=included
            ),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != len(numbers) or any(pc.max(pc.binary_length(table[at])).as_py() for at in names[width:]):
        return None
    return Block({at: table[str(at)].chunk(0) for at in needs.columns}, numbers)


def _block(lines: Lines, top: _Top, needs: Needs, careful: bool = False) -> Block:
    block = None if careful else _regular_block(lines, top, needs)
    if block is None:
        return block_of(_rows(lines, top), top.header, needs)
    block.again = partial(_block, lines, top, needs, True)
    return block


def _body(stream: Stream, layout: Layout, top: _Top, since: tuple[int, int] = (0, 1)) -> Iterator[Lines]:
    for first, count, text in stretches(stream, layout.encoding, since):
        if first <= top.line:
            skipped = min(count, top.line - first + 1)
            first, count, text = first + skipped, count - skipped, text.split(b"\n", skipped)[-1]
        if count:
            yield np.arange(first, first + count, dtype=np.int64), text


def text_grid(stream: Stream, layout: Layout, known: frozenset[str], *, records: bool = False) -> Grid:
    """With `records`, rows are numbered from the one after the header."""
    top = _top(stream, layout, known)

    def blocks(needs: Needs) -> Iterator[Callable[[], Block]]:
        body = _body(stream, layout, top, needs.since)
        if needs.skim and needs.tail is None:
            body = skimmed(body, top.delimiter, len(top.header), needs.skim)
        for numbers, text in body:
            yield partial(_block, (numbers - top.line if records else numbers, text), top, needs)

    return Grid(
        stream.name,
        top.header,
        blocks,
        semicolons=top.delimiter == ";",
        not_utf8=stream.not_utf8.is_set,
        resumable=bool(stream.plain),
    )


@dataclass(frozen=True)
class TextTable:
    header: list[str]
    rows: list[Numbered]  # each as wide as the header
    skipped: list[BadRow]
    semicolons: bool

    def cells(self) -> list[list[str]]:
        return [[cell for _, row in self.rows for cell in row]]


def read_rows(path_or_text: Path | str, name: str, layout: Layout = NO_ANSWERS) -> TextTable:
    """A whole table of modest size. Text is the table itself, and never a file's name."""
    if isinstance(path_or_text, str):
        stream = text_stream(name, path_or_text)
    else:
        stream, *others = streams(Snapshot(path_or_text))
        if others:
            raise BadInput(f"{name} holds several files. Unpack the one that is meant.")
    try:
        top = _top(stream, layout, frozenset({"time", "date", "symbol", "price", "size"}))
    except NotMarketData as error:
        raise BadInput(str(error)) from error
    width, rows, bad = len(top.header), [], []
    for lines in _body(stream, layout, top):
        for row in _rows(lines, top):
            if isinstance(row, BadRow):
                bad.append(row)
            elif is_filler(row[1], top.header):
                continue
            elif cause := misshape(row[1], width, 0):
                bad.append(BadRow(row[0], cause))
            else:
                rows.append((row[0], (trimmed(row[1]) + [""] * width)[:width]))
    if bad and not layout.skip_bad_rows:
        raise BadRows(name, bad)

    return TextTable(top.header, rows, bad, top.delimiter == ";")
