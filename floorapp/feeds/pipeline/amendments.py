"""Applies the messages that cancel and correct trades. The original always stays, marked as cancelled."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from floorapp.feeds.pipeline.batches import PARTIES, Batch, plain, together, with_column
from floorapp.feeds.pipeline.executions import with_sides_paired, without_copies
from floorapp.feeds.tabular.grid import JOINER
from floorapp.feeds.values.columns import BLANK
from floorapp.feeds.vendors.format import FIX_REPORT, UNNAMED, Status
from floorapp.market.tape import Caution
from floorapp.market.times import session_day

Row = dict[str, Any]

_WORKING_COLUMNS = ("status", "refers_to")
_IDENTITY = ("line", "source", "subject", "id")  # a line may hold several trades


def _identity(row: Row) -> tuple[object, ...]:
    return tuple(map(row.get, _IDENTITY))


def _names(text: str) -> list[str]:
    return list(filter(None, text.split(JOINER)))


@dataclass
class Amendments:
    cancelled: set[tuple[Any, ...]] = field(default_factory=set)  # by `_identity`
    added: list[Batch] = field(default_factory=list)  # finished, as `applied` leaves a batch
    cautions: list[Caution] = field(default_factory=list)
    unmatched: Batch | None = None  # messages that found no trade
    more_trades: int = 0  # rows that might have been messages, and proved to be trades

    def applied(self, trades: Batch) -> Batch:
        if self.cancelled:
            rows = np.flatnonzero(np.isin(trades["line"].to_numpy(), [line for line, *_ in self.cancelled]))
            known = trades.select([name for name in _IDENTITY if name in trades.column_names])
            hit = trades["cancelled"].to_numpy().copy()
            hit[rows] |= np.array(
                [_identity(row) in self.cancelled for row in known.take(rows).to_pylist()], bool
            )
            trades = with_column(trades, "cancelled", hit)
        return trades.drop_columns([name for name in _WORKING_COLUMNS if name in trades.column_names])


def _candidates(messages: list[Row], trades: Iterable[Batch]) -> Iterable[Row]:
    """The few trades that a message could be about."""
    named = {name for message in messages for name in _names(message["refers_to"] or message["id"])}
    unnamed = [message for message in messages if not message["refers_to"]]
    subjects = {message["subject"] for message in unnamed}
    for batch in map(plain, trades):
        alike = pc.is_in(batch["subject"], pa.array(subjects, pa.large_string())).to_numpy().copy()
        same = np.isin(batch["price"].to_numpy(), [message["price"] for message in unnamed])
        same |= np.isin(batch["time"].to_numpy(), [message["time"] for message in unnamed])
        alike &= same
        if "status" in batch.column_names:
            alike |= batch["status"].to_numpy() == Status.CORRECTED
        if named and len(batch):
            lists = pc.split_pattern(batch["id"].combine_chunks(), JOINER)
            hits = pc.is_in(lists.flatten(), pa.array(named, pa.large_string()))
            alike[pc.list_parent_indices(lists).filter(hits).to_numpy()] = True
        yield from batch.filter(alike).to_pylist()


def _fits(message: Row, trade: Row) -> bool:
    """By its figures, since it gives no id that is known."""
    if trade["time"] > message["time"] or session_day(trade["time"]) != session_day(message["time"]):
        return False
    if message["exchange"] and trade["exchange"] and message["exchange"] != trade["exchange"]:
        return False
    if message["status"] == Status.FIRST_FIGURES:
        return trade.get("status") == Status.CORRECTED
    if message["status"] == Status.CORRECTION:
        return bool(trade["time"] == message["time"])
    return _same_figures(message, trade)


def _same_figures(message: Row, trade: Row) -> bool:
    return bool(trade["price"] == message["price"] and message["size"] in (BLANK, trade["size"]))


def _is_marked(trade: Row) -> bool:
    return bool(trade["cancelled"] or trade.get("status") == Status.CORRECTED)


def _latest(message: Row, trades: list[Row]) -> Row:
    earlier = [trade for trade in trades if trade["time"] <= message["time"]]
    return max(earlier or trades, key=lambda row: (row["time"], row.get("source", 0), row["line"]))


class _Amending:
    """`names` are those of the sources. With one, the rows need no column for it."""

    def __init__(self, names: Sequence[str], messages: list[Row], trades: Iterable[Batch]) -> None:
        self._names = names
        self._by_id: dict[str, list[Row]] = defaultdict(list)
        self._by_subject: dict[str, list[Row]] = defaultdict(list)
        self._claimed: set[int] = set()  # by the row's `id()`
        self.found, self.added, self.unmatched = Amendments(), list[Row](), list[Row]()
        for trade in _candidates(messages, trades):
            self._index(trade)
        for message in sorted(messages, key=lambda row: (row["time"], row.get("source", 0), row["line"])):
            if message["status"] != Status.CORRECTED:
                self._apply(message)
        # Where the first figures never come, the marked row is all that is left of the print that was wrong.
        for trades_of_one in self._by_subject.values():
            for trade in trades_of_one:
                if trade.get("status") == Status.CORRECTED and id(trade) not in self._claimed:
                    self._cancel(trade)

    def _index(self, trade: Row) -> None:
        self._by_subject[trade["subject"]].append(trade)
        for name in set(_names(trade["id"])):
            self._by_id[name].append(trade)

    def add(self, trade: Row) -> None:
        self.added.append(trade)
        self._index(trade)

    def _cancel(self, trade: Row) -> None:
        self._claimed.add(id(trade))
        if trade.get("added"):
            trade["cancelled"] = True
        else:
            self.found.cancelled.add(_identity(trade))

    def warn(self, message: Row, words: str) -> None:
        """A message can bear only on trades up to its own time."""
        place = f"{self._names[message.get('source', 0)]}, line {message['line']:,}"
        subject = "" if message["subject"] == UNNAMED else message["subject"]
        self.found.cautions.append(Caution(f"{place}: {words}.", subject, end=message["time"]))

    def _named(self, message: Row) -> list[Row]:
        """The trades that go by the first of the message's names that is known, whether claimed or not."""
        for name in _names(message["refers_to"] or message["id"]):
            trades = self._by_id.get(name, [])
            own = [trade for trade in trades if message["subject"] in (trade["subject"], UNNAMED)]
            if message["refers_to"] and not own:  # a correction may move its trade to another series
                moves = message["status"] == Status.CORRECTION
                own = [trade for trade in trades if moves or trade.get("source") == message.get("source")]
            if not message["refers_to"] and message["status"] != Status.CORRECTION:  # the id may be its own
                own = [trade for trade in own if message["price"] in (BLANK, trade["price"])]
            if own:
                return own
        return []

    def _apply(self, message: Row) -> None:
        if named := self._named(message):
            if standing := [row for row in named if id(row) not in self._claimed and not row["cancelled"]]:
                self._apply_to_named(message, standing)
            elif (
                message["status"] == Status.CORRECTION
                and id(last := _latest(message, named)) not in self._claimed
            ):
                self._change(message, last)  # which the file itself marks as replaced
            return
        own = [] if message["refers_to"] else self._by_subject.get(message["subject"], [])
        fitting = [trade for trade in own if id(trade) not in self._claimed and _fits(message, trade)]
        if message["status"] == Status.SAID_CANCELLED:
            fitting = [trade for trade in fitting if not trade["cancelled"]]
        if not fitting:
            self._apply_to_none(message)
            return
        if message["status"] == Status.SAID_CANCELLED and message["id"] and fitting[-1]["id"]:
            line = fitting[-1]["line"]
            self.warn(
                message, f"it was read as a cancelled trade, but may cancel the like one on line {line:,}"
            )
            self._apply_to_none(message)
            return
        marked = list(filter(_is_marked, fitting))
        trade = _latest(message, marked or fitting)
        if message["status"] == Status.SAID_CANCELLED:
            self.warn(
                message,
                f"its mark was taken to cancel the like trade on line {trade['line']:,}",
            )
        elif len(fitting) > 1 and (not marked or (len(marked) < len(fitting) and "source" in trade)):
            self.warn(message, f"its cancel fits several trades. The one on line {trade['line']:,} is taken")
        self._change(message, trade)

    def _apply_to_named(self, message: Row, standing: list[Row]) -> None:
        alike = [trade for trade in standing if _same_figures(message, trade)]
        trade = _latest(message, alike or standing)
        name = message["refers_to"].partition(JOINER)[0]
        whole = name.startswith(FIX_REPORT) and name in _names(trade["id"])
        whole |= message["subject"] == UNNAMED and bool(trade["order"])
        if whole and message["status"] != Status.CORRECTION:  # every leg of an order
            for leg in standing:
                if session_day(leg["time"]) == session_day(trade["time"]):
                    self._cancel(leg)
        else:
            self._change(message, trade)

    def _apply_to_none(self, message: Row) -> None:
        if (
            message["status"] == Status.SAID_CANCELLED
            and not message["refers_to"]
            and message["price"] != BLANK
        ):
            self.add(message | {"cancelled": True, "added": True})
            self.found.more_trades += 1
        elif message["status"] == Status.FIRST_FIGURES:
            self.warn(message, "it corrects a trade that is not in the file")
            self.add(message | {"cancelled": True, "added": True})
        else:
            self.unmatched.append(message)

    def _change(self, message: Row, trade: Row) -> None:
        if message["status"] not in (Status.CORRECTION, Status.FIRST_FIGURES):
            self._cancel(trade)
            return
        kept = {key: value for key, value in trade.items() if message.get(key) in ("", BLANK, UNNAMED)}
        ids = JOINER.join(dict.fromkeys(_names(message["id"]) + _names(trade["id"])))
        new = message | kept | {"time": trade["time"], "id": ids, "match": "", "added": True}
        new["conditions"] = message["conditions"] or trade["conditions"]
        new["cancelled"] = message["status"] == Status.FIRST_FIGURES
        if new["cancelled"]:
            self._claimed.add(id(trade))
        elif _changes_nothing(new, trade):  # as when the other side reports the same correction
            for name in set(_names(message["id"])) - set(_names(trade["id"])):
                self._by_id[name].append(trade)
            if trade.get("added"):
                trade |= {name: new[name] for name in ("id", *PARTIES)}
            return
        else:
            self._cancel(trade)
        self.add(new)


