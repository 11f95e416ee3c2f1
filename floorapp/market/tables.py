"""The five tables that every market-data format is read into.

Times are nanoseconds since the epoch and prices billionths of a dollar. A series is its unpadded OCC
symbol; a symbol or class is `series.plain_symbol`. A blank cell stays blank (`Int64`). `source` is a
position in the tape's sources and `line` is the row's line or record number there, counted from 1.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

Columns: TypeAlias = Mapping[str, Any]  # a list or an array under each name
Kind = Literal["option_quotes", "option_trades", "underlying_quotes", "underlying_trades", "volumes"]

_PLACE = {"source": "int64", "line": "int64"}
_QUOTE = {"exchange": "str", "bid": "Int64", "ask": "Int64", "bid_size": "Int64", "ask_size": "Int64"}
_TRADE = {"exchange": "str", "price": "int64", "size": "Int64", "cancelled": "bool"}
# `conditions` is a sum of `Condition`. `sequence` orders one source's quotes of one stamp.
_OF_A_QUOTE = {"conditions": "int32", "sequence": "int64"}
# `order` and `order_limit` are as in `Print`.
_OF_A_TRADE = {"conditions": "int32", "order": "str", "order_limit": "str"}
WITH_CONDITIONS = frozenset({*_OF_A_QUOTE, *_OF_A_TRADE})  # the first revision has none of these

COLUMNS: dict[Kind, dict[str, str]] = {
    # `sampled`: the format shows the quote only now and then.
    "option_quotes": {"time": "int64", "series": "str", **_QUOTE, "sampled": "bool", **_OF_A_QUOTE, **_PLACE},
    # `cancelled`: later cancelled, or replaced by a correction, which is then a row of its own.
    # `carried`: the quotes on the trade's own row, as `NBBO 2150000000 2600000000;CBOE 0 50000000`.
    # `buyer` and `seller` are firms and the roles are `request.Role` values, where a format gives them.
    "option_trades": {
        "time": "int64",
        "series": "str",
        **_TRADE,
        "carried": "str",
        "buyer": "str",
        "seller": "str",
        "buyer_role": "str",
        "seller_role": "str",
        **_OF_A_TRADE,
        **_PLACE,
    },
    "underlying_quotes": {
        "time": "int64",
        "symbol": "str",
        **_QUOTE,
        "sampled": "bool",
        **_OF_A_QUOTE,
        **_PLACE,
    },
    "underlying_trades": {"time": "int64", "symbol": "str", **_TRADE, **_OF_A_TRADE, **_PLACE},
    # `date` is ISO text.
    "volumes": {"date": "str", "class": "str", "exchange": "str", "volume": "int64", **_PLACE},
}

_OPTIONAL: dict[str, object] = {
    **dict.fromkeys(("bid_size", "ask_size", "size")),
    **dict.fromkeys(("sampled", "cancelled"), False),
    **dict.fromkeys(("carried", "buyer", "seller", "buyer_role", "seller_role", "order", "order_limit"), ""),
    **dict.fromkeys((*_OF_A_QUOTE, *_PLACE), 0),
}


class Table:
    """One table, held by pandas or given as plain columns, with blanks as `None` or masked.

    Plain columns become a frame only if one is asked for. Importing pandas takes as long as opening the
    window does, and showing a stored case needs none of it.
    """

    def __init__(self, kind: Kind, given: pd.DataFrame | Columns) -> None:
        self.kind = kind
        self._columns: dict[str, NDArray[Any]] = {}
        self._plain: dict[str, NDArray[Any]] = {}
        if isinstance(given, Mapping):
            count = len(next(iter(given.values()), ()))
            for name, dtype in COLUMNS[kind].items():
                values = (
                    given.get(name, ())
                    if name in given or name not in _OPTIONAL
                    else [_OPTIONAL[name]] * count
                )
                self._plain[name] = _array(values, dtype)
                if self._plain[name].shape != (count,):
                    raise ValueError(f"the column {name} is not as long as the others")
        else:
            self.frame = given

    @cached_property
    def frame(self) -> pd.DataFrame:
        import pandas as pd

        def held(values: NDArray[Any], dtype: str) -> Any:
            if dtype == "Int64":
                return pd.arrays.IntegerArray(np.ma.getdata(values), np.ma.getmaskarray(values))
            return pd.array(values, dtype="str") if dtype == "str" else values

        return pd.DataFrame(
            {name: held(self._plain[name], dtype) for name, dtype in COLUMNS[self.kind].items()}
        )

    def cells(self, name: str) -> NDArray[Any]:
        """A column with its blanks masked."""
        return self._plain[name] if self._plain else _array(self.frame[name], COLUMNS[self.kind][name])

    def take(self, rows: NDArray[np.int64]) -> Table:
        if not self._plain:
            return Table(self.kind, self.frame.iloc[rows].reset_index(drop=True))
        return Table(self.kind, {name: cells[rows] for name, cells in self._plain.items()})

    def column(self, name: str) -> NDArray[Any]:
        """Blank numbers come as zero, which the caller must not take for a price or a size."""
        if name not in self._columns:
            if self._plain:
                self._columns[name] = np.ma.filled(self._plain[name], 0)
            else:
                values = self.frame[name]
                nullable = values.dtype == "Int64"
                self._columns[name] = values.to_numpy("int64", na_value=0) if nullable else values.to_numpy()
        return self._columns[name]

    def coded(self, name: str) -> tuple[NDArray[np.int64], list[str]]:
        """A column of text as each row's position among its distinct values, and those values."""
        if not self._plain:
            codes, names = self.frame[name].factorize()
            return codes, list(names)
        texts = self._plain[name].tolist()
        positions = {text: at for at, text in enumerate(dict.fromkeys(texts))}
        return np.fromiter(map(positions.__getitem__, texts), np.int64, len(texts)), list(positions)


def _array(values: Any, dtype: str) -> NDArray[Any]:
    if hasattr(values, "to_numpy"):  # a column of a frame
        values = values.to_numpy(object, na_value=None).tolist()
    if dtype == "str":
        texts = np.asarray(values, object)
        if not set(map(type, texts.tolist())) <= {str, np.str_}:
            raise TypeError("a column of text holds something else")
        return texts
    if dtype == "Int64" and not isinstance(values, np.ndarray) and None in values:
        blanks = [value is None for value in values]
        return np.ma.array(_array([value or 0 for value in values], "int64"), mask=blanks)
    numbers: NDArray[Any] = np.asanyarray(values)
    exact = dtype == "int32" and numbers.dtype.kind == "i" and not (numbers >> 31).any()
    return numbers.astype(
        dtype.lower(), casting="unsafe" if exact or not numbers.size else "safe", copy=False
    )


def table(kind: Kind, columns: Columns | None = None) -> pd.DataFrame:
    """A table of that kind from its columns, of which the optional ones may be left out."""
    return Table(kind, columns or {}).frame
