"""`floorapp screen` on 16,000 synthetic trades and their quotes, beside a `merge_asof` script.

    python tests/benchmarks/screen_big_tape.py FOLDER [--quotes N] [--rounds N]

The tapes are written into FOLDER once. Growth is measured from a tenth of the quotes to all of them.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from decide_big_tape import HERE, tape
from processes import FLOORAPP, run, typical


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--quotes", type=int, default=10_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    large, small = (
        [tape(given.folder, quotes) / name for name in ("quotes.csv", "trades.csv")]
        for quotes in (given.quotes, given.quotes // 10)
    )
    screen = [*FLOORAPP, "screen", "--rulebook", "harmonized-2022", "--json"]
    work = {
        "merge_asof": [sys.executable, HERE / "screen_pandas.py", *large],
        "screen": [*screen, *large],
        "screen, a tenth": [*screen, *small],
    }
    with tempfile.TemporaryDirectory(dir=given.folder) as empty:
        rounds = [{name: run(command, empty) for name, command in work.items()} for _ in range(given.rounds)]
    runs = {name: typical([each[name] for each in rounds]) for name in work}
    for name, each in runs.items():
        print(f"{name:<18}{each}")

    script, ours, tenth = runs.values()
    found = json.loads(ours.output)
    print(
        f"{found['screened']:,} screened, {len(found['flagged']):,} flagged, {found['undecided']:,} undecided"
    )
    unexplained = int(script.output) - len(found["flagged"])
    assert 0 <= unexplained <= found["undecided"], "the two disagree on trades with a sound quote"
    results = [
        ("time, against merge_asof", ours.seconds / script.seconds, 1.0),
        ("MB", ours.megabytes, 1000),
        ("ten times the quotes: time", ours.seconds / tenth.seconds, 11),
        ("ten times the quotes: memory", ours.megabytes / tenth.megabytes, 1.5),
    ]
    for name, figure, target in results:
        print(f"{name:<32}{figure:7.2f}  target {target:<4} {'met' if figure <= target else 'MISSED'}")
    return int(any(figure > target for _, figure, target in results))


if __name__ == "__main__":
    sys.exit(main())
