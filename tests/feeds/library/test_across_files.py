"""What one file says of another's rows, and which warnings reach a case. All rows are synthetic."""

from datetime import date

import pytest

from floorapp.feeds.layout import Layout
from floorapp.feeds.library.files import Files
from floorapp.market.near import tape_naming_near_series
from floorapp.market.series import parse_series
from floorapp.market.source import TradeQuery, Wanted
from floorapp.market.times import session_span
from tests.floods import CALL, DAY, PUT, QUOTES, fix_line

MARKED = "time,series,exchange,price,size,condition\n"


def wanted(series=CALL, day=DAY):
    start, end = session_span(date.fromisoformat(day))
    return Wanted(frozenset([parse_series(series)]), ((start, end - 1),))


@pytest.fixture(params=["named", "imported", "named once imported"])
def source(request, saved, library):
    def of(*texts):
        files = [(saved(text, f"{number}.txt"), Layout()) for number, text in enumerate(texts, 1)]
        for path, _ in files if "imported" in request.param else ():
            library.add(path)
        return library if request.param == "imported" else Files(files)

    return of


def standing(source):
    return [(trade.size, str(trade.price)) for trade in source.trades(TradeQuery()) if not trade.cancelled]


@pytest.mark.parametrize("order", [1, -1])
def test_a_cancel_by_code_takes_effect_from_another_file(source, order):
    trades = f"{MARKED}{DAY} 10:00:01,{CALL},PHLX,1.25,10,\n{DAY} 10:00:02,{CALL},PHLX,2.55,5,\n"
    given = source(*[trades, f"{MARKED}{DAY} 10:20:00,{CALL},PHLX,1.25,10,CANC\n"][::order])
    assert standing(given) == [(5, "2.55")]
    tape = given.tape(wanted())
    assert (tape.tables["option_trades"]["cancelled"].tolist(), tape.cautions) == ([True, False], ())
    assert sorted(each.name for each in tape.sources) == ["1.txt", "2.txt"]


def test_the_next_days_log_cancels_and_corrects_by_number(source):
    first = fix_line(1, 1) + fix_line(2, 2, size=20) + fix_line(3, 3, PUT, size=30)
    later = fix_line(4, 9, more="150=H|19=E1") + fix_line(5, 9, price="2.45", size=20, more="150=G|19=E2")
    given = source(first, later.replace("20250304", "20250305"))
    assert standing(given) == [(20, "2.45"), (30, "1.00")]
    rows = given.tape(wanted()).tables["option_trades"]
    assert sorted(zip(rows["size"], rows["cancelled"], strict=True)) == [(10, True), (20, False), (20, True)]


def test_a_cancel_of_a_trade_that_is_nowhere_is_told_only_to_its_own_series(source):
    given = source(QUOTES, f"{MARKED}{DAY} 10:20:00,{PUT},PHLX,1.25,10,CANC\n")
    assert given.tape(wanted()).cautions == ()
    assert "cancels a trade" in given.tape(wanted(PUT)).cautions[0].text


def test_a_files_warning_reaches_only_the_cases_that_use_the_file(source):
    given = source(QUOTES, f"time,series,exchange,bid,ask\n{DAY} 09:45:00,{PUT},ZZZZ,1.00,1.10\n")
    assert given.tape(wanted()).cautions == ()
    assert "ZZZZ" in given.tape(wanted(PUT)).cautions[0].text


@pytest.mark.parametrize(
    ("series", "day", "said"),
    [
        ("XYZW250321C00025000", DAY, "The nearest that it has: XYZ 21 Mar 2025 25 Call."),
        ("XYZ250321C00026000", DAY, "The nearest that it has: XYZ 21 Mar 2025 25 Call."),
        (CALL, "2025-03-05", "has XYZ 21 Mar 2025 25 Call, but not on 2025-03-05"),
        ("QRS250321C00025000", DAY, ""),
        (CALL, DAY, ""),
    ],
)
def test_a_series_that_is_not_found_is_told_the_near_ones(source, series, day, said):
    tape = tape_naming_near_series(source(QUOTES), wanted(series, day))
    assert [said in caution.text for caution in tape.cautions] == [True] * bool(said)
