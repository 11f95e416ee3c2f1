"""From a block of cells to batches of quotes, trades or volumes, and the rows that cannot be read."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from floorapp.feeds.layout import BadRow
from floorapp.feeds.pipeline.batches import PARTIES, Batch, Sieve
from floorapp.feeds.pipeline.coding import OF_A_MESSAGE, statuses, trade_conditions
from floorapp.feeds.pipeline.parts import Part
from floorapp.feeds.pipeline.recognising import whose_quote
from floorapp.feeds.pipeline.rows import Converted, Readers, Rows
from floorapp.feeds.tabular.grid import Block, Cells, Skim
from floorapp.feeds.values.columns import (
    BLANK,
    Faults,
    Integers,
    Mask,
    as_text,
    coded,
    constant,
    joined,
    one_rounded,
)
from floorapp.feeds.vendors.format import UNNAMED, Meaning, Status
from floorapp.market.conditions import Condition
from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.tables import Kind

ROUNDED_IDS = "a spreadsheet had rounded the trades' ids, so cancels were matched by price and size"
STRAY_BYTES = "a firm's name has a character that cannot be shown, so a search for the firm may miss it"
_REVERSAL = "a purchase has a size below zero, and may reverse an earlier one. It was read as a trade: {}"

_REFERRING = "a row names another trade and does not say what it does to it, so it was read as a trade: {}"


class Converter:
    """With a `sieve`, a row that is plainly of another subject is read no further."""

    def __init__(self, part: Part, sieve: Sieve | None = None) -> None:
        self._readers = Readers(part)
        columns = tuple(set(self._readers.subjects.columns.values()))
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
        return _converted(Rows(self._readers, block))

    def _may_be_wanted(self, sieve: Sieve, columns: Mapping[int, Cells]) -> Mask:
        codes, names = self._readers.subjects.of(columns, Faults())
        sieved, kept = self._sieved
        if names is not sieved and names != sieved:
            kept = sieve.kept(names) | (np.array(names, object) == "")
            self._sieved = names, kept
        return kept.take(codes)


def _converted(rows: Rows) -> Converted:
    made: dict[Kind, tuple[dict[str, Cells], Mask]] = {}
    if "volume" in rows.cells:
        every = np.ones(rows.count, bool)
        volumes = {"date": rows.texts("date", rows.fields.date), "subject": rows.subjects()}
        volumes |= {"exchange": rows.exchanges(every), "volume": rows.numbers("volume", rows.fields.volume)}
        made["volumes"] = volumes, every
    else:
        made = _timed(rows)
    block, done = rows.block, rows.done
    causes = {at: own for at, own in rows.faults.causes.items() if not rows.neither[at]}
    causes |= {at: [cause] for at, cause in block.misshapen.items()}
    done.bad = block.bad + [
        BadRow(block.lines.item(at), "; ".join(dict.fromkeys(own)), rows.names[rows.codes[at]])
        for at, own in causes.items()
    ]
    for kind, (columns, kept) in made.items():
        kept[list(causes)] = False
        if kept.any():
            batch = pa.table({**columns, "line": block.lines})
            done.batches[kind] = batch if kept.all() else batch.filter(kept)
            if kind.endswith("quotes") and "bid_time" in rows.cells:
                done.batches[kind] = _sides_apart(done.batches[kind])
                done.repeated[kind] = len(done.batches[kind]) - int(kept.sum())
    return done


def _timed(rows: Rows) -> dict[Kind, tuple[dict[str, Cells], Mask]]:
    quotes, trades = rows.sort_out()
    _name_the_unnamed(rows, trades)
    times, options = rows.times(), rows.options
    consolidated = rows.has(Meaning.CONSOLIDATED) | bool(whose_quote(rows.reading))
    exchanges = quoted_by = constant("", rows.count)
    if "exchange" in rows.cells:
        exchanges = quoted_by = rows.exchanges(quotes & ~consolidated)
    if "exchange" not in rows.cells or consolidated.any():
        quoted_by = _or_consolidated(exchanges, consolidated | ("exchange" not in rows.cells))
    bids, asks = rows.numbers("bid", rows.fields.bid), rows.numbers("ask", rows.fields.ask)
    made: dict[Kind, tuple[dict[str, Cells], Mask]] = {}
    shared = {"time": times, "subject": rows.subjects()}
    if quotes.any():
        columns = shared | {"exchange": quoted_by} | _quotes(rows, quotes, bids, asks)
        made |= {
            "option_quotes": (columns, quotes & options),
            "underlying_quotes": (columns, quotes & ~options),
        }
    if trades.any():
        columns = (
            shared
            | {"exchange": exchanges}
            | _trades(rows, trades, times, _carried(rows, quoted_by, bids, asks))
        )
        made |= {
            "option_trades": (columns, trades & options),
            "underlying_trades": (columns, trades & ~options),
        }
    rows.own_up(times, quotes)
    return made


def _name_the_unnamed(rows: Rows, trades: Mask) -> None:
    """A message that gives its trade's id needs no series."""
    if {"id", "refers_to"} & rows.cells.keys() and "" in rows.names:
        blank = trades & rows.has(OF_A_MESSAGE)
        for at in rows.subject_columns:
            blank &= rows.is_blank(rows.block.columns[at])
        rows.rename(blank, UNNAMED)


