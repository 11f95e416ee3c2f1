"""A file gives the same rows however it was saved. All rows here are synthetic."""

import codecs
import gzip
import io
import zipfile
from datetime import date, datetime

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter
import zstandard

from floorapp.errors import BadInput
from floorapp.feeds.layout import Ambiguous, BadRows, Layout
from floorapp.feeds.pipeline.preview import preview
from floorapp.feeds.tabular.text_table import read_rows
from floorapp.market.series import parse_series

HEADER = "time,series,exchange,bid,ask\n"
CLEAN = HEADER + (
    "2025-03-14 10:00:00.120,XYZ250620C00047500,CBOE,1.10,1.25\n"
    "2025-03-14 13:00:01,XYZ250620C00047500,ISE,,1234.50\n"
)
TEN = 1741960800 * 10**9  # 14:00 UTC on 14 March 2025, in daylight time
EXPECTED = [
    (TEN + 120 * 10**6, "XYZ250620C00047500", "CBOE", 1_100_000_000, 1_250_000_000),
    (TEN + 10801 * 10**9, "XYZ250620C00047500", "ISE", None, 1_234_500_000_000),
]
QUOTE = "time series exchange bid ask"
WALLS = [datetime.fromisoformat("2025-03-14 10:00:00.120"), datetime.fromisoformat("2025-03-14 13:00:01")]


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def workbook(**sheets):
    options = {"default_date_format": "yyyy-mm-dd hh:mm:ss.000", "in_memory": True}
    with xlsxwriter.Workbook(content := io.BytesIO(), options) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(cells):
                for column, cell in enumerate(row, 1):
                    if cell == "#N/A":
                        sheet.write_formula(at, column, "=NA()", None, cell)
                    else:
                        sheet.write(at, column, cell)
    return content.getvalue()


def parquet(**columns):
    pq.write_table(pa.table(columns), content := io.BytesIO())
    return content.getvalue()


def sheet(bid=1.1):
    series = "XYZ250620C00047500"
    first, second = [WALLS[0], series, "CBOE", bid, 1.25], [WALLS[1], series, "ISE", None, 1234.5]
    return [[], ["Quotes"], QUOTE.split(), first, [], second]


def quote(time="2025-03-14 10:00:00", series="XYZ250620C00047500", bid="1.10"):
    return f'{HEADER}"{time}",{series},CBOE,"{bid}",2000\n'


