"""How a table writes series and times, so that a query can name them. It is learned from the first rows."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from decimal import Decimal
from typing import Any

from floorapp.feeds.values.time_cells import EPOCH_UNITS
from floorapp.market.series import MONTHS, Series
from floorapp.market.times import SECOND, Instant

# What comes before the strike.
_STARTS = (
    "{root}{day:%y%m%d}{right}",
    "{root:<6}{day:%y%m%d}{right}",
    "{root} {day:%y%m%d}{right}",
    "{root}_{day:%m%d%y}{right}",
    "{root} {day:%Y-%m-%d} {right} ",
    "{root} {day:%m/%d/%Y} ",
    "{root} {day:%d}{month}{day:%y} ",
)
_LEAD = re.compile(r"(?:O|OPRA|OPT|OCC):|[.\-]|")
_DAYS = ("{0:%Y-%m-%d}", "{0:%Y%m%d}", "{0:%y%m%d}", "{0:%m/%d/%Y}", "{0:%Y/%m/%d}", "{0:%Y.%m.%d}")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?P<by>[ T])\d\d:\d\d:\d\d(?:\.\d+)?(?P<zone>Z|\+00(?::?00)?|)")


def variants(root: str) -> list[str]:
    """A class of shares may have a mark before its letter, as in BRK.B."""
    marked = len(root) > 2 and root[-1] in "AB"
    return [root, *(f"{root[:-1]}{mark}{root[-1]}" for mark in "./" if marked)]


@dataclass(frozen=True, order=True)
class Template:
    """A way to write a series in which the strikes of a ladder lie together."""

    start: str
    padded: bool  # the strike has eight digits, as in an OCC symbol

    def prefixes(self, series: Series, *, ladder: bool) -> list[str]:
        """A name that is wanted starts with one of these, and goes on with digits or nothing."""
        strike = series.occ[-8:] if self.padded else f"{series.strike.normalize():f}"
        month = MONTHS[series.expiry.month - 1].upper()
        return [
            self.start.format(root=root, day=series.expiry, right=series.right, month=month)
            + strike * (not ladder)
            for root in variants(series.root)
        ]


OCC = frozenset(Template(start, True) for start in _STARTS[:2])


def templates_of(names: Iterable[tuple[str, Series]]) -> frozenset[Template] | None:
    """Nothing, if some name fits none."""
    found = set(OCC)

    def fits(template: Template) -> bool:
        return name.startswith(tuple(template.prefixes(series, ladder=False)))

    for name, series in names:  # noqa: B007
        if not any(map(fits, found)):
            lead = (_LEAD.match(name) or [""])[0]
            others = (Template(lead + start, padded) for start in _STARTS for padded in (True, False))
            if (template := next(filter(fits, others), None)) is None:
                return None
            found.add(template)
    return frozenset(found)


def day_writer(values: Sequence[Any], days: Sequence[date], kind: str) -> Callable[[date], Any] | None:
    """What writes a day as the column does, given some of its values and the days that they are."""
    if not values:
        return None
    if kind == "date" or all(type(value) is date for value in values):
        return lambda day: day
    as_column = int if all(type(value) is int for value in values) else str
    for spelling in _DAYS if not kind.startswith("timestamp") else ():
        if all(
            type(value) is as_column and str(value) == spelling.format(day)
            for value, day in zip(values, days, strict=True)
        ):
            return lambda day, spelling=spelling: as_column(spelling.format(day))  # type: ignore[misc]
    return None


@dataclass(frozen=True)
class TimeWriter:
    """Writes a whole second as a column does. Unless `exact`, the column sorts only by the day."""

    write: Callable[[Instant], Any]
    exact: bool = True
    text: bool = False


def time_writer(values: Sequence[Any], kind: str, zone: tzinfo) -> TimeWriter | None:
    """`zone` is that of times that have none. Nothing, where the values do not sort as their times do."""

    def wall(instant: Instant, within: tzinfo = zone) -> datetime:
        return datetime.fromtimestamp(instant // SECOND, within).replace(tzinfo=None)

    if not values:
        return None
    if kind.startswith("timestamp") or all(isinstance(value, datetime) for value in values):
        zoned = "with time zone" in kind or getattr(values[0], "tzinfo", None)
        return TimeWriter((lambda instant: wall(instant, UTC).replace(tzinfo=UTC)) if zoned else wall)
    if all(type(value) in (int, float, Decimal) for value in values):
        units = {EPOCH_UNITS.get(len(str(value).partition(".")[0])) for value in values}
        unit = units.pop() if len(units) == 1 else None
        return None if unit is None else TimeWriter(lambda instant: instant // unit)
    if not all(isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d", value) for value in values):
        return None
    shapes = {match and (match["by"], bool(match["zone"])) for match in map(_ISO.fullmatch, values)}
    if len(shapes) == 1 and (shape := shapes.pop()):
        by, within = shape[0], UTC if shape[1] else zone
        return TimeWriter(lambda instant: wall(instant, within).isoformat(by), text=True)
    return TimeWriter(lambda instant: wall(instant, UTC).date().isoformat(), exact=False, text=True)
