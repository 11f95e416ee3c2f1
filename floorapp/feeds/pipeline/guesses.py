"""What the first rows of a table suggest, where its layout does not say.

A guess that decides a row's series, side, scale or time comes with the words that own up to it.
"""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

import pyarrow as pa

from floorapp.errors import BadInput
from floorapp.feeds.layout import Layout
from floorapp.feeds.pipeline.recognising import Reading, Sample, zone_named_by
from floorapp.feeds.values.cells import NO_VALUE, quoted
from floorapp.feeds.values.columns import BLANK, Faults
from floorapp.feeds.values.conventions import Conventions, bare_number
from floorapp.feeds.values.time_cells import EPOCH_UNITS
from floorapp.feeds.values.time_column import TimeColumn
from floorapp.feeds.vendors import words
from floorapp.feeds.vendors.format import Meaning, plain_code
from floorapp.feeds.vendors.tables import CODES_BY_HEADING, GUESSED, OWN
from floorapp.market.times import day_of, session_day

# Their strikes run to thousands of dollars.
_HIGH_PRICED = re.compile(
    r"[$^.]?(SPXW?|NDXP?|RUTW?|OEX|XEO|RU[IA]|BKNG|PCLN|AMZN|GOOGL?|CMG|AZO|MELI|NVR|MSTR)"
)
_TWO_ROOTS = {"SPX": "SPXW", "NDX": "NDXP", "RUT": "RUTW", "VIX": "VIXW"}
_UNITS = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
_UNIT_IN_A_HEADING = {"ms": "ms|milli", "us": "us|micro", "ns": "ns|nano", "s": "s"}
_CLOCK = re.compile(r"(?:[01]?\d|2[0-3])[0-5]\d[0-5]\d(?:\d{3}){0,3}")
_WITH_ZONE = re.compile(
    r"\d{10,}(\.\d+)?|.*\d:\d\d.*(?:[+-]\d\d:?\d\d|\dZ|[ECMP][SD]?T|UTC|GMT|/[A-Za-z_]+)\]?"
)
_ENOUGH_CLOCKS = 20  # different counts that all look like clocks are clocks


@dataclass(frozen=True)
class Guesses:
    layout: Layout  # with what was guessed filled in
    notes: dict[str, str]  # by the layout's key, or else by what is in doubt
    first_day: date | None = None
    zoned: bool = False  # the times give their own zone