def _or_consolidated(exchanges: Cells, consolidated: Mask) -> Cells:
    names = exchanges.dictionary.to_pylist()
    codes = np.where(consolidated, len(names), exchanges.indices.to_numpy()).astype(np.int32)
    return coded(codes, [*names, CONSOLIDATED])


def _quotes(rows: Rows, quotes: Mask, bids: Integers, asks: Integers) -> dict[str, Cells]:
    fields, layout = rows.fields, rows.layout
    sizes = [rows.numbers("bid_size", fields.bid_size), rows.numbers("ask_size", fields.ask_size)]
    conditions = (rows.meanings & Condition.OF_A_QUOTE).astype(np.int32)
    if rows.reading.format.loose and (layout.one_side or {"side", "event"} & rows.cells.keys()):
        sides = [bids, asks]
        bid_only, offer_only = _one_side(rows, quotes, bids, asks)
        prices = rows.numbers("price", fields.price, quotes & (bid_only | offer_only))
        given = rows.numbers("size", fields.bid_size, quotes & (bid_only | offer_only))
        for at, (own, other) in enumerate(((bid_only, offer_only), (offer_only, bid_only))):
            sides[at] = np.where(own & (sides[at] == BLANK), prices, sides[at])
            sides[at][other | rows.has(Meaning.CANCEL | Meaning.SAID_CANCELLED)] = BLANK
            sizes[at] = np.where(own & (sizes[at] == BLANK), given, sizes[at])
        bids, asks = sides
        conditions |= (bid_only * Condition.BID_ONLY.value + offer_only * Condition.OFFER_ONLY.value).astype(
            np.int32
        )
    columns = {"bid": bids, "ask": asks, "bid_size": sizes[0], "ask_size": sizes[1], "sampled": rows.sampled}
    columns |= {"conditions": conditions, "sequence": rows.sequence(quotes)}
    if "bid_time" in rows.cells:
        columns["bid_time"], columns["ask_time"] = rows.side_times
    return columns


def _one_side(rows: Rows, quotes: Mask, bids: Integers, asks: Integers) -> tuple[Mask, Mask]:
    """The rows that give only a bid, and those that give only an offer."""
    bid, offer = rows.has(Meaning.BID | Meaning.BUY), rows.has(Meaning.OFFER | Meaning.SELL)
    bid, offer = bid & ~offer, offer & ~bid
    if "bid" not in rows.cells:
        rows.faults.add_if_sound(quotes & ~bid & ~offer, "it is a quote, and does not say of which side")
        return bid, offer
    if rows.layout.one_side is False:
        return np.zeros(rows.count, bool), np.zeros(rows.count, bool)
    unsaid = ~bid & ~offer & bool(rows.layout.one_side)
    return (
        bid & (asks <= 0) | unsaid & (asks == BLANK) & (bids != BLANK),
        offer & (bids <= 0) | unsaid & (bids == BLANK) & (asks != BLANK),
    )


def _sides_apart(quotes: Batch) -> Batch:
    """A row whose sides have different times becomes a row for each."""
    times = {name: quotes[f"{name}_time"].to_numpy() for name in ("bid", "ask")}
    quotes = quotes.drop_columns(["bid_time", "ask_time"])
    conditions, apart = quotes["conditions"].to_numpy(), times["bid"] != times["ask"]

    def side(name: str, own: Condition, rows: Mask) -> Batch:
        marks = np.where(apart & (conditions & Condition.ONE_SIDE == 0), conditions | own.value, conditions)
        batch = quotes.set_column(0, "time", pa.array(times[name]))
        batch = batch.set_column(batch.column_names.index("conditions"), "conditions", pa.array(marks))
        return batch.filter(rows)

    offered = conditions & Condition.OFFER_ONLY != 0
    both = pa.concat_tables(
        [
            side("bid", Condition.BID_ONLY, ~offered),
            side("ask", Condition.OFFER_ONLY, offered | apart & (conditions & Condition.BID_ONLY == 0)),
        ]
    )
    return both.take(both["line"].to_numpy().argsort(kind="stable"))


