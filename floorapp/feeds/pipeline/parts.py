"""Finds the tables in a file, by its content, and settles how each is to be read."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import pyarrow as pa

from floorapp.errors import BadInput
from floorapp.feeds.layout import FIELDS, Ambiguous, Layout
from floorapp.feeds.pipeline.guesses import Guesses, guesses
from floorapp.feeds.pipeline.mappings import Mappings, overlaid
from floorapp.feeds.pipeline.recognising import KNOWN_HEADINGS, Reading, Sample, recognise
from floorapp.feeds.tabular.containers import Stream
from floorapp.feeds.tabular.grid import Block, Grid, Needs, NotMarketData, clean, heading_key
from floorapp.feeds.tabular.lines import stretches
from floorapp.feeds.tabular.text_table import text_grid
from floorapp.feeds.values.cells import quoted
from floorapp.feeds.values.columns import distinct
from floorapp.feeds.values.conventions import Conventions
from floorapp.feeds.vendors import databento
from floorapp.feeds.vendors.fix import log as fix
from floorapp.feeds.vendors.fix.messages import BEGINNING
from floorapp.feeds.vendors.tables import GUESSED

PARQUET = b"PAR1"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SAMPLED = 1000  # rows
_NUMBERS = ("price", "bid", "ask", "strike", "size", "bid_size", "ask_size", "volume")
_DATES = ("time", "date", "expiry", "bid_time", "ask_time")


@dataclass(frozen=True)
class Part:
    """One table: a file, a sheet of a workbook, a file in a zip, or a table of a database."""

    grid: Grid
    reading: Reading
    guesses: Guesses

    @property
    def layout(self) -> Layout:
        return self.guesses.layout

    @property
    def guessed(self) -> bool:
        """Whether its columns were."""
        return self.reading.format is GUESSED and not self.layout.columns

    @property
    def format(self) -> str:
        if self.grid.container == "DBN":
            return "Databento DBN"
        wrapped = self.grid.container in ("Excel", "Parquet")
        name = self.reading.format.name
        return f"{name.removesuffix(' CSV')} ({self.grid.container})" if wrapped else name

    @property
    def columns(self) -> dict[str, str]:
        return {name: self.grid.header[at] for name, at in self.reading.columns.items() if name in FIELDS}

    def conventions(self, layout: Layout | None = None) -> Conventions:
        def samples(names: Sequence[str]) -> Iterator[list[str]]:
            places = [at for name, at in self.reading.columns.items() if name in names]
            for work in self.grid.blocks(replace(self.reading.needs, columns=tuple(sorted(set(places))))):
                yield [clean(text) for cells in work().columns.values() for text in distinct(cells)[1]]

        return Conventions(
            self.grid.name,
            layout or self.layout,
            partial(samples, _NUMBERS),
            partial(samples, _DATES),
            semicolons=self.grid.semicolons,
            month_first=self.reading.format.both_sides,
        )

    def check(self) -> None:
        name, reading = self.grid.name, self.reading
        if reading.format is databento.FORMAT and (reading.missing or "by_order" in reading.columns):
            raise BadInput(
                f"{name}: this Databento file has no symbols, or is not of trades or the top of the book. "
                "Ask for trades, tbbo, mbp-1, cmbp-1, bbo or cbbo, with the symbols mapped."
            )
        if reading.missing:
            has = ", ".join(map(quoted, self.grid.header[:20]))
            cause = f"{name}: no column was found for {reading.missing}. Its header has {has}."
            raise Ambiguous(cause, "columns", "Which column is which?")


def _grids(stream: Stream, layout: Layout) -> dict[str, Callable[[], Grid]]:
    """Each reader is imported when it is needed, since most runs need none but that of text."""
    known = KNOWN_HEADINGS | {heading_key(heading) for heading in layout.columns.values() if heading}
    head = stream.head()
    if head.startswith(_WORKBOOKS):
        from floorapp.feeds.tabular.sheets import sheets

        return sheets(stream, layout, known)
    if head.startswith(PARQUET):
        from floorapp.feeds.tabular.parquet import parquet_grid

        return {stream.member: partial(parquet_grid, stream)}
    if re.match(rb"DBN[\x01-\x09]", head):
        return {stream.member: partial(databento.dbn_grid, stream, known)}

    def text() -> Grid:
        _, _, top = next(stretches(stream, layout.encoding), (1, 0, b""))
        is_fix = BEGINNING.search(top.decode())
        return fix.fix_grid(stream, layout) if is_fix else text_grid(stream, layout, known)

    return {stream.member: text}


def first_block(grid: Grid, needs: Needs | None = None) -> Block | None:
    """With every column, unless fewer are needed."""
    blocks = (work() for work in grid.blocks(needs or Needs(tuple(range(len(grid.header))))))
    return next((block for block in blocks if len(block.lines)), None)


def sample_of(grid: Grid, rows: int = _SAMPLED) -> Sample:
    """The table's first rows, read when they are first asked for."""

    top = cache(partial(first_block, grid))

    @cache
    def column(at: int) -> list[str]:
        if (block := top()) is None:
            return []
        try:
            codes, texts = distinct(block.columns[at][:rows])
        except (pa.ArrowException, UnicodeError):  # which matters only if the column is read
            return [""] * len(block.lines[:rows])
        return list(map(list(map(clean, texts)).__getitem__, codes.tolist()))

    return column


def part_of(grid: Grid, layout: Layout, mappings: Mappings | None) -> Part:
    if grid.container == "FIX":
        columns = {name: at for at, name in enumerate(grid.header)}
        return Part(grid, Reading(fix.FORMAT, grid.header, columns), Guesses(layout, {}))
    if mappings and not layout.columns and (remembered := mappings.for_header(grid.header)):
        layout = overlaid(remembered.layout, layout)
    sample = sample_of(grid)
    reading = recognise(grid.name, grid.header, layout, sample)
    return Part(grid, reading, guesses(grid.name, reading, layout, sample))


def tables_in(
    found: Sequence[Stream], layout: Layout, mappings: Mappings | None
) -> tuple[list[Part], list[str], list[str]]:
    """The tables with a header, why each other sheet or file is none, and the names of all that there are."""
    every = [(name, make) for stream in found for name, make in _grids(stream, layout).items()]
    names = [name for name, _ in every if name]
    chosen = [make for name, make in every if layout.sheet in (None, name) or not name]
    if not chosen:
        asked = quoted(layout.sheet or "")
        raise BadInput(f"{found[0].name} has no sheet {asked}. It has {', '.join(map(quoted, names))}.")
    tables, failed = [], []
    for make in chosen:
        try:
            tables.append(part_of(make(), layout, mappings))
        except NotMarketData as error:
            failed.append(str(error))
    if not tables:
        raise BadInput(*failed)
    return tables, failed, names


def parts(found: Sequence[Stream], layout: Layout, mappings: Mappings | None) -> tuple[list[Part], list[str]]:
    """The tables that can be read, and a warning for each sheet or file beside them that cannot."""
    tables, failed, _ = tables_in(found, layout, mappings)
    ready, asked = [], []
    for part in tables:
        try:
            part.check()
            ready.append(part)
        except Ambiguous as error:
            asked.append(error)
    if not ready:
        raise asked[0]
    return ready, [f"{cause} It was not read." for cause in (*failed, *(error.cause for error in asked))]
