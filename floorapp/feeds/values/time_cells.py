"""Dates and times, each from the text of one cell, in the ways that people and vendors write them."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from floorapp.errors import BadInput
from floorapp.feeds.layout import Ambiguous
from floorapp.feeds.values.cells import ROUNDED, quoted
from floorapp.feeds.values.conventions import NUMERIC_DATE, Conventions
from floorapp.market.times import EASTERN, HOUR, SECOND, YEARS, Instant, from_datetime

EPOCH_UNITS = {10: SECOND, 13: 10**6, 16: 1000, 18: 1, 19: 1}  # by the number of digits
DAY_UNITS = {"s": SECOND, "ms": 10**6, "us": 1000, "ns": 1}

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_FLAGS = re.ASCII | re.IGNORECASE
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", _FLAGS)
_DATES = [
    re.compile(spelling, _FLAGS)
    for spelling in (
        r"(?P<y>\d{4})(?P<by>[-/.])(?P<m>\d\d?)(?P=by)(?P<d>\d\d?)(?!\d)",
        r"(?P<y>(?:19|2[01])\d\d)(?P<m>\d\d)(?P<d>\d\d)(?=\d{6}(?:\d{3}){0,3}(?!\d)|\D|$)",
        r"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?[- /]?(?P<m>[a-z]{3,9})[.,]?[- /]?(?P<y>\d{4}|\d\d)(?!\d)",
        r"(?P<m>[a-z]{3,9})\.?[- /](?P<d>\d\d?)(?:st|nd|rd|th)?,?[- /](?P<y>\d{4}|\d\d)(?![\d:])",
        r"(?P<y>\d{4})[- /](?P<m>[a-z]{3,9})[- /](?P<d>\d\d?)(?!\d)",
    )
]
_ZONE = (
    r" ?(?P<zone>[a-z]{1,3}|(?:UTC|GMT)?[+-]\d\d?(?::?[0-5]\d)?|[a-z]+(?:/[a-z_+\-\d]+){1,2}"
    r"|(?:eastern|central|mountain|pacific)(?: standard| daylight)?(?: time)?)?"
    r"(?:(?<=[\dz])(?: [a-z]{3}| ?\[[\w/]+\]))?"  # a name beside an offset adds nothing
)
_HALF = r" ?(?:(?P<half>[AP])\.?M\.?(?![a-z]))?"
_CLOCK = re.compile(
    r"(?P<h>\d\d?)(?P<by>:|\.(?=\d\d\.))(?P<m>\d\d)(?:(?P=by)(?P<s>\d\d)(?:(?:[.,]|:(?=\d{3}))(?P<f>\d{1,9})0*)?)?"
    + _HALF
    + _ZONE,
    _FLAGS,
)
_PACKED = re.compile(
    r"(?P<h>\d\d?)(?P<m>\d\d)(?P<s>\d\d)(?P<f>[.,]\d{1,9}|(?:\d{3}){0,3})(?P<half>)" + _ZONE, _FLAGS
)
_COUNT = re.compile(r"\d{1,15}(?:[.,]\d{1,9})?", re.ASCII)
_SERIAL = re.compile(r"(?P<days>[2-7]\d{4}|0)(?:[.,](?P<part>\d{1,20}))?", re.ASCII)
_EPOCH = re.compile(r"(?P<whole>\d{10,19})(?:[.,](?P<part>\d{1,9}))?", re.ASCII)
_GROUPED = re.compile(r"[0-9]{1,3}([,.\s])[0-9]{3}(?:\1[0-9]{3}){2,5}")
_SERIAL_ZERO = date(1899, 12, 30)
_OFFSETS = {
    "Z": 0,
    "UTC": 0,
    "GMT": 0,
    "EST": -5,
    "EDT": -4,
    "CST": -6,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
}
_REGIONS = {
    **dict.fromkeys(("ET", "EASTERN"), "America/New_York"),
    **dict.fromkeys(("CT", "CENTRAL"), "America/Chicago"),
    **dict.fromkeys(("MT", "MOUNTAIN"), "America/Denver"),
    **dict.fromkeys(("PT", "PACIFIC"), "America/Los_Angeles"),
}


def read_zone(name: str | None) -> tzinfo:
    if name is None:
        return EASTERN
    upper = re.sub(
        r"^US/(?=EASTERN|CENTRAL|MOUNTAIN|PACIFIC)|( STANDARD| DAYLIGHT)? TIME$", "", name.strip().upper()
    )
    try:
        if upper in _OFFSETS:
            return timezone(timedelta(hours=_OFFSETS[upper]))
        if match := re.fullmatch(r"(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?", upper):
            offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
            return timezone(-offset if match[1] == "-" else offset)
        return ZoneInfo(_REGIONS.get(upper, name.strip()))
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise BadInput(f"{quoted(name)} is not a time zone: write UTC, ET, CT or America/Chicago") from error


def _leading_date(text: str, conventions: Conventions) -> tuple[date | None, str]:
    """The date that the text starts with, if it does, and the rest."""
    text = _WEEKDAY.sub("", " ".join(text.split()))
    if match := NUMERIC_DATE.match(text):
        month, day, year = match[1], match[3], match[4]
        if int(month) != int(day) and conventions.day_first(match[0]):
            month, day = day, month
    elif match := next(filter(None, (spelling.match(text) for spelling in _DATES)), None):
        month, day, year = match["m"], match["d"], match["y"]
    else:
        return None, text
    if month.isalpha():
        month = str(next((at for at, name in enumerate(_MONTHS, 1) if name.startswith(month.lower())), 0))
    century = 0 if len(year) == 4 else 1900 if year >= "73" else 2000
    found = date(century + int(year), int(month), int(day))
    if found.year not in YEARS:
        raise ValueError(f"its year is not between {YEARS[0]} and {YEARS[-1]}")
    return found, re.sub(r"^(?:[,;] ?| (?:at )?|[TtD_:-])", "", text[match.end() :])


def read_date(text: str, conventions: Conventions) -> date:
    """A time after the date, as spreadsheets add, is passed over."""
    if (serial := _SERIAL.fullmatch(text)) and serial["days"] != "0":
        return _SERIAL_ZERO + timedelta(days=int(serial["days"]))
    try:
        day, rest = _leading_date(text, conventions)
    except Ambiguous:
        raise
    except ValueError as error:
        raise BadInput(f"{quoted(text)} is not a date: {error}") from error
    if day is None or (rest and not _CLOCK.fullmatch(rest)):
        raise BadInput(f"{quoted(text)} is not a date")
    return day


def read_time(text: str, conventions: Conventions, on: date | None = None) -> Instant:
    """A time with no date is `on` that day, or else the layout's."""
    try:
        instant = _instant(text, conventions, on or conventions.layout.date)
        if datetime.fromtimestamp(instant // SECOND, UTC).year not in YEARS:
            raise ValueError(f"its year is not between {YEARS[0]} and {YEARS[-1]}")
    except Ambiguous:
        raise
    except (ValueError, OverflowError, OSError) as error:
        raise BadInput(f"{quoted(text)} is not a time: {error}") from error
    return instant


def _instant(text: str, conventions: Conventions, on: date | None) -> Instant:
    if _GROUPED.fullmatch(text):
        text = re.sub(r"\D", "", text)
    if (unit := DAY_UNITS.get(conventions.layout.time_of_day or "")) and _COUNT.fullmatch(text):
        count = int(Decimal(text.replace(",", ".")) * unit)
        if count >= 24 * HOUR:
            raise ValueError("as a count from midnight it is more than a day")
        return _after_midnight(_known(on, text, conventions), count, conventions)
    text = text.removeprefix("0D").removeprefix("0 days ")  # a span from midnight, in kdb and in pandas
    if ROUNDED.fullmatch(text):
        number = Decimal(text.replace(",", "."))
        if len(number.as_tuple().digits) < 11:
            raise ValueError("a spreadsheet has rounded it, so the original file is needed")
        conventions.allow_rounded(text, "times")
        text = str(int(number))
    if (epoch := _EPOCH.fullmatch(text)) and (unit := EPOCH_UNITS.get(len(epoch["whole"]))):
        return int(epoch["whole"]) * unit + int((epoch["part"] or "").ljust(9, "0")) * unit // SECOND
    if (serial := _SERIAL.fullmatch(text)) and serial["part"]:
        day = on if serial["days"] == "0" else _SERIAL_ZERO + timedelta(days=int(serial["days"]))
        if on is not None and day != on:
            raise ValueError(f"as a spreadsheet's serial number it does not fall on {on}")
        return _after_midnight(_known(day, text, conventions), _part_of_day(serial["part"]), conventions)
    packed_on_day = on is not None and text.isdecimal() and not text.startswith(f"{on:%Y%m%d}")
    day, rest = (None, text) if packed_on_day else _leading_date(text, conventions)
    clock = _CLOCK.fullmatch(rest) or _PACKED.fullmatch(rest)
    if not clock:
        raise ValueError("it has no time of day" if day and not rest else "write it as 2004-06-08 10:15:00")
    hour = int(clock["h"])
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("an hour with AM or PM runs from 1 to 12")
        hour = hour % 12 + (12 if clock["half"].upper() == "P" else 0)
    of_day = time(hour, int(clock["m"]), int(clock["s"] or 0))
    zone = read_zone(clock["zone"] or conventions.layout.zone)
    wall = datetime.combine(_known(day or on, text, conventions), of_day)
    return in_zone(wall, zone) + int((clock["f"] or "").lstrip(".,").ljust(9, "0"))


def _after_midnight(day: date, span: int, conventions: Conventions) -> Instant:
    seconds, fraction = divmod(span, SECOND)
    wall = datetime.combine(day, time.min) + timedelta(seconds=seconds)
    return in_zone(wall, read_zone(conventions.layout.zone)) + fraction


def _part_of_day(digits: str) -> int:
    """A spreadsheet keeps time to the millisecond. What is finer is noise, as is what its digits cut off."""
    exact = Decimal(f"0.{digits}") * 86_400
    cut_off = Decimal(43_200).scaleb(-len(digits))
    return int(round(exact, 0 if abs(exact - round(exact)) <= cut_off else 3) * SECOND)


def _known(day: date | None, text: str, conventions: Conventions) -> date:
    if day is None:
        cause = f"{conventions.name}: the time {quoted(text)} has no date, and the file gives none."
        raise Ambiguous(cause, "date", "Which day is the file from?")
    return day


def in_zone(wall: datetime, zone: tzinfo) -> Instant:
    moment = wall.replace(tzinfo=zone)
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        raise ValueError("it falls in a change of daylight time, so add its offset, such as -04:00")
    return from_datetime(moment)
