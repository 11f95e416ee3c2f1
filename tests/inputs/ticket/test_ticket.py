import subprocess
import sys
from dataclasses import asdict
from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from floorapp.inputs.ticket.line import parse_ticket
from floorapp.market.series import MONTHS, Series, parse_series
from floorapp.market.times import HOUR, MINUTE, SECOND, parse_time
from floorapp.rules.request import Role

TODAY = date(2004, 6, 8)
NOT_SAID = ("today", "line", "places", "figures")
JULY_25 = parse_series("XYZ 2004-07-17 C 25")
QUARTER_PAST = parse_time("2004-06-08 10:15:00")


def read(text, today=TODAY):
    return parse_ticket(text, today)


def said(text):
    fields = asdict(read(text))
    return {name: value for name, value in fields.items() if value and name not in NOT_SAID}


def test_a_spoken_ticket_gives_what_it_says_and_no_more():
    assert said("sold 20 XYZ Jul 25 calls at 1.10 10:15") == {
        "error": "sell",
        "size": 20,
        "root": "XYZ",
        "expiry_month": 7,
        "strike": 25,
        "right": "C",
        "price": D("1.10"),
        "time": 10 * HOUR + 15 * MINUTE,
        "precision": MINUTE,
    }


def test_floor_shorthand_is_read():
    ticket = read("bot 5 SPY 12/20/24 720p @330")
    assert (ticket.error, ticket.size, ticket.price) == ("buy", 5, 330)
    assert ticket.series == parse_series("SPY 2024-12-20 P 720")
    assert ticket.missing() == ("time",)


def test_a_time_keeps_its_fraction_and_finds_a_trade_of_any_day():
    ticket = read("180 VIX July 18 put 14:07:28.400", date(2026, 1, 5))
    series = parse_series("VIX 2016-07-20 P 18")
    assert ticket.time_as_said() == "14:07:28.400 ET"
    assert ticket.matches(series, parse_time("2016-06-01 14:07:28.400999"), D(2), 180)
    assert not ticket.matches(series, parse_time("2016-06-01 14:07:28.401"), D(2), 180)


@pytest.mark.parametrize(
    "text",
    [
        "XYZ Jul 17 2004 25 C",
        "XYZ Jul 17, 2004 C 25",
        "xyz july 17th '04 25 calls",
        "XYZ 17 JUL 04 25 CALL",
        "XYZ 17Jul04 25c",
        "XYZ 2004-07-17 C 25",
        "XYZ 7/17/2004 25 strike calls",
        "XYZ 25C 7/17/04",
        "XYZ040717C00025000",
        "XYZ   040717C00025000",
        "O:XYZ040717C00025000",
        "XYZ\u00a0040717C00025000",
    ],
)
@pytest.mark.parametrize("around", ["{}", "sold 20 {} at 1.10 10:15 on PHLX"])
def test_each_spelling_gives_the_whole_series(text, around):
    ticket = read(around.format(text))
    assert (ticket.series, ticket.unread, ticket.assumed()) == (JULY_25, (), ())


@pytest.mark.parametrize(
    "row",
    [
        "2004-06-08 10:15:00,XYZ040717C00025000,PHLX,2,20",
        "2004-06-08T10:15:00-04:00\tXYZ 2004-07-17 C 25\tPHLX\t2.00\t20\r\n",
        "2004-06-08T14:15:00Z;XYZ   040717C00025000;PHLX;2,00;20",
        "^XYZ,2004-06-08 10:15:00.000,71,XYZ,2004-07-17,25.000,C,5,20,2.0000,0,0,1.5,1.6,25.1,25.2,0",
        "XYZ\t6/8/2004 10:15\t71\tXYZ\t7/17/2004\t25\tC\t5\t20\t2",
        "Qty\tPrice\tSymbol\tTime\n20\t2\tXYZ040717C00025000\t6/8/2004 10:15:00 AM",
        "6/8/2004\t10:15:00\tXYZ\t7/17/2004\t25\tCall\t20\t$2.00",
    ],
)
def test_a_pasted_row_is_read(row):
    ticket = read(row, date(2026, 1, 5))
    assert (ticket.series, ticket.price, ticket.size, ticket.unread) == (JULY_25, 2, 20, ())
    assert ticket.instant() == QUARTER_PAST


