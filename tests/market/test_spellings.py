"""Prices, times and series as people and vendors write them."""

from contextlib import suppress
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from floorapp.errors import BadInput
from floorapp.market.prices import from_billionths, parse_price, show, show_average, to_billionths
from floorapp.market.series import Series, parse_series
from floorapp.market.times import SECOND, iso, parse_time, show_span, show_time

CALL = Series("XYZ", date(2004, 6, 19), "C", Decimal("22.5"))


@st.composite
def garbled(draw, *samples):
    text = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 3))):
        at, cut = draw(st.integers(0, len(text))), draw(st.integers(0, 2))
        text = (
            text[:at] + draw(st.text("0123456789 .,:+-eCPTZ$\0\u0661\u00b2", max_size=2)) + text[at + cut :]
        )
    return text


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("1.1", "1.10"),
        (" $1,250.5 ", "1250.50"),
        (".05", "0.05"),
        (3, "3.00"),
        (Decimal("1.1250"), "1.125"),
        ("0.000000001", "0.000000001"),
    ],
)
def test_a_price_is_read_exactly(text, shown):
    assert show(parse_price(text)) == shown


@pytest.mark.parametrize(
    "text",
    [
        "",
        "1.5O",
        "-1",
        "1,50",
        "1e3",
        "0.0000000001",
        10**9,
        True,
        1.1,
        Decimal("NaN"),
        Decimal("1e999999999"),
    ],
)
def test_what_is_no_price_is_refused(text):
    with pytest.raises(BadInput, match="is not a price"):
        parse_price(text)


@given(st.integers(0, 10**18 - 1))
def test_a_price_survives_its_table_and_its_spelling(count):
    assert to_billionths(parse_price(show(from_billionths(count)))) == count


def test_an_average_that_is_rounded_says_so():
    assert (show_average(Fraction(1, 8)), show_average(Fraction(1, 3))) == ("0.125", "about 0.333333")


@pytest.mark.parametrize(
    ("text", "eastern"),
    [
        ("2004-06-08 10:15:00", "2004-06-08T10:15:00-04:00"),
        ("2025-01-08T15:15:00.000000090Z", "2025-01-08T10:15:00.000000090-05:00"),
        ("2004-06-08 09:15:00,4-0500", "2004-06-08T10:15:00.400-04:00"),
        ("2004-06-08 12:05 am ET", "2004-06-08T00:05:00-04:00"),
        ("2004-06-08 12:05 PM", "2004-06-08T12:05:00-04:00"),
        ("2024-11-03 01:30:00-05:00", "2024-11-03T01:30:00-05:00"),
    ],
)
def test_a_time_is_eastern_unless_it_has_an_offset(text, eastern):
    assert iso(parse_time(text)) == eastern


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("10:15:00", "has no date"),
        ("2004-02-30 10:15", "is not a time"),
        ("2004-06-08 13:15 PM", "1 to 12"),
        ("2004-06-08 10:15:00.0000000001", "is not a time"),
        ("2004-06-08 10:15+24:00", "is not a time"),
        ("1972-12-31 10:15", "between 1973"),
        ("2024-11-03 01:30", "daylight"),
        ("2024-03-10 02:30", "daylight"),
    ],
)
def test_a_time_that_is_impossible_or_ambiguous_is_refused(text, cause):
    with pytest.raises(BadInput, match=cause):
        parse_time(text)


@given(st.integers(parse_time("1973-01-01 00:00"), parse_time("2199-12-31 23:59")))
def test_a_time_survives_its_spelling_to_the_nanosecond(instant):
    assert parse_time(iso(instant)) == instant


def test_a_time_shows_its_date_only_on_another_day_and_a_span_drops_no_fraction():
    instant = parse_time("2004-06-08 10:15:00.4")
    assert show_time(instant, date(2004, 6, 8)) == "10:15:00.400 ET"
    assert show_time(instant) == "2004-06-08 10:15:00.400 ET"
    spans = (SECOND * 4 // 10, -120 * SECOND, 3900 * SECOND + 1, (72 * 3600 + 5) * SECOND)
    assert list(map(show_span, spans)) == ["0.4 s", "-2:00", "1:05:00.000000001", "3 d 0:00:05"]


@pytest.mark.parametrize(
    "text",
    ["XYZ 2004-06-19 C 22.5", "xyz 2004-06-19 call $22.50", "XYZ   040619C00022500", "O:XYZ040619C00022500"],
)
def test_each_spelling_of_a_series_is_the_same_series(text):
    assert parse_series(text) == CALL


@pytest.mark.parametrize(
    "text",
    [
        "",
        "XYZ",
        "XYZ 2004-06-31 C 25",
        "XYZ 2004-06-19 X 25",
        "XYZ 2004-06-19 C 0",
        "XYZ 2004-06-19 C 1.0001",
        "XYZ 2100-06-19 C 25",
    ],
)
def test_what_is_no_series_is_refused(text):
    with pytest.raises(BadInput, match="is not an option series"):
        parse_series(text)


def test_an_adjusted_root_keeps_its_digit_and_its_class():
    series = parse_series("XYZ1250620C00047500")
    assert (series.root, series.option_class, series.expiry) == ("XYZ1", "XYZ", date(2025, 6, 20))


def test_a_saturday_expiry_and_its_friday_are_one_series():
    assert CALL.identity == parse_series("XYZ040618C00022500")
    assert CALL.spellings == ("XYZ040618C00022500", "XYZ040619C00022500")


@pytest.mark.parametrize(
    ("parse", "spell", "samples"),
    [
        (parse_price, show, ("$1,250.50", "999999999.999999999")),
        (parse_time, iso, ("2004-06-08 10:15:00.123-04:00", "2024-11-03 1:30 PM")),
        (parse_series, lambda series: series.occ, ("BRK.B 2004-06-19 C 22.5", "XYZ1  250620P00047500")),
    ],
)
@given(st.data())
def test_garbled_text_is_refused_or_read_as_something_that_can_be_spelled_back(parse, spell, samples, drawn):
    text, read = drawn.draw(garbled(*samples) | st.text()), None
    with suppress(BadInput):
        read = parse(text)
    assert read is None or parse(spell(read)) == read
