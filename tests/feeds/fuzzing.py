"""Damages sound files of every format, and reads each under a cap on memory and time. Linux and macOS.

    python -m tests.feeds.fuzzing COUNT [--first N] [--keep FOLDER]

Input N is always the same bytes. Reading one must give a tape that can be looked up and frozen, or a clear
error. The work is done by a child, so that a crash or a hang in a library is reported too.
"""

import argparse
import gzip
import io
import os
import random
import re
import subprocess
import sys
import tempfile
import traceback
import zipfile
from contextlib import suppress
from functools import cache
from pathlib import Path

SECONDS, MEGABYTES = 10, 800  # of processor time for one input, and of resident memory
_HERE = Path(__file__).parent
_PIECES = [
    *(bytes([byte]) for byte in b"\n\r,;\"\t|.:-+ 09EZ/#=()$%{}'\0\x01\x1f\xff"),
    *(
        b"",
        b"9" * 19,
        b"9" * 400,
        b"E+99",
        b"1e999999",
        b"-1",
        b"NaN",
        b"sNaN",
        b"inf",
        b"0" * 8,
        b"\xff" * 8,
    ),
    *(
        b"CANC",
        b"Bid",
        b"CALL",
        b"|555=2|600=",
        b"|552=2|54=",
        b"|453=9|",
        b"|442=3|",
        b"US/Eastern",
        b"../../etc",
    ),
    *(
        text.encode()
        for text in ("²٣", "ſ", "İ", "\u2028", "9999-12-31", "0001-01-01", " 1" * 150, "A " * 150)
    ),
]


@cache
def sound_files():
    import pyarrow.csv
    import pyarrow.parquet
    import xlsxwriter
    import zstandard

    from tests.feeds import shapes
    from tests.feeds.pipeline.test_fuzzed_tables import SOUND
    from tests.feeds.vendors import test_fix

    market = shapes.market(0)
    texts = [write(market.quotes[:6]) for write in (shapes.plain, *shapes.QUOTE_SHAPES.values())]
    texts += (write(market) for write in shapes.TRADE_SHAPES.values())
    sides = f"{test_fix.capture('T1', '880=M1')}|552=2|54=1|{test_fix.parties(('A', 1))}|54=2"
    texts += [
        test_fix.log(
            test_fix.whole(),
            sides,
            test_fix.fill("E2", 1),
            "35=8|17=E9|19=E1|150=G|31=1|32=1|" + test_fix.LATER,
        )
    ] * 4
    tables = (_HERE.parent / "cases" / "worked" / "meaning").iterdir()
    files = [
        *map(str.encode, texts),
        *SOUND,
        *(path.read_bytes() for path in sorted(tables) if path.suffix != ".toml"),
    ]
    plain, parquet, book, archive = files[0], io.BytesIO(), io.BytesIO(), io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.csv.read_csv(io.BytesIO(plain)), parquet, compression="none")
    with xlsxwriter.Workbook(book) as workbook:
        workbook.set_properties({"created": market.time.replace(tzinfo=None)})
        sheet = workbook.add_worksheet()
        for at, line in enumerate(plain.decode().splitlines()):
            sheet.write_row(at, 0, line.split(","))
    with zipfile.ZipFile(archive, "w") as zipped:
        zipped.writestr(zipfile.ZipInfo("quotes.csv"), plain)
    packed = [
        gzip.compress(plain, mtime=0),
        zstandard.compress(plain),
        plain.decode().encode("utf-16"),
        _dbn(),
    ]
    packed += (each.getvalue() for each in (parquet, book, archive))
    packed += ((_HERE / "tabular" / name).read_bytes() for name in ("synthetic.xls", "synthetic.xlsb"))
    return files + 3 * packed


def _dbn():
    from datetime import date
    from types import SimpleNamespace as Named

    import databento_dbn as dbn

    time, days = 1741100400 * 10**9, Named(start_date=date(2025, 3, 4), end_date=date(2025, 3, 5), symbol="1")
    mapping = Named(raw_symbol="XYZ   250620C00047500", intervals=[days])
    top = dbn.Metadata(
        "OPRA.PILLAR",
        time,
        dbn.SType.RAW_SYMBOL,
        dbn.SType.INSTRUMENT_ID,
        dbn.Schema.TRADES,
        mappings=[mapping],
    )
    trade = dbn.TradeMsg(22, 1, time, 10**9, 5, dbn.Action.TRADE, dbn.Side.NONE, 0, time)
    return top.encode() + 3 * bytes(trade)


