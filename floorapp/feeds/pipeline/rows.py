"""A block of one table's rows as it is being read: its cells, its faults, and what each row is."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from floorapp.errors import BadInput
from floorapp.feeds.layout import BadRow
from floorapp.feeds.pipeline.batches import Batch
from floorapp.feeds.pipeline.coding import OF_A_MESSAGE, Coding
from floorapp.feeds.pipeline.fields import Fields
from floorapp.feeds.pipeline.parts import Part
from floorapp.feeds.pipeline.subjects import Subjects
from floorapp.feeds.pipeline.unread import Doubt, telling_rows, unknown_words, unread_words
from floorapp.feeds.tabular.grid import Block, Cells, clean
from floorapp.feeds.values.columns import (
    BLANK,
    Column,
    Faults,
    Integers,
    Mask,
    as_text,
    coded,
    constant,
    distinct,
    one_rounded,
)
from floorapp.feeds.values.symbols import are_options
from floorapp.feeds.values.time_column import TimeColumn
from floorapp.feeds.vendors import databento
from floorapp.feeds.vendors.format import UNNAMED, Meaning
from floorapp.market.conditions import Condition
from floorapp.market.tables import Kind
from floorapp.market.times import SECOND

ROUNDED_TIMES = "a spreadsheet had rounded the times, so rows that are close together may be out of order"
EARLY_SAMPLES = "a sampled option quote has the time of its last sale, which may be up to a second early"
CUT_TIMES = "every time ends in four zeros, as if a spreadsheet had cut it to fifteen digits"
_NO_SIDE_TIME = r"^\s*(0|NaN|NaT|N/A|--?|NULL|)\s*$"
_SIDES = int(Meaning.BID | Meaning.OFFER | Meaning.BUY | Meaning.SELL)


@dataclass
class Converted:
    batches: dict[Kind, Batch] = field(default_factory=dict)
    bad: list[BadRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: dict[str, Doubt] = field(default_factory=dict)  # by the words that tell of each
    repeated: Counter[Kind] = field(default_factory=Counter)  # rows of a batch beyond one to a line
    neither: int = 0  # rows that say that they are no quote and no trade
    lost: int = 0  # rows that the feed marks as following lost messages


class Readers:
    """What reads one table, block after block."""

    def __init__(self, part: Part) -> None:
        self.reading, self.conventions = part.reading, part.conventions()
        self.fields = Fields(part.reading.format, self.conventions)
        self.subjects = Subjects(part.reading, self.conventions, part.guesses.first_day)
        self.coding = Coding(part.reading.format, part.layout)
        self._part, self._zones = part, {"": self.fields.time}

    def times_in(self, zone: str) -> TimeColumn:
        if zone not in self._zones:
            self._zones[zone] = TimeColumn(self._part.conventions(replace(self._part.layout, zone=zone)))
        return self._zones[zone]


class Rows:
    def __init__(self, readers: Readers, block: Block) -> None:
        self.readers, self.reading, self.fields = readers, readers.reading, readers.fields
        self.block, self.count, self.layout = block, len(block.lines), readers.conventions.layout
        self.cells = {name: block.columns[at] for name, at in self.reading.columns.items()}
        self.faults, self.done = Faults(), Converted(notes=list(block.notes))
        self.subject_columns = readers.subjects.columns.values()
        self.codes, self.names = readers.subjects.of(block.columns, self.faults)
        self.options = are_options(self.names).take(self.codes)
        self.meanings = np.zeros(self.count, np.int64)
        self.neither = np.zeros(self.count, bool)
        self._doubts: list[tuple[str, Cells, Mask]] = []
        self._coded = False
        if UNNAMED in self.names:
            self.options |= (np.array(self.names, object) == UNNAMED).take(self.codes)

    def subjects(self) -> Cells:
        return coded(self.codes, self.names)

    def rename(self, rows: Mask, name: str) -> None:
        """For rows whose only fault so far is their subject."""
        self.codes, self.names = (
            np.where(rows, len(self.names), self.codes).astype(np.int32),
            [*self.names, name],
        )
        self.options |= rows
        for at in np.flatnonzero(rows).tolist():
            self.faults.causes.pop(at, None)

    def numbers(
        self, name: str, column: Column[int], where: Mask | None = None, blank: int = BLANK
    ) -> Integers:
        if name not in self.cells:
            return np.full(self.count, blank, np.int64)
        return column.numbers(self.cells[name], self.faults, where)

    def texts(self, name: str, column: Column[str]) -> Cells:
        return column.texts(self.cells[name], self.faults) if name in self.cells else constant("", self.count)

    def trimmed(self, name: str) -> Cells:
        cells = self.cells.get(name)
        return (
            as_text(constant("", self.count)) if cells is None else pc.ascii_trim_whitespace(as_text(cells))
        )

    def is_blank(self, cells: Cells) -> Mask:
        return pc.equal(pc.ascii_trim_whitespace(as_text(cells)), "").to_numpy(zero_copy_only=False)  # type: ignore[no-any-return]

    def has(self, meaning: int) -> Mask:
        return np.array(self.meanings & int(meaning), bool) if self._coded else np.zeros(self.count, bool)

    def doubt(self, words: str, cells: Cells, rows: Mask) -> None:
        if rows.any():
            self._doubts.append((words, cells, rows))

    def exchanges(self, needed: Mask) -> Cells:
        codes, names = self.fields.option_exchange.values(self.cells["exchange"], self.faults)
        if not self.options.all() and "volume" not in self.cells:
            others, for_stocks = self.fields.stock_exchange.values(self.cells["exchange"], Faults())
            codes, names = (
                np.where(self.options, codes, others + len(names)).astype(np.int32),
                names + for_stocks,
            )
        if "" in names:
            blank = needed & np.array([not name for name in names]).take(codes)
            self.faults.add_if_sound(blank, "the exchange is blank")
        return coded(codes, names)

    def _read_codes(self, name: str, column: Column[int], where: Mask | None = None) -> Mask:
        """Adds a column's meanings to the rows', and gives the rows whose code is not known."""
        if name not in self.cells or (where is not None and not where.any()):
            return np.zeros(self.count, bool)
        codes, meanings = column.values(self.cells[name], self.faults, where)
        if not any(meanings):
            return np.zeros(self.count, bool)
        own = np.array(meanings, np.int64).take(codes)
        own = own if where is None else own * where
        self.meanings |= own
        self._coded, unknown = True, own & Meaning.UNKNOWN.value != 0
        self.doubt(unknown_words(self.reading.header[self.reading.columns[name]]), self.cells[name], unknown)
        return np.asarray(unknown, bool)

    @cached_property
    def sampled(self) -> Mask:
        """Databento's interval schemas have no action: their price is only the last sale's."""
        known = self.reading.format
        every = known.sampled or (
            known.billionths and "event" not in self.cells and "schema" not in self.cells
        )
        return self.has(Meaning.SAMPLE) | every

    def sort_out(self) -> tuple[Mask, Mask]:
        """Which rows are quotes, and which are trades. Then their conditions are read."""
        coding = self.readers.coding
        unknown = {name: self._read_codes(name, column) for name, column in coding.of_any_row.items()}
        trades = self._trades()
        quotes = ~trades if "bid" in self.cells or self.reading.format.loose else np.zeros(self.count, bool)
        if "bid" not in self.cells and self.layout.one_side:  # among quotes, an unknown type is no trade
            self.neither = (unknown["event"] | unknown["side"]) & ~self.has(Meaning.TRADE | Meaning.QUOTE)
        self._read_codes("cancelled", coding.cancelled, trades)
        self._read_codes("status", coding.trade_status, trades)
        self._read_codes("status", coding.quote_status, quotes)
        for at, own in enumerate((self.options, ~self.options)):
            self._read_codes("condition", coding.trade[at], trades & own)
            for name, columns in coding.quote.items():
                if name != "condition":
                    self._read_codes(name, columns[at], own if "bid" in self.cells else quotes & own)
                elif "quote_condition" not in self.cells or "price" not in self.cells:
                    self._read_codes(name, columns[at], quotes & own)
        self.neither |= self.has(Meaning.NEITHER)
        self.done.neither, self.done.lost = int(self.neither.sum()), int(self.has(Condition.LOST).sum())
        self.faults.add_if_sound(
            self.has(Meaning.OPTION) & ~self.options, "it is an option's, and names no series"
        )
        return quotes & ~self.neither, trades & ~self.neither

    def _trades(self) -> Mask:
        known, said = self.reading.format, self.has(Meaning.TRADE)
        if "price" not in self.cells:
            if known.loose and not self.layout.kind:
                self.faults.add_if_sound(said, "it is a trade, and no column gives its price")
            return np.zeros(self.count, bool)
        if known.billionths or known.sampled:
            return (said | (self.has(Meaning.CONSOLIDATED) & ("event" not in self.cells))) & ~self.sampled
        if "bid" not in self.cells:
            usual = ~self.has(_SIDES) if self.layout.one_side else np.ones(self.count, bool)
        elif known.loose and self.layout.kind is None:
            priced = self.fields.price.numbers(self.cells["price"], faults := Faults()) != BLANK
            priced[list(faults.causes)] = True
            usual = priced | self.has(OF_A_MESSAGE)
            if self.layout.one_side or "side" in self.cells:  # a bid in the column of prices is no trade
                unquoted = self.is_blank(self.cells["bid"]) & self.is_blank(self.cells["ask"])
                usual &= ~(self.has(Meaning.BID | Meaning.OFFER) & unquoted)
        else:
            usual = np.ones(self.count, bool)
        return said | usual & ~self.has(Meaning.QUOTE)

    def _read_times(self, cells: Cells, faults: Faults) -> Integers:
        if "zone" not in self.cells:
            return self.fields.time.read(cells, self.cells.get("date"), faults)
        codes, zones = distinct(self.cells["zone"])
        times = np.full(self.count, BLANK, np.int64)
        for code, zone in enumerate(zones):
            rows, own = np.flatnonzero(codes == code), Faults()
            dates = self.cells["date"].take(rows) if "date" in self.cells else None
            try:
                column = self.readers.times_in(clean(zone))
            except BadInput as error:
                faults.add_if_sound(codes == code, str(error))
                continue
            times[rows] = column.read(cells.take(rows), dates, own)
            for at, causes in own.causes.items():
                faults.causes[rows.item(at)] += causes
        return times

    @cached_property
    def side_times(self) -> tuple[Integers, Integers]:
        """A side that has no time takes the row's, or else the other side's."""
        bid, ask = (as_text(self.cells[name]) for name in ("bid_time", "ask_time"))
        row = as_text(self.cells["time"]) if "time" in self.cells else None

        def read(own: Cells, other: Cells) -> Integers:
            filled = pc.if_else(
                pc.match_substring_regex(own, _NO_SIDE_TIME), other if row is None else row, own
            )
            return self._read_times(filled, self.faults)

        return read(bid, ask), read(ask, bid)

    def times(self) -> Integers:
        if "time" not in self.cells:
            return np.maximum(*self.side_times)
        cells = self.cells["time"]
        if self.layout.accept_rounded and one_rounded(as_text(cells)):
            self.done.notes.append(ROUNDED_TIMES)
        times = self._as_received() if "received" in self.cells else self._read_times(cells, self.faults)
        top = times[:100]
        if not (top % 10_000).any() and np.count_nonzero(top % 100_000) >= 4:  # no clock counts in 10 µs
            self.done.notes.append(CUT_TIMES)
        return times

    def _as_received(self) -> Integers:
        """Databento's time of the event, or else that of its receipt."""
        cells, received = as_text(self.cells["time"]), as_text(self.cells["received"])
        unset = pc.match_substring_regex(cells, databento.NO_TIME)
        times = self._read_times(pc.if_else(unset, received, cells), self.faults)
        if not self.sampled.any():
            return times
        # A sample's event is the last sale, however old. No trade in an option comes between its own last
        # sale and the sample, but one may come between a stock's, and would then seem to follow the quote.
        sampled_at = self._read_times(received, self.faults)
        at_the_sale = self.sampled & self.options & (times < sampled_at) & (sampled_at - times < SECOND)
        if at_the_sale.any():
            self.done.notes.append(EARLY_SAMPLES)
        return np.where(at_the_sale | ~self.sampled, times, sampled_at)

    def sequence(self, quotes: Mask) -> Integers:
        """What orders the quotes of one stamp. A column of anything but numbers does not."""
        if "sequence" in self.cells:
            try:
                numbers: Integers = self.cells["sequence"].cast(pa.int64()).fill_null(0).to_numpy()
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
                numbers = self.fields.sequence.numbers(self.cells["sequence"], faults := Faults(), quotes)
                unknown = np.isin(np.arange(self.count), list(faults.causes))
                self.doubt(
                    unknown_words(self.reading.header[self.reading.columns["sequence"]]),
                    self.cells["sequence"],
                    unknown,
                )
            if numbers.any():
                return numbers
        return -self.block.lines if self.layout.newest_first else np.zeros(self.count, np.int64)

    def own_up(self, times: Integers, quotes: Mask) -> None:
        """Notes what was not understood, and which rows it touches."""
        for place, by_heading in self.reading.unread.items():
            heading, cells = self.reading.header[place], self.block.columns[place]
            rows = telling_rows(heading, cells, by_heading, self.options) & ~self.has(Meaning.NEITHER)
            self.doubt(unread_words(heading), cells, rows)
        for words, cells, rows in self._doubts:
            at = np.flatnonzero(rows & ~self.has(Meaning.NEITHER))
            if len(at):
                subjects = {self.names[code] for code in np.unique(self.codes[at]).tolist()}
                # A stock's row may be an option's, misread; and a trade's may cancel an earlier one.
                start = int(times[at].min()) if quotes[at].all() and times[at].min() > 0 else None
                values = dict.fromkeys(map(clean, distinct(cells.take(at))[1][:10]))
                self.done.doubts.setdefault(words, Doubt()).add(Doubt(values, subjects, start))
