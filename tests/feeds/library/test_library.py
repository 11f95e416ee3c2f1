"""Importing, searching, watching and scanning. All rows here are synthetic."""

import threading
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

from floorapp.errors import BadInput
from floorapp.feeds.layout import BadRows, Layout
from floorapp.feeds.library import gather
from floorapp.feeds.library.files import Files
from floorapp.feeds.library.scan import Sight
from floorapp.feeds.pipeline.preview import preview
from floorapp.market.series import parse_series
from floorapp.market.source import TradeQuery, Wanted
from floorapp.market.times import parse_time

CALL = "XYZ250620C00047500"
NOON = parse_time("2025-03-04 12:00:00")
WANTED = Wanted(frozenset({parse_series(CALL)}), ((NOON, NOON),))
HEADER = "time,symbol,exchange,bid,ask\n"
QUOTES = HEADER + (
    "2025-03-04 10:00:01,XYZ250621C00047500,CBOE,1.00,1.10\n"
    "2025-03-04 10:00:01,XYZ250620C00047500,CBOE,1.05,1.10\n"
    "2025-03-04 10:00:00,XYZ250620C00050000,ISE,,0.05\n"
    "2025-03-04 10:00:00,XYZ250620P00047500,ISE,2.00,2.10\n"
    "2025-03-04 10:00:00,XYZ,NYSE,48.00,48.01\n"
    "2025-03-04 10:00:00,ABC,NYSE,9.00,9.01\n"
    "2025-03-05 10:00:00,XYZ250620C00047500,CBOE,3.00,3.10\n"
)
TRADES = (
    "time,series,exchange,price,size,cancelled,buyer,seller\n"
    "2025-03-04 10:00:05,XYZ250620C00047500,PHLX,2.00,5,false,Firm A,Firm B\n"
    "2025-03-04 10:00:05,XYZ250620C00047500,PHLX,2.00,5,false,Firm A,Firm B\n"
    "2025-03-04 10:07:00,XYZ250620P00047500,ISE,0.50,180,true,Firm C,Firm A\n"
    "2025-03-04 09:45:00,ABC1250718C00010000,ISE,1.00,1,false,Firm C,Firm B\n"
)


def left_in(library):
    return sorted(path for path in library.folder.rglob("*") if path.name != "imports")


def test_a_case_gets_its_series_their_other_strikes_and_their_underlying_on_its_days(saved, rows, home):
    tape = Files([(saved(QUOTES), Layout())]).tape(WANTED)
    assert rows(tape, "option_quotes", "line") == [(2,), (3,), (4,)]
    assert rows(tape, "underlying_quotes", "symbol") == [("XYZ",)]
    assert not home.exists()


def test_an_imported_file_gives_the_same_tape_without_being_read_again(saved, library, monkeypatch):
    files = [(saved(QUOTES, "quotes.csv"), Layout()), (saved(TRADES, "trades.csv"), Layout())]
    direct = Files(files).tape(WANTED)
    for path, _ in files:
        library.add(path)
    monkeypatch.delattr(gather, "parts")
    for tape in (Files(files).tape(WANTED), library.tape(WANTED)):
        assert tape.sources == direct.sources
        assert all(tape.tables[kind].equals(table) for kind, table in direct.tables.items())


def test_a_file_that_changed_after_its_import_is_read_as_it_is_now(saved, library, rows):
    library.add(saved(QUOTES))
    tape = Files([(saved(QUOTES.replace("1.05", "1.06")), Layout())]).tape(WANTED)
    assert (1_060_000_000,) in rows(tape, "option_quotes", "bid")


def test_in_a_large_file_a_case_is_stopped_only_by_rows_that_may_bear_on_it(saved, monkeypatch):
    monkeypatch.setattr(gather, "CHECKED_WHOLE", 0)
    text = QUOTES.replace("9.01", "9.O1").replace("1.05", "1.O5").replace("P00047500", "P0004750O")
    with pytest.raises(BadRows) as error:
        Files([(saved(text), Layout())]).tape(WANTED)
    assert [row.line for row in error.value.rows] == [3, 5]


