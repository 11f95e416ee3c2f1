"""What is asked of a database, and what comes back. All data is synthetic."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pyarrow as pa
import pytest

from floorapp.cases.evidence import dump_tape, load_tape
from floorapp.feeds.databases.named import Named, NamedTable
from floorapp.feeds.databases.source import Database
from floorapp.market.quotes import nbbo
from floorapp.market.series import parse_series
from floorapp.market.source import TradeQuery, Wanted
from floorapp.market.times import MINUTE, parse_time
from tests.feeds import shapes
from tests.feeds.databases.typed import typed
from tests.servers.databases import SQLite, Trino

DAY, CALL, PUT = date(2025, 3, 4), "XYZ250620C00047500", "XYZ250620P00047500"
SERIES, AT = parse_series(CALL), parse_time("2025-03-04 14:00:00")
WANTED = Wanted(frozenset([SERIES]), ((AT - 5 * MINUTE, AT + 5 * MINUTE),), other_strikes=False)


def best(tape, at=AT, series=SERIES, day=DAY):
    return str(nbbo(tape.book(series, day).in_force(at).values()))


def quotes(*rows):
    return "time,series,exchange,bid,ask\n" + "".join(f"2025-03-{row}\n" for row in rows)


def test_a_case_gets_its_span_and_the_quotes_in_force_and_no_more(server, source, rows):
    text = quotes(
        f"03 15:59:00,{CALL},BOX,0.10,0.20",
        f"04 09:30:00,{CALL},ISE,0.80,0.90",
        f"04 09:31:00,{CALL},ISE,1.00,1.10",
        f"04 13:59:00,{CALL},CBOE,0.95,1.20",
        f"04 13:59:00,{PUT},CBOE,5.00,5.10",
        f"04 15:00:00,{CALL},ISE,2.00,2.10",
        f"04 15:30:00,{CALL},ISE,3.00,3.10",
    )
    tape = source(typed(text, server)).tape(WANTED)
    assert best(tape) == "1.00 bid, 1.10 offered"
    assert rows(tape, "option_quotes", "line bid") == [(1, 10**9), (2, 95 * 10**7), (3, 2 * 10**9)]
    (frozen,) = load_tape(dump_tape(tape)).sources
    statement, _, values = frozen.query.partition(" -- with ")
    assert frozen.name.startswith("ticks/")
    assert (CALL in values, "XYZ" in statement, len(frozen.sha256)) == (True, False, 64)


def test_nanoseconds_and_prices_are_exact(server, source, rows):
    text = quotes(
        f"04 13:59:59.999999999,{CALL},ISE,1.000000001,1.15", f"04 14:00:00.000000001,{CALL},ISE,0.07,0.29"
    )
    found = rows(source(typed(text, server)).tape(WANTED), "option_quotes", "time bid ask")
    assert found == [(AT - 1, 10**9 + 1, 115 * 10**7), (AT + 1, 7 * 10**7, 29 * 10**7)]


@pytest.mark.parametrize("shape", shapes.QUOTE_SHAPES)
def test_every_shape_of_a_file_means_the_same_in_a_database(server, source, read, shape):
    market = shapes.market(1)
    text = shapes.QUOTE_SHAPES[shape](market.quotes)
    if shape == "newest first":  # a table has no direction
        text = shapes.plain(market.quotes)
    series, at = parse_series("SPXW240119C04800000"), parse_time(shapes.iso(market.time))
    tape = source(typed(text, server, sequence="seq" not in text)).tape(
        Wanted(frozenset([series]), ((at, at),))
    )
    where = at, series, tape.day_of(at)
    assert best(tape, *where) == best(read(text), *where) != "None"


@pytest.mark.parametrize(
    "stamp",
    [
        lambda hour: datetime(2025, 3, 4, hour + 5, tzinfo=UTC),
        lambda hour: datetime(2025, 3, 4, hour),  # noqa: DTZ001
        lambda hour: f"2025-03-04T{hour + 5}:00:00Z",
        lambda hour: f"2025-03-04T{hour:02d}:00:00-05:00",
        lambda hour: f"4 Mar 2025 {hour}:00",
        lambda hour: parse_time(f"2025-03-04 {hour}:00") // 10**6,
    ],
    ids=["zoned", "Eastern", "UTC text", "with offsets", "in words", "milliseconds"],
)
def test_any_type_of_time_and_a_series_in_typed_parts(server, source, stamp):
    times, expiry = [stamp(hour) for hour in (9, 10, 15)], date(2025, 6, 20)
    if isinstance(server, Trino) and getattr(times[0], "tzinfo", None):
        pytest.skip("Hive's tables have no timestamp with a zone")
    if isinstance(server, SQLite):
        times, expiry = [own if isinstance(own, int) else str(own) for own in times], 20250620
    columns = {"ts": pa.array(times), "root": ["XYZ"] * 3, "expiry": [expiry] * 3, "put_call": ["C"] * 3}
    columns |= {"strike": [Decimal("47.5")] * 3, "bid": [0.8, 1.0, 2.0], "ask": [0.9, 1.1, 2.1]}
    if isinstance(server, Trino) and isinstance(times[0], datetime):
        columns["ts"] = columns["ts"].cast(pa.timestamp("ns"))
    assert best(source(pa.table(columns)).tape(WANTED)) == "1.00 bid, 1.10 offered"


def test_quotes_with_one_stamp_and_no_sequence_are_warned_of_while_it_matters(server, source):
    text = quotes(
        f"04 13:56:00,{CALL},ISE,1.00,1.10",
        f"04 13:56:00,{CALL},ISE,1.00,1.30",
        f"04 13:56:00,{CALL},BOX,0.90,1.40",
        f"04 13:58:00,{CALL},ISE,1.00,1.20",
    )
    tape = source(typed(text, server, sequence=False)).tape(WANTED)
    warned = [bool(tape.cautions_for(SERIES, "XYZ", AT - minutes * MINUTE)) for minutes in (5, 3, 0)]
    assert warned == [False, True, False]
    assert "no sequence column" in tape.cautions[0].text
    assert source(typed(text, server)).tape(WANTED).cautions == ()


TRADES = "time,series,price,size,buyer,condition\n" + "".join(
    f"2025-03-04 {time},{series},{price},5,{firm},{code}\n"
    for time, series, price, firm, code in [
        ("14:00:00", CALL, "3.00", "O'Neil & Co", "I"),
        ("14:00:01", PUT, "5.00", "Firm B", "f"),
        ("14:00:02", "ABC250620C00010000", "1.00", "Firm B", "I"),
        ("15:45:00", CALL, "3.00", "", "A"),
    ]
)


def test_a_cancel_long_after_the_span_takes_effect(server, source):
    assert [each.cancelled for each in source(typed(TRADES, server)).tape(WANTED).prints(SERIES, DAY)] == [
        True
    ]


def test_a_search_finds_what_it_would_in_a_file(server, source):
    database = source(typed(TRADES, server))

    def found(**query):
        return [(str(each.price), each.cancelled) for each in database.trades(TradeQuery(**query))]

    assert found(firm="o'neil & co", end=AT) == found(series=SERIES) == [("3.00", True)]
    assert found(classes=frozenset(["XYZ"]), start=AT + 1) == found(text="xyz put") == [("5.00", False)]
    assert found(limit=1) == [("1.00", False)]
    assert found(firm="x'; DROP TABLE t; --%") == []
    assert {each.root for each in database.known_series(DAY)} == {"XYZ", "ABC"}


def test_a_search_goes_back_until_it_has_enough(server, source):
    later = "".join(f"2025-03-04 15:{at // 60:02d}:{at % 60:02d},{PUT},5.00,1\n" for at in range(300))
    database = source(typed(f"time,series,price,size\n2025-03-04 10:00:00,{CALL},3.00,5\n{later}", server))
    assert [each.size for each in database.trades(TradeQuery("call", limit=1))] == [5]


def test_odd_names_of_tables_and_columns_stay_names(server):
    table = typed(quotes(f"04 13:59:00,{CALL},ISE,1.00,1.10"), server).rename_columns({"bid": "bid %price"})
    name = server.load(table, name="odd %s-table" if not isinstance(server, Trino) else "select")
    assert (
        best(Database(Named("ticks", server.url, (NamedTable(name),))).tape(WANTED))
        == "1.00 bid, 1.10 offered"
    )
