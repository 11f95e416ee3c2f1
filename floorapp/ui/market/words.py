"""How the market screens speak of counts and imports."""

from __future__ import annotations

from typing import TYPE_CHECKING

from floorapp.market.series import MONTHS, Series
from floorapp.market.times import day_of, show_time, whole_second

if TYPE_CHECKING:
    from floorapp.feeds.library.catalog import Imported


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_a_cell(series: Series) -> str:
    """`XYZ 17Jul04 25 Call`: short enough that a crowded table does not cut off the call or put."""
    expiry = f"{series.expiry.day}{MONTHS[series.expiry.month - 1]}{series.expiry:%y}"
    return f"{series.root} {expiry} {series.strike.normalize():f} {'Call' if series.right == 'C' else 'Put'}"


def contents(imported: Imported) -> str:
    kinds = imported.counts.items()
    said = (counted(count, kind.replace("_", " ").removesuffix("s")) for kind, count in kinds if count)
    return ", ".join(said) or "no rows"


def span(imported: Imported) -> str:
    if imported.first is None or imported.last is None:
        return ""
    first, last = whole_second(imported.first), whole_second(imported.last)
    return f"{show_time(first).removesuffix(' ET')} to {show_time(last, day_of(first))}"
