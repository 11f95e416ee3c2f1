"""`floorapp decide` on a large synthetic tape, beside a plain pandas script.

    python tests/benchmarks/decide_big_tape.py FOLDER [--quotes N] [--rounds N] [WAY...]

A WAY is --odd, --gz, --quoted or --conditions: see synthetic_tape.py.
The tapes are written into FOLDER once. Growth is measured from a tenth of the quotes to all of them.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import tomllib
from decimal import Decimal
from pathlib import Path

from processes import FLOORAPP, judged, run, typical

HERE = Path(__file__).parent


def tape(folder, quotes, ways=()):
    """Made by another process, since a child's peak memory counts from its parent's."""
    folder = folder / "-".join([str(quotes), *ways])
    if not (folder / "second.toml").exists():
        subprocess.run([sys.executable, HERE / "synthetic_tape.py", folder, str(quotes), *ways], check=True)
    return folder


def arguments(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--quotes", type=int, default=10_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    for way in ("odd", "gz", "quoted", "conditions"):
        parser.add_argument(f"--{way}", dest="ways", action="append_const", const=way, default=[])
    return parser


def tapes(given):
    """The large tape and its tenth, and the name of the quotes in each."""
    large, small = (tape(given.folder, quotes, given.ways) for quotes in (given.quotes, given.quotes // 10))
    return large, small, "quotes.csv.gz" if "gz" in given.ways else "quotes.csv"


def main():
    given = arguments(__doc__).parse_args()
    large, small, quotes = tapes(given)
    trade = tomllib.loads((large / "first.toml").read_text())["trade"][0]
    script = [sys.executable, HERE / "pandas_filter.py", large / quotes, trade["series"], trade["time"]]

    with tempfile.TemporaryDirectory(dir=given.folder) as scratch:
        empty, stocked = Path(scratch, "empty"), Path(scratch, "stocked")
        print(f"{'import':<22}{run([*FLOORAPP, 'inspect', large / quotes], stocked)}")
        work = {
            "pandas": (script, empty),
            "never seen": ([*FLOORAPP, "decide", large / "first.toml", "--json"], empty),
            "imported": ([*FLOORAPP, "decide", large / "second.toml", "--json"], stocked),
            "a tenth, never seen": ([*FLOORAPP, "decide", small / "first.toml", "--json"], empty),
        }
        rounds = [{name: run(*each) for name, each in work.items()} for _ in range(given.rounds)]
    runs = {name: typical([each[name] for each in rounds]) for name in work}
    for name, each in runs.items():
        print(f"{name:<22}{each}")

    pandas, fresh, imported, tenth = runs.values()
    theoretical = json.loads(fresh.output)["trades"][0]["theoretical_price"]
    if "conditions" not in given.ways:  # of which the script knows nothing
        assert Decimal(theoretical) == Decimal(pandas.output.split()[1]), "the two disagree on the offer"
    results = [
        (
            "never seen: time, against pandas",
            fresh.seconds / pandas.seconds,
            0.6 if "quoted" in given.ways else 0.45,
        ),
        ("never seen: MB", fresh.megabytes, 500),
        ("imported: time, against pandas", imported.seconds / pandas.seconds, 0.4),
        ("ten times the quotes: time", fresh.seconds / tenth.seconds, 11),
        ("ten times the quotes: memory", fresh.megabytes / tenth.megabytes, 1.5),
    ]
    return judged(results)


if __name__ == "__main__":
    sys.exit(main())
