"""One pass over a table: its blocks are converted on several threads, and come out in the file's order."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from floorapp.errors import BadInput
from floorapp.feeds.layout import BadRow, BadRows
from floorapp.feeds.pipeline.amendments import Amendments, amendments, not_found
from floorapp.feeds.pipeline.batches import TRADES, Batch, Sieve, like, together, with_column
from floorapp.feeds.pipeline.checks import Tally
from floorapp.feeds.pipeline.convert import Converter
from floorapp.feeds.pipeline.executions import with_sides_paired
from floorapp.feeds.pipeline.parts import Part
from floorapp.feeds.pipeline.rows import Converted
from floorapp.feeds.pipeline.unread import Doubt
from floorapp.feeds.tabular.grid import Block, Blocks
from floorapp.feeds.tabular.threads import in_order
from floorapp.feeds.vendors.format import Status
from floorapp.market.tables import Kind
from floorapp.market.tape import Caution

MOST_BAD_ROWS = 10_000  # after which reading stops, unless they are to be skipped
_LINES_NAMED = 10

Narrow = Callable[[Kind, Batch], Batch]


@dataclass
class _Worked:
    converted: Converted
    tally: Tally = field(default_factory=Tally)
    messages: dict[Kind, Batch] = field(default_factory=dict)
    waiting: dict[Kind, Batch] = field(default_factory=dict)  # rows that need the rest of the table


class Pass:
    """Run `batches` to its end, and then ask for the `amendments` of each kind of trade, and the rest.

    `since` is the byte and the line at which to take up a table that has grown. With `blocks`, those
    are read in place of the table's own.
    """

    def __init__(
        self,
        part: Part,
        *,
        only: Sieve | None = None,
        since: tuple[int, int] = (0, 1),
        blocks: Blocks | None = None,
    ) -> None:
        self.part = part
        self.name = part.grid.name
        self.tally = Tally()
        self._blocks = blocks or part.grid.blocks
        self._convert, self._since = Converter(part, only), since
        self._messages: dict[Kind, list[Batch]] = defaultdict(list)
        self._bad: list[BadRow] = []
        self._skipped: dict[str, tuple[int, list[BadRow]]] = {}
        self._notes: dict[str, None] = {}
        self._doubts: dict[str, Doubt] = defaultdict(Doubt)
        self._neither = self._lost = 0
        self._amended: list[Caution] = []
        self._unmatched: list[str] = []

    def _work(self, narrow: Narrow | None, block: Callable[[], Block]) -> _Worked:
        try:
            done = _Worked(self._convert(block()))
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError, UnicodeError) as error:
            raise BadInput(
                f"{self.name} has a column that is not text, figures or times: {error}."
            ) from error
        for kind, batch in done.converted.batches.items():
            if kind in TRADES and (status := batch["status"].to_numpy()).max() >= Status.CORRECTED:
                done.messages[kind] = batch.filter(status >= Status.CORRECTED)
                batch = batch.filter(status < Status.CANCEL)
            if kind in TRADES and pc.any(matched := pc.not_equal(batch["match"], "")).as_py():
                done.waiting[kind], batch = batch.filter(matched), batch.filter(pc.invert(matched))
            elif kind == "volumes" and self.part.reading.format.both_sides:
                done.waiting[kind], batch = batch, batch.slice(0, 0)
            done.tally.add(Tally.of(kind, batch))
            done.converted.batches[kind] = narrow(kind, batch) if narrow else batch
        done.tally.counts.subtract(done.converted.repeated)
        return done

    def batches(
        self, narrow: Narrow | None = None, tick: Callable[[], None] = lambda: None
    ) -> Iterator[tuple[Kind, Batch]]:
        """`narrow` runs on the threads, and may drop rows. `tick` is called after each block."""
        waiting: dict[Kind, list[Batch]] = defaultdict(list)
        needs = replace(self.part.reading.needs, skim=self._convert.skim, since=self._since)
        for done in in_order(partial(self._work, narrow), self._blocks(needs)):
            self._note(done)
            for kind, batch in done.waiting.items():
                waiting[kind].append(batch)
            for kind, batch in done.converted.batches.items():
                if len(batch) and not self._bad:
                    yield kind, batch
            tick()
        if self._bad:
            raise BadRows(self.name, self._bad)
        for kind, own in waiting.items():
            whole = _halved(together(own)) if kind == "volumes" else with_sides_paired(together(own))
            whole = like(whole, own[0])
            self.tally.add(Tally.of(kind, whole))
            yield kind, narrow(kind, whole) if narrow else whole

    def _note(self, done: _Worked) -> None:
        converted = done.converted
        self.tally.add(done.tally)
        self._notes |= dict.fromkeys(converted.notes)
        self._note_bad(converted.bad)
        self._neither, self._lost = self._neither + converted.neither, self._lost + converted.lost
        for words, doubt in converted.doubts.items():
            self._doubts[words].add(doubt)
        for kind, batch in done.messages.items():
            self._messages[kind].append(batch)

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
        self._amended += found.cautions
        if found.more_trades:
            more = Tally.of(kind, found.added[0])
            more.counts[kind] = found.more_trades
            self.tally.add(more)
        for message in () if found.unmatched is None else found.unmatched.to_pylist():
            self._unmatched.append(
                f"{self.name}, line {message['line']:,}: {not_found(message, 'the file')}."
            )
        return found

    def cautions(self) -> list[Caution]:
        """What a case that rests on this file must be told."""
        part, notes = (
            self.part,
            [*self._notes, *self.part.guesses.notes.values(), *self.tally.unknown_exchanges()],
        )
        if part.grid.not_utf8() and {"buyer", "seller"} & part.reading.columns.keys():
            notes.append(
                "it is not UTF-8, so firms' names were read as cp1252. If they look wrong, use --encoding"
            )
        if part.guessed:
            guesses = ", ".join(f'{ours} from "{theirs}"' for ours, theirs in part.columns.items())
            notes.append(f"the columns were guessed from their names: {guesses}")
        if not (part.reading.format.zoned or part.guesses.zoned or part.layout.zone or self._since[0]):
            notes += self.tally.wrong_zone()
        doubts = [each for words, doubt in self._doubts.items() for each in doubt.cautions(self.name, words)]
        skipped = [Caution(self._skips(subject, *rows), subject) for subject, rows in self._skipped.items()]
        return [*(Caution(f"{self.name}: {note}.") for note in notes), *doubts, *skipped, *self._amended]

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
        found = [*(words for words, *_ in self.tally.silences()), *self.tally.crossings()]
        if self._lost:
            found.append(f"the feed lost messages, and marks {_rows(self._lost)} whose quote may be wrong")
        if self._neither:
            found.append(f"what is no quote or trade, such as a fee, was passed over: {_rows(self._neither)}")
        if not self.tally.counts.total() and not self._since[0]:
            found.append("it has no quotes, trades or volumes")
        return [*(f"{self.name}: {remark}." for remark in found), *self._unmatched]


def _rows(count: int) -> str:
    return f"{count:,} row{'s' * (count != 1)}"


def _halved(volumes: Batch) -> Batch:
    """Contracts from sides. An odd one is carried to the exchange's next row, so its total stays exact."""
    odd: dict[tuple[str, str, str], int] = defaultdict(int)
    halves = []
    columns = (volumes[name].to_pylist() for name in ("date", "subject", "exchange", "volume"))
    for day, subject, exchange, sides in zip(*columns, strict=True):
        half, odd[day, subject, exchange] = divmod(sides + odd[day, subject, exchange], 2)
        halves.append(half)
    return with_column(volumes, "volume", np.array(halves, np.int64))
