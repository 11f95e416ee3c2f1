"""A figure's value as an administrator types it. A table has a band to a line, as a rulebook prints it."""

import re
from dataclasses import dataclass, replace
from datetime import time
from decimal import Decimal

from floorapp.errors import BadInput
from floorapp.market.prices import PLACES
from floorapp.rules.figures import Band, Figure

# How far from a trade a case keeps market data, and so the most that these figures can be.
_MOST = {
    ("theoretical.look_back", "seconds"): 15,
    ("theoretical.after_opening", "seconds"): 15,
    ("underlying_print.within", "seconds"): 120,
    ("underlying_print.window", "minutes"): 2,
    ("underlying_quote.window", "minutes"): 2,
    ("leader.window", "days"): 70,
    ("leader.window", "months"): 2,
}
_BY_CONTRACTS = ("adjustment.size",)  # in these tables, 51 follows 50 with no gap
_NUMBER = rf"\$?(\d{{1,12}}(?:\.\d{{1,{PLACES}}})?|\.\d{{1,{PLACES}}})"
_BAND = re.compile(
    rf"(?:(above|over|from)? ?{_NUMBER}(?: (?:or more|and above|and over))?)?"
    rf" ?(?:(to under|under|below|up to|to|through) {_NUMBER})?",
    re.ASCII,
)
BANDS_HINT = "A band to a line, from the lowest: “under 2: 0.25”, “2 to 5: 0.40”, “above 5: 0.50”."


@dataclass(frozen=True, slots=True, order=True)
class _Edge:
    """Where one band meets the next: just below a number, or just above it."""

    number: Decimal
    above: bool


def spelled(figure: Figure) -> str:
    """As `with_value` reads it."""
    if figure.unit != "bands":
        return figure.value
    lines, start = [], ""
    for band in figure.bands:
        if band.under is not None:
            span = f"{start} to under {band.under}" if start else f"under {band.under}"
        elif band.through is not None:
            span = f"{start} to {band.through}" if start else f"up to {band.through}"
        else:
            span = start if start.startswith("above") else f"{start or 0} or more"
        lines.append(f"{span}: {band.amount}")
        start = f"above {band.through}" if band.under is None else str(band.under)
    return "\n".join(lines)


def with_value(key: str, figure: Figure, text: str) -> Figure:
    text = text.strip()
    if figure.unit == "bands":
        return replace(figure, bands=_bands(text, whole=key in _BY_CONTRACTS))
    if figure.unit == "clock":
        return replace(figure, value=f"{typed_time(text):%H:%M}")
    amount = positive(text)
    if figure.unit != "dollars" and amount != int(amount):
        raise BadInput(f'"{text}" is not a whole number.')
    if amount > _MOST.get((key, figure.unit), amount):
        raise BadInput(
            f"A case keeps only enough market data for {_MOST[key, figure.unit]} {figure.unit},"
            " so this figure cannot be more."
        )
    try:
        return replace(figure, value=f"{amount:f}" if figure.unit == "dollars" else str(int(amount)))
    except ValueError:
        raise BadInput(f'"{text}" is too large.') from None


def typed_time(text: str) -> time:
    hour, _, minute = text.partition(":")
    try:
        return time(int(hour), int(minute))
    except (ValueError, OverflowError):
        raise BadInput(f'"{text}" is not a time. Write it on the 24-hour clock, as 16:15.') from None


def positive(text: str) -> Decimal:
    match = re.fullmatch(_NUMBER, _without_commas(text.strip()), re.ASCII)
    if not match or not Decimal(match[1]):
        raise BadInput(f'"{text.strip()}" is not a number above zero.')
    return Decimal(match[1])


def _without_commas(text: str) -> str:
    """Only those that mark thousands: 0,25 is not 25."""
    return re.sub(r"(?<![\d.])[1-9]\d{0,2}(?:,\d{3})+(?!\d)", lambda match: match[0].replace(",", ""), text)


def _bands(text: str, *, whole: bool) -> tuple[Band, ...]:
    lines = [line.strip() for line in re.split(r"[;\n]", text) if line.strip()]
    if not lines:
        raise BadInput(f"The table is empty. {BANDS_HINT}")
    bands: list[Band] = []
    reached: _Edge | None = _Edge(Decimal(0), False)
    for line in lines:
        span, _, amount = line.rpartition(":")
        start, end = _edges(span, line)
        if reached is None:
            raise BadInput(f'"{line}" overlaps the band before it, which has no end.')
        if (
            whole
            and start
            and not start.above
            and (reached.above or not bands)
            and start.number == reached.number + 1
        ):
            start = reached
        start = start or reached
        if start < reached:
            raise BadInput(f'"{line}" overlaps the band before it.')
        if start > reached:
            raise BadInput(f'There is a gap before "{line}": a figure just short of it would have no band.')
        if end is not None and end <= start:
            raise BadInput(f'"{line}" ends before it begins, or overlaps the band before it.')
        under, through = (end.number if end and end.above == way else None for way in (False, True))
        bands.append(Band(positive(amount), under, through))
        reached = end
    if reached is not None:
        raise BadInput(f'There is a gap after "{lines[-1]}". The last band must have no end.')
    return tuple(bands)


def _edges(span: str, line: str) -> tuple[_Edge | None, _Edge | None]:
    """With no start, a band begins where the one before it ends."""
    span = " ".join(_without_commas(span).lower().split())
    if span == "otherwise":
        return None, None
    if not span or not (match := _BAND.fullmatch(span)):
        raise BadInput(f'"{line}" is not a band. {BANDS_HINT}')
    opens, low, closes, high = match.groups()
    start = _Edge(Decimal(low), opens in ("above", "over")) if low else None
    return start, _Edge(Decimal(high), closes in ("to", "up to", "through")) if high else None
