"""One pass over a table: its blocks are converted on several threads, and come out in the file's order."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from threading import Event

import numpy as np
import pyarrow as pa

from floorapp.errors import BadInput
from floorapp.feeds.layout import BadRow, BadRows
from floorapp.feeds.pipeline.amendments import Amendments, amendments
from floorapp.feeds.pipeline.batches import TRADES, Batch, Sieve, together
from floorapp.feeds.pipeline.checks import Tally
from floorapp.feeds.pipeline.convert import Converted, Converter
from floorapp.feeds.pipeline.parts import Part
from floorapp.feeds.tabular.containers import Snapshot
from floorapp.feeds.tabular.grid import Block
from floorapp.feeds.tabular.threads import in_order
from floorapp.feeds.vendors.format import Status
from floorapp.market.tables import Kind
from floorapp.market.tape import Caution

MOST_BAD_ROWS = 10_000  # after which reading stops, unless they are to be skipped
_LINES_NAMED = 10

Narrow = Callable[[Kind, Batch], Batch]


@contextmanager
def hashing(snapshot: Snapshot) -> Iterator[Callable[[], str]]:
    """Works out a file's SHA-256 while it is being read."""
    stop = Event()
    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit(snapshot.sha256, stop.is_set).result
        finally:
            stop.set()


class Pass:
    """Run `batches` to its end, and then ask for the `amendments` of each kind of trade, and the rest."""

    def __init__(self, part: Part, *, only: Sieve | None = None) -> None:
        self.part = part
        self.name = part.grid.name
        self.tally = Tally()
        self._convert = Converter(part.reading, part.conventions(), only)
        self._messages: dict[Kind, list[Batch]] = defaultdict(list)
        self._bad: list[BadRow] = []
        self._skipped: dict[str, tuple[int, list[BadRow]]] = {}
        self._notes: dict[str, None] = {}
        self._unmatched: list[Caution] = []

    def _work(
        self, narrow: Narrow | None, block: Callable[[], Block]
    ) -> tuple[Converted, Tally, dict[Kind, Batch]]:
        try:
            converted, tally, messages = self._convert(block()), Tally(), {}
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError, UnicodeError) as error:
            raise BadInput(
                f"{self.name} has a column that is not text, figures or times: {error}."
            ) from error
        for kind, batch in converted.batches.items():
            if kind in TRADES and (status := batch["status"].to_numpy()).max() >= Status.CORRECTED:
                messages[kind] = batch.filter(status >= Status.CORRECTED)
                batch = batch.filter(status < Status.CANCEL)
            tally.add(Tally.of(kind, batch))
            converted.batches[kind] = narrow(kind, batch) if narrow else batch
        return converted, tally, messages

    def batches(
        self, narrow: Narrow | None = None, tick: Callable[[], None] = lambda: None
    ) -> Iterator[tuple[Kind, Batch]]:
        """`narrow` runs on the threads, and may drop rows. `tick` is called after each block."""
        volumes = []
        blocks = self.part.grid.blocks(replace(self.part.reading.needs, skim=self._convert.skim))
        for converted, tally, messages in in_order(partial(self._work, narrow), blocks):
            self.tally.add(tally)
            self._notes |= dict.fromkeys(converted.notes)
            self._note_bad(converted.bad)
            for kind, batch in messages.items():
                self._messages[kind].append(batch)
            for kind, batch in converted.batches.items():
                if kind == "volumes" and self.part.reading.format.both_sides:
                    volumes.append(batch)
                elif len(batch) and not self._bad:
                    yield kind, batch
            tick()
        if self._bad:
            raise BadRows(self.name, self._bad)
        if volumes:
            yield "volumes", _halved(together(volumes))

    def _note_bad(self, rows: list[BadRow]) -> None:
        if not self.part.layout.skip_bad_rows:
            self._bad += rows
            if len(self._bad) > MOST_BAD_ROWS:
                raise BadRows(self.name, sorted(self._bad)[:MOST_BAD_ROWS], more=True)
            return
        for row in sorted(rows):
            count, named = self._skipped.get(row.subject, (0, []))
            self._skipped[row.subject] = count + 1, [*named, row][:_LINES_NAMED]

    def amendments(self, kind: Kind, trades: Iterable[Batch]) -> Amendments:
        found = amendments(self.name, self._messages[kind], trades)
        self._unmatched += found.cautions
        return found

    def cautions(self) -> list[Caution]:
        """What a case that rests on this file must be told."""
        part, notes = self.part, [*self._notes, *self.tally.unknown_exchanges()]
        if part.grid.not_utf8() and {"buyer", "seller"} & part.reading.columns.keys():
            notes.append(
                "it is not UTF-8, so firms' names were read as cp1252. If they look wrong, use --encoding"
            )
        if part.guessed:
            guesses = ", ".join(f'{ours} from "{theirs}"' for ours, theirs in part.columns.items())
            notes.append(f"the columns were guessed from their names: {guesses}")
        if not part.reading.format.zoned and part.layout.zone is None:
            notes += self.tally.wrong_zone()
        skipped = [Caution(self._skips(subject, *rows), subject) for subject, rows in self._skipped.items()]
        return [*(Caution(f"{self.name}: {note}.") for note in notes), *skipped, *self._unmatched]

    def _skips(self, subject: str, count: int, rows: list[BadRow]) -> str:
        of = f" of {subject}" if subject else ""
        if count == 1:
            return f"{self.name}, line {rows[0].line:,}: a row{of} was skipped, since {rows[0].cause}."
        lines = "; ".join(f"{row.line:,}" for row in rows) + (" and more" if count > len(rows) else "")
        return (
            f"{self.name}, lines {lines}: {count:,} rows{of} were skipped, the first since {rows[0].cause}."
        )

    def remarks(self) -> list[str]:
        """On the file as a whole. A case is told of such things only where they touch its series."""
        found = [*self.tally.gaps(), *self.tally.stale_exchanges(), *self.tally.crossings()]
        if not self.tally.counts.total():
            found.append("it has no quotes, trades or volumes")
        return [f"{self.name}: {remark}." for remark in found]


def _halved(volumes: Batch) -> Batch:
    """Contracts from sides. An odd one is carried to the exchange's next row, so its total stays exact."""
    odd: dict[tuple[str, str, str], int] = defaultdict(int)
    halves = []
    columns = (volumes[name].to_pylist() for name in ("date", "subject", "exchange", "volume"))
    for day, subject, exchange, sides in zip(*columns, strict=True):
        half, odd[day, subject, exchange] = divmod(sides + odd[day, subject, exchange], 2)
        halves.append(half)
    return volumes.set_column(
        volumes.column_names.index("volume"), "volume", pa.array(np.array(halves, np.int64))
    )
