"""Instants as whole nanoseconds since the epoch, read and shown in Eastern time."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import TypeAlias
from zoneinfo import ZoneInfo

from floorapp.errors import BadInput

Instant: TypeAlias = int

EASTERN = ZoneInfo("America/New_York")
SECOND = 10**9
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
YEARS = range(1973, 2200)  # from the first listed options, and well inside 64-bit nanoseconds

_EVENING = time(20)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SPELLING = re.compile(
    r"(?:(?P<day>\d{4}-\d\d-\d\d)[T\s]+)?(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    r"\s*(?P<half>AM|PM)?\s*(?P<zone>Z|UTC|ET|[+-]\d\d(?::?[0-5]\d)?)?",
    re.ASCII | re.IGNORECASE,
)


def parse_time(text: str, on: date | None = None) -> Instant:
    """Reads `2004-06-08 10:15:00.123`, Eastern unless it has an offset. A bare time needs `on`."""
    match = _SPELLING.fullmatch(text.strip())
    if not match:
        raise BadInput(f'"{text}" is not a time: write it as 2004-06-08 10:15:00')
    try:
        day = date.fromisoformat(match["day"]) if match["day"] else on
        wall = time(_hour(int(match["hour"]), match["half"]), int(match["minute"]), int(match["second"] or 0))
        zone = _zone((match["zone"] or "ET").upper())
    except ValueError as error:
        raise BadInput(f'"{text}" is not a time: {error}') from error
    if day is None:
        raise BadInput(f'"{text}" has no date: write it as 2004-06-08 10:15:00')
    if day.year not in YEARS:
        raise BadInput(f'"{text}" is not a time between {YEARS[0]} and {YEARS[-1]}')
    moment = datetime.combine(day, wall, zone)
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        raise BadInput(f'"{text}" falls in a change of daylight time: add its offset, such as -04:00')
    return from_datetime(moment) + int((match["fraction"] or "").ljust(9, "0"))


def _hour(hour: int, half: str | None) -> int:
    if half is None:
        return hour
    if not 1 <= hour <= 12:
        raise ValueError("an hour with AM or PM runs from 1 to 12")
    return hour % 12 + (12 if half.upper() == "PM" else 0)


def _zone(name: str) -> timezone | ZoneInfo:
    if name == "ET":
        return EASTERN
    if name in ("Z", "UTC"):
        return UTC
    digits = name[1:].replace(":", "")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:] or 0))
    return timezone(-offset if name[0] == "-" else offset)


def from_datetime(moment: datetime) -> Instant:
    return (moment - _EPOCH) // timedelta(microseconds=1) * 1000


def eastern(instant: Instant) -> datetime:
    """To the whole second, which is all that a datetime is trusted with here."""
    return _at_second(instant // SECOND)


@lru_cache(maxsize=1024)
def _at_second(second: int) -> datetime:
    return datetime.fromtimestamp(second, EASTERN)


def day_of(instant: Instant) -> date:
    return _day_of_hour(instant // HOUR)


@lru_cache(maxsize=1024)
def _day_of_hour(hour: int) -> date:
    return eastern(hour * HOUR).date()


@lru_cache(maxsize=1024)
def at(day: date, wall: time) -> Instant:
    return from_datetime(datetime.combine(day, wall, EASTERN))


@lru_cache(maxsize=512)
def day_span(day: date) -> tuple[Instant, Instant]:
    """The first instant of an Eastern date, and the first of the next."""
    return at(day, time.min), at(day + timedelta(days=1), time.min)


def session_day(instant: Instant) -> date:
    """The date whose trading the instant belongs to: from 20:00, the next."""
    moment = eastern(instant)
    return moment.date() + timedelta(days=moment.time() >= _EVENING)


@lru_cache(maxsize=512)
def session_span(day: date) -> tuple[Instant, Instant]:
    """The first instant of a date's trading, and the first of the next date's."""
    return at(day - timedelta(days=1), _EVENING), at(day, _EVENING)


def _fraction(instant: Instant) -> str:
    digits = f"{instant % SECOND:09d}"
    while digits.endswith("000"):
        digits = digits[:-3]
    return f".{digits}" if digits else ""


def iso(instant: Instant) -> str:
    text = eastern(instant).isoformat()
    return text[:19] + _fraction(instant) + text[19:]


def wall_time(instant: Instant) -> str:
    """`10:15:00.400`: Eastern, with as much of the second as there is."""
    return eastern(instant).time().isoformat() + _fraction(instant)


def show_time(instant: Instant, on: date | None = None) -> str:
    """`10:15:00 ET`, with the date before it unless that is `on`."""
    day = day_of(instant)
    return f"{'' if day == on else f'{day} '}{wall_time(instant)} ET"


def whole_second(instant: Instant) -> Instant:
    return instant - instant % SECOND


def show_span(span: int) -> str:
    """`0.4 s`, `2:00` or `3 d 1:05:00`. No part of a second is dropped, since it can decide a case."""
    sign, span = "-" if span < 0 else "", abs(span)
    minutes, seconds = divmod(span // SECOND, 60)
    fraction = _fraction(span).rstrip("0")
    if minutes == 0:
        return f"{sign}{seconds}{fraction} s"
    days, hours = divmod(minutes // 60, 24)
    lead = f"{hours}:{minutes % 60:02d}" if minutes >= 60 else str(minutes)
    return f"{sign}{f'{days} d ' if days else ''}{lead}:{seconds:02d}{fraction}"