class _Guessing:
    def __init__(self, name: str, reading: Reading, layout: Layout, sample: Sample) -> None:
        self.name, self.reading, self.layout, self._sample = name, reading, layout, sample
        self.notes: dict[str, str] = {}

    def cells(self, *fields: str) -> list[str]:
        """Of the first of these fields that the table has."""
        at = next((self.reading.columns[name] for name in fields if name in self.reading.columns), None)
        return [] if at is None else list(self._sample(at))

    def heading(self, *fields: str) -> str:
        columns = self.reading.columns
        return quoted(next(self.reading.header[columns[name]] for name in fields if name in columns))

    def guess(self, key: str, value: Any, note: str = "") -> None:
        if getattr(self.layout, key) is None:
            self.layout = replace(self.layout, **{key: value})
            if note:
                self.notes[key] = note

    def whole_numbers(self, *fields: str) -> list[int]:
        """The column's numbers above zero, if every one is whole."""
        filled = {
            plain_code(bare_number(cell)) for cell in self.cells(*fields) if not NO_VALUE.fullmatch(cell)
        }
        filled -= {"", "0"}
        return [*map(int, filled)] if all(re.fullmatch(r"[0-9]{1,19}", cell) for cell in filled) else []

    def strikes(self) -> None:
        """In thousandths, nearly every strike is a multiple of 500."""
        strikes = self.whole_numbers("strike")
        if not strikes or min(strikes) < 500:
            return
        high_priced = any(map(_HIGH_PRICED.fullmatch, self.cells("root", "symbol", "underlying", "class")))
        padded = any(re.fullmatch(r"0\d{7}", cell) for cell in self.cells("strike"))
        round_ones = 2 * sum(strike % 500 == 0 for strike in strikes) > len(strikes)
        least = 100_000 if high_priced else 10_000 if round_ones else 30_000
        if (
            padded
            or max(strikes) >= least
            or (round_ones and self.reading.key_of("time") == "msofday" and not high_priced)
        ):
            top = max(strikes)
            note = f"strikes were read as thousandths of a dollar, so {top} is {Decimal(top) / 1000}"
            self.guess("strike_scale", 1000, f"{note} (--strike-scale)")
        elif round_ones and not high_priced:
            note = f"strikes were read as dollars, but {max(strikes)} may be in thousandths (--strike-scale)"
            self.guess("strike_scale", 1, note)

    def prices(self) -> None:
        prices = self.whole_numbers("ask", "price")
        pointed = any(
            re.search("[.,]", cell) for name in ("bid", "ask", "price") for cell in self.cells(name)
        )
        if prices and not pointed and (min(prices) >= 1000 or (len(prices) > 2 and min(prices) >= 20)):
            note = f"prices were read as dollars, but none has a point: {max(prices)} may be in cents"
            self.guess("price_scale", 1, f"{note} (--price-scale)")

    def roots(self) -> None:
        if "strike" in self.reading.columns and not {"root", "class", "series"} & self.reading.columns.keys():
            named = {cell.lstrip("^$.") for cell in self.cells("symbol", "underlying")}
            for index in sorted(_TWO_ROOTS.keys() & named):
                if _TWO_ROOTS[index] not in named and self.reading.format in (GUESSED, OWN):
                    self.notes["root"] = (
                        f"no column gives the root, so any {_TWO_ROOTS[index]} series was read as {index}"
                    )

    def time_of_day(self) -> None:
        cells, key = {cell for cell in self.cells("time", "bid_time") if cell}, self.reading.key_of("time")
        if not cells or not all(re.fullmatch(r"[0-9]{1,15}([.,][0-9]+)?", cell) for cell in cells):
            return
        if re.search("ofday|midnight", key):
            for unit, start in _UNIT_IN_A_HEADING.items():
                if re.match(start, key):
                    self.guess("time_of_day", unit)
                    return
        whole = {re.split("[.,]", cell)[0] for cell in cells}
        digits, dated = max(map(len, whole)), "date" in self.reading.columns or self.layout.date
        unit = {5: "s", 8: "ms", 11: "us", 14: "ns"}.get(digits, "")
        serial = whole != cells and max(map(int, whole)) - min(map(int, whole)) < 7
        stamped = any(
            re.match(r"0|20\d\d[01]\d[0-3]\d{7}", cell) or len(cell) in EPOCH_UNITS for cell in whole
        )
        clocks = all(map(_CLOCK.fullmatch, whole)) and (len(whole) >= _ENOUGH_CLOCKS or max(whole) >= "864")
        if unit and dated and not (serial or stamped or clocks):
            note = (
                f"the times in {self.heading('time', 'bid_time')} were read as {_UNITS[unit]} from midnight"
            )
            self.guess("time_of_day", unit, f"{note} (--time-of-day)")

    def sides(self) -> None:
        has, kind = self.reading.columns.keys(), self.layout.kind or ""
        said = {words.side(cell) for name in ("side", "event") for cell in set(self.cells(name))}
        if "bid" in has:
            blank = [
                [not cell or bool(NO_VALUE.fullmatch(cell)) for cell in self.cells(name)]
                for name in ("bid", "ask")
            ]
            shapes = Counter(zip(*blank, strict=True))
            never_both = shapes[True, False] and shapes[False, True] and not shapes[False, False]
            if never_both and self.reading.format is GUESSED and "side" not in has:
                note = "no row has both a bid and an offer, so each was taken to change only its own side"
                self.guess("one_side", True, f"{note} (--one-side, --both-sides)")
        elif kind.endswith("quotes") or any(
            words.event(cell) & Meaning.QUOTE for cell in set(self.cells("event"))
        ):
            self.guess("one_side", True)
        elif not kind and any(meaning & (Meaning.BID | Meaning.OFFER) for meaning in said):
            # Beside a trade, a side may say which quote it met.
            sides = set(map(str.lower, self.cells("side")))
            traded = "trade" in self.reading.key_of("price") or "id" in has or {"mid", "n", "between"} & sides
            typed = "event" in has and all(words.event(cell) & Meaning.TRADE for cell in self.cells("event"))
            quotes = not (traded or typed)
            what = "bids and offers" if quotes else "trades"
            note = f"by {self.heading('side', 'event')}, rows were read as {what} (--one-side, --both-sides)"
            self.guess("one_side", quotes, "" if typed else note)

    def codes(self) -> None:
        def is_numbered(name: str) -> bool:
            text = " ".join(self.cells(name))
            return bool(re.search("[1-9]", text)) and not re.search("[A-Za-z]", text)

        numbered = list(filter(is_numbered, ("condition", "bid_condition")))
        if numbered and self.reading.format in (GUESSED, OWN):
            vendor = (
                "thetadata"
                if "bid_condition" in numbered
                else CODES_BY_HEADING.get(self.reading.key_of("condition"))
            )
            whose = {"cboe": "Cboe's", "thetadata": "ThetaData's"}.get(
                vendor or "", "Cboe's, ThetaData's or Polygon's"
            )
            if vendor or "price" in self.reading.columns:
                note = f"the numbers in {self.heading(*numbered)} were read as {whose} (--codes)"
                self.guess("codes", vendor or "opra", note)

    def times(self) -> list[int]:
        """Of the sample's rows, `BLANK` where there is none. Nothing, while a question is open."""
        cells, dates = self.cells("time", "bid_time"), self.cells("date")
        conventions = Conventions(self.name, self.layout, dates=lambda: [cells + dates])
        with suppress(BadInput):
            column = TimeColumn(conventions)
            texts = pa.array(cells, pa.string())
            return list(
                column.read(texts, pa.array(dates, pa.string()) if dates else None, Faults()).tolist()
            )
        return []

    def order(self, times: list[int]) -> None:
        """A table runs newest first if its times fall, over all or by instrument, and hardly ever rise."""
        named = (
            self.cells(name)
            for name in ("series", "symbol", "description", "root", "expiry", "right", "strike")
        )
        subjects = [*zip(*filter(None, named), strict=True)]
        rows = [(subject, time) for subject, time in zip(subjects, times, strict=False) if time != BLANK]
        for steps in (
            [later - earlier for (_, earlier), (_, later) in pairwise(rows)],
            [b[1] - a[1] for a, b in pairwise(sorted(rows, key=lambda row: row[0])) if a[0] == b[0]],
        ):
            falls, rises = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
            # The product's own tables may be in any order, so one fall shows nothing there.
            if falls > (self.reading.format is OWN) and 50 * rises <= falls:
                self.guess("newest_first", True)

    def evenings(self, times: list[int]) -> None:
        if self.reading.key_of("date") in ("tradedate", "businessdate") and any(
            session_day(time) != day_of(time) for time in times if time != BLANK
        ):
            self.notes["date"] = (
                f"times from 20:00 were put on the day in {self.heading('date')}. If that is the trading day,"
                " they belong to the evening before"
            )


