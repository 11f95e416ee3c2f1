"""`floorapp inspect` on a large synthetic tape, and again once 1% has been appended to it.

python tests/benchmarks/appended.py FOLDER [--quotes N] [--rounds N] [--quoted] [--conditions]
"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

from decide_big_tape import arguments, tape
from processes import FLOORAPP, judged, run, typical


def main():
    given = arguments(__doc__).parse_args()
    whole, first, again = tape(given.folder, given.quotes, given.ways) / "quotes.csv", [], []
    with whole.open("rb") as file:
        file.seek(whole.stat().st_size * 100 // 101)
        file.readline()
        cut, rest = file.tell(), file.read()
    for _ in range(given.rounds):
        with tempfile.TemporaryDirectory(dir=given.folder) as scratch:
            path, desk = Path(shutil.copy(whole, scratch)), Path(scratch, "desk")
            os.truncate(path, cut)
            first.append(run([*FLOORAPP, "inspect", path, "--json"], desk))
            with path.open("ab") as file:
                file.write(rest)
            again.append(run([*FLOORAPP, "inspect", path, "--json"], desk))
        assert json.loads(again[-1].output)["option_quotes"] == given.quotes
    first, again = typical(first), typical(again)
    print(f"{'the first import':<22}{first}\n{'1% appended':<22}{again}")
    return judged([("time, against the first import", again.seconds / first.seconds, 0.15)])


if __name__ == "__main__":
    sys.exit(main())