def test_a_failed_or_cancelled_import_leaves_the_library_as_it_was(saved, library):
    first = library.add(saved(TRADES))
    before, fractions = left_in(library), []
    with pytest.raises(BadRows):
        library.add(saved(TRADES + "nonsense\n"))

    def progress(fraction):
        fractions.append(fraction)
        if len(fractions) == steps:
            raise KeyboardInterrupt

    for steps in (1, 2, 3):  # noqa: B007
        fractions.clear()
        with pytest.raises(KeyboardInterrupt):
            library.add(saved(TRADES * 2), Layout(), progress)
    assert (left_in(library), library.imported()) == (before, [first])


def test_progress_rises_to_one_and_a_new_version_replaces_the_old(saved, library):
    library.add(saved(TRADES))
    count, fractions = len(left_in(library)), []
    imported = library.add(saved(TRADES * 2), progress=fractions.append)
    assert fractions == sorted(fractions) and (fractions[0], fractions[-1]) == (0, 1)
    assert (len(library.trades(TradeQuery())), len(left_in(library))) == (8, count)
    library.remove(imported)
    assert left_in(library) == []


def test_a_copy_of_a_file_is_not_more_trades(saved, library):
    library.add(saved(TRADES, "one.csv"))
    library.add(saved(TRADES, "copy.csv"))
    assert len(library.trades(TradeQuery())) == 4


def test_readers_see_a_whole_import_while_another_replaces_it(saved, library):
    library.add(saved(TRADES))
    worker = threading.Thread(target=lambda: [library.add(saved(TRADES * times)) for times in (2, 3, 4)])
    worker.start()
    counts = set()
    while worker.is_alive():
        counts.add(len(library.trades(TradeQuery())))
    assert counts <= {4, 8, 12, 16} and len(library.trades(TradeQuery())) == 16


def test_trades_are_found_by_loose_words_or_by_exact_conditions(saved, library):
    library.add(saved(TRADES))
    for query, lines in [
        (TradeQuery(), [5, 2, 3, 4]),
        (TradeQuery(limit=1), [4]),
        (TradeQuery("xyz june 47.50 put"), [4]),
        (TradeQuery("XYZ 2025-06-21 C 47.5"), [2, 3]),
        (TradeQuery("ise 180"), [4]),
        (TradeQuery("10:00"), [2, 3]),
        (TradeQuery("'; drop % ( 99999999999999999999"), []),
        (TradeQuery(classes=frozenset({"ABC"})), [5]),
        (TradeQuery(firm="firm a", start=parse_time("2025-03-04 10:07:00")), [4]),
        (TradeQuery(price=Decimal(2), size=5, end=parse_time("2025-03-04 10:00:05")), [2, 3]),
    ]:
        assert [trade.line for trade in library.trades(query)] == lines, query
    (put,) = library.trades(TradeQuery("cancelled"))
    assert (put.price, put.seller, put.source) == (Decimal("0.50"), "Firm A", "file.csv")


def test_a_scan_gives_each_trade_once_with_the_quotes_in_force(saved, library, rows):
    files = [(saved(QUOTES, "quotes.csv"), Layout()), (saved(TRADES, "trades.csv"), Layout())]
    direct = list(Files(files).tapes_by_series(Sight(lambda day: 0), rows=1))
    for path, _ in files:
        library.add(path)
    for tapes in (direct, list(library.tapes_by_series(Sight(lambda day: 0), rows=1))):
        found = {
            tuple(tape.tables["option_trades"]["line"]): list(tape.tables["option_quotes"]["line"])
            for tape in tapes
        }
        assert found[2, 3] == [2, 3, 8]
        assert sorted(line for lines in found for line in lines) == [2, 3, 4, 5]
        assert sum(map(len, found.values())) == 4