def _carried(rows: Rows, quoted_by: Cells, bids: Integers, asks: Integers) -> Cells:
    if "bid" not in rows.cells:
        return as_text(constant("", rows.count))
    own = rows.reading.format.billionths or whose_quote(rows.reading) is False
    whose = quoted_by if own else constant(CONSOLIDATED, rows.count)
    quote = joined(whose, pa.array(np.maximum(bids, 0)), pa.array(np.maximum(asks, 0)), by=" ")
    carried = joined(quote, rows.texts("groups", rows.fields.groups), by="")
    return pc.if_else((bids == BLANK) & (asks == BLANK) & ("groups" not in rows.cells), "", carried)


def _trades(rows: Rows, trades: Mask, times: Integers, carried: Cells) -> dict[str, Cells]:
    fields, options = rows.fields, rows.options
    sizes = rows.numbers("size", fields.contracts, trades & options)
    if not options.all():
        sizes = np.where(options, sizes, rows.numbers("size", fields.shares, trades & ~options))
    negative = trades & (rows.numbers("size", fields.negative, blank=0) == 1)
    bought, sold = rows.has(Meaning.BUY), rows.has(Meaning.SELL)
    status = statuses(rows.meanings)
    status[negative & bought & np.isin(status, (Status.CANCELLED, Status.SAID_CANCELLED))] = Status.CANCEL
    if "size" in rows.cells:
        rows.doubt(_REVERSAL, rows.cells["size"], negative & bought & (status == Status.STANDS))
    sold = sold | negative & ~bought
    prices, ids = rows.numbers("price", fields.price, trades), _ids(rows)
    if "refers_to" in rows.cells and rows.reading.format.loose:
        referring = trades & (status == Status.STANDS) & ~rows.is_blank(ids["refers_to"])
        if rows.reading.key_of("refers_to").startswith("cancel"):
            status[referring] = Status.CANCEL
        else:
            rows.doubt(_REFERRING, rows.cells["refers_to"], referring)
    may_be_blank = (status == Status.CANCEL) | (status > Status.CANCEL) & ~rows.is_blank(ids["refers_to"])
    rows.faults.add_if_sound(trades & (prices == BLANK) & ~may_be_blank, "the price is blank")
    parties = {name: rows.texts(name, fields.role if "role" in name else fields.firm) for name in PARTIES}
    if "firm" in rows.cells:
        firms = as_text(rows.texts("firm", fields.firm))
        for name, own in (("buyer", bought & ~sold), ("seller", sold & ~bought)):
            named = pc.if_else(own & rows.is_blank(parties[name]), firms, as_text(parties[name]))
            parties[name] = pc.dictionary_encode(named)
    if not all(name.isprintable() for own in parties.values() for name in own.dictionary.to_pylist()):
        rows.done.notes.append(STRAY_BYTES)
    return {
        "price": prices,
        "size": sizes,
        "cancelled": status == Status.CANCELLED,
        "carried": carried,
        **parties,
        "conditions": trade_conditions(rows.meanings),
        "order": rows.trimmed("order"),
        "order_limit": rows.trimmed("order_limit"),
        "match": _matches(rows, ids["id"], times, bought, sold, status < Status.CANCEL),
        "status": status,
        **ids,
    }


def _ids(rows: Rows) -> dict[str, Cells]:
    ids = {name: rows.trimmed(name) for name in ("id", "refers_to")}
    ids["refers_to"] = pc.if_else(pc.equal(ids["refers_to"], "0"), "", ids["refers_to"])
    if example := next(filter(None, map(one_rounded, ids.values())), ""):
        if "refers_to" in rows.cells:
            rows.readers.conventions.allow_rounded(example, "ids")
            rows.done.notes.append(ROUNDED_IDS)
        return dict.fromkeys(ids, as_text(constant("", rows.count)))
    return ids


def _matches(rows: Rows, ids: Cells, times: Integers, bought: Mask, sold: Mask, standing: Mask) -> Cells:
    """See `executions`. In a plain table, the two sides of a trade may share only its id and its time."""
    keys = rows.trimmed("match")
    if one_rounded(keys):
        keys = as_text(constant("", rows.count))
    elif "match" not in rows.cells and "id" in rows.cells and (bought | sold).any():
        keys = pc.if_else(rows.is_blank(ids), "", joined(ids, pa.array(times), by=" "))
    matched = standing & (bought | sold) & ~rows.is_blank(keys)
    if not matched.any():
        return as_text(constant("", rows.count))
    sides = coded((bought + 2 * sold).astype(np.int32), ["", "B", "S", "X"])
    kinds = pc.if_else(pc.equal(rows.trimmed("report"), "AE"), "C", "E")
    return pc.if_else(matched, joined(sides, kinds, keys, by=""), "")
