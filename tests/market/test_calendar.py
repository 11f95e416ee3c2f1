from datetime import date, time

import pytest

from floorapp.market.calendar import Calendar, calendar_around
from floorapp.market.series import parse_series
from floorapp.market.times import parse_time

day = date.fromisoformat


@pytest.mark.parametrize(
    ("today", "following"),
    [
        ("2004-06-10", "2004-06-14"),  # a national day of mourning
        ("2012-10-26", "2012-10-31"),  # a hurricane
        ("2025-01-08", "2025-01-10"),
        ("2025-04-17", "2025-04-21"),
        ("2025-03-08", "2025-03-10"),
        ("2025-12-31", "2026-01-02"),
    ],
)
def test_the_next_trading_day_skips_weekends_holidays_and_unscheduled_closures(today, following):
    assert calendar_around([day(today)]).next_trading_day(day(today)) == day(following)


def test_the_calendar_covers_the_first_day_through_the_weeks_after_the_last():
    calendar = calendar_around([day("2025-06-02"), day("2025-05-26")], [day("2025-05-28")])
    assert calendar.closures == tuple(map(day, ("2025-05-26", "2025-05-28", "2025-06-19", "2025-07-04")))
    assert calendar.early_closes == {day("2025-07-03"): time(13)}


@pytest.mark.parametrize(
    ("option_class", "close"),
    [
        ("XYZ", "2025-11-26 16:00"),
        ("XYZ", "2025-11-28 13:00"),
        ("SPY", "2025-11-26 16:15"),
        ("SPY", "2025-11-28 13:15"),
    ],
)
def test_a_class_that_closes_later_does_so_on_a_short_day_too(option_class, close):
    calendar = calendar_around([day("2025-11-26")], class_closes={"SPY": time(16, 15)})
    assert calendar.close(day(close[:10]), option_class) == parse_time(close)


@pytest.mark.parametrize(
    ("expiry", "last"),
    [("2004-06-19", "2004-06-18"), ("2004-06-17", "2004-06-17"), ("2004-06-12", "2004-06-10")],
)
def test_a_series_last_trades_on_its_expiry_or_the_trading_day_before(expiry, last):
    calendar, series = Calendar(closures=(day("2004-06-11"),)), parse_series(f"XYZ {expiry} C 25")
    days = filter(calendar.is_trading_day, (date(2004, 6, n) for n in range(1, 31)))
    assert [one for one in days if calendar.is_last_trading_day(series, one)] == [day(last)]
