"""Each vendor's format: its sample file where there is one, and synthetic rows for what that lacks."""

import io

import pytest
import zstandard
from databento_dbn import Compression, Encoding, Transcoder

from floorapp.errors import BadInput
from floorapp.feeds.layout import Ambiguous, BadRows, Layout
from floorapp.feeds.library.files import Files

TEN = 1741100400 * 10**9  # 10:00 Eastern on 4 March 2025
SECOND, CENT = 10**9, 10**7


@pytest.mark.parametrize(
    ("name", "kind", "count"),
    [
        ("cboe/UnderlyingOptionsTrades_2016-06-01.csv", "option_trades", 2294),
        ("polygon/options_quotes_example.csv.gz", "option_quotes", 99),
        ("polygon/options_trades_example.csv.gz", "option_trades", 62),
        ("polygon/stock_quotes_sample.csv.gz", "underlying_quotes", 99),
        ("polygon/stock_trades_sample.csv.gz", "underlying_trades", 99),
        ("databento/opra.trades.dbn.zst", "option_trades", 4),
        ("databento/opra.tbbo.dbn.zst", "option_trades", 4),
        ("databento/opra.mbp-1.dbn.zst", "option_quotes", 4),
        ("databento/opra.cbbo-1s.dbn.zst", "option_quotes", 4),
        ("databento/equs.mbp-1.dbn.zst", "underlying_quotes", 4),
        ("databento/equs.trades.dbn.zst", "underlying_trades", 4),
        ("occ/volume_query_SPY_20261028.csv", "volumes", 133),
        ("taq/quotes.csv.gz", "underlying_quotes", 131_401),
        ("taq/trades.csv.gz", "underlying_trades", 77_262),
        ("taq/EQY_US_ALL_TRADE_20260401.psv", "underlying_trades", 33),
        ("fix/drop-copy.log", "option_trades", 3),
    ],
)
def test_inspect_counts_the_rows_of_each_sample(vendor_files, inspect, name, kind, count):
    result = inspect(vendor_files / name)
    assert {key: value for key, value in result.items() if isinstance(value, int) and value} == {kind: count}


@pytest.mark.parametrize("pretty", [False, True])
@pytest.mark.parametrize("schema", ["tbbo", "mbp-1", "cbbo-1s"])
def test_databentos_csv_gives_what_its_binary_does(vendor_files, read, schema, pretty):
    path = vendor_files / f"databento/opra.{schema}.dbn.zst"
    transcoder = Transcoder(text := io.BytesIO(), Encoding.CSV, Compression.NONE, pretty, pretty)
    with zstandard.open(path) as file:
        transcoder.write(file.read())
    transcoder.flush()
    binary = Files([(path, Layout())]).tape()
    for kind, table in read(text.getvalue()).tables.items():
        assert table.drop(columns="line").equals(binary.tables[kind].drop(columns="line"))


def test_a_dbn_file_that_ends_inside_a_record_is_refused(vendor_files, read):
    with zstandard.open(vendor_files / "databento/opra.tbbo.dbn.zst") as file:
        content = file.read()
    with pytest.raises(BadInput, match="cut short"):
        read(content[:-7])


def test_a_sampled_quote_is_not_dated_back_to_an_old_sale(read, rows):
    header = "ts_recv,ts_event,publisher_id,price,bid_px_00,ask_px_00,bid_pb_00,symbol\n"
    row = f"{TEN},{TEN - 60 * SECOND},30,{CENT},9223372036854775807,{5 * CENT},0,XYZ   250620C00047500\n"
    found = rows(read(header + row), "option_quotes", "time exchange bid ask sampled")
    assert found == [(TEN, "NBBO", None, 5 * CENT, True)]