@pytest.mark.parametrize(
    "text",
    [
        "paid 1.10 for 1,000 XYZ Jul 25 calls",
        "bought 1,000 of the XYZ Jul 25 calls for $1.10.",
        "XYZ Jul 25 C 1000@1.10",
        "XYZ Jul25C x1000 @ 1.1",
        "a 1000-lot XYZ Jul 25 calls at 110 cents",
        "sold 1,000 calls, XYZ, Jul 25, at 1.10",
    ],
)
def test_price_and_size_are_told_apart(text):
    ticket = read(text)
    assert (ticket.proposed_series(), ticket.size, ticket.price, ticket.unread) == (
        JULY_25,
        1000,
        D("1.1"),
        (),
    )


@pytest.mark.parametrize(
    ("text", "buyer", "seller"),
    [
        ("customer sold 20 XYZ Jul 25 calls to mm", Role.MARKET_MAKER, Role.CUSTOMER),
        ("market maker bought 20 XYZ Jul 25 calls from the specialist", Role.MARKET_MAKER, Role.SPECIALIST),
        ("professional customer sold 20 XYZ Jul 25 calls", None, Role.PROFESSIONAL),
        ("XYZ Jul 25 calls buyer broker-dealer seller ROT", Role.BROKER_DEALER, Role.ROT),
        ("customer XYZ Jul 25 calls", None, None),
    ],
)
def test_roles_are_taken_only_where_the_side_is_said(text, buyer, seller):
    assert (read(text).buyer, read(text).seller) == (buyer, seller)


@pytest.mark.parametrize(
    ("text", "today", "expiry"),
    [
        ("XYZ Jul 25 calls", TODAY, date(2004, 7, 17)),
        ("XYZ Jan 25 calls", TODAY, date(2005, 1, 22)),
        ("XYZ Jan 2015 25 calls", TODAY, date(2015, 1, 17)),
        ("XYZ Feb 2015 25 calls", TODAY, date(2015, 2, 20)),
        ("XYZ Dec 25 calls", date(2024, 12, 20), date(2024, 12, 20)),
        ("XYZ Dec 25 calls", date(2024, 12, 23), date(2025, 12, 19)),
        ("XYZ Jul 25 calls on 6/8/04", date(2026, 1, 5), date(2004, 7, 17)),
        ("XYZ Jul 25 calls on June 8 2004", date(2026, 1, 5), date(2004, 7, 17)),
        ("Jun 8 10:15 XYZ Jul 25 calls", TODAY, date(2004, 7, 17)),
        ("SPX Jul 2000 calls", date(2016, 6, 1), date(2016, 7, 15)),
        ("XYZ 2/29 25 calls", date(2025, 1, 6), date(2028, 2, 29)),
    ],
)
def test_an_expiry_that_is_not_all_said_is_proposed_and_flagged(text, today, expiry):
    ticket = read(text, today)
    assert (ticket.series, ticket.proposed_series().expiry) == (None, expiry)
    assert str(expiry) in ticket.assumed()[-1]


@pytest.mark.parametrize("root", ["C", "BOX", "MAR", "ON", "X"])
def test_a_root_may_look_like_a_word(root):
    ticket = read(f"sold 20 {root} Jul 25 puts at 1.10")
    assert (ticket.root, ticket.right, ticket.expiry_month, ticket.size) == (root, "P", 7, 20)
    assert (ticket.exchange, ticket.unread) == (None, ())


@pytest.mark.parametrize(
    ("text", "field", "word"),
    [
        ("XYZ Jul 25 calls at 1.1O", "price", "1.1O"),
        ("XYZ Jul 25 calls at 1,10", "price", "1,10"),
        ("XYZ Jul 25 calls at -1.10", "price", "-1.10"),
        ("XYZ Jul 25 calls at 1 1/8", "price", "at 1 1/8"),
        ("XYZ Jul 25 calls at 50c", "price", "50"),
        ("XYZ Jul 25 calls 20 2", "size", "20"),
        ("XYZ 2/30/24 25 C", "expiry_month", "2/30/24"),
        ("XYZ Jul 25 calls 25:61", "time", "25:61"),
        ("XYZ Jul 25 calls 10:1", "time", "10:1"),
        ("XYZ040717C0002", "strike", "XYZ040717C0002"),
        ("sold 0 XYZ", "size", "0"),
    ],
)
def test_what_is_doubtful_is_left_unread(text, field, word):
    assert getattr(read(text), field) is None
    assert word in read(text).unread


