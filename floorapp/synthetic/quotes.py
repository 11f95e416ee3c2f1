"""An ordinary market: a stock that wanders, and the exchanges that quote it and its options."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from floorapp.market.book import Integers, Stream
from floorapp.market.prices import CENT, to_billionths
from floorapp.market.quotes import Print
from floorapp.market.series import Series
from floorapp.market.times import SECOND
from floorapp.synthetic.scene import Floats, Scene

MILLISECOND = SECOND // 1000
ONE_CENT = to_billionths(CENT)

_STEP = SECOND // 2
_STEPS_A_YEAR = 252 * 23_400 * SECOND // _STEP
_OTHER_STOCK_MARKETS = ("NASDAQ", "CHX", "NYSE")


@dataclass(slots=True)
class Draft:
    """A tape in the making. Quotes are by exchange; the prints are the planted ones."""

    scene: Scene
    options: dict[Series, dict[str, Stream]]
    stock: dict[str, Stream]
    option_prints: list[tuple[Series, Print]] = field(default_factory=list)
    stock_prints: list[Print] = field(default_factory=list)
    non_firm: list[tuple[str, str, int]] = field(default_factory=list)  # quotes, by series, exchange and time


def ordinary_market(scene: Scene) -> Draft:
    times = np.arange(scene.start, scene.end, _STEP, dtype=np.int64)
    stocks = _walk(scene, len(times))
    options = {}
    for series in scene.ladder:
        cents = _marked(scene, scene.fair_values(series, stocks) * 100)
        options[series] = {name: _option(scene, series, name, times, cents) for name in scene.exchanges}
    others = [name for name in _OTHER_STOCK_MARKETS if name != scene.primary][:2]
    markets = {name: _stock(scene, name, times, stocks * 100) for name in (scene.primary, *others)}
    return Draft(scene, options, markets)


def _walk(scene: Scene, count: int) -> Floats:
    first, second, third = scene.chance("walk", 3 * count).reshape(3, count)
    moves = (first + second + third - 1.5) * 2 * scene.volatility / np.sqrt(_STEPS_A_YEAR)
    path = np.cumprod(1 + moves)
    anchored: Floats = path / path[min(scene.before // _STEP, count - 1)] * float(scene.stock)
    return anchored


def _marked(scene: Scene, fair: Floats) -> Floats:
    """Market makers reprice only once the value has moved by a part of a tick, or quotes would flicker."""
    marks, mark = [], float(fair[0])
    for value, step in zip(fair.tolist(), scene.increments(fair).tolist(), strict=True):
        if abs(value - mark) > 0.7 + step / 8:
            mark = value
        marks.append(mark)
    return np.array(marks)


def _option(scene: Scene, series: Series, exchange: str, times: Integers, fair: Floats) -> Stream:
    """Each side keeps its own distance from the fair value, and now and then changes it."""
    caution = 1 if exchange == scene.leader else 1.15 + 0.6 * scene.chance(f"width {exchange}", 1)[0]
    refresh, below, above = scene.chance(f"{series.occ} {exchange}", 3 * len(times)).reshape(3, -1)
    mood = _last_of(refresh < 0.012)
    half = np.minimum(2 + fair * 0.008, 18) * caution
    bids = np.maximum(fair - half * (0.7 + 0.6 * below[mood]), 0)
    asks = fair + half * (0.7 + 0.6 * above[mood])
    bid_steps, ask_steps = scene.increments(bids), scene.increments(asks)
    legal_bids = (bids / bid_steps).astype(np.int64) * bid_steps
    legal_asks = ((asks / ask_steps).astype(np.int64) + 1) * ask_steps
    return _sent(scene, exchange, times, legal_bids, legal_asks, refresh)


def _stock(scene: Scene, market: str, times: Integers, fair: Floats) -> Stream:
    refresh, below, above = scene.chance(f"stock {market}", 3 * len(times)).reshape(3, -1)
    mood = _last_of(refresh < 0.05)
    half = (0.6 + fair * 0.0001) * (1 if market == scene.primary else 1.8)
    bids = np.maximum(fair - half * (0.5 + below[mood]), 1).astype(np.int64)
    asks = (fair + half * (0.5 + above[mood])).astype(np.int64) + 1
    return _sent(scene, market, times, bids, asks, refresh)


def _last_of(marked: NDArray[np.bool_]) -> Integers:
    """For each step, the latest marked one, or else the first."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked), dtype=np.int64), 0))


def _sent(scene: Scene, name: str, times: Integers, bids: Integers, asks: Integers, luck: Floats) -> Stream:
    """A market sends a quote, after its own delay, when a price changes and now and then for its size."""
    sent = luck < 0.03
    sent[0] = True
    sent[1:] |= (bids[1:] != bids[:-1]) | (asks[1:] != asks[:-1])
    latency = 20 + int(300 * scene.chance(f"latency {name}", 1)[0])
    delays = latency + (luck[sent] * 100_000).astype(np.int64) % 150
    return Stream(times[sent] + delays * MILLISECOND, bids[sent] * ONE_CENT, asks[sent] * ONE_CENT)