SAVED = {
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "code page": ("Société\n" + CLEAN.replace(",ISE", ",\xa0ISE")).encode("cp1252"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
    "tabs": CLEAN.replace(",", "\t"),
    "letter case": CLEAN.swapcase(),
    "spaces": CLEAN.replace(",", " , "),
    "titles and empty rows": "Report,by the desk,,,\n\n" + CLEAN.replace("\n", "\n,,,,\n\n"),
    "dollars": CLEAN.replace("1234.50", '"$1,234.50"').replace("1.10", "$ 1.10"),
    "trailing commas": CLEAN.replace("5\n", "5,\n").replace("0\n", "0,\n"),
    "header again, and totals": CLEAN + HEADER + "Total,,,1.10,1235.75\n",
    "gzip": gzip.compress(CLEAN.encode()),
    "zstd in two frames": zstandard.compress(CLEAN[:50].encode()) + zstandard.compress(CLEAN[50:].encode()),
    "zip": zipped(quotes=CLEAN),
    "Excel": workbook(Quotes=sheet(0.1 * 11 + 2e-16)),
    "Parquet": parquet(
        time=WALLS,
        series=pa.array(["XYZ   250620C00047500"] * 2).dictionary_encode(),
        exchange=["CBOE", "ISE"],
        bid=pa.array([1.1, float("nan")], pa.float32()),
        ask=[1.25, 1234.5],
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_gives_the_same_rows_however_it_was_saved_and_whatever_its_name(read, rows, way):
    tape = read(SAVED[way], "download")
    assert rows(tape, "option_quotes", QUOTE) == EXPECTED
    assert tape.cautions == ()


@pytest.mark.parametrize(
    ("text", "after_ten"),
    [
        ("2025-03-14T14:00:00.000000001Z", 1),
        ("2025-03-14 09:00:00-05:00", 0),
        ("3/14/2025 10:00:00.5 AM", 500_000_000),
        ("14/03/25 10:00", 0),
        ("14.03.2025 10:00:00,25", 250_000_000),
        ("14-Mar-2025 10:00:00 EDT", 0),
        ("Friday, March 14, 2025 10:00 a.m.", 0),
        ("14MAR2025:10:00:00", 0),
        ("20250314-10:00:00.123456789", 123456789),
        ("20250314100000", 0),
        ("45730.4166666667", 0),
        ("45730.41667", 0),
        ("45730.4166680555", 120_000_000),
        ("1741960800", 0),
        ("1741960800123", 123_000_000),
        ("1741960800.000000123", 123),
        ("1,741,960,800,000,000,007", 7),
    ],
)
def test_a_time_is_read_to_the_nanosecond_in_any_spelling(read, rows, text, after_ten):
    assert rows(read(quote(time=text)), "option_quotes", "time") == [(TEN + after_ten,)]


@pytest.mark.parametrize(
    ("day", "time"),
    [("20250314", "10:00:00"), ("45730", "0.416666667"), ("2025-03-14 00:00:00", "100000000000000")],
)
def test_date_and_time_may_be_two_columns_and_a_series_four(read, rows, day, time):
    header = "Date,Time,Symbol,Expiration,Put/Call,Strike,Bid,Offer\n"
    tape = read(f"{header}{day},{time},brk.b,6/20/2025,Call,$47.50,1,2")
    assert rows(tape, "option_quotes", "time series exchange") == [(TEN, "BRKB250620C00047500", "NBBO")]
    assert "guessed" in tape.cautions[0].text


def test_a_saturday_expiry_is_the_fridays_series(read):
    book = read(quote(series="O:XYZ1  250621C00047500")).book(
        parse_series("XYZ1 2025-06-20 C 47.5"), date(2025, 3, 14)
    )
    assert list(book.streams) == ["CBOE"]


@pytest.mark.parametrize(
    ("text", "field", "answer", "flag"),
    [
        (quote(time="03/04/2025 10:00:00"), "day_first", True, "--day-first"),
        (quote(time="10:00:00"), "date", date(2025, 4, 3), "--date"),
        (quote(time="2025-04-03 10:00:00", bid="1,250"), "decimal_comma", False, "--decimal-comma"),
        (quote(time="1.74368880000000E+18"), "accept_rounded", True, "--accept-rounded"),
        (quote(time="2025-04-03 10:00:00").replace("time", "When"), "columns", {"time": "when"}, "--column"),
    ],
)
def test_what_a_file_cannot_say_is_asked_and_the_answer_settles_it(read, rows, text, field, answer, flag):
    with pytest.raises(Ambiguous, match=flag) as asked:
        read(text)
    assert asked.value.field == field
    assert rows(read(text, **{field: answer}), "option_quotes", "time") == [(TEN + 20 * 86400 * 10**9,)]


def test_one_date_far_down_the_file_settles_the_order_of_all(read, rows):
    row = "{} 10:00:00,XYZ250620C00047500,CBOE,1,2\n"
    tape = read(HEADER + row.format("03/04/2025") * 3000 + row.format("14/04/2025"))
    assert rows(tape, "option_quotes", "time")[0] == (TEN + 20 * 86400 * 10**9,)


@pytest.mark.parametrize("time", ["2025-11-02 01:30:00", "2025-03-09 02:30:00", "2025-03-14", "1.74196E+18"])
def test_a_time_that_names_no_one_instant_is_a_bad_row(read, time):
    with pytest.raises(BadRows, match="line 2: the time"):
        read(quote(time=time))


@pytest.mark.parametrize("bid", ["1.5O", "-1.10", "-2", "#N/A", "1.0000000001", "1,2,3", "1e999"])
def test_a_doubtful_price_is_never_read_as_another(read, bid):
    with pytest.raises(BadRows, match="line 2: the bid"):
        read(quote(bid=bid))


BAD = CLEAN + (
    "2025-03-14 13:00:02,XYZ250620C00047500,ISE,1.5O,2\n"
    "\n"
    '2025-03-14 13:00:03,ABC250620C00047500,"ISE,1,2\n'
    "2025-03-14 13:00:04,ABC250620C00047500,ISE,1\n"
    '2025-03-14 13:00:05,ABC250620C00047500,"ISE",1,2\n'
)


def test_every_bad_row_is_reported_at_once_by_its_line(read):
    with pytest.raises(BadRows) as error:
        read(BAD)
    assert [row.line for row in error.value.rows] == [4, 6, 7]
    assert 'file.csv, line 4: the bid "1.5O" is not a price.' in error.value.problems


def test_a_skipped_row_is_a_warning_on_its_own_series(read, rows):
    tape = read(BAD, skip_bad_rows=True)
    assert rows(tape, "option_quotes", "line") == [(2,), (3,), (8,)]
    warnings = " ".join(tape.cautions_for(parse_series("XYZ250620C00047500"), "XYZ"))
    assert "line 4" in warnings and "line 6" in warnings  # line 6 may be of any series
    assert "line 7" not in warnings


def test_an_error_in_a_sheet_is_a_bad_row_and_no_zero_bid(read):
    with pytest.raises(BadRows, match='line 4: the bid "#N/A"'):
        read(workbook(Quotes=sheet("#N/A")))


def test_every_sheet_that_is_a_table_is_read_unless_one_is_named(read):
    book = workbook(Notes=[["Nothing here"]], First=sheet(), Second=sheet())
    tape = read(book, "book.xlsx")
    assert [source.name for source in tape.sources] == ["book.xlsx/First", "book.xlsx/Second"]
    assert "Notes" in tape.cautions[0].text
    assert len(read(book, sheet="Second").tables["option_quotes"]) == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"1,2,3\n4,5,6\n", "no header"),
        (bytes(range(32)) * 9, "not a table"),
        (gzip.compress(CLEAN.encode())[:-12], "cut short"),
        (zstandard.compress(CLEAN.encode())[:-5], "cut short"),
        (SAVED["Parquet"][:-9], "damaged"),
        (SAVED["Excel"][:-90], "damaged"),
        (b"DBN\x03\x10\0\0\0" + bytes(30), "Databento"),
        (CLEAN + "x" * 70_000, "line 4: it is longer than the limit"),
        (CLEAN.replace("ask", "ask,bid"), "two columns"),
        (parquet(time=WALLS, series=[b"\xff"] * 2, price=[1, 2]), "not text"),
        (gzip.compress(CLEAN.encode() + b"\n" * (40 << 20)), "expands past the limit"),
        (zipped(bomb=CLEAN + "\n" * (40 << 20)), "expands past the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(read, content, cause):
    with pytest.raises(BadInput, match=f"(?s)file.csv.*{cause}"):
        read(content)


def test_a_sheet_with_a_cell_in_the_far_corner_is_refused_unopened(read):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        far = book.add_worksheet()
        far.write("A1", "time")
        far.write("XFD90000", 1)
    with pytest.raises(BadInput, match="past the limit"):
        read(content.getvalue())


def test_a_preview_shows_the_top_of_a_file_and_what_its_columns_lack(saved):
    top = preview(saved("Fills\nWhen;Ticker;Px\n10:00; XYZ ;1,10\n"), Layout())
    assert (top.header, top.rows) == (("When", "Ticker", "Px"), (("10:00", "XYZ", "1,10"),))
    assert (top.columns, top.missing, top.recognised) == (
        {"symbol": "Ticker", "price": "Px"},
        "the time",
        False,
    )


def test_any_table_gives_its_cells_with_their_lines():
    table = read_rows('Orders\n\ntime;note;size\n10:00; "two\nlines" ;5\n\n10:01;x\n', "orders")
    assert table.header == ["time", "note", "size"]
    assert table.rows == [(4, ["10:00", "two\nlines", "5"]), (7, ["10:01", "x", ""])]