def _changes_nothing(new: Row, trade: Row) -> bool:
    figures = all(new[name] == trade[name] for name in ("subject", "price", "size"))
    blanks = ("",) if trade.get("added") else ()
    return figures and not trade["cancelled"] and all(trade[name] in (new[name], *blanks) for name in PARTIES)


def not_found(message: Row, where: str) -> str:
    verb = "corrects" if message["status"] == Status.CORRECTION else "cancels"
    return f"it {verb} a trade that is not in {where}"


def amendments(name: str, messages: list[Batch], trades: Iterable[Batch]) -> Amendments:
    """`messages` are one table's rows that are not plain trades: the messages and `CORRECTED` trades."""
    if not messages:
        return Amendments()
    joined = together(messages)
    done = _Amending([name], joined.to_pylist(), trades)
    if done.added:
        done.found.added = [Amendments().applied(pa.Table.from_pylist(done.added, joined.schema))]
    if done.unmatched:
        done.found.unmatched = pa.Table.from_pylist(done.unmatched, joined.schema)
    return done.found


def across_files(
    trades: Batch, unmatched: Sequence[Batch], names: Sequence[str]
) -> tuple[Batch, list[Caution]]:
    """Finished trades of one kind, and the messages that their own tables left over. All have a `source`."""
    if len(trades) > 1:
        trades = with_sides_paired(without_copies(trades))
    if not unmatched:
        return trades, []
    done = _Amending(names, [row for batch in unmatched for row in batch.to_pylist()], [trades])
    for message in done.unmatched:
        done.warn(message, not_found(message, "the data"))
        if (
            message["status"] == Status.CORRECTION
            and message["subject"] != UNNAMED
            and message["price"] != BLANK
        ):
            done.add(message)
    trades = plain(done.found.applied(trades))
    return pa.concat_tables([trades, pa.Table.from_pylist(done.added, trades.schema)]), done.found.cautions
