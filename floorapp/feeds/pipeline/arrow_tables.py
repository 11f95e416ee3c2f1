"""A tape's tables, held as they were read. pandas is imported only if a frame is asked for."""

import sys
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from floorapp.feeds.pipeline.batches import Batch, completed, distinct_in
from floorapp.feeds.values.columns import BLANK
from floorapp.market.tables import COLUMNS, Kind, Table

if TYPE_CHECKING:
    import pandas as pd


def _in_a_batch(name: str) -> str:
    return "subject" if name in ("series", "symbol", "class") else name


class ArrowTable(Table):
    def __init__(self, kind: Kind, batch: Batch) -> None:
        self.kind, self._batch, self._columns = kind, completed(kind, batch).combine_chunks(), {}

    @cached_property
    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        columns: dict[str, Any] = {}
        for name, dtype in COLUMNS[self.kind].items():
            cells = self._batch[_in_a_batch(name)]
            values: Any = (
                pd.array(cells.cast(pa.large_string()), dtype="str") if dtype == "str" else cells.to_numpy()
            )
            columns[name] = pd.arrays.IntegerArray(values, values == BLANK) if dtype == "Int64" else values
        return pd.DataFrame(columns, copy=False)

    def cells(self, name: str) -> NDArray[Any]:
        dtype = COLUMNS[self.kind][name]
        if dtype == "str":  # equal texts share one object
            codes, names = self.coded(name)
            return np.array(names, object).take(codes)
        values: NDArray[Any] = self._batch[_in_a_batch(name)].to_numpy()
        blanks = values == BLANK if dtype == "Int64" else None
        return values if blanks is None or not blanks.any() else np.ma.array(values, mask=blanks)

    def take(self, rows: NDArray[np.int64]) -> Table:
        return ArrowTable(self.kind, self._batch.take(rows))

    def column(self, name: str) -> NDArray[Any]:
        if name not in self._columns:
            values = self._batch[_in_a_batch(name)].to_numpy()
            nullable = COLUMNS[self.kind][name] == "Int64"
            self._columns[name] = np.where(values == BLANK, 0, values) if nullable else values
        return self._columns[name]

    def coded(self, name: str) -> tuple[NDArray[np.int64], list[str]]:
        return distinct_in(self._batch, _in_a_batch(name))


class _NoPandas:
    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def spare_pandas() -> None:
    """For a process that gives Arrow nothing of pandas' to convert.

    Measured: on 2 million quotes, `decide` takes 0.89 s of CPU with this and 1.16 s without.
    Arrow imports pandas at its first array, only to see whether it was given a Series. It tries just once.
    """
    sys.meta_path.insert(0, hiding := _NoPandas())
    try:
        pa.array([])
    finally:
        sys.meta_path.remove(hiding)