def guesses(name: str, reading: Reading, layout: Layout, sample: Sample) -> Guesses:
    guessing = _Guessing(name, reading, layout, sample)
    if layout.date is None and reading.format.dated_by_name:
        with suppress(ValueError, IndexError):
            guessing.guess("date", date.fromisoformat(re.findall(r"(?<!\d)\d{8}(?!\d)", name)[-1]))
    if "time" in reading.columns:
        guessing.guess("zone", zone_named_by(reading.header[reading.columns["time"]]))
    if reading.missing or "volume" in reading.columns:
        return Guesses(guessing.layout, {})
    if reading.format.loose:
        for step in (
            guessing.strikes,
            guessing.prices,
            guessing.roots,
            guessing.time_of_day,
            guessing.sides,
            guessing.codes,
        ):
            step()
    times = guessing.times()
    guessing.order(times)
    guessing.evenings(times)
    first = min((time for time in times if time != BLANK), default=None)
    stamps = [cell for cell in guessing.cells("time", "bid_time") if cell]
    zoned = "zone" in reading.columns or (
        bool(stamps)
        and not guessing.layout.time_of_day
        and all(_WITH_ZONE.fullmatch(cell) and len(cell) not in (14, 15, 17) for cell in stamps[:20])
    )
    return Guesses(guessing.layout, guessing.notes, None if first is None else day_of(first), zoned)
