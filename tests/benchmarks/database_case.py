"""A case from a database of synthetic quotes, beside the bare query and the program's start-up.

    python -m tests.benchmarks.database_case FOLDER {sqlite,postgresql,trino} [--quotes N] [--rounds N]

The table has a sequence column, and an index on the series and the time. The bare query is a script that
asks for the series' quotes up to the trade. The start-up is `decide` on a case with its quotes inside it.
Growth is measured to a table with ten days like the first.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import tomllib
from decimal import Decimal
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from floorapp.desk.admin.sources import described, name_source
from floorapp.desk.identity import roster
from floorapp.feeds.databases.named import NamedTable
from floorapp.market.times import HOUR, parse_time
from floorapp.records.vault import Cost
from tests.benchmarks.processes import FLOORAPP, judged, run, typical
from tests.servers.databases import SERVERS

BARE = """
import sys, sqlalchemy as sa
url, table, series, first, last = sys.argv[1:]
query = sa.text(f"SELECT * FROM {table} WHERE series = :s AND time >= :a AND time < :b ORDER BY sequence")
url = sa.make_url(url)
with sa.create_engine(url.set(host=url.host and url.host.replace("%2F", "/"))).connect() as connection:
    rows = connection.execute(query, {"s": series, "a": int(first), "b": int(last)}).all()
print(f"{min({row.exchange: row.ask for row in rows}.values()):.2f}")
"""
PRICE = pa.decimal128(9, 2)


def quotes(path, days):
    """Times in nanoseconds since 1970."""
    types = pyarrow.csv.ConvertOptions(column_types={"bid": PRICE, "ask": PRICE})
    done = 0
    for day in reversed(range(days)):
        for batch in pyarrow.csv.open_csv(
            path, pyarrow.csv.ReadOptions(block_size=64 << 20), convert_options=types
        ):
            times = pc.add(batch["time"].cast(pa.int64()), (5 - 24 * day) * HOUR)
            table = pa.Table.from_batches([batch]).set_column(0, "time", times)
            yield table.append_column("sequence", pa.array(np.arange(done, done := done + len(table))))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("server", choices=SERVERS)
    parser.add_argument("--quotes", type=int, default=10_000_000)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--no-growth", action="store_true", help="leave out the table of ten times the rows")
    given = parser.parse_args()
    files = given.folder / str(given.quotes)
    if not (files / "second.toml").exists():
        subprocess.run(
            [sys.executable, Path(__file__).with_name("synthetic_tape.py"), files, str(given.quotes)],
            check=True,
        )
    text = (files / "first.toml").read_text()
    trade = tomllib.loads(text)["trade"][0]
    at, market = parse_time(trade["time"]), 'files = ["quotes.csv"]'
    inline = f'tables = ["time,series,bid,ask\\n{trade["time"][:11]}13:59:00,{trade["series"]},1.00,1.10"]'

    with SERVERS[given.server]() as server, tempfile.TemporaryDirectory(dir=given.folder) as name:
        scratch, work = Path(name), {}
        with roster.set_up(scratch / "desk", "PHLX", "Administrator", "a benchmark", cost=Cost.QUICK) as desk:
            for source, days in [("one", 1), ("ten", 10)][: 1 if given.no_growth else 2]:
                table = server.load(quotes(files / "quotes.csv", days), ("series", "time"), source)
                name_source(desk, "a benchmark", described(source, server.url, [NamedTable(table)], 600))
                (scratch / f"{source}.toml").write_text(text.replace(market, f'sources = ["{source}"]'))
                work[source] = [*FLOORAPP, "decide", scratch / f"{source}.toml", "--json"]
        (scratch / "inline.toml").write_text(text.replace(market, inline))
        work["start-up"] = [*FLOORAPP, "decide", scratch / "inline.toml", "--json"]
        work["bare query"] = [
            sys.executable,
            "-c",
            BARE,
            server.url,
            "one",
            trade["series"],
            str(at - 18 * HOUR),
            str(at),
        ]
        rounds = [
            {name: run(each, scratch / "desk") for name, each in work.items()}
            for _ in range(given.rounds + 1)
        ]
    runs = {name: typical([each[name] for each in rounds[1:]]) for name in work}
    for name, each in runs.items():
        print(f"{name:<14}{each.seconds:6.2f} s {each.cpu_seconds:6.2f} s of CPU")
    theoretical = json.loads(runs["one"].output)["trades"][0]["theoretical_price"]
    assert Decimal(theoretical) == Decimal(runs["bare query"].output), "the two disagree on the offer"
    allowed = 2 * runs["bare query"].seconds + runs["start-up"].seconds
    results = [("against 2 x the query, plus start-up", runs["one"].seconds / allowed, 1)]
    if "ten" in runs:
        results.append(("ten times the rows", runs["ten"].seconds / runs["one"].seconds, 1.5))
    return judged(results)


if __name__ == "__main__":
    sys.exit(main())
