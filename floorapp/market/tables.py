"""The five tables that every market-data format is read into.

Times are nanoseconds since the epoch and prices billionths of a dollar. A series is its unpadded OCC
symbol; a symbol or class is `series.plain_symbol`. A blank cell stays blank (`Int64`). `source` is a
position in the tape's sources and `line` is the row's line or record number there, counted from 1.
"""

from collections.abc import Mapping
from typing import Any, Literal

import pandas as pd

Kind = Literal["option_quotes", "option_trades", "underlying_quotes", "underlying_trades", "volumes"]

_PLACE = {"source": "int64", "line": "int64"}
_QUOTE = {"exchange": "str", "bid": "Int64", "ask": "Int64", "bid_size": "Int64", "ask_size": "Int64"}
_TRADE = {"exchange": "str", "price": "int64", "size": "Int64", "cancelled": "bool"}

COLUMNS: dict[Kind, dict[str, str]] = {
    # `sampled`: the format shows the quote only now and then.
    "option_quotes": {"time": "int64", "series": "str", **_QUOTE, "sampled": "bool", **_PLACE},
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
        **_PLACE,
    },
    "underlying_quotes": {"time": "int64", "symbol": "str", **_QUOTE, "sampled": "bool", **_PLACE},
    "underlying_trades": {"time": "int64", "symbol": "str", **_TRADE, **_PLACE},
    # `date` is ISO text.
    "volumes": {"date": "str", "class": "str", "exchange": "str", "volume": "int64", **_PLACE},
}

_OPTIONAL: dict[str, object] = {
    **dict.fromkeys(("bid_size", "ask_size", "size")),
    **dict.fromkeys(("sampled", "cancelled"), False),
    **dict.fromkeys(("carried", "buyer", "seller", "buyer_role", "seller_role"), ""),
    **dict.fromkeys(_PLACE, 0),
}


def table(kind: Kind, columns: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """A table of that kind from its columns, of which the optional ones may be left out."""
    count = len(next(iter(columns.values()))) if columns else 0
    given = columns or {name: [] for name in COLUMNS[kind]}
    return pd.DataFrame(
        {
            name: pd.array(given[name] if name in given else [_OPTIONAL[name]] * count, dtype=dtype)  # type: ignore[call-overload]
            for name, dtype in COLUMNS[kind].items()
        }
    )