def test_a_folder_of_parquet_is_queried_where_it_lies(tmp_path, library, rows):
    table = pyarrow.csv.read_csv(pa.BufferReader(QUOTES.encode()))
    (tmp_path / "lake").mkdir()
    pq.write_table(table, tmp_path / "lake" / "first")
    assert library.add(tmp_path / "lake").counts["option_quotes"] == 5
    assert [path.suffix for path in left_in(library)] == [".json"]
    pq.write_to_dataset(table.slice(1, 1), tmp_path / "lake", partition_cols=["exchange"])
    found = sorted(rows(library.tape(WANTED), "option_quotes", "exchange line"))
    assert found == [("CBOE", 1), ("CBOE", 1), ("CBOE", 2), ("ISE", 3)]


ODD = "Stamp,Thing,Paid\n2025-03-04 10:00:00,XYZ250620C00047500,1.10\n"
COLUMNS = {"time": "Stamp", "series": "Thing", "price": "Paid"}


def test_a_mapping_is_remembered_for_the_next_file_with_that_header(saved, library):
    library.add(saved(ODD, "monday.csv"), Layout(columns=COLUMNS, skip_bad_rows=True))
    tuesday = saved(ODD.replace("03-04", "03-05"), "tuesday.csv")
    assert preview(tuesday).recognised
    assert library.add(tuesday).counts["option_trades"] == 1
    assert library.mappings.named("monday.csv") == Layout(columns=COLUMNS)
    with pytest.raises(BadInput, match=r'Did you mean "monday\.csv"'):
        library.mappings.named("monday")


def test_a_date_given_for_a_file_holds_as_it_grows_but_not_for_its_successor(saved, library):
    bare = TRADES.replace("2025-03-04 ", "")
    library.add(saved(bare), Layout(date=date(2025, 3, 4)))
    assert library.add(saved(bare * 2)).counts["option_trades"] == 8
    with pytest.raises(BadInput, match="no date"):
        library.add(saved(bare.replace("10:", "11:") * 3))


def test_inspect_names_the_flag_that_it_needs_and_takes_it(saved, inspect, library):
    path = str(saved(ODD.replace("2025-03-04", "04/03/2025")))
    columns = [f"--column={ours}={theirs}" for ours, theirs in COLUMNS.items()]
    with pytest.raises(BadInput, match="--day-first"):
        inspect(path, *columns)
    result = inspect(path, *columns, "--day-first", "--zone", "CT", "--remember", "Odd")
    assert (result["option_trades"], result["first"]) == (1, "2025-03-04T11:00:00-05:00")
    assert library.mappings.named("Odd") == replace(Layout(COLUMNS), day_first=True, zone="CT")


def busy(minutes, exchange="CBOE", hour=10):
    times = (
        f"{hour + minute // 60}:{minute % 60:02d}:{second:02d}"
        for minute in minutes
        for second in range(0, 60, 10)
    )
    return "".join(f"2025-03-04 {time},{CALL},{exchange},1.00,1.10\n" for time in times)


@pytest.mark.parametrize(
    ("body", "warning"),
    [
        (busy([*range(10), *range(40, 50)]), "gap with no quotes from 10:10 to 10:40"),
        (busy(range(60)) + busy(range(20), "ISE"), "ISE's quotes may be stale: it sent none from 10:20"),
        (busy([0]).replace("1.00", "1.15", 1), "1 quote is crossed, with the bid above the offer, on line 2"),
        (busy(range(0, 380, 2), hour=15), "time zone may be wrong"),
    ],
    ids=["gap", "stale", "crossed", "zone"],
)
def test_doubtful_quotes_are_warned_of_on_import_and_on_the_case(saved, library, body, warning):
    assert any(warning in text for text in library.add(saved(HEADER + body)).warnings)
    assert any(warning in text for text in library.tape(WANTED).cautions_for(parse_series(CALL), "XYZ"))


def test_steady_quotes_give_no_warning(saved, library):
    assert library.add(saved(HEADER + busy(range(60)) + busy(range(60), "ISE"))).warnings == []
