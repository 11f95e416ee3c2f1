"""One table of a database: how its columns are read, as a file's would be, and its replies as blocks."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pyarrow as pa
import sqlalchemy as sa

from floorapp.errors import BadInput, Refused
from floorapp.feeds.databases.connection import Connection, Rows
from floorapp.feeds.databases.named import NamedTable
from floorapp.feeds.layout import Layout
from floorapp.feeds.pipeline.parts import Part, part_of
from floorapp.feeds.tabular.grid import Block, Cells, Grid, Needs
from floorapp.feeds.values.cells import quoted
from floorapp.feeds.values.columns import as_text
from floorapp.market.source import Tick

_SAMPLED = 500  # rows
_AS_STORED = {"sqlite": "rowid", "postgresql": "ctid"}  # a view has neither


def _cells(values: Sequence[Any]) -> Cells:
    """As the text that a file would have. A column of SQLite's may mix its types."""
    if len({type(value) for value in values} - {type(None)}) == 1:
        with suppress(pa.ArrowException, OverflowError, TypeError, UnicodeError):
            return as_text(pa.array(values))
    texts = ("" if value is None else str(value) for value in values)
    return pa.array([text.encode(errors="replace").decode() for text in texts], pa.string())


def block_of(rows: Sequence[Sequence[Any]], first: int, needs: Needs) -> Block:
    columns = list(zip(*rows, strict=True))
    cells = {at: _cells(columns[at] if rows else ()) for at in needs.columns}
    return Block(cells, np.arange(first, first + len(rows), dtype=np.int64))


class Table:
    def __init__(self, connection: Connection, named: NamedTable, tick: Tick) -> None:
        self.name, self._layout = f"{connection.named.name}/{named.name}", named.layout
        names = named.name.split(".")
        if not all(names) or not named.name.isprintable():
            raise BadInput(f"{quoted(named.name)} is not a table's name.")
        quote = connection.engine.dialect.identifier_preparer.quote
        self.sql = sa.table(sa.quoted_name(".".join(map(quote, names)), quote=False))
        self.as_stored = _AS_STORED.get(connection.backend)
        try:
            self.top = self._top(connection, tick)
        except Refused as error:
            if not self.as_stored or self.as_stored not in str(error):
                raise
            self.as_stored = None
            self.top = self._top(connection, tick)
        self.header = self.top.names[: -1 if self.as_stored else None]

    def _top(self, connection: Connection, tick: Tick) -> Rows:
        columns: list[Any] = [sa.literal_column(name) for name in ("*", self.as_stored) if name]
        (top,) = connection.rows(sa.select(*columns).select_from(self.sql).limit(_SAMPLED), tick)
        return top

    def part_with(self, layout: Layout) -> Part:
        """The order in which a database gives its first rows means nothing."""
        grid = Grid(self.name, self.header, lambda needs: iter([partial(block_of, self.top.rows, 1, needs)]))
        return part_of(grid, replace(layout, newest_first=False), None)

    @cached_property
    def part(self) -> Part:
        part = self.part_with(self._layout)
        part.check()
        return part

    @property
    def fields(self) -> dict[str, int]:
        return self.part.reading.columns

    def column(self, field: str) -> sa.ColumnClause[Any]:
        return sa.column(self.header[self.fields[field]])

    def values(self, field: str) -> list[Any]:
        """The first rows' own, as the driver gives them."""
        return [row[self.fields[field]] for row in self.top.rows]

    def kind(self, field: str) -> str:
        return self.top.types[self.fields[field]]

    @cached_property
    def sequence(self) -> str | None:
        """The column that orders rows of one stamp. A quote's `id` will do, where it is a whole number."""
        if "sequence" in self.fields:
            return self.header[self.fields["sequence"]]
        at = next((at for at, name in enumerate(self.header) if name.lower() == "id"), None)
        numbered = at is not None and self.top.rows and all(type(row[at]) is int for row in self.top.rows)
        return self.header[at] if at is not None and numbered else None


class Reply:
    """A query's rows, for a `Pass`. They are numbered from one, and hashed as they go by."""

    def __init__(self, parts: Iterable[Rows]) -> None:
        self._parts, self._digest = parts, hashlib.sha256()
        self.count = 0

    def blocks(self, needs: Needs) -> Iterator[Callable[[], Block]]:
        for part in self._parts:
            block = block_of(part.rows, self.count + 1, needs)
            for cells in block.columns.values():
                self._digest.update("\x1f".join(cells.to_pylist()).encode() + b"\n")
            self.count += len(part.rows)
            yield partial(replace, block)

    @property
    def sha256(self) -> str:
        return self._digest.hexdigest()
