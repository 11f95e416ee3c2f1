"""One look at the desk's live data: what has arrived, how fresh the data is, and what looks wrong in it."""

import time
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from floorapp.cases.case import Case
from floorapp.desk.batches.gathering import ticket_for
from floorapp.desk.desk import Desk
from floorapp.desk.live.alerts import Alert, alerts_of
from floorapp.desk.live.screener import Screener
from floorapp.desk.ruling.corrections import cases_on, share_a_trade
from floorapp.desk.ruling.worked_case import logged
from floorapp.errors import FloorappError
from floorapp.feeds.library.catalog import Imported
from floorapp.feeds.live.watch import Arrival, Watch
from floorapp.market.source import Tick, carry_on
from floorapp.market.times import MINUTE, Instant
from floorapp.rules.request import Trade

_REST = 5  # seconds
_MOST_ALERTS = 50


@dataclass(frozen=True, slots=True)
class News:
    arrivals: list[Arrival]
    renewed: list[Imported]  # imported by an earlier Floorapp, and now read again
    latest: Instant | None
    alerts: list[Alert]
    fault: str  # why new prints are not being screened


def latest_quote(imports: Sequence[Imported]) -> Instant | None:
    """Or with no quotes, the latest trade, which may carry its own."""
    tables = [table for one in imports for table in one.tables if table.last is not None]
    for kind in ("option_quotes", "option_trades"):
        if times := [table.last for table in tables if table.counts.get(kind) and table.last is not None]:
            return max(times)
    return None


def _with_a_case(desk: Desk, prints: dict[str, Trade]) -> set[str]:
    held: dict[object, list[Trade]] = defaultdict(list)
    for summary in cases_on(desk, desk.settings.exchange, list(prints.values())):
        for trade in Case(summary.number, logged(desk.store.entries(summary.number))).basis.request.trades:
            held[trade.series.identity].append(trade)
    return {key for key, one in prints.items() if share_a_trade(held[one.series.identity], [one], MINUTE)}


class Follower:
    """For one thread alone."""

    def __init__(self, desk: Desk, folder: Path | None, files: Sequence[Path] = ()) -> None:
        self._desk, self._watch = desk, Watch(desk.library, folder, files)
        self._screener = Screener(desk)
        self._renewed, self._fault, self._rests_until = False, "", 0.0
        self._imports: list[Imported] = []
        self._checked: set[str] = set()  # the flagged prints that have been looked for among the cases
        self._taken: set[str] = set()  # and those that were found

    def look(
        self, dismissed: Collection[str] = (), tick: Tick = carry_on, *, new_cases: bool = False
    ) -> News:
        library = self._desk.library
        renewed = [] if self._renewed else library.renew(lambda _: tick())
        self._renewed = True
        arrivals, imports = self._watch.poll(lambda _: tick()), library.imported()
        latest, live = latest_quote(imports), list(filter(self._watch.covers, imports))
        if (imports != self._imports or self._fault) and (live or self._screener.flagged):
            self._screen(live, latest or 0, tick)
        self._imports = imports
        return News(arrivals, renewed, latest, self._alerts(dismissed, new_cases), self._fault)

    def _screen(self, live: list[Imported], latest: Instant, tick: Tick) -> None:
        """After a failure it rests, so that a database that is away does not hold up the files."""
        if time.monotonic() >= self._rests_until:
            try:
                self._screener.look(live, latest, tick)
                self._fault = ""
            except FloorappError as error:
                self._fault, self._rests_until = str(error), time.monotonic() + _REST

    def _alerts(self, dismissed: Collection[str], new_cases: bool) -> list[Alert]:
        waiting = {
            key: each
            for key, each in self._screener.flagged.items()
            if key not in dismissed and key not in self._taken
        }
        unchecked = {
            key: each.trade for key, each in waiting.items() if new_cases or key not in self._checked
        }
        self._taken |= _with_a_case(self._desk, {key: ticket_for(trade) for key, trade in unchecked.items()})
        self._checked |= unchecked.keys()
        return alerts_of(each for key, each in waiting.items() if key not in self._taken)[:_MOST_ALERTS]
