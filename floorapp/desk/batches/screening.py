"""The price test on every print of a tape."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from floorapp.desk.batches.price_test import PriceTest
from floorapp.market.book import Integers
from floorapp.market.conditions import Condition
from floorapp.market.prices import Price, show
from floorapp.market.quotes import Print
from floorapp.market.series import Series, parse_series
from floorapp.market.source import FoundTrade
from floorapp.market.tape import Tape
from floorapp.market.times import iso
from floorapp.rules.provisions.price_test import Yardstick
from floorapp.rules.request import Side

SET_ASIDE = {"complex": Condition.COMPLEX, "late": Condition.LATE}  # the quote at its stamp cannot judge it
_SET_ASIDE_AS = {"complex": "as legs of complex orders", "late": "as late or out of sequence"}

Choice = Callable[[Tape, Series, Integers], Integers]  # which of a series' prints to screen


@dataclass(frozen=True, slots=True)
class Flagged:
    trade: FoundTrade
    error: Side
    theoretical_price: Price
    minimum_amount: Price

    @property
    def distance(self) -> Price:
        return abs(self.trade.price - self.theoretical_price)


@dataclass(frozen=True, slots=True)
class Screening:
    """In time order. Against a wide enough quote, a trade can be flagged once for each side."""

    screened: int
    flagged: tuple[Flagged, ...]
    undecided: tuple[FoundTrade, ...]  # not flagged, and with a Theoretical Price left to an official
    set_aside: dict[str, int]  # the prints that were not tried, by reason. They count as screened
    warnings: tuple[str, ...]

    @property
    def set_aside_words(self) -> str:
        """A sentence, or nothing."""
        counts = [f"{count:,} {_SET_ASIDE_AS[reason]}" for reason, count in self.set_aside.items() if count]
        return f"Set aside: {', and '.join(counts)}." if counts else ""

    def as_json(self) -> dict[str, Any]:
        flagged = [
            {
                "series": each.trade.series.occ,
                "time": iso(each.trade.time),
                "price": show(each.trade.price),
                "size": each.trade.size,
                "error": each.error,
                "theoretical_price": show(each.theoretical_price),
                "minimum_amount": show(each.minimum_amount),
            }
            for each in self.flagged
        ]
        counts = {"undecided": len(self.undecided), "set_aside": self.set_aside}
        return {"screened": self.screened, "flagged": flagged, **counts}


def _standing_trades(tape: Tape) -> Iterator[tuple[Series, date, Integers]]:
    """The positions in the tape's table of each series' trades on each day."""
    rows = tape.rows("option_trades")
    for symbol, every in rows.by_name.items():
        own = every[~rows.column("cancelled")[every]]
        while len(own):
            day = tape.day_of(rows.times.item(own[0]))
            count = rows.times[own].searchsorted(tape.day_span(day)[1])
            yield parse_series(symbol), day, own[:count]
            own = own[count:]


def _prints(tape: Tape, rows: Integers, day: date) -> Iterable[tuple[int, Print]]:
    return zip(rows.tolist(), tape.rows("option_trades").prints(rows, day), strict=True) if len(rows) else ()


def _as_found(tape: Tape, series: Series, at: int, row: Print) -> FoundTrade:
    cell = tape.rows("option_trades").column
    parties = (cell(name)[at] for name in ("buyer", "seller", "buyer_role", "seller_role"))
    place = (
        tape.sources[cell("source")[at]].name,
        int(cell("line")[at]),
        row.conditions,
        row.order,
        row.order_limit,
    )
    return FoundTrade(series, row.time, row.price, row.size, row.exchange, False, *parties, *place)  # type: ignore[call-arg]


def _in_time(trade: FoundTrade) -> tuple[int, str, int]:
    return trade.time, trade.source, trade.line


def _warnings(tape: Tape, series: Series, times: Integers) -> Iterator[str]:
    """Those that concern one of these prints."""
    subjects = ("", series.root, series.option_class, *series.spellings)
    for each in tape.cautions:
        if each.subject in subjects:
            start, end = (
                times[0] if each.start is None else each.start,
                times[-1] if each.end is None else each.end,
            )
            if times.searchsorted(start) < times.searchsorted(end, side="right"):
                yield each.text


def screen(
    tapes: Iterable[Tape], test: PriceTest, *, all_prints: bool = False, choose: Choice | None = None
) -> Screening:
    """Each tape must show its trades' market as far as the test's `sight` asks."""
    screened, aside = 0, Counter[str]()
    flagged: list[Flagged] = []
    undecided: list[FoundTrade] = []
    warnings: dict[str, None] = {}
    for tape in tapes:
        rows = tape.rows("option_trades")
        for series, day, own in _standing_trades(tape):
            if not len(own := choose(tape, series, own) if choose else own):
                continue
            screened += len(own)
            warnings |= dict.fromkeys(_warnings(tape, series, rows.times[own]))
            for reason, condition in () if all_prints else SET_ASIDE.items():
                marked = rows.column("conditions")[own] & int(condition) != 0
                aside[reason] += int(marked.sum())
                own = own[~marked]
            sound, unpriced = test.shortcut(tape, series, day, own)
            undecided += (_as_found(tape, series, *each) for each in _prints(tape, own[unpriced], day))
            for at, row in _prints(tape, own[~sound & ~unpriced], day):
                sides = list(test.excesses(tape, series, row))
                failed = [
                    Flagged(
                        replace(_as_found(tape, series, at, row), error=side),
                        side,
                        found.theoretical_price,
                        found.minimum_amount,
                    )
                    for side, found, excess in sides
                    if isinstance(found, Yardstick) and excess is not None and excess >= 0
                ]
                flagged += failed
                if not failed and any(excess is None for *_, excess in sides):
                    undecided.append(_as_found(tape, series, at, row))
    flagged.sort(key=lambda each: _in_time(each.trade))
    undecided.sort(key=_in_time)
    set_aside = {reason: aside[reason] for reason in SET_ASIDE}
    return Screening(screened, tuple(flagged), tuple(undecided), set_aside, tuple(warnings))
