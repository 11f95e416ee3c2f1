"""Whole columns of cells. Each distinct cell is read once, by the same rules as a single one."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from floorapp.errors import BadInput
from floorapp.feeds.layout import Ambiguous
from floorapp.feeds.tabular.grid import JOINER, Cells, clean
from floorapp.feeds.values.cells import ROUNDED

Integers: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Value = TypeVar("Value")

BLANK = -1  # no price, size or time is below zero
_REMEMBERED = 200_000
_USUAL = 8192
_NO_CELLS: tuple[Cells, list[Any]] = pa.nulls(0, pa.string()), []


class Faults:
    """What is wrong in a block, by the row's position."""

    def __init__(self) -> None:
        self.causes: dict[int, list[str]] = defaultdict(list)

    def add_if_sound(self, rows: Mask, cause: str) -> None:
        """For a blank, which in a row that has a fault already may be only what the fault left."""
        for at in np.flatnonzero(rows).tolist():
            self.causes.setdefault(at, [cause])


def as_text(cells: Cells) -> Cells:
    """A typed column, as from Parquet, in the spelling that a text file would have."""
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    if pa.types.is_floating(cells.type):
        cells = pc.if_else(pc.is_nan(cells), None, cells)
    if pa.types.is_timestamp(cells.type) and cells.type.tz:
        utc = cells.cast(pa.timestamp(cells.type.unit)).cast(pa.string())
        cells = pc.binary_join_element_wise(utc, "Z", "")
    if pa.types.is_duration(cells.type):
        cells = cells.cast(pa.duration("ns")).cast(pa.int64()).cast(pa.time64("ns"))
    if pa.types.is_nested(cells.type):
        cells = pa.array([None if cell is None else str(cell) for cell in cells.to_pylist()], pa.string())
    cells = cells.cast(pa.string())
    return cells.fill_null("") if cells.null_count else cells


def joined(*columns: Cells, by: str = JOINER) -> Cells:
    return pc.binary_join_element_wise(*map(as_text, columns), by)


def distinct(cells: Cells) -> tuple[NDArray[np.int32], list[str]]:
    """Each row's place among the distinct cells, and their text."""
    coded = _encoded(cells)
    codes = coded.indices.to_numpy().astype(np.int32, copy=False)
    return codes, as_text(coded.dictionary).to_numpy(zero_copy_only=False).tolist()


def _encoded(cells: Cells) -> Cells:
    """With no entry in the dictionary but those that some row has."""
    if pa.types.is_dictionary(cells.type):
        codes = cells.indices
        if (
            not codes.null_count
            and np.bincount(codes.cast(pa.int64()), minlength=len(cells.dictionary)).all()
        ):
            return cells
    if pa.types.is_dictionary(cells.type) or pa.types.is_nested(cells.type) or pa.types.is_null(cells.type):
        cells = as_text(cells)
    return pc.dictionary_encode(cells, null_encoding="encode")


def combined(*columns: Cells) -> Cells:
    """As `joined`, for columns whose few combinations are worth joining only once each."""
    keys = np.zeros(len(columns[0]), np.int64)
    for own in map(_encoded, columns):
        found = pc.dictionary_encode(pa.array(keys * len(own.dictionary) + own.indices.to_numpy()))
        keys = found.indices.to_numpy().astype(np.int64)
    examples = np.empty(len(found.dictionary), np.int64)
    examples[keys] = np.arange(len(keys))
    texts = joined(*(cells.take(examples) for cells in columns))
    return pa.DictionaryArray.from_arrays(found.indices, texts, safe=False)


class Column(Generic[Value]):
    """Reads one field, block after block. A cell that cannot be read gives `blank`, and a fault."""

    def __init__(self, label: str, read: Callable[[str], Value], blank: Value) -> None:
        self._label = label
        self._read = read
        self._blank = blank
        self._known: dict[str, Value] = {}
        # Sound cells of late, which Arrow finds without Python's help. Threads swap the pair whole.
        self._usual: tuple[Cells, list[Value]] = _NO_CELLS

    def values(
        self, cells: Cells, faults: Faults, where: Mask | None = None
    ) -> tuple[NDArray[np.int32], list[Value]]:
        """Each row's place in a list, which may hold a value that no row has.

        Faults count only `where` the field matters.
        """
        usual, values = self._usual
        stale = not 0 < len(values) <= _USUAL
        looked_up = not stale and len(values) <= len(cells) // 4 and pa.types.is_string(cells.type)
        if not looked_up:
            (usual, values), (codes, texts) = _NO_CELLS, distinct(cells)
        else:
            found = pc.index_in(cells, usual)
            if not found.null_count:
                return found.to_numpy(), values
            codes, new = found.fill_null(0).to_numpy().copy(), pc.indices_nonzero(found.is_null()).to_numpy()
            places, texts = distinct(cells.take(new))
            codes[new] = places + len(values)
        more, causes = self._read_each(texts)
        if causes:
            places = codes - len(values)
            bad = np.isin(places, list(causes))
            for at in np.flatnonzero(bad if where is None else bad & where).tolist():
                faults.causes[at].append(causes[places.item(at)])
        elif looked_up or stale:
            self._usual = pa.concat_arrays([usual, pa.array(texts, pa.string())]), values + more
        return codes, values + more

    def _read_each(self, texts: list[str]) -> tuple[list[Value], dict[int, str]]:
        if len(self._known) > _REMEMBERED:
            self._known = {}
        known, causes = self._known, {}
        values: list[Any] = list(map(known.get, texts))
        for at in [at for at, value in enumerate(values) if value is None]:
            try:
                text = JOINER.join(map(clean, texts[at].split(JOINER)))
                values[at] = known[texts[at]] = self._read(text)
            except Ambiguous:
                raise
            except BadInput as error:
                values[at] = self._blank
                causes[at] = f"the {self._label} {error if text.strip(JOINER) else 'is blank'}"
        return values, causes

    def numbers(self, cells: Cells, faults: Faults, where: Mask | None = None) -> Integers:
        codes, values = self.values(cells, faults, where)
        return np.array(values, np.int64).take(codes)

    def texts(self, cells: Cells, faults: Faults, where: Mask | None = None) -> Cells:
        return coded(*self.values(cells, faults, where))


def coded(codes: NDArray[np.int32], names: list[Any]) -> Cells:
    return pa.DictionaryArray.from_arrays(codes, pa.array(names, pa.string()), safe=False)


def constant(text: str, count: int) -> Cells:
    return coded(np.zeros(count, np.int32), [text])


def one_rounded(cells: Cells) -> str:
    """One of the cells that a spreadsheet has rounded, or nothing."""
    found = cells.filter(pc.match_substring_regex(cells, rf"^{ROUNDED.pattern}$", ignore_case=True))
    return str(found[0].as_py()) if len(found) else ""
