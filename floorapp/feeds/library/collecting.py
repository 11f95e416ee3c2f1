"""Puts the rows of several tables together: with their sources, their cautions, and cancels across them."""

from calendar import SATURDAY
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import chain, compress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from floorapp.feeds.library.sorted_file import Prefixes
from floorapp.feeds.library.thinning import around
from floorapp.feeds.pipeline.amendments import across_files
from floorapp.feeds.pipeline.arrow_tables import ArrowTable
from floorapp.feeds.pipeline.batches import (
    KINDS,
    STRIKE_DIGITS,
    TRADES,
    Batch,
    Sieve,
    distinct_in,
    in_file_order,
    names_in,
    no_trades,
    together,
    with_source,
)
from floorapp.feeds.pipeline.checks import doubts
from floorapp.feeds.pipeline.passes import Narrow, Pass
from floorapp.feeds.vendors.format import UNNAMED
from floorapp.market.series import parse_series
from floorapp.market.source import SERIES_CHECKED, Tick, Wanted, carry_on
from floorapp.market.tables import Kind
from floorapp.market.tape import Caution, Source, Tape

Sink = Callable[[Kind, Batch], None]

_ALWAYS_SORTED = 50_000  # rows


class Collector:
    """`give` it a table's rows and `close` the table, for each in turn, and then `finish`.

    Each batch goes to `sink` with the number of its source, or else is kept for `tape`.
    """

    def __init__(
        self,
        wanted: Wanted | None = None,
        sink: Sink | None = None,
        kinds: Sequence[Kind] = KINDS,
        *,
        tick: Tick = carry_on,
        idle_sources: bool = True,
    ) -> None:
        self.sources: list[Source] = []
        self.cautions: list[Caution] = []
        self.wanted, self.sieve = wanted, Sieve(wanted) if wanted else None
        self.kinds, self.tick = kinds, tick
        self.amended = set(TRADES)  # the kinds of trade that a message from another table may change
        self.roots: set[str] = set()  # with nothing `wanted`, options of other roots need not be given
        self.sizes = True  # whether the sizes of quotes matter
        self._own = {name for series in wanted.series for name in series.spellings} if wanted else set()
        self._sink = sink
        self._idle_sources = idle_sources  # whether a source that gave no row is listed
        self._of_source: dict[int, list[Caution]] = {}  # on a table as a whole
        self._used: set[int] = set()
        self._kept: dict[Kind, list[Batch]] = defaultdict(list)
        self._trades: dict[Kind, list[Batch]] = defaultdict(list)
        self._messages: dict[Kind, list[Batch]] = defaultdict(list)

    def prefixes(self, kind: Kind) -> Prefixes | None:
        """How the subjects that are wanted begin, if that is known."""
        if self.sieve is None:
            return Prefixes(self.roots) if self.roots and kind.startswith("option") else None
        options = {name for name in self.sieve.symbols if len(name) > STRIKE_DIGITS}
        return Prefixes(
            options | self.sieve.ladders if kind.startswith("option") else self.sieve.symbols - options
        )

    def give(self, kind: Kind, batch: Batch) -> None:
        """Trades wait for `finish` if another table could cancel them, or hold their other side."""
        self.tick()
        if len(batch) and kind in self.kinds:
            batch = with_source(batch, len(self.sources))
            if kind in TRADES and (kind in self.amended or _has_ids(batch)):
                self._trades[kind].append(batch)
            else:
                self._hand_on(kind, batch, [len(self.sources)])

    def give_table(self, run: Pass, narrow: Narrow | None = None) -> None:
        """All the rows of a pass, with its own cancels applied."""
        trades: dict[Kind, list[Batch]] = {kind: [] for kind in TRADES if kind in self.kinds}
        for kind, batch in run.batches(narrow, self.tick):
            if kind in trades:
                trades[kind].append(batch)
            else:
                self.give(kind, batch)
        for kind, own in trades.items():
            found = run.amendments(kind, own)
            for batch in [*map(found.applied, own), *found.added]:
                self.give(kind, batch)
            if found.unmatched is not None:
                self.give_messages(kind, found.unmatched)

    def give_messages(self, kind: Kind, messages: Batch) -> None:
        """Cancels and corrections that found no trade in their own table."""
        self._messages[kind].append(with_source(messages, len(self.sources)))
        if self.may_concern(messages):
            self._used.add(len(self.sources))

    def may_concern(self, messages: Batch) -> bool:
        sieve = self.sieve
        return sieve is None or any(name == UNNAMED or sieve.keeps(name) for name in _subjects(messages))

    def close(self, source: Source, cautions: Sequence[Caution]) -> None:
        self._of_source[len(self.sources)] = [each for each in cautions if not each.subject]
        self._note([each for each in cautions if each.subject])
        self.sources.append(source)

    def finish(self) -> None:
        names = [source.name for source in self.sources]
        for kind in TRADES:
            trades, messages = self._trades.pop(kind, []), self._messages.pop(kind, [])
            if trades or messages:
                amended, cautions = across_files(together(trades or [no_trades()]), messages, names)
                self._hand_on(kind, amended)
                self._note(cautions)

    def _note(self, cautions: Sequence[Caution]) -> None:
        sieve = self.sieve
        self.cautions += [
            each for each in cautions if not (sieve and each.subject) or sieve.keeps(each.subject)
        ]

    def _hand_on(self, kind: Kind, batch: Batch, sources: Sequence[int] | None = None) -> None:
        if self.sieve and self.wanted:
            batch = self._sifted(kind, batch, self.sieve, self.wanted)
        if len(batch):
            self._used.update(sources or pc.unique(batch["source"]).to_pylist())
            if self._sink:
                self._sink(kind, batch)
            else:
                self._kept[kind].append(batch)

    def _sifted(self, kind: Kind, batch: Batch, sieve: Sieve, wanted: Wanted) -> Batch:
        """A series' own quotes are kept all day, to show gaps. The rest are kept only near the span."""
        codes, names = names_in(batch, "subject")
        if not (kept := sieve.kept(names)).any():
            return batch.slice(0, 0)
        rows = None if kept.all() else kept.take(codes)
        if (
            kind.endswith("quotes")
            and len(wanted.spans) == 1
            and not self._own.issuperset(compress(names, kept))
        ):
            own = np.array([name in self._own for name in names], bool).take(codes)
            near = own | around(batch, *wanted.spans[0])
            rows = near if rows is None else rows & near
        return sieve.by_day(batch if rows is None else batch.take(np.flatnonzero(rows)))

    def kept(self) -> dict[Kind, Batch]:
        """Each table in the order of its sources and their lines, wherever the rows came from."""
        tables = {kind: _joined(self._kept.pop(kind)) for kind in list(self._kept)}
        return {
            kind: own if _in_order_enough(kind, own) else in_file_order(own) for kind, own in tables.items()
        }

    def all_cautions(self, *, of_idle: bool = True) -> list[Caution]:
        bearing = (own for source, own in self._of_source.items() if of_idle or source in self._used)
        return list(dict.fromkeys([*(each for own in bearing for each in own), *self.cautions]))

    def tape(self) -> Tape:
        """What is wrong with a file that gave no row is told only if it may be why a series has no quote."""
        tables, sources = self.kept(), self.sources
        quotes = tables.get("option_quotes")
        codes, names = (np.empty(0, np.int64), []) if quotes is None else distinct_in(quotes, "subject")
        asked = [series.spellings for series in self.wanted.series] if self.wanted else [(n,) for n in names]
        quoted = {name: code for code, name in enumerate(names)}
        unquoted = not self.wanted or any(quoted.keys().isdisjoint(own) for own in asked)
        cautions = self.all_cautions(of_idle=self._idle_sources and unquoted)
        if quotes is not None and len(asked) <= SERIES_CHECKED and (not self.wanted or self.wanted.doubts):
            origins = [source.name for source in sources]
            for name in sorted(quoted.keys() & chain(*asked)):
                cautions += doubts(quotes.take(np.flatnonzero(codes == quoted[name])), name, origins)
        if not self._idle_sources:
            used = np.array(sorted(self._used), np.int64)
            sources = [sources[number] for number in used]
            tables = {kind: _renumbered(own, used) for kind, own in tables.items()}
        made = self.wanted.tape_type if self.wanted else Tape
        return made({kind: ArrowTable(kind, own) for kind, own in tables.items()}, sources, cautions)


def _joined(batches: list[Batch]) -> Batch:
    """In one piece. Text stays coded if it is coded alike in all of them, which spares coding it again."""
    alike = all(batch.schema.equals(batches[0].schema) for batch in batches)
    return (pa.concat_tables(batches) if alike else together(batches)).combine_chunks()


def _in_order_enough(kind: Kind, batch: Batch) -> bool:
    """Each symbol's quotes come in their order. So many need no sorting, unless a series has two symbols."""
    if kind != "option_quotes" or len(batch) < _ALWAYS_SORTED:
        return False
    return not any(parse_series(name).expiry.weekday() == SATURDAY for name in _subjects(batch))


def _subjects(batch: Batch) -> list[str]:
    return distinct_in(batch, "subject")[1]


def _has_ids(trades: Batch) -> bool:
    return any(
        pc.max(pc.binary_length(trades[name].cast(pa.large_string()))).as_py() for name in ("id", "match")
    )


def _renumbered(batch: Batch, used: Any) -> Batch:
    numbers = pa.array(used.searchsorted(batch["source"].to_numpy()))
    return batch.set_column(batch.column_names.index("source"), "source", numbers)
