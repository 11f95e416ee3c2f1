"""Rows as Arrow tables, on their way from a file to a tape or to the library.

The columns are those of `market.tables`, but that the series, symbol or class is `subject`, a blank number
is `columns.BLANK`, and both kinds of trade have the same columns. Trades also have an `id` and a `match`
(see `executions`).
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from floorapp.feeds.values.columns import Mask
from floorapp.market.series import plain_symbol
from floorapp.market.source import Wanted
from floorapp.market.tables import COLUMNS, Kind
from floorapp.market.times import session_span

Batch: TypeAlias = Any  # an Arrow table

KINDS: tuple[Kind, ...] = tuple(COLUMNS)
TRADES: tuple[Kind, ...] = ("option_trades", "underlying_trades")
PARTIES = ("buyer", "seller", "buyer_role", "seller_role")
STRIKE_DIGITS = 8

_TEXT = pa.large_string()
_ROW = {"time": pa.int64(), "subject": _TEXT, "exchange": _TEXT}
_QUOTE = _ROW | dict.fromkeys(("bid", "ask", "bid_size", "ask_size"), pa.int64())
_QUOTE |= {"sampled": pa.bool_(), "conditions": pa.int32(), "sequence": pa.int64(), "line": pa.int64()}
_FINISHED_TRADE = _ROW | {"price": pa.int64(), "size": pa.int64(), "cancelled": pa.bool_()}
_FINISHED_TRADE |= dict.fromkeys(("carried", *PARTIES), _TEXT) | {"conditions": pa.int32()}
_FINISHED_TRADE |= dict.fromkeys(("order", "order_limit", "match", "id"), _TEXT) | {"line": pa.int64()}


def names_in(batch: Batch, column: str) -> tuple[NDArray[np.int32], list[str]]:
    """Each row's place in a list of names, which may hold a name twice, or one that no row has."""
    cells = batch[column].combine_chunks()
    if not pa.types.is_dictionary(cells.type):
        cells = pc.dictionary_encode(cells)
    return cells.indices.to_numpy(), cells.dictionary.to_numpy(zero_copy_only=False).tolist()


def distinct_in(batch: Batch, column: str) -> tuple[NDArray[np.int64], list[str]]:
    """As `names_in`, with each name once, and only those that some row has."""
    codes, names = names_in(batch, column)
    places, recoded = dict[str, int](), np.zeros(len(names), np.int64)
    for code in np.flatnonzero(np.bincount(codes)).tolist():
        recoded[code] = places.setdefault(names[code], len(places))
    return recoded.take(codes), list(places)


def plain(batch: Batch) -> Batch:
    """With its text written out, so that batches from anywhere can be joined."""
    text = (pa.types.is_dictionary, pa.types.is_string)
    fields = [
        (field.name, pa.large_string() if any(test(field.type) for test in text) else field.type)
        for field in batch.schema
    ]
    return batch.cast(pa.schema(fields))


def together(batches: Iterable[Batch]) -> Batch:
    return pa.concat_tables(map(plain, batches))


def completed(kind: Kind, batch: Batch) -> Batch:
    """With every column of a finished batch, in order. One imported under the first revision lacks some."""
    names = _FINISHED_TRADE if kind in TRADES else _QUOTE if kind != "volumes" else {}
    if names.keys() <= set(batch.column_names):
        return batch
    blanks = {name: pa.scalar("" if own == _TEXT else 0).cast(own) for name, own in names.items()}
    held = {
        name: batch[name] if name in batch.column_names else pa.repeat(blanks[name], len(batch))
        for name in names
    }
    return pa.table(held | {name: batch[name] for name in batch.column_names if name not in names})


def no_trades() -> Batch:
    """A finished batch with a `source`."""
    return pa.schema(_FINISHED_TRADE | {"source": pa.int64()}).empty_table()


def like(batch: Batch, model: Batch) -> Batch:
    """With the model's types, so that the two can be written to one file."""
    pairs = zip(batch.columns, model.schema.types, strict=True)
    text = pa.string()
    columns = [
        pc.dictionary_encode(cells.cast(text).combine_chunks())
        if pa.types.is_dictionary(kind)
        else cells.cast(kind)
        for cells, kind in pairs
    ]
    return pa.table(columns, model.column_names)


def with_source(batch: Batch, source: int) -> Batch:
    return batch.append_column("source", pa.array(np.full(len(batch), source, np.int64)))


def with_column(batch: Batch, name: str, cells: Any) -> Batch:
    """In place of the one of that name, and of its type."""
    at = batch.column_names.index(name)
    return batch.set_column(at, name, pa.array(cells).cast(batch.schema.types[at]))


def in_file_order(batch: Batch) -> Batch:
    places = (batch["source"].to_numpy() << 40) + batch["line"].to_numpy()
    return batch if (places[1:] >= places[:-1]).all() else batch.take(places.argsort(kind="stable"))


class Sieve:
    """Picks out the rows that are wanted."""

    def __init__(self, wanted: Wanted) -> None:
        spellings = {name for series in wanted.series for name in series.spellings}
        self.ladders = {name[:-STRIKE_DIGITS] for name in spellings if wanted.other_strikes}
        self.symbols = {name for series in wanted.series for name in (series.root, series.option_class)}
        self.symbols |= spellings | {plain_symbol(name) for name in wanted.underlyings}
        self.spans = [session_span(day) for day in sorted(wanted.days)]

    def keeps(self, subject: str) -> bool:
        return subject in self.symbols or subject[:-STRIKE_DIGITS] in self.ladders

    def kept(self, subjects: list[str]) -> Mask:
        ladders, symbols = self.ladders, self.symbols
        return np.array([name[:-STRIKE_DIGITS] in ladders or name in symbols for name in subjects], bool)

    def overlaps(self, first: int, last: int) -> bool:
        return any(start <= last and first < end for start, end in self.spans)

    def by_subject(self, batch: Batch) -> Batch:
        codes, names = names_in(batch, "subject")
        return batch.take(np.flatnonzero(self.kept(names).take(codes)))

    def by_day(self, batch: Batch) -> Batch:
        if "time" not in batch.column_names:
            return batch
        edges = np.array(self.spans, np.int64).reshape(-1)
        inside = edges.searchsorted(batch["time"].to_numpy(), side="right") % 2 == 1
        return batch if inside.all() else batch.filter(inside)
