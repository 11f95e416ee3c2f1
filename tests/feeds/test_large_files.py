"""The ways of reading that only a large file takes, tried on small synthetic ones."""

import random
from datetime import date

import pytest

from floorapp.feeds import containers, gather, lines, sorted_file
from floorapp.feeds.layout import BadRows, Layout
from floorapp.feeds.read import read_tape
from floorapp.feeds.selection import Wanted
from floorapp.market.series import parse_series

WANTED = Wanted(frozenset([parse_series("XYZ 2025-06-20 C 45")]), frozenset([date(2025, 3, 4)]))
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
    tape = read_tape([(path, Layout())], wanted=WANTED)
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
        read_tape([(saved(text), Layout())], wanted=WANTED)
    assert [row.line for row in caught.value.rows] == [1500, 2500, 3500, 3501]
