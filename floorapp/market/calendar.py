"""Trading days and closes. A case keeps the weeks around it, so its deadlines never move."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import lru_cache

from floorapp.market.closures import CLOSED, SHORT, SHORT_CLOSE, YEARS
from floorapp.market.hours import LATE_CLOSES, SETTLED_ON_THE_CLOSE
from floorapp.market.series import Series
from floorapp.market.times import EASTERN, Instant, at, day_of, session_day

REGULAR_CLOSE = time(16)
_WEEKS_AFTER = timedelta(days=45)
_Exceptions = tuple[tuple[date, ...], tuple[tuple[date, time], ...]]  # closures, and early closes


@dataclass(frozen=True, slots=True)
class Calendar:
    """Every weekday trades until 16:00, but for what is listed here."""

    closures: tuple[date, ...] = ()
    early_closes: dict[date, time] = field(default_factory=dict)
    class_closes: dict[str, time] = field(default_factory=dict)
    settled_on_close: tuple[str, ...] = ()  # classes whose series lose a late close on their last day

    def is_trading_day(self, day: date) -> bool:
        return day.weekday() < 5 and day not in self.closures

    def next_trading_day(self, day: date) -> date:
        day += timedelta(days=1)
        while not self.is_trading_day(day):
            day += timedelta(days=1)
        return day

    def trading_day(self, instant: Instant) -> date:
        """From 20:00, the next day that the exchange is open."""
        day = day_of(instant)
        return day if day == session_day(instant) else self.next_trading_day(day)

    def is_last_trading_day(self, series: Series, day: date) -> bool:
        return day <= series.expiry < self.next_trading_day(day)

    def close(self, day: date, option_class: str) -> Instant:
        """A class that trades past the stock market's close does so by as much on a short day."""
        later = at(day, self.class_closes.get(option_class, REGULAR_CLOSE)) - at(day, REGULAR_CLOSE)
        return at(day, self.early_closes.get(day, REGULAR_CLOSE)) + later

    def series_close(self, day: date, series: Series) -> Instant:
        expires = series.option_class in self.settled_on_close and self.is_last_trading_day(series, day)
        return self.close(day, "" if expires else series.option_class)


def calendar_around(
    days: Iterable[date],
    extra_closures: Iterable[date] = (),
    class_closes: Mapping[str, time] | None = None,
) -> Calendar:
    """The stock market's calendar from the first of the days to some weeks after the last."""
    ordered = sorted(days)
    closures, early_closes = _published(ordered[0], ordered[-1] + _WEEKS_AFTER)
    closed, closes = tuple(sorted({*closures, *extra_closures})), {**LATE_CLOSES, **(class_closes or {})}
    return Calendar(closed, dict(early_closes), closes, SETTLED_ON_THE_CLOSE)


@lru_cache(maxsize=256)
def _published(first: date, last: date) -> _Exceptions:
    if first.year not in YEARS or last.year not in YEARS:
        return from_library(first, last)
    closed, short = (
        tuple(day for day in map(date.fromisoformat, days.split()) if first <= day <= last)
        for days in (CLOSED, SHORT)
    )
    return closed, tuple((day, SHORT_CLOSE) for day in short)


def from_library(first: date, last: date) -> _Exceptions:
    from exchange_calendars.exchange_calendar_xnys import XNYSExchangeCalendar

    closes = XNYSExchangeCalendar(start=first.isoformat(), end=last.isoformat()).closes
    by_day = {day.date(): close.tz_convert(EASTERN).time() for day, close in closes.items()}
    span = (first + timedelta(days=count) for count in range((last - first).days + 1))
    closures = tuple(day for day in span if day.weekday() < 5 and day not in by_day)
    return closures, tuple((day, close) for day, close in by_day.items() if close < REGULAR_CLOSE)
