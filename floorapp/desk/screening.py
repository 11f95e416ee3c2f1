"""The price test on every trade of a tape, by the same code that rules on one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from floorapp.desk.deciding import figures_for
from floorapp.desk.settings import Settings
from floorapp.feeds.selection import FoundTrade
from floorapp.market.calendar import Calendar
from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.prices import Price, show
from floorapp.market.quotes import Print
from floorapp.market.series import Series, parse_series
from floorapp.market.tape import Tape
from floorapp.market.times import day_of, iso
from floorapp.rules.inquiry import Inquiry, Matter
from floorapp.rules.price_test import Measure, Yardstick
from floorapp.rules.request import Claim, Party, Request, Role, Side, Timeline, Trade
from floorapp.rules.rulebooks import RULEBOOKS

SIDES: tuple[Side, Side] = ("buy", "sell")
_ANYONE = Party(Role.BROKER_DEALER)  # the price test does not ask who traded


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
    warnings: tuple[str, ...]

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
        return {"screened": self.screened, "flagged": flagged, "undecided": len(self.undecided)}


def needs_underlying(rulebook: str) -> bool:
    """Only PCX's 2003 minimum amount looks at the stock's quote."""
    return rulebook == "pcx-2003"


class PriceTest:
    """A trade's home is the exchange that it printed on, or with none given, the rulebook's own."""

    def __init__(self, rulebook: str, settings: Settings | None = None, claim: Claim = "obvious") -> None:
        self._rulebook, self._claim, self._settings = rulebook, claim, settings or Settings()
        self._figures, self._calendar = figures_for(self._settings, rulebook), Calendar()
        self._home = next(iter(self._figures.exchanges), "PHLX")

    def excesses(
        self, tape: Tape, series: Series, row: Print
    ) -> Iterator[tuple[Side, Measure, Price | None]]:
        """For each side, its measure, and how far the trade is past the minimum amount if that is known."""
        both = tuple(
            Trade(series, row.time, row.price, row.size or 0, side, _ANYONE, _ANYONE) for side in SIDES
        )
        home = self._home if row.exchange in ("", CONSOLIDATED) else row.exchange
        declared = self._settings.declarations
        request = Request(self._rulebook, home, both, Timeline(row.time), self._claim, declarations=declared)
        matter = Matter(request, tape, self._calendar, self._figures)
        for at, trade in enumerate(both):
            found = RULEBOOKS[self._rulebook].measure(Inquiry(matter, at, own_print=row))
            if isinstance(found, Yardstick):
                yield trade.error, found, trade.beyond(found.theoretical_price) - found.minimum_amount
            else:
                yield trade.error, found, None


def _standing_trades(tape: Tape) -> Iterator[tuple[Series, int, Print]]:
    """Each with its position in the tape's table."""
    rows = tape.rows("option_trades")
    for symbol, own in rows.by_name.items():
        by_day: dict[date, list[int]] = defaultdict(list)
        for at in own[~rows.column("cancelled")[own]].tolist():
            by_day[day_of(rows.times.item(at))].append(at)
        for day, positions in by_day.items():
            for at, row in zip(positions, rows.prints(np.array(positions), day), strict=True):
                yield parse_series(symbol), at, row


def _as_found(tape: Tape, series: Series, at: int, row: Print) -> FoundTrade:
    cell = tape.rows("option_trades").column
    parties = (cell(name)[at] for name in ("buyer", "seller", "buyer_role", "seller_role"))
    place = tape.sources[cell("source")[at]].name, int(cell("line")[at])
    return FoundTrade(series, row.time, row.price, row.size, row.exchange, False, *parties, *place)  # type: ignore[call-arg]


def _in_time(trade: FoundTrade) -> tuple[int, str, int]:
    return trade.time, trade.source, trade.line


def screen(tapes: Iterable[Tape], rulebook: str, settings: Settings | None = None) -> Screening:
    """Each tape must hold all the quotes of its trades' series, as those of `tapes_by_series` do."""
    test, screened = PriceTest(rulebook, settings), 0
    flagged: list[Flagged] = []
    undecided: list[FoundTrade] = []
    warnings: dict[str, None] = {}
    for tape in tapes:
        warnings |= dict.fromkeys(caution.text for caution in tape.cautions)
        for series, at, row in _standing_trades(tape):
            screened += 1
            sides = list(test.excesses(tape, series, row))
            failed = [
                Flagged(_as_found(tape, series, at, row), side, found.theoretical_price, found.minimum_amount)
                for side, found, excess in sides
                if isinstance(found, Yardstick) and excess is not None and excess >= 0
            ]
            flagged += failed
            if not failed and any(excess is None for *_, excess in sides):
                undecided.append(_as_found(tape, series, at, row))
    flagged.sort(key=lambda each: _in_time(each.trade))
    return Screening(screened, tuple(flagged), tuple(sorted(undecided, key=_in_time)), tuple(warnings))
