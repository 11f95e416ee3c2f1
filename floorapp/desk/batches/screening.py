"""The price test on every print of a tape."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from floorapp.desk.batches.price_test import PriceTest
from floorapp.desk.batches.shortcuts import Mask
from floorapp.market.book import Integers
from floorapp.market.conditions import Condition
from floorapp.market.prices import Price, show
from floorapp.market.quotes import Print
from floorapp.market.series import Series, parse_series
from floorapp.market.source import FoundTrade, MarketSource, Tick, TradeQuery, Wanted, carry_on
from floorapp.market.tape import Tape
from floorapp.market.times import iso, session_day, session_span
from floorapp.rules.provisions.price_test import Yardstick
from floorapp.rules.request import Side

SET_ASIDE = {"complex": Condition.COMPLEX, "late": Condition.LATE}  # the quote at its stamp cannot judge it
_SERIES_AT_ONCE = 50
_SET_ASIDE_AS = {"complex": "as legs of complex orders", "late": "as late or out of sequence"}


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


def _in_doubt(tape: Tape, test: PriceTest, tried: Mask) -> Iterator[tuple[Series, date, Integers]]:
    """The positions in the tape's table of each series' trades on each day, but for those plainly sound."""
    rows, left = tape.rows("option_trades"), np.flatnonzero(tried)
    while len(left):
        day = tape.day_of(int(rows.times[left].min()))
        today = rows.times[left] < tape.day_span(day)[1]
        own, left, doubted = left[today], left[~today], np.zeros(len(tried), bool)
        doubted[own] = ~test.plainly_sound(tape, day, own)
        for symbol, every in rows.by_name.items():
            if len(own := every[doubted[every]]):
                yield parse_series(symbol), day, own


def _prints(tape: Tape, rows: Integers, day: date) -> Iterable[tuple[int, Print]]:
    return zip(rows.tolist(), tape.rows("option_trades").prints(rows, day), strict=True) if len(rows) else ()


def _as_found(tape: Tape, series: Series, at: int, row: Print, error: Side | None = None) -> FoundTrade:
    cell = tape.rows("option_trades").column
    return FoundTrade(
        *(series, row.time, row.price, row.size, row.exchange, False),
        **{
            name: cell(name)[at]
            for name in ("buyer", "seller", "buyer_role", "seller_role", "order", "order_limit")
        },
        source=tape.sources[cell("source")[at]].name,
        line=int(cell("line")[at]),
        conditions=row.conditions,
        error=error,
    )


def _in_time(trade: FoundTrade) -> tuple[int, str, int]:
    return trade.time, trade.source, trade.line


def _warnings(tape: Tape, screened: Mask) -> Iterator[str]:
    """Those that concern one of these prints."""
    rows, times = tape.rows("option_trades"), defaultdict[str, list[Integers]](list)
    for symbol, every in rows.by_name.items() if tape.cautions else ():
        series = parse_series(symbol)
        for subject in {"", series.root, series.option_class, *series.spellings}:
            times[subject].append(rows.times[every[screened[every]]])
    for each in tape.cautions:
        own = np.concatenate(times[each.subject] or [rows.times[:0]])
        if ((own >= (each.start or 0)) & (own <= (each.end or own))).any():
            yield each.text


def screen(
    tapes: Iterable[Tape], test: PriceTest, *, all_prints: bool = False, only: Mask | None = None
) -> Screening:
    """Each tape must show its trades' market as far as the test's `sight` asks. Of one, `only` picks some."""
    screened, aside = 0, Counter[str]()
    flagged: list[Flagged] = []
    undecided: list[FoundTrade] = []
    warnings: dict[str, None] = {}
    for tape in tapes:
        cell = tape.rows("option_trades").column
        tried = ~cell("cancelled") if only is None else ~cell("cancelled") & only
        screened += int(tried.sum())
        warnings |= dict.fromkeys(_warnings(tape, tried))
        for reason, condition in () if all_prints else SET_ASIDE.items():
            marked = tried & (cell("conditions") & int(condition) != 0)
            aside[reason] += int(marked.sum())
            tried &= ~marked
        for series, day, own in _in_doubt(tape, test, tried):
            sound, unpriced = test.shortcut(tape, series, day, own)
            undecided += (_as_found(tape, series, *each) for each in _prints(tape, own[unpriced], day))
            for at, row in _prints(tape, own[~sound & ~unpriced], day):
                sides = list(test.excesses(tape, series, row))
                failed = [
                    Flagged(
                        _as_found(tape, series, at, row, side),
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


def last_days_tapes(source: MarketSource, test: PriceTest, tick: Tick = carry_on) -> Iterator[Tape]:
    """For a source too large to screen whole, as a database is: the day of its last trade, in parts."""
    for last in source.trades(TradeQuery(limit=1), tick):
        start, _ = session_span(session_day(last.time))
        trades = source.trades(TradeQuery(start=start, end=last.time, limit=None), tick)
        series = sorted({trade.series.identity for trade in trades})
        span = max(start, trades[0].time - test.look_back(session_day(last.time))), last.time
        for at in range(0, len(series), _SERIES_AT_ONCE):
            own = frozenset(series[at : at + _SERIES_AT_ONCE])
            yield source.tape(Wanted(own, (span,), other_strikes=False, doubts=False), tick)