def _edited(content, dice):
    """A binary file mostly keeps its length, since it is otherwise refused at once."""
    binary = b"\0" in content
    for _ in range(dice.choice([1, 1, 2, 3, 8])):
        at, piece = (
            int(dice.random() ** (1 if binary else 0.6) * len(content)),
            dice.choice([*_PIECES, dice.randbytes(3)]),
        )
        cells = list(re.finditer(rb"[^,|=\x01\n<>\"]+", content))
        way = dice.random()
        if binary and way < 0.9:
            piece = dice.choice([piece[:8], dice.randbytes(1), b"\xff\xff\xff\x7f"])
            content = content[:at] + piece + content[at + len(piece) :]
        elif way < 0.55 and cells:
            cell = dice.choice(cells)
            content = (
                content[: cell.start()] + dice.choice([piece, dice.choice(cells)[0]]) + content[cell.end() :]
            )
        elif way < 0.95:
            content = content[:at] + piece + content[at + dice.choice([0, 0, 1, 5]) :]
        else:
            content = content[:at]
    return content


def damaged(number):
    dice = random.Random(number)
    content = dice.choice(sound_files())
    if not content.startswith(b"PK") or dice.random() < 0.3:
        return _edited(content, dice)
    with zipfile.ZipFile(io.BytesIO(content)) as given, zipfile.ZipFile(made := io.BytesIO(), "w") as zipped:
        victim = dice.choice(
            [name for name in given.namelist() if "theme" not in name and "Props" not in name]
        )
        for name in given.namelist():
            zipped.writestr(
                zipfile.ZipInfo(name), _edited(given.read(name), dice) if name == victim else given.read(name)
            )
    return made.getvalue()


def _read(path, number):
    from floorapp.cases.evidence import dump_tape, load_tape
    from floorapp.errors import FloorappError
    from floorapp.feeds.layout import Layout
    from floorapp.feeds.library.files import Files
    from floorapp.feeds.pipeline.preview import preview
    from floorapp.market.series import parse_series

    layout = Layout(skip_bad_rows=bool(number % 2))
    with suppress(FloorappError):
        preview(path, layout)
    try:
        tape = load_tape(dump_tape(Files([(path, layout)], hashed=False).tape()))
    except FloorappError as error:
        assert path.name in str(error), f"the error does not name the file: {error}"
        return
    for kind in ("option_quotes", "option_trades"):
        rows = tape.rows(kind)
        for name, own in rows.by_name.items():
            series, day = parse_series(name), tape.day_of(rows.times.item(own[0]))
            tape.book(series, day).nbbo_stream()
            tape.prints(series, day)


def _work(first, end, folder):
    """The child. It says which input it is at, and then any fault."""
    import resource
    import signal

    sound_files()
    resource.setrlimit(resource.RLIMIT_DATA, (6 << 30, 6 << 30))  # allocators reserve far more than they use
    for number in range(first, end):
        print(number, flush=True)
        (path := folder / "damaged.bin").write_bytes(damaged(number))
        signal.setitimer(signal.ITIMER_PROF, SECONDS)  # which ends the process
        try:
            _read(path, number)
        except BaseException as error:  # a panic in Rust is no Exception
            place = traceback.extract_tb(error.__traceback__)[-1]
            print(f"! {error!r:.200} at {Path(place.filename).name}:{place.lineno}", flush=True)
        signal.setitimer(signal.ITIMER_PROF, 0)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
        if peak > MEGABYTES:
            sys.exit(f"it took {peak} MB")


def faults(first, count):
    """By the input's number."""
    found, end = {}, first + count
    with tempfile.TemporaryDirectory() as folder:
        while first < end:
            command = [
                sys.executable,
                "-m",
                "tests.feeds.fuzzing",
                str(end - first),
                "--first",
                str(first),
                "--child",
                folder,
            ]
            environment = os.environ | {"FLOORAPP_HOME": folder}
            done = subprocess.run(
                command, cwd=_HERE.parents[1], env=environment, capture_output=True, timeout=600 + count
            )
            for line in done.stdout.decode(errors="replace").split("\n")[:-1]:
                if line.isdecimal():
                    first = int(line)
                else:
                    found[first] = line
            if done.returncode:
                found[first] = f"ended with {done.returncode}: {done.stderr.decode(errors='replace')[-300:]}"
                assert done.stdout, found[first]
            first += 1
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="write there each input that shows a fault"
    )
    parser.add_argument("--child", type=Path, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.child:
        return _work(given.first, given.first + given.count, given.child)
    found = faults(given.first, given.count)
    for number, fault in found.items():
        print(number, fault)
        if given.keep:
            (given.keep / f"{number}.bin").write_bytes(damaged(number))
    print(f"{len(found)} faults in {given.count:,} inputs")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
