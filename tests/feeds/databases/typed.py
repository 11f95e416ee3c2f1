"""A text table, with the types that each database would give its columns."""

import csv
import re
from decimal import Decimal

import pyarrow as pa

from floorapp.market.times import parse_time

_PRICES = ("bid", "ask", "price")


def _column(name, cells, server):
    filled = [cell for cell in cells if cell]
    if name == "time" and all(re.fullmatch(r"[\d-]{10} [\d:.]{8,}", cell) for cell in cells):
        if server == "PostgreSQL":
            return pa.array(map(parse_time, cells), pa.int64())
        if server == "Trino":
            return pa.array(cells, pa.string()).cast(pa.timestamp("ns"))
    if name in _PRICES and all(re.fullmatch(r"\d{1,6}\.\d+|0", cell) for cell in filled):
        return pa.array([Decimal(cell) if cell else None for cell in cells], pa.decimal128(18, 9))
    if filled and all(re.fullmatch(r"[1-9]\d{0,17}|0", cell) for cell in filled):
        return pa.array([int(cell) if cell else None for cell in cells], pa.int64())
    return pa.array(cells, pa.string())


def typed(text, server, *, sequence=True):
    header, *rows = filter(None, csv.reader(text.strip().splitlines()))
    cells = {name: [row[at] if at < len(row) else "" for row in rows] for at, name in enumerate(header)}
    columns = {name: _column(name, own, type(server).__name__) for name, own in cells.items()}
    if sequence and "sequence" not in map(str.lower, header):
        columns["sequence"] = pa.array(range(1, len(rows) + 1), pa.int64())
    return pa.table(columns)
