"""The library's last minute, held in memory, so that a new print is screened without reading the day."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from floorapp.feeds.library.catalog import Imported, messages_name, rows_name
from floorapp.feeds.library.collecting import Collector
from floorapp.feeds.library.gather import read_stored
from floorapp.feeds.library.library import Library
from floorapp.feeds.library.thinning import around
from floorapp.feeds.pipeline.batches import KINDS, TRADES, Batch, completed, names_in, together
from floorapp.market.series import Series
from floorapp.market.source import FoundTrade, Tick, TradeQuery, Wanted, carry_on
from floorapp.market.tables import Kind
from floorapp.market.tape import Tape
from floorapp.market.times import MINUTE, SECOND, Instant, session_day, session_span

KEPT = MINUTE
_TRIMMED_EVERY = 10 * SECOND
_MOST_BATCHES = 16


@dataclass
class _Held:
    """Of one import, by table and kind."""

    imported: Imported
    line: int = 0  # the last that has been taken in
    rows: dict[tuple[int, Kind], list[Batch]] = field(default_factory=lambda: defaultdict(list))
    messages: dict[tuple[int, Kind], list[Batch]] = field(default_factory=lambda: defaultdict(list))


@dataclass
class Added:
    """What a catching up has found."""

    prints: dict[str, Instant] = field(default_factory=dict)  # by symbol, the earliest that is new
    quotes: bool = False
    amended: bool = False  # a trade that was there before may have been cancelled, corrected or removed


class Recent:
    """A `MarketSource` with the library's rows. What reaches further back is asked of the library."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._held: dict[str, _Held] = {}  # by folder
        self._horizon = 0  # it has every quote since then, and those in force then
        self._whole = True  # Parquet that is queried where it lies is not held

    def catch_up(self, live: set[str], backlog: int, tick: Tick = carry_on) -> Added:
        """New prints are those of the `live` folders. Of a new file, only its last `backlog` counts."""
        with self._library.reading() as imports:
            stored = {one.folder: one for one in imports if one.folder}
            added = Added(amended=not self._held.keys() <= stored.keys())
            self._held = {folder: held for folder, held in self._held.items() if folder in stored}
            self._whole = len(stored) == len(imports)
            self._advance(max((one.last or 0 for one in imports if one.folder in live), default=0) - KEPT)
            for folder, imported in stored.items():
                held = self._held.get(folder)
                if held is None or held.imported.tables != imported.tables:
                    since = 0 if held else (imported.last or 0) - backlog
                    self._held.pop(folder, None)  # so that a cancelled reading leaves none of it
                    held = held or _Held(imported)
                    self._take_in(held, imported, added, since if folder in live else None, tick)
                    self._held[folder] = held
        return added

    def _advance(self, horizon: Instant) -> None:
        if horizon < self._horizon - KEPT:  # the newest data was taken away
            self._held, self._horizon = {}, horizon
        elif horizon >= self._horizon + _TRIMMED_EVERY:
            self._horizon = horizon
            for held in self._held.values():
                for (_, kind), batches in held.rows.items():
                    batches[:] = [self._trimmed(kind, together(batches))] if batches else []

    def _trimmed(self, kind: Kind, batch: Batch) -> Batch:
        if kind in TRADES:
            return batch.filter(batch["time"].to_numpy() >= self._horizon)
        return batch if kind == "volumes" else batch.filter(around(batch, self._horizon))

    def _take_in(
        self, held: _Held, imported: Imported, added: Added, since: Instant | None, tick: Tick
    ) -> None:
        after, held.imported = held.line, imported
        day_began = session_span(session_day(max(0, self._horizon)))[0]

        def new(name: str) -> Iterator[Batch]:
            for batch in read_stored(imported, self._library.catalog.parquet(imported, name, after)):
                tick()
                lines = batch["line"].to_numpy()
                held.line = max(held.line, int(lines.max()))
                yield batch.filter(lines > after) if after else batch

        for number, table in enumerate(imported.tables):
            for kind in KINDS:
                if kind != "volumes" and since is None and (table.last or 0) < day_began:
                    continue
                own = held.rows[number, kind]
                for batch in new(rows_name(number, kind)):
                    added.quotes |= kind == "option_quotes"
                    if kind == "option_trades" and since is not None:
                        _note_prints(added.prints, batch, since)
                    own.append(self._trimmed(kind, completed(kind, batch)))
                    if len(own) > _MOST_BATCHES:
                        own[:] = [self._trimmed(kind, together(own))]
                for batch in new(messages_name(number, kind)):
                    held.messages[number, kind].append(batch)
                    added.amended = True

    def tape(self, wanted: Wanted, tick: Tick = carry_on) -> Tape:
        if not self._whole or wanted.spans[0][0] < self._horizon:
            return self._library.tape(wanted, tick)
        collector = Collector(wanted, tick=tick, idle_sources=False)
        for held in sorted(self._held.values(), key=lambda held: held.imported.order):
            for number, table in enumerate(held.imported.tables):
                for kind in KINDS:
                    for batch in held.rows[number, kind]:
                        collector.give(kind, batch)
                    for batch in held.messages[number, kind]:
                        collector.give_messages(kind, batch)
                collector.close(table.source, ())
        collector.finish()
        return collector.tape()

    def trades(self, query: TradeQuery, tick: Tick = carry_on) -> list[FoundTrade]:
        return self._library.trades(query, tick)

    def known_series(self, day: date | None = None, tick: Tick = carry_on) -> frozenset[Series]:
        return self._library.known_series(day, tick)


def _note_prints(prints: dict[str, Instant], trades: Batch, since: Instant) -> None:
    codes, names = names_in(trades, "subject")
    times = trades["time"].to_numpy()
    for code, time in zip(codes[times >= since].tolist(), times[times >= since].tolist(), strict=True):
        prints[names[code]] = min(time, prints.get(names[code], time))
