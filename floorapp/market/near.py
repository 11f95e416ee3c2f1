"""When a series is not in the data, the ones there that may have been meant."""

from collections.abc import Iterable
from copy import copy
from difflib import SequenceMatcher

from floorapp.market.series import Series
from floorapp.market.source import MarketSource, Tick, Wanted, carry_on
from floorapp.market.tape import Caution, Tape

_MOST = 3
_ALIKE = 0.6  # of two roots, as `difflib` measures it


def _distance(series: Series, other: Series) -> tuple[int, float] | None:
    """How many of its four parts differ, and by how much. A strike in the wrong scale is very near."""
    scaled = other.strike in (series.strike * 1000, series.strike / 1000)
    apart = {
        "root": float(other.root != series.root),
        "right": float(other.right != series.right) / 20,
        "expiry": abs((other.expiry - series.expiry).days) / 200,
        "strike": 0.001 if scaled else float(abs(other.strike - series.strike) / series.strike),
    }
    parts = sum(map(bool, apart.values()))
    if apart["root"]:
        if parts > 1:
            return None
        alike = SequenceMatcher(None, series.root, other.root).ratio()
        if alike < _ALIKE and sorted(series.root) != sorted(other.root):
            return None
        apart["root"] = (1 - alike) / 100
    return (parts, sum(apart.values())) if parts else None


def near_series(series: Series, known: Iterable[Series], most: int = _MOST) -> list[Series]:
    """The nearest first: those of its root, and itself under a like root, as SPXW is to SPX."""
    series = series.identity
    alike = (one for one in known if one.root == series.root or one.strike == series.strike)
    spelled = {one.identity: one for one in sorted(alike)}
    ranked = sorted((far, one) for one in spelled if (far := _distance(series, one)))
    return [spelled[one] for far, one in ranked[:most] if far[0] == ranked[0][0][0]]


def tape_naming_near_series(source: MarketSource, wanted: Wanted, tick: Tick = carry_on) -> Tape:
    """The source's tape, with a caution for each series that it lacks if it has any like it."""
    tape = source.tape(wanted, tick)
    held = tape.rows("option_quotes").by_name.keys() | tape.rows("option_trades").by_name.keys()
    if missing := sorted(series for series in wanted.series if held.isdisjoint(series.spellings)):
        known = source.known_series(wanted.days[0] if len(wanted.days) == 1 else None, tick)
        days = " or ".join(map(str, wanted.days))
        said = ((_not_found(series, known, days), series.occ) for series in missing)
        tape = copy(tape)  # a source may give the same one again
        tape.cautions += tuple(Caution(text, subject) for text, subject in said if text)
    return tape


def _not_found(series: Series, known: frozenset[Series], days: str) -> str:
    if any(one.identity == series.identity for one in known if one.strike == series.strike):
        return f"The market data has {series.label}, but not on {days}. Check the trade's date."
    near = "; ".join(one.label for one in near_series(series, known))
    return f"The market data has no {series.label}. The nearest that it has: {near}." if near else ""
