"""`floorapp screen` on 16,000 synthetic trades and their quotes, beside a `merge_asof` script.

    python tests/benchmarks/screen_big_tape.py FOLDER [--quotes N] [--rounds N] [WAY...] [--rulebook ID]

A WAY is --odd, --gz, --quoted or --conditions: see synthetic_tape.py.
The tapes are written into FOLDER once. Growth is measured from a tenth of the quotes to all of them.
"""

import json
import sys
import tempfile

from decide_big_tape import HERE, arguments, tapes
from processes import FLOORAPP, judged, run, typical


def write_volumes(path):
    """The older rulebooks take their price from the exchange that leads in a class."""
    rows = (
        f"{day},{letter * 3},{exchange}"
        for day in ("2025-01-21", "2025-02-20")
        for letter in "ABCDEFGHJK"
        for exchange in ("CBOE,900", "ISE,500")
    )
    path.write_text("\n".join(["date,class,exchange,volume", *rows]))


def main():
    parser = arguments(__doc__)
    parser.add_argument("--rulebook", default="harmonized-2022")
    given = parser.parse_args()
    *folders, quotes = tapes(given)
    large, small = ([folder / quotes, folder / "trades.csv"] for folder in folders)
    harmonized, volumes = given.rulebook.startswith("harmonized"), given.folder / "volumes.csv"
    write_volumes(volumes)
    screen = [*FLOORAPP, "screen", "--rulebook", given.rulebook, "--json", *[volumes] * (not harmonized)]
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
    if harmonized and "conditions" not in given.ways:  # the script knows no other rule, and no conditions
        assert 0 <= unexplained <= found["undecided"], "they disagree on a sound quote"
    results = [
        ("time, against merge_asof", ours.seconds / script.seconds, 0.45),
        ("MB", ours.megabytes, 500),
        ("ten times the quotes: time", ours.seconds / tenth.seconds, 11),
        ("ten times the quotes: memory", ours.megabytes / tenth.megabytes, 1.5),
    ]
    return judged(results)


if __name__ == "__main__":
    sys.exit(main())