def test_a_cboe_trade_carries_its_quotes_and_its_cancel_is_no_trade(read, rows):
    tape = read(
        "quote_datetime,root,expiration,strike,option_type,exchange_id,trade_size,trade_price,"
        "canceled_trade_condition_id,best_bid,best_ask,number_of_exchanges,"
        "{exchange,bid_size,bid,ask_size,ask}[number_of_exchanges]\n"
        "2025-03-04 10:00:00,XYZ,2025-06-20,47.500,C,9,5,1.00,1,1.00,1.10,2,5,1,1.00,1,1.20,99,0,0,1,1.10\n"
        "2025-03-04 10:00:01,XYZ,2025-06-20,47.500,C,77,5,1.00,0,0.0000,0.0000,0\n"
        "2025-03-04 10:09:00,XYZ,2025-06-20,47.500,C,77,5,1.00,0,0.0000,0.0000,0\n"
        "2025-03-04 10:10:00,XYZ,2025-06-20,47.500,C,9,5,1.00,2,1.00,1.10,0\n"
    )
    assert rows(tape, "option_trades", "exchange cancelled carried") == [
        ("PHLX", True, "NBBO 1000000000 1100000000;CBOE 1000000000 1200000000;99 0 1100000000"),
        ("77", False, "NBBO 0 0"),
        ("77", False, "NBBO 0 0"),
    ]
    assert [caution.text for caution in tape.cautions] == [
        "file.csv: unknown exchange codes are kept as they are: 77."
    ]


def test_a_polygon_cancel_marks_the_latest_trade_that_fits_and_says_when_several_do(read, rows):
    row = "O:XYZ250620C00047500,{},,302,1.10,{},5\n"
    text = "".join(row.format(code, TEN + at) for at, code in enumerate(["209", '"209,219"', "201", "209"]))
    tape = read("ticker,conditions,correction,exchange,price,sip_timestamp,size\n" + text)
    assert rows(tape, "option_trades", "line cancelled") == [(2, False), (3, True), (5, False)]
    assert "fits several" in tape.cautions[0].text


def test_occ_volume_counts_contracts_and_not_sides_and_keeps_flex_apart(read, rows):
    row = "{},XYZ,{},C,C,MCRY,03/04/2025,\n"
    text = row.format(3, "XYZ") + row.format(7, "XYZ1") + row.format(50, "2XYZ")
    tape = read("quantity,underlying,symbol,actype,porc,exchange,actdate\n" + text)
    found = rows(tape, "volumes", "date class exchange volume")
    assert found == [
        ("2025-03-04", name, "MRX", count) for name, count in (("XYZ", 1), ("XYZ", 4), ("2XYZ", 25))
    ]


def test_daily_taq_takes_its_date_from_its_name_and_passes_over_its_trailer(read, rows):
    text = (
        "Time|Exchange|Symbol|Trade Volume|Trade Price|Trade Correction Indicator\n"
        "100000000000007|Q|BRK B|2.5|.0322|00\nEND|20250304|1|||\n"
    )
    found = rows(
        read(text, "EQY_US_ALL_TRADE_20250304"), "underlying_trades", "time symbol exchange price size"
    )
    assert found == [(TEN + 7, "BRKB", "NASDAQ", 32_200_000, 2)]
    with pytest.raises(Ambiguous, match="no date"):
        read(text, "trades")


def test_a_corrected_stock_print_is_shown_as_first_printed_and_as_corrected(read, rows):
    tape = read(
        "DATE,TIME_M,EX,SYM_ROOT,SYM_SUFFIX,SIZE,PRICE,TR_CORR\n"
        "20250304,9:59:59.000000000,N,BRK,B,100,26.00,01\n"
        "20250304,10:30:00.000000000,N,BRK,B,100,62.00,12\n"
    )
    assert rows(tape, "underlying_trades", "time symbol price cancelled") == [
        (TEN - SECOND, "BRKB", 2600 * CENT, False),
        (TEN - SECOND, "BRKB", 6200 * CENT, True),
    ]


def fix(tags, separator="|"):
    body = f"8=FIX.4.4|9=0|35=8|49=PHLX|{tags}|".replace("|", "\x01")
    return f"{body}10={sum(body.encode()) % 256:03d}\x01".replace("\x01", separator)


FILL = (
    "17={}|150=F|55=XYZ|541=20250620|461=OPXXXX|202=47.5|54=1|76=Firm A|204=0|32=5|31=1.25|"
    "60=20250304-15:00:00.000000007"
)
MESSAGES = [
    FILL.format("E1"),
    FILL.format("E2"),
    FILL.format("E2") + "|43=Y",
    "17=E3|19=E1|150=G|32=5|31=1.30|60=20250304-15:05:00",
    "17=E4|19=E3|150=G|32=4|31=1.30|60=20250304-15:06:00",
    "17=E5|19=E2|150=H|60=20250304-15:07:00",
    "17=E6|19=E9|150=H|60=20250304-15:08:00",
]


