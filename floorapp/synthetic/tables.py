"""Writes a tape as the product's own CSV tables."""

import csv
import io
from collections.abc import Callable
from functools import cache
from typing import Any

import pandas as pd

from floorapp.market.prices import from_billionths, show
from floorapp.market.tables import Kind
from floorapp.market.tape import Tape
from floorapp.market.times import iso

_HEADINGS: dict[Kind, tuple[str, ...]] = {
    "option_quotes": ("time", "series", "exchange", "bid", "ask", "bid_size", "ask_size"),
    "option_trades": ("time", "series", "exchange", "price", "size"),
    "underlying_quotes": ("time", "symbol", "exchange", "bid", "ask"),
    "underlying_trades": ("time", "symbol", "exchange", "price", "size", "cancelled"),
    "volumes": ("date", "class", "exchange", "volume"),
}


def csv_tables(tape: Tape) -> dict[Kind, str]:
    """The text of each table that has rows."""
    price = cache(lambda count: show(from_billionths(count)))
    spellings: dict[str, Callable[[Any], str]] = {
        "time": iso,
        "cancelled": lambda cancelled: "true" if cancelled else "false",
        **dict.fromkeys(("bid", "ask", "price"), price),
    }
    texts = {}
    for kind, headings in _HEADINGS.items():
        frame = tape.tables[kind]
        if len(frame):
            columns = (
                ["" if cell is pd.NA else spellings.get(name, str)(cell) for cell in frame[name].tolist()]
                for name in headings
            )
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows([headings, *zip(*columns, strict=True)])
            texts[kind] = text.getvalue()
    return texts
