from datetime import date, timedelta

from floorapp.market.calendar import calendar_around, from_library
from floorapp.market.closures import YEARS


def test_the_listed_closures_and_short_days_are_the_librarys():
    first, last = date(YEARS[0], 1, 1), date(YEARS[-1], 12, 31)
    listed = calendar_around([first, last - timedelta(days=45)])
    assert (listed.closures, tuple(listed.early_closes.items())) == from_library(first, last)


def test_a_year_that_is_not_listed_still_has_its_holidays():
    assert date(2040, 7, 4) in calendar_around([date(2040, 7, 2)]).closures
