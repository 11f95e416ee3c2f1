"""Dates and times as a ticket spells them. A date in figures is American: the month comes first."""

import re
from calendar import FRIDAY, monthrange
from datetime import date, timedelta

from floorapp.inputs.ticket.words import MONTH_NUMBERS
from floorapp.market.times import HOUR, MINUTE, SECOND, Instant, day_of, eastern, parse_time

_YEARS = range(2000, 2080)  # any other figure of four digits is more likely a strike

_LEAP_YEAR = 2000
_FIRST_FRIDAY_EXPIRIES = date(2015, 2, 1)
_CLOCK = re.compile(
    r"(?P<hour>\d+):\d\d(?P<second>:\d\d)?\.?(?P<fraction>\d*)\s?(?P<half>[AP]M)?\s?(?P<zone>.*)"
)


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + 2000


def is_date(year: int | None, month: int, day: int) -> bool:
    year = _LEAP_YEAR if year is None else year
    return year in _YEARS and 1 <= month <= 12 and 1 <= day <= monthrange(year, month)[1]


def date_parts(text: str) -> tuple[int | None, int, int]:
    """Year, month and day from `2004-07-17`, `7/17/04`, `7/17` or `17JUL04`."""
    first, second, *rest = re.findall(r"\d+|[A-Z]{3,}", text)
    if len(first) == 4:
        return int(first), int(second), int(rest[0])
    year = full_year(rest[0]) if rest else None
    if second in MONTH_NUMBERS:
        return year, MONTH_NUMBERS[second], int(first)
    return year, int(first), int(second)


def monthly_expiry(year: int, month: int) -> date:
    """The third Friday, or until February 2015 the Saturday after it."""
    fifteenth = date(year, month, 15)
    friday = fifteenth + timedelta(days=(FRIDAY - fifteenth.weekday()) % 7)
    return friday + timedelta(days=friday < _FIRST_FRIDAY_EXPIRIES)


def on_the_clock(instant: Instant) -> int:
    """What an Eastern wall clock shows, in nanoseconds from 00:00."""
    wall = eastern(instant)
    return wall.hour * HOUR + wall.minute * MINUTE + wall.second * SECOND + instant % SECOND


def read_clock(text: str, day: date | None, today: date) -> tuple[dict[str, int | date], list[str]]:
    """A ticket's `time` and `precision`, its `day` in Eastern time if it has one, and what was assumed."""
    match = _CLOCK.fullmatch(text)
    if not match:
        raise ValueError(text)
    zone, assumed = match["zone"], []
    named = zone[:1] in ("E", "C")
    instant = parse_time(text.removesuffix(zone) if named else text, day or today)
    if zone.startswith("C"):
        instant += HOUR
    if match["hour"] in tuple("123456") and not match["half"] and (named or not zone):
        instant += 12 * HOUR
        assumed.append(f"{text} is taken as in the afternoon.")
    if zone and not named and day is None:
        assumed.append(f"{text} is turned into Eastern time as on {today}.")
    precision = SECOND // 10 ** len(match["fraction"]) if match["second"] else MINUTE
    fields: dict[str, int | date] = {"time": on_the_clock(instant), "precision": precision}
    return (fields | {"day": day_of(instant)} if day else fields), assumed
