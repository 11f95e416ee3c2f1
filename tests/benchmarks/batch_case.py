"""One request for 16,000 synthetic trades, to a signed record, beside the script that only screens them.

    python tests/benchmarks/batch_case.py FOLDER [--quotes N] [--rounds N] [--conditions]

The tape is written into FOLDER once, and imported into a desk that is thrown away. The record is verified.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from decide_big_tape import HERE, arguments, tape
from desks import OFFICIAL, PASSPHRASE, stocked_desk
from processes import FLOORAPP, judged, run, typical
from synthetic_tape import DAY


def main():
    given = arguments(__doc__).parse_args()
    files, scripts, ours = tape(given.folder, given.quotes, given.ways), [], []
    with tempfile.TemporaryDirectory(dir=given.folder) as scratch:
        with stocked_desk(Path(scratch), files) as desk:
            stocked = desk.folder
        for number in range(given.rounds):
            home = Path(shutil.copytree(stocked, Path(scratch, str(number))))
            scripts.append(
                run(
                    [sys.executable, HERE / "screen_pandas.py", files / "quotes.csv", files / "trades.csv"],
                    home,
                )
            )
            ours.append(
                run([sys.executable, HERE / "signed_batch.py", home, DAY, OFFICIAL, PASSPHRASE], home)
            )
        verified = run([*FLOORAPP, "verify", *home.glob("records/*.pdf")], home)
    script, signed = typical(scripts), typical(ours)
    print(signed.output, end="")
    for name, each in {"merge_asof": script, "to a signed record": signed, "verify": verified}.items():
        print(f"{name:<22}{each}")
    return judged(
        [("time, against merge_asof", signed.seconds / script.seconds, 1.0), ("MB", signed.megabytes, 800)]
    )


if __name__ == "__main__":
    sys.exit(main())
