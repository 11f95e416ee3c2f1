"""A column of times. The two commonest spellings are read at once, and any other a second at a time."""

from datetime import date, datetime, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from floorapp.errors import BadInput
from floorapp.feeds.tabular.grid import JOINER, Cells
from floorapp.feeds.values.columns import BLANK, Column, Faults, Integers, as_text, constant, joined
from floorapp.feeds.values.conventions import Conventions
from floorapp.feeds.values.time_cells import DAY_UNITS, EPOCH_UNITS, in_zone, read_date, read_time, read_zone
from floorapp.market.times import HOUR, YEARS, day_span

_EARLIEST, _LATEST = day_span(date(YEARS[0], 1, 2))[0], day_span(date(YEARS[-1], 12, 30))[0]
_WITH_FRACTION = r"^(?P<whole>.*(?:\d:\d\d:\d\d|[;T -]\d{6}))[.,](?P<fraction>\d{1,9})(?P<after>\D.*|)$"
_PACKED = r"^(?P<whole>\d{5,6})(?P<fraction>\d{9})(?P<after>)$"
_WHOLE_SECOND = len("2004-06-08 10:15:00")


class TimeColumn:
    def __init__(self, conventions: Conventions) -> None:
        self._conventions = conventions
        self._zone = read_zone(conventions.layout.zone)
        self._days = Column("date", lambda text: read_date(text, conventions).isoformat(), "")
        self._times = Column("time", self._read, BLANK)

    def _read(self, text: str) -> int:
        day, _, time = text.partition(JOINER)
        if not time:
            raise BadInput("is blank")
        return read_time(time, self._conventions, date.fromisoformat(day) if day else None)

    def read(self, cells: Cells, dates: Cells | None, faults: Faults) -> Integers:
        unit = DAY_UNITS.get(self._conventions.layout.time_of_day or "")
        if not unit and (found := self._at_once(cells)) is not None:
            return found
        cells, given = as_text(cells), self._conventions.layout.date
        if dates is None:
            days = as_text(constant(given.isoformat() if given else "", len(cells)))
        else:
            days = as_text(self._days.texts(dates, faults))
        dated = dates is not None or given is not None
        if dated:
            found = self._counted(days, cells, unit) if unit else self._at_once(joined(days, cells, by=" "))
            if found is not None:
                return found
        found = np.full(len(cells), BLANK, np.int64)
        left = np.arange(len(cells))
        if dates is not None:
            left = left[pc.not_equal(days, "").to_numpy(zero_copy_only=False)]
        for pattern in (_WITH_FRACTION, _PACKED) if dated and not unit else (_WITH_FRACTION,):
            parts = pc.extract_regex(cells.take(left), pattern)
            rows, parts = left[parts.is_valid().to_numpy(zero_copy_only=False)], parts.drop_null()
            whole = joined(parts.field("whole"), parts.field("after"), by="")
            seconds = self._times.numbers(joined(days.take(rows), whole), Faults())
            fractions = pc.utf8_rpad(parts.field("fraction"), 9, "0").cast(pa.int64()).to_numpy()
            found[rows] = np.where(seconds == BLANK, BLANK, seconds + fractions)
            left = left[found[left] == BLANK]
        rest = Faults()
        found[left] = self._times.numbers(joined(days.take(left), cells.take(left)), rest)
        for at, causes in rest.causes.items():
            faults.causes[left.item(at)] += causes
        return found

    def _counted(self, days: Cells, cells: Cells, unit: int) -> Integers | None:
        """Nothing, unless every cell is a whole count from midnight."""
        try:
            counts = cells.cast(pa.int64()).to_numpy()
            if not len(counts) or counts.min() < 0 or counts.max() >= 24 * HOUR // unit:
                return None
            return self._from_wall(days.cast(pa.timestamp("ns")).cast(pa.int64()).to_numpy() + counts * unit)
        except ValueError:
            return None

    def _at_once(self, cells: Cells) -> Integers | None:
        """Nothing, unless every cell is plain ISO 8601 or every one counts from the epoch."""
        if cells.null_count or not len(cells):
            return None
        try:
            if pa.types.is_string(cells.type):
                cells = _typed(cells)
            if pa.types.is_integer(cells.type):
                counts = cells.cast(pa.int64()).to_numpy()
                digits = len(str(counts.min()))
                unit = EPOCH_UNITS.get(digits, 0)
                if digits != len(str(counts.max())) or int(counts.max()) * unit > _LATEST:
                    return None
                times, zoned = counts * unit, True
            elif pa.types.is_timestamp(cells.type):
                zoned = cells.type.tz is not None
                times = cells.cast(pa.timestamp("ns", cells.type.tz)).cast(pa.int64()).to_numpy()
            else:
                return None
            if times.min() < _EARLIEST or times.max() > _LATEST:
                return None
            return times if zoned else self._from_wall(times)
        except ValueError:  # Arrow's refusals among them
            return None

    def _from_wall(self, walls: Integers) -> Integers:
        def offset(hour: int) -> int:
            wall = datetime.fromisoformat("1970-01-01") + timedelta(hours=hour)
            return in_zone(wall, self._zone) - hour * HOUR

        first, last = int(walls.min()) // HOUR, int(walls.max()) // HOUR
        if last - first < 24 and len(offsets := {offset(hour) for hour in range(first, last + 1)}) == 1:
            return walls + offsets.pop()
        hours = pc.dictionary_encode(pa.array(walls // HOUR))
        by_hour = np.array([offset(hour) for hour in hours.dictionary.to_pylist()], np.int64)
        return walls + by_hour[hours.indices.to_numpy()]  # type: ignore[no-any-return]


def _typed(cells: Cells) -> Cells:
    """Goes by the first cell, since a cast that fails is slow to say so."""
    first = cells[0].as_py()
    if first.isdecimal():
        if first[0] == "0" or pc.any(pc.starts_with(cells, "0")).as_py():
            raise ValueError("a count from the epoch has no leading zero")
        kind = pa.int64()
    elif pc.min(pc.binary_length(cells)).as_py() < _WHOLE_SECOND:
        raise ValueError("a date alone is no time")
    else:
        kind = pa.timestamp("ns", "UTC" if set(first[_WHOLE_SECOND:]) & set("Z+-") else None)
    cells[:1].cast(kind)
    return cells.cast(kind)