@pytest.mark.parametrize(
    "log",
    [
        "".join(f"10:00:01 IN {fix(tags)}\n" for tags in MESSAGES),
        "".join(fix(tags, "\x01") for tags in MESSAGES),
    ],
    ids=["with prefixes", "unbroken"],
)
def test_fix_cancels_and_corrections_keep_the_originals_in_view(read, rows, log):
    tape = read(log)
    assert rows(tape, "option_trades", "line price size cancelled") == [
        (1, 125 * CENT, 5, True),
        (2, 125 * CENT, 5, True),
        (4, 130 * CENT, 5, True),
        (5, 130 * CENT, 4, False),
    ]
    shared = set(rows(tape, "option_trades", "time series exchange buyer buyer_role"))
    assert shared == {(TEN + 7, "XYZ250620P00047500", "PHLX", "Firm A", "customer")}
    assert tape.cautions[0].text == "file.csv: messages marked as sent again (tag 43 or 97) are counted once."


def test_a_fix_message_that_is_cut_short_is_a_bad_row(read):
    with pytest.raises(BadRows, match="line 2: the FIX message is cut short"):
        read(fix(MESSAGES[0]) + "\n" + fix(MESSAGES[1])[:-40])


def test_ids_that_a_spreadsheet_has_rounded_are_not_matched(read, rows):
    text = (
        "time,series,price,size,status,id,refers_to\n"
        "2025-03-04 10:00:00,XYZ250620C00047500,1.10,5,,5.29835E+13,\n"
        "2025-03-04 10:00:01,XYZ250620C00047500,1.20,5,,5.29835E+13,\n"
        "2025-03-04 10:00:02,XYZ250620C00047500,1.10,5,cancel,5.29835E+13,5.29835E+13\n"
    )
    with pytest.raises(Ambiguous, match="rounded the ids"):
        read(text)
    assert rows(read(text, accept_rounded=True), "option_trades", "cancelled") == [(True,), (False,)]


def test_a_fix_trade_capture_report_is_a_trade_and_may_be_cancelled(read, rows):
    def capture(tags):
        body = f"8=FIX.4.4|9=0|35=AE|49=PHLX|{tags}|".replace("|", "\x01")
        return f"{body}10={sum(body.encode()) % 256:03d}\x01\n"

    trade = (
        "571={}|487=0|55=XYZ|541=20250620|201=1|202=47.5|32=5|31=1.25|60=20250304-15:00:00|"
        "552=1|54=2|453=1|448=Firm A"
    )
    cancel = "571=R3|572=R1|487=1|60=20250304-15:05:00"
    tape = read("".join(map(capture, (trade.format("R1"), trade.format("R2"), cancel))))
    figures = TEN, "XYZ250620C00047500", "PHLX", 125 * CENT, 5, "Firm A"
    found = rows(tape, "option_trades", "time series exchange price size seller cancelled")
    assert found == [(*figures, True), (*figures, False)]


def test_a_cboe_quote_interval_is_a_sampled_nbbo_and_no_trade(read, rows):
    tape = read(
        "underlying_symbol,quote_datetime,root,expiration,strike,option_type,open,high,low,close,"
        "trade_volume,bid_size,bid,ask_size,ask,underlying_bid,underlying_ask\n"
        "XYZ,2025-03-04 10:00:00,XYZ,2025-06-20,47.500,P,1.0,1.2,1.0,1.1,30,7,1.0500,9,1.1500,48.00,48.02\n"
    )
    assert rows(tape, "option_quotes", "time series exchange bid ask bid_size ask_size sampled") == [
        (TEN, "XYZ250620P00047500", "NBBO", 105 * CENT, 115 * CENT, 7, 9, True)
    ]
    assert tape.tables["option_trades"].empty


def test_only_an_options_sample_takes_the_time_of_a_sale_just_before_it(read, rows):
    header = "ts_recv,ts_event,publisher_id,price,bid_px_00,ask_px_00,bid_pb_00,symbol\n"
    row = f"{TEN},{TEN - 7},30,{CENT},{CENT},{5 * CENT},0,"
    tape = read(f"{header}{row}XYZ   250620C00047500\n{row}XYZ\n")
    assert rows(tape, "option_quotes", "time") == [(TEN - 7,)]
    assert rows(tape, "underlying_quotes", "time") == [(TEN,)]
    assert "up to a second early" in tape.cautions[0].text
