"""Writes a synthetic day of option quotes (1,000 series, six exchanges), 16,000 trades and two cases.

    python tests/benchmarks/synthetic_tape.py FOLDER [QUOTES] [odd] [gz] [quoted] [conditions]

The same count always gives the same files. One trade in twenty is far from its market.
With `odd`, the quotes are in no order, the series are spelled out, and the columns are reversed.
With `quoted`, their text is in quotation marks. With `conditions`, each has OPRA's letter, and one in a
thousand is non-firm.
"""

import gzip
import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

DAY = "2025-03-04"
TRADES = 16_000
EXCHANGES = pa.array(["AMEX", "ARCA", "BOX", "CBOE", "ISE", "PHLX"])
CONDITIONS = pa.array(["F", *["", "A", "C"] * 333])
TEXT = ("time", "series", "exchange")
SERIES = [
    f"{root}{expiry}{right}{strike * 1000:08d}"
    for root in ("AAA", "BBB", "CCC", "DDD", "EEE", "FFF", "GGG", "HHH", "JJJ", "KKK")
    for expiry in ("250321", "250620")
    for right in "CP"
    for strike in range(40, 165, 5)
]
SPELLED = [
    f"{name[:3]} 20{name[3:5]}-{name[5:7]}-{name[7:9]} {name[9]} {int(name[10:15])}" for name in SERIES
]
OPEN = np.datetime64(f"{DAY}T09:30", "ns").astype(np.int64)
SESSION = 390 * 60 * 10**9
STEP = 250_000

CASE = """\
# Synthetic.
rulebook = "harmonized-2022"
exchange = "PHLX"

[[trade]]
series = "{series}"
time = "{day} 14:00:00"
price = {price:.2f}
size = 10
error = "buy"
buyer = {{ role = "market-maker" }}
seller = {{ role = "broker-dealer" }}

[timeline]
requested = "{day} 14:05:00"

[market]
files = ["{quotes}"]
"""


def _value(series, times):
    """In cents: each series has its own level, and swings slowly about it."""
    level = 150 + series * 37 % 2500
    return (level * (1 + 0.2 * np.sin((times - OPEN) / SESSION * 9 + series))).astype(np.int64)


def _dollars(cents):
    part = pc.utf8_lpad(pa.array(cents % 100).cast(pa.string()), 2, "0")
    return pc.binary_join_element_wise(pa.array(cents // 100).cast(pa.string()), part, ".")


def _rows(random, count, start, end, names, order=np.sort):
    times = order(random.integers(start, end, count))
    series = random.integers(0, len(SERIES), count)
    return _value(series, times), {
        "time": pa.array(times).cast(pa.timestamp("ns")).cast(pa.string()),
        "series": pa.array(names).take(series),
        "exchange": EXCHANGES.take(random.integers(0, len(EXCHANGES), count)),
    }


def _append(file, columns, quoted=()):
    if not file.tell():
        file.write(",".join(columns).encode() + b"\n")
    cells = {name: pa.array(own).cast(pa.string()) for name, own in columns.items()}
    cells |= {name: pc.binary_join_element_wise('"', cells[name], '"', "") for name in quoted}
    lines = pc.binary_join_element_wise(pc.binary_join_element_wise(*cells.values(), ","), "\n", "")
    file.write(lines.buffers()[2][: pc.sum(pc.binary_length(lines)).as_py()])


def write(folder, quotes=10_000_000, *, odd=False, gz=False, quoted=False, conditions=False):
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(2013)
    names, path = SPELLED if odd else SERIES, folder / ("quotes.csv.gz" if gz else "quotes.csv")
    with gzip.open(path, "wb", 6) if gz else path.open("wb") as file:
        for done in range(0, quotes, STEP):
            count = min(STEP, quotes - done)
            start, end = (int(OPEN) + SESSION * rows // quotes for rows in (done, done + count))
            span = (OPEN, OPEN + SESSION) if odd else (start, end)
            value, columns = _rows(random, count, *span, names, np.asarray if odd else np.sort)
            columns["bid"] = _dollars(value - random.integers(4, 12, count))
            columns["ask"] = _dollars(value + random.integers(4, 12, count))
            columns |= {side: random.integers(1, 200, count) for side in ("bid_size", "ask_size")}
            if conditions:
                columns["condition"] = CONDITIONS.take(np.arange(count) * 7 % len(CONDITIONS))
            _append(file, dict(reversed(columns.items())) if odd else columns, TEXT * quoted)
    with (folder / "trades.csv").open("wb") as file:
        value, columns = _rows(random, TRADES, OPEN + SESSION // 39, OPEN + SESSION, names)
        wrong = np.where(random.random(TRADES) < 0.05, random.choice([0.3, 2.0], TRADES), 1)
        columns["price"] = _dollars((value * wrong).astype(np.int64) + random.integers(-4, 5, TRADES))
        _append(file, columns | {"size": random.integers(1, 100, TRADES)})
    for name, series in (("first", 137), ("second", 802)):
        price = 2 * _value(np.array(series), OPEN + SESSION * 270 // 390) / 100
        case = CASE.format(series=names[series], day=DAY, price=price, quotes=path.name)
        (folder / f"{name}.toml").write_text(case)


if __name__ == "__main__":
    write(Path(sys.argv[1]), *map(int, sys.argv[2:3]), **dict.fromkeys(sys.argv[3:], True))
