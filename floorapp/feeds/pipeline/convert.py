"""From a block of cells to batches of quotes, trades or volumes, and the rows that cannot be read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from floorapp.feeds.layout import BadRow
from floorapp.feeds.pipeline.batches import PARTIES, Batch, Sieve
from floorapp.feeds.pipeline.fields import Fields
from floorapp.feeds.pipeline.recognising import SERIES_PARTS, Reading
from floorapp.feeds.tabular.grid import Block, Cells, Skim
from floorapp.feeds.values.cells import ROUNDED, are_options
from floorapp.feeds.values.columns import (
    BLANK,
    Column,
    Faults,
    Integers,
    Mask,
    as_text,
    coded,
    combined,
    constant,
    joined,
)
from floorapp.feeds.values.conventions import Conventions
from floorapp.feeds.vendors.format import Status
from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.tables import Kind
from floorapp.market.times import SECOND

_SUBJECT = {"class", "series", *SERIES_PARTS, "symbol", "suffix"}
_NO_TIME = r"^\s*(18446744073709551615|1[.,]8446\d*[Ee]\+?19|2554-.*|)\s*$"  # Databento's
ROUNDED_IDS = "a spreadsheet had rounded the trades' ids, so cancels were matched by price and size"
ROUNDED_TIMES = "a spreadsheet had rounded the times, so rows that are close together may be out of order"
EARLY_SAMPLES = "a sampled option quote has the time of its last sale, which may be up to a second early"
STRAY_BYTES = "a firm's name has a character that cannot be shown, so a search for the firm may miss it"
CUT_TIMES = "every time ends in four zeros, as if a spreadsheet had cut it to fifteen digits"


@dataclass
class Converted:
    batches: dict[Kind, Batch] = field(default_factory=dict)
    bad: list[BadRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Converter:
    """With a `sieve`, a row that is plainly of another subject is read no further."""

    def __init__(self, reading: Reading, conventions: Conventions, sieve: Sieve | None = None) -> None:
        self.reading = reading
        self.conventions = conventions
        self.fields = Fields(reading.format, conventions)
        self._subject = {name: at for name, at in reading.columns.items() if name in _SUBJECT}
        columns = tuple(set(self._subject.values()))
        self.skim = Skim(columns, partial(self._may_be_wanted, sieve)) if sieve else None
        self._sieved: tuple[list[str], Mask] = [], np.zeros(0, bool)  # most blocks have the same names

    def __call__(self, block: Block) -> Converted:
        converted = self._convert(block)
        return self._convert(block.again()) if converted.bad and block.again else converted

    def _convert(self, block: Block) -> Converted:
        if self.skim and not block.misshapen and len(block.lines):
            keep = self.skim.keeps(block.columns)
            block = block if keep.all() else block.take(np.flatnonzero(keep))
        if not len(block.lines):
            return Converted({}, block.bad, block.notes)
        return _Rows(self, block).converted()

    def _may_be_wanted(self, sieve: Sieve, columns: Mapping[int, Cells]) -> Mask:
        codes, names = self.subjects({name: columns[at] for name, at in self._subject.items()}, Faults())
        sieved, kept = self._sieved
        if names != sieved:
            kept = sieve.kept(names) | (np.array(names, object) == "")
            self._sieved = names, kept
        return kept.take(codes)

    def subjects(self, cells: Mapping[str, Cells], faults: Faults) -> tuple[np.ndarray, list[str]]:
        fields = self.fields
        if "class" in cells:
            return fields.option_class.values(cells["class"], faults)
        if "series" in cells:
            return fields.series.values(cells["series"], faults)
        if "root" in cells:
            return fields.series_in_parts.values(combined(*(cells[part] for part in SERIES_PARTS)), faults)
        kind = self.conventions.layout.kind or ""
        column = {"option": fields.series, "underlying": fields.stock}.get(kind.split("_")[0], fields.symbol)
        symbols = combined(cells["symbol"], cells["suffix"]) if "suffix" in cells else cells["symbol"]
        return column.values(symbols, faults)


class _Rows:
    def __init__(self, converter: Converter, block: Block) -> None:
        self.converter = converter
        self.block = block
        self.count = len(block.lines)
        self.fields = converter.fields
        self.format = converter.reading.format
        self.conventions = converter.conventions
        self.cells = {name: block.columns[at] for name, at in converter.reading.columns.items()}
        self.faults = Faults()
        self.notes = list(block.notes)
        # Databento's interval schemas have no action: their price is only the last sale's.
        self.sampled = self.format.sampled or (self.format.billionths and "action" not in self.cells)

    def converted(self) -> Converted:
        codes, names = self.converter.subjects(self.cells, self.faults)
        subjects = coded(codes, names)
        if "volume" in self.cells:
            made: dict[Kind, tuple[dict[str, Cells], Mask]] = {"volumes": self._volumes(subjects)}
        else:
            made = self._timed(subjects, are_options(names).take(codes))
        causes = self.faults.causes | {at: [cause] for at, cause in self.block.misshapen.items()}
        bad = [
            BadRow(self.block.lines.item(at), "; ".join(dict.fromkeys(own)), names[codes[at]])
            for at, own in causes.items()
        ]
        batches = {}
        for kind, (columns, rows) in made.items():
            rows[list(causes)] = False
            if rows.any():
                batch = pa.table({**columns, "line": self.block.lines})
                batches[kind] = batch if rows.all() else batch.filter(rows)
        return Converted(batches, self.block.bad + bad, self.notes)

    def _numbers(
        self, name: str, column: Column[int], where: Mask | None = None, blank: int = BLANK
    ) -> Integers:
        if name not in self.cells:
            return np.full(self.count, blank, np.int64)
        return column.numbers(self.cells[name], self.faults, where)

    def _texts(self, name: str, column: Column[str]) -> Cells:
        return column.texts(self.cells[name], self.faults) if name in self.cells else constant("", self.count)

    def _exchanges(self, options: Mask, needed: Mask) -> Cells:
        codes, names = self.fields.option_exchange.values(self.cells["exchange"], self.faults)
        if not options.all():
            others, for_stocks = self.fields.stock_exchange.values(self.cells["exchange"], Faults())
            codes, names = np.where(options, codes, others + len(names)).astype(np.int32), names + for_stocks
        if "" in names:
            blank = needed & np.array([not name for name in names]).take(codes)
            self.faults.add_if_sound(blank, "the exchange is blank")
        return coded(codes, names)

    def _volumes(self, subjects: Cells) -> tuple[dict[str, Cells], Mask]:
        every = np.ones(self.count, bool)
        return {
            "date": self._texts("date", self.fields.date),
            "subject": subjects,
            "exchange": self._exchanges(every, every),
            "volume": self._numbers("volume", self.fields.volume),
        }, every

    def _times(self, options: Mask) -> Integers:
        cells, read = self.cells["time"], self.fields.time.read
        if self.conventions.layout.accept_rounded and _one_rounded(as_text(cells)):
            self.notes.append(ROUNDED_TIMES)
        if "received" not in self.cells:
            return read(cells, self.cells.get("date"), self.faults)
        cells, received = as_text(cells), as_text(self.cells["received"])
        times = read(
            pc.if_else(pc.match_substring_regex(cells, _NO_TIME), received, cells), None, self.faults
        )
        if not self.sampled:
            return times
        # A sample's event is the last sale, however old. No trade in an option comes between its own last
        # sale and the sample, but one may come between a stock's, and would then seem to follow the quote.
        sampled_at = read(received, None, self.faults)
        at_the_sale = options & (times < sampled_at) & (sampled_at - times < SECOND)
        if at_the_sale.any():
            self.notes.append(EARLY_SAMPLES)
        return np.where(at_the_sale, times, sampled_at)

    def _timed(self, subjects: Cells, options: Mask) -> dict[Kind, tuple[dict[str, Cells], Mask]]:
        cells, fields, times = self.cells, self.fields, self._times(options)
        if _cut_to_fifteen_digits(times[:100]):
            self.notes.append(CUT_TIMES)
        if "price" not in cells or self.sampled:
            trades = np.zeros(self.count, bool)
        elif "action" in cells:
            trades = self._numbers("action", fields.is_trade) == 1
        elif "bid" in cells and self.format.condition is None and self.conventions.layout.kind is None:
            trades = pc.utf8_trim_whitespace(as_text(cells["price"])).to_numpy(zero_copy_only=False) != ""
        else:
            trades = np.ones(self.count, bool)
        quotes = ~trades if "bid" in cells else np.zeros(self.count, bool)
        exchanges = self._exchanges(options, quotes) if "exchange" in cells else constant("", self.count)
        quoted_by = exchanges
        if "exchange" not in cells or "consolidated" in cells:
            quoted_by = constant(CONSOLIDATED, self.count)
        bids, asks = self._numbers("bid", fields.bid), self._numbers("ask", fields.ask)
        made: dict[Kind, tuple[dict[str, Cells], Mask]] = {}
        if quotes.any():
            columns = {"time": times, "subject": subjects, "exchange": quoted_by, "bid": bids, "ask": asks}
            columns["bid_size"] = self._numbers("bid_size", fields.bid_size)
            columns["ask_size"] = self._numbers("ask_size", fields.ask_size)
            columns["sampled"] = np.full(self.count, self.sampled)
            made["option_quotes"] = columns, quotes & options
            made["underlying_quotes"] = columns, quotes & ~options
        if trades.any():
            columns = {"time": times, "subject": subjects, "exchange": exchanges}
            columns |= self._trades(trades, options, self._carried(quoted_by, bids, asks))
            made["option_trades"] = columns, trades & options
            made["underlying_trades"] = columns, trades & ~options
        return made

    def _carried(self, quoted_by: Cells, bids: Integers, asks: Integers) -> Cells:
        if "bid" not in self.cells:
            return as_text(constant("", self.count))
        whose = quoted_by if self.format.billionths else constant(CONSOLIDATED, self.count)
        quote = joined(whose, pa.array(np.maximum(bids, 0)), pa.array(np.maximum(asks, 0)), by=" ")
        return joined(quote, self._texts("groups", self.fields.groups), by="")

    def _trades(self, trades: Mask, options: Mask, carried: Cells) -> dict[str, Cells]:
        fields = self.fields
        status = self._numbers("cancelled", fields.status, trades, Status.STANDS)
        status = np.where(status, status, self._numbers("condition", fields.condition, trades, Status.STANDS))
        prices = self._numbers("price", fields.price, trades)
        blank = trades & (prices == BLANK) & (status != Status.CANCEL)
        self.faults.add_if_sound(blank, "the price is blank")
        sizes = self._numbers("size", fields.contracts, trades & options)
        if not options.all():
            sizes = np.where(options, sizes, self._numbers("size", fields.shares, trades & ~options))
        parties = {
            name: self._texts(name, fields.role if "role" in name else fields.firm) for name in PARTIES
        }
        if not all(name.isprintable() for own in parties.values() for name in own.dictionary.to_pylist()):
            self.notes.append(STRAY_BYTES)
        return {
            "price": prices,
            "size": sizes,
            "cancelled": status == Status.CANCELLED,
            "carried": carried,
            **parties,
            "status": status,
            **self._ids(),
        }

    def _ids(self) -> dict[str, Cells]:
        """Ids matter only where a message names its trade by one."""
        names = ("id", "refers_to")
        if all(name in self.cells for name in names):
            ids = {name: pc.utf8_trim_whitespace(as_text(self.cells[name])) for name in names}
            example = next(filter(None, map(_one_rounded, ids.values())), "")
            if not example:
                return ids
            self.conventions.allow_rounded(example, "ids")
            self.notes.append(ROUNDED_IDS)
        return dict.fromkeys(names, as_text(constant("", self.count)))


def _cut_to_fifteen_digits(times: Integers) -> bool:
    """No clock counts in tens of microseconds."""
    return bool(not (times % 10_000).any() and np.count_nonzero(times % 100_000) >= 4)


def _one_rounded(cells: Cells) -> str:
    """One of the cells that a spreadsheet has rounded, or nothing."""
    found = cells.filter(pc.match_substring_regex(cells, rf"^{ROUNDED.pattern}$", ignore_case=True))
    return str(found[0].as_py()) if len(found) else ""
