"""The ways of reading that only a large file takes, tried on small synthetic ones."""

import gzip
import random
import zlib
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from floorapp.errors import BadInput
from floorapp.feeds.layout import BadRows, Layout
from floorapp.feeds.library import gather, sorted_file
from floorapp.feeds.library.files import Files
from floorapp.feeds.tabular import containers, lines
from floorapp.feeds.tabular.grid import Skim
from floorapp.feeds.tabular.skimming import skimmed
from floorapp.market.series import parse_series
from floorapp.market.source import Wanted
from floorapp.market.tape import StrikesLeftOut
from floorapp.market.times import day_span

WANTED = Wanted(frozenset([parse_series("XYZ 2025-06-20 C 45")]), (day_span(date(2025, 3, 4)),))
COLUMNS = "line series exchange bid ask"


@pytest.fixture(autouse=True)
def small_steps(monkeypatch):
    monkeypatch.setattr(gather, "CHECKED_WHOLE", 0)
    monkeypatch.setattr(sorted_file, "_RUN", 50_000)
    monkeypatch.setattr(sorted_file, "_ROW_GROUP", 200)
    for module in (containers, lines):
        monkeypatch.setattr(module, "CHUNK", 20_000)


def quotes():
    """New prices keep coming, and the stock's letter N is not the options' N."""
    draw = random.Random(4)
    for line in range(2, 4000):
        series = draw.choice(["XYZ250620C00045000", "XYZ250620C00050000", "A250620C00045000", "XYZ", "Q"])
        cents = line // 100 + draw.randrange(5)
        yield line, series, draw.choice("NX"), cents, cents + 100


def saved_as(header, end="\n", **changes):
    def cells(line, series, exchange, bid, ask):
        given = {"time": "2025-03-04 10:00:00", "symbol": series, "exchange": exchange}
        given |= {"bid": f"{bid / 100:.2f}", "ask": f"{ask / 100:.2f}"}
        return changes.get(f"line_{line}") or ",".join(given[name] for name in header.split(","))

    return end.join([header, *(cells(*row) for row in quotes()), ""])


def expected(start, names):
    return [
        (line, series, names[exchange], bid * 10**7, ask * 10**7)
        for line, series, exchange, bid, ask in quotes()
        if series in start
    ]


@pytest.mark.parametrize("imported", [False, True])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("header", ["symbol,time,exchange,bid,ask", "bid,ask,exchange,time,symbol"])
def test_a_case_gets_all_of_its_rows_and_no_others(saved, rows, library, header, end, imported):
    path = saved(saved_as(header, end))
    if imported:
        library.add(path)
    tape = Files([(path, Layout())]).tape(WANTED)
    strikes = "XYZ250620C00045000", "XYZ250620C00050000"
    assert rows(tape, "option_quotes", COLUMNS) == expected(strikes, {"N": "ARCA", "X": "PHLX"})
    stock = rows(tape, "underlying_quotes", COLUMNS.replace("series", "symbol"))
    assert stock == expected(["XYZ"], {"N": "NYSE", "X": "PSX"})


def test_a_bad_row_that_may_bear_on_the_case_is_reported_by_its_line(saved):
    text = saved_as(
        "time,symbol,exchange,bid,ask",
        line_1500="2025-03-04 10:00:00,XYZ250620C00045000,N,1.5O,2",
        line_2500="2025-03-04 10:00:00,XYZ25062OC00045000,N,1,2",
        line_3500="2025-03-04 10:00:00,XYZ250620C00045000,N,1,2,3",
        line_3501="2025-03-04 10:00:00,XYZ250620C00045000,N,1",
    )
    with pytest.raises(BadRows) as caught:
        Files([(saved(text), Layout())]).tape(WANTED)
    assert [row.line for row in caught.value.rows] == [1500, 2500, 3500, 3501]


@pytest.mark.parametrize("imported", [False, True])
def test_a_tape_without_the_other_strikes_never_says_that_there_were_none(saved, rows, library, imported):
    path = saved(saved_as("time,symbol,exchange,bid,ask"))
    if imported:
        library.add(path)
    tape = Files([(path, Layout())]).tape(replace(WANTED, other_strikes=False))
    own = expected(["XYZ250620C00045000"], {"N": "ARCA", "X": "PHLX"})
    assert rows(tape, "option_quotes", COLUMNS) == own
    with pytest.raises(StrikesLeftOut):
        tape.strikes(*WANTED.series)


@pytest.mark.parametrize("seed", range(200))
def test_skimming_drops_just_what_splitting_each_line_would(seed):
    draw = random.Random(seed)
    width, end = draw.choice([2, 3, 7, 40]), draw.choice(["\n", "\r\n"])
    columns = tuple(draw.sample(range(width), draw.randint(1, 2)))
    cells = ["", "7", "XYZ", "Ünal", ",XYZ," * (seed % 2), "x" * draw.choice([1, 56, 57, 58, 64, 130])]

    def row():
        found = draw.choices(cells, k=width + draw.choice([0] * 8 + [-1, 1]))
        found[0] += "" if len(",".join(found)) > 7 else "-" * 8
        return found

    def keeps(given):
        return np.array(
            ["XYZ" in own for own in zip(*(given[at].to_pylist() for at in columns), strict=True)]
        )

    def spelled(cell):
        return f'"{cell}"' if "," in cell or (seed % 2 and draw.random() < 0.5) else cell

    table = dict(enumerate((row() for _ in range(draw.randint(1, 90))), 5))
    text = {number: (",".join(map(spelled, own)) + end).encode() for number, own in table.items()}
    stretches = np.array_split(list(table), min(len(table), draw.randint(1, 20)))
    given = [(numbers, b"".join(map(text.get, numbers))) for numbers in stretches]
    found = list(skimmed(given, ",", width, Skim(columns, keeps)))
    wanted = [
        number
        for number, own in table.items()
        if len(own) != width or len(text[number]) > 2048 or "XYZ" in [own[at] for at in columns]
    ]
    assert [number for numbers, _ in found for number in numbers] == wanted
    assert b"".join(kept for _, kept in found) == b"".join(map(text.get, wanted))


def test_a_gzip_file_that_is_still_being_written_gives_every_whole_row(saved, library):
    packer = zlib.compressobj(wbits=31)
    text = saved_as("time,symbol,exchange,bid,ask") + "2025-03-04 10:00:00,XYZ,N,1.2"
    path = saved(packer.compress(text.encode()) + packer.flush(zlib.Z_SYNC_FLUSH))
    assert sum(library.add(path, growing=True).counts.values()) == len(list(quotes()))


@pytest.mark.parametrize("seed", range(20))
def test_a_damaged_gzip_file_is_refused_in_words(saved, seed):
    draw, packed = random.Random(seed), bytearray(gzip.compress(saved_as("time,symbol,bid,ask").encode()))
    packed[draw.randrange(12, len(packed))] ^= 0xFF
    with pytest.raises(BadInput):
        Files([(saved(bytes(packed)), Layout())]).tape(WANTED)


def test_skimming_leaves_a_cell_that_runs_over_two_lines_whole():
    given = np.arange(3), b'other,one cell\nXYZ,"it begins\nother,and ends"\n'
    (found,) = skimmed([given], ",", 2, Skim((0,), lambda cells: np.array(cells[0].to_pylist()) == "XYZ"))
    assert found[1] == given[1]
