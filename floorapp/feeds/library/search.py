"""Finds option trades among batches of them, holding no more than are asked for."""

import re
from calendar import month_name
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from string import digits

import numpy as np

from floorapp.errors import BadInput
from floorapp.feeds.library.collecting import Collector
from floorapp.feeds.library.gather import Gather
from floorapp.feeds.pipeline.batches import PARTIES, Batch, distinct_in, together
from floorapp.feeds.values.columns import BLANK, Mask
from floorapp.market.conditions import Condition
from floorapp.market.exchanges import code_on
from floorapp.market.prices import from_billionths, parse_price, to_billionths
from floorapp.market.series import MONTHS, parse_series, plain_symbol
from floorapp.market.source import FoundTrade, Tick, TradeQuery
from floorapp.market.tables import Kind
from floorapp.market.tape import Source
from floorapp.market.times import HOUR, MINUTE, SECOND, day_of, parse_time

_SIFTED_AT_ONCE = 8  # batches
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d(?:\.(\d{1,9}))?)?")


def _where(batch: Batch, column: str, test: Callable[[str], bool]) -> Mask:
    codes, names = distinct_in(batch, column)
    return np.array(list(map(test, names)), bool).take(codes)


@lru_cache(maxsize=1 << 16)
def _words_for(symbol: str) -> frozenset[str]:
    series = parse_series(symbol)
    expiry, strike, right = series.expiry, f"{series.strike.normalize():f}", series.right
    months = MONTHS[expiry.month - 1], month_name[expiry.month]
    words = (*months, expiry.year, expiry.isoformat(), strike, right, strike + right, series.option_class)
    rights = ("CALL", "CALLS") if right == "C" else ("PUT", "PUTS")
    return frozenset(str(word).upper() for word in (*words, *rights))


@lru_cache(maxsize=1 << 16)
def _classes_of(symbol: str) -> tuple[str, str]:
    series = parse_series(symbol)
    return series.root, series.option_class


def _names_series(word: str, symbol: str) -> bool:
    if word in _words_for(symbol):
        return True
    if word in ("C", "P"):
        return parse_series(symbol).root == word
    start = plain_symbol(word.removeprefix("O:"))
    return bool(start) and (
        start in symbol if len(word) > 5 else not word[0].isdigit() and symbol.startswith(start)
    )


def _at_clock(batch: Batch, clock: re.Match[str]) -> Mask:
    """`14:07` is the whole of that minute, on any day."""
    times = batch["time"].to_numpy()
    span = SECOND // 10 ** len(clock[2] or "") if clock[1] else MINUTE
    found = np.zeros(len(times), bool)
    for day in {day_of(hour * HOUR) for hour in np.unique(times // HOUR).tolist()}:
        with suppress(BadInput):
            start = parse_time(clock[0], day)
            found |= (times >= start) & (times < start + span)
    return found


def _matching(batch: Batch, word: str) -> Mask:
    if clock := _CLOCK.fullmatch(word):
        return _at_clock(batch, clock)
    with suppress(BadInput):
        number = parse_price(word)
        strike = f"{number.normalize():f}"
        found = _where(
            batch, "subject", lambda name: _names_series(strike, name) or _names_series(word, name)
        )
        found |= batch["price"].to_numpy() == to_billionths(number)
        return found | (batch["size"].to_numpy() == int(word)) if word.isdecimal() else found
    found = _where(batch, "subject", lambda symbol: _names_series(word, symbol))
    found |= _where(batch, "exchange", lambda code: code == word)
    for side in ("buyer", "seller"):
        found |= _where(batch, side, lambda firm: word in firm.upper().split())
    return found | batch["cancelled"].to_numpy() if word in ("CANCELLED", "CANCELED") else found


def fitting(batch: Batch, query: TradeQuery) -> Batch:
    if classes := set(map(plain_symbol, query.classes)):  # first, since it leaves the least
        batch = batch.filter(_where(batch, "subject", lambda name: not classes.isdisjoint(_classes_of(name))))
    keep, times = np.ones(len(batch), bool), batch["time"].to_numpy()
    words, named = query.text.upper().split(), [query.series] if query.series else []
    with suppress(BadInput):
        words, named = [], [*named, parse_series(query.text)]
    for series in named:
        keep &= _where(batch, "subject", series.spellings.__contains__)
    if query.firm is not None:
        firm = " ".join(query.firm.casefold().split())
        bought, sold = (_where(batch, side, lambda name: name.casefold() == firm) for side in PARTIES[:2])
        keep &= bought | sold
    if query.start is not None:
        keep &= times >= query.start
    if query.end is not None:
        keep &= times <= query.end
    if query.price is not None:
        keep &= batch["price"].to_numpy() == to_billionths(query.price)
    if query.size is not None:
        keep &= batch["size"].to_numpy() == query.size
    for word in words:
        keep &= _matching(batch, word)
    return batch.filter(keep)


def _latest(batches: Sequence[Batch], limit: int | None) -> Batch:
    rows = together(batches)
    order = np.lexsort([rows[name].to_numpy() for name in ("line", "source", "time")])
    return rows.take(order if limit is None else order[max(0, len(order) - limit) :])


def search(gather: Gather, query: TradeQuery, tick: Tick) -> list[FoundTrade]:
    kept: list[Batch] = []

    def offer(_: Kind, batch: Batch) -> None:
        kept.append(fitting(batch, query))
        if query.limit is not None and len(kept) > _SIFTED_AT_ONCE:
            kept[:] = [_latest(kept, query.limit)]

    collector = Collector(sink=offer, kinds=["option_trades"], tick=tick)
    classes = [query.series.root] if query.series else map(plain_symbol, query.classes)
    collector.roots = {digit + name for name in classes for digit in ("", *digits)}
    gather(collector)
    return found_trades(_latest(kept, query.limit), collector.sources) if kept else []


def found_trades(trades: Batch, sources: Sequence[Source]) -> list[FoundTrade]:
    return [
        FoundTrade(
            series=parse_series(row["subject"]),
            time=row["time"],
            price=from_billionths(row["price"]),
            size=None if row["size"] == BLANK else row["size"],
            exchange=code_on(row["exchange"], day_of(row["time"])),
            source=sources[row["source"]].name,
            conditions=Condition(row["conditions"]),
            **{name: row[name] for name in ("cancelled", *PARTIES, "line", "order", "order_limit")},
        )
        for row in trades.to_pylist()
    ]