def test_a_contradiction_and_a_second_row_are_shown_as_unread():
    assert read("sold XYZ at 1.10 bought at 1.20\nanother").unread == ("bought", "at", "1.20", "another")


@pytest.mark.parametrize(
    "text", ["20 calls", "XYZ 20 Jul 2004 25 C 1.10", "XYZ 20 Jul 25 C", "XYZ Jan 25 150 C"]
)
def test_a_number_that_could_mean_two_things_is_flagged(text):
    assert len(read(text).guesses) == 1


def test_a_half_typed_ticket_keeps_what_it_has():
    assert (read("sold 20 XYZ J").root, read("sold 20 XYZ Jul 25 1.10").strike) == ("XYZ", 25)


def test_an_early_hour_is_the_afternoon_and_says_so():
    assert (read("2:15").time, read("02:15").time) == (14 * HOUR + 15 * MINUTE, 2 * HOUR + 15 * MINUTE)
    assert "afternoon" in read("2:15").assumed()[0]
    assert read("9:15 CT").instant() == QUARTER_PAST


def test_a_minute_matches_each_of_its_seconds_and_no_other():
    ticket = read("sold 20 XYZ Jul 25 calls at 1.10 10:15")
    offsets = (-1, 0, 60 * SECOND - 1, 60 * SECOND)
    fits = [ticket.matches(JULY_25, QUARTER_PAST + offset, D("1.1"), 20) for offset in offsets]
    assert fits == [False, True, True, False]


@pytest.mark.parametrize(
    "text", ["ABC", "Aug", "puts", "30 calls", "sold 21", "@1.15", "yesterday", "7/9/04"]
)
def test_any_one_difference_spoils_a_match(text):
    assert not read(text).matches(JULY_25, QUARTER_PAST, D("1.10"), 20)


def test_a_saturday_expiry_matches_on_its_friday():
    assert read("XYZ 7/16/04 25 C").matches(JULY_25, QUARTER_PAST, D(1), None)


def test_reading_a_ticket_loads_no_slow_library():
    code = "import sys, floorapp.inputs.ticket.line; sys.exit(bool({'pandas', 'numpy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


SERIES = st.builds(
    Series,
    st.sampled_from(["XYZ", "F", "SPXW", "BRKB", "AAPL1"]),
    st.dates(date(2000, 1, 1), date(2060, 1, 1)),
    st.sampled_from("CP"),
    st.integers(1, 12_000).map(lambda halves: D(halves) / 2),
)


@given(SERIES, st.integers(1, 9999), st.integers(1, 99_999), st.integers(0, 3))
def test_a_written_ticket_reads_back_and_each_keystroke_on_the_way_is_safe(series, size, cents, style):
    day, price = series.expiry, D(cents) / 100
    spelled = (
        series.occ,
        series.label,
        f"{series.root} {day.month}/{day.day}/{day:%y} {series.strike}{series.right.lower()}",
        f"{series.root} {MONTHS[day.month - 1]} {day.day} {day.year} {series.strike} {series.right}",
    )[style]
    line = f"sold {size} {spelled} at {price} 10:15:00"
    *_, ticket = (read(line[:end]) for end in range(len(line) + 1))
    assert (ticket.series, ticket.size, ticket.price, ticket.missing()) == (series, size, price, ())
    assert ticket.matches(series, QUARTER_PAST, price, size)


PIECES = (
    "sold|paid|for|at|@|x|on|to|mm|C|puts|Jul|Feb|XYZ|$|0|00|17|29|31st|2004|0000|99999999999|1.10|.|'|'04|/|-|:"
    '|7/17|2/29|0000-01-01|10:15|2:30|23:59Z|+99|CT|pm|cents|lots|strike|exp|XYZ040717C00025000|,|;|\t|\n|"|٣|ſ'
    "|2004-04-04|time|price|root|\0"
)


@settings(max_examples=600)
@given(st.text() | st.lists(st.tuples(st.sampled_from(PIECES.split("|")), st.sampled_from(["", " ", " "]))))
def test_no_text_raises(typed):
    ticket = read(typed if isinstance(typed, str) else "".join(map("".join, typed)))
    assert (ticket.root or "") in str(ticket)
    assert ticket.matches(JULY_25, QUARTER_PAST, D(1), 1) in (True, False)
    assert (ticket.instant() is None) == ("time" in ticket.missing())
    if series := ticket.proposed_series():
        assert parse_series(series.occ).strike == ticket.strike
