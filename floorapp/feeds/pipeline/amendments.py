"""Applies the messages that cancel and correct trades. The original always stays, marked as cancelled."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from floorapp.feeds.pipeline.batches import Batch, plain, together
from floorapp.feeds.values.columns import BLANK
from floorapp.feeds.vendors.format import UNNAMED, Status
from floorapp.market.tape import Caution
from floorapp.market.times import day_of

Row = dict[str, Any]

WORKING_COLUMNS = ["status", "id", "refers_to"]


@dataclass
class Amendments:
    cancelled: list[int] = field(default_factory=list)  # lines
    added: list[Batch] = field(default_factory=list)  # finished, as `applied` leaves a batch
    cautions: list[Caution] = field(default_factory=list)

    def applied(self, trades: Batch) -> Batch:
        if self.cancelled:
            hit = np.isin(trades["line"].to_numpy(), self.cancelled) | trades["cancelled"].to_numpy()
            trades = trades.set_column(trades.column_names.index("cancelled"), "cancelled", pa.array(hit))
        return trades.drop_columns(WORKING_COLUMNS)


def _candidates(messages: Batch, trades: Iterable[Batch]) -> list[Row]:
    """The few trades that a message could be about."""
    named = pa.array([name for name in messages["refers_to"].to_pylist() if name], pa.large_string())
    rows = []
    for batch in map(plain, trades):
        alike = pc.is_in(batch["subject"], messages["subject"].combine_chunks())
        for name in ("price", "size"):
            if BLANK not in (figures := messages[name].to_numpy()):
                alike = pc.and_(alike, pc.is_in(batch[name], pa.array(figures)))
        marked = pc.or_(pc.is_in(batch["id"], named), pc.equal(batch["status"], int(Status.CORRECTED)))
        rows += batch.filter(pc.or_(alike, marked)).to_pylist()
    return rows


class _Originals:
    """Trades that no message has claimed yet."""

    def __init__(self) -> None:
        self._by_id: dict[str, list[Row]] = defaultdict(list)
        self._by_subject: dict[tuple[str, str], list[Row]] = defaultdict(list)
        self.claimed: set[int] = set()

    def add(self, trade: Row) -> None:
        self._by_id[trade["id"]].append(trade)
        self._by_subject[trade["subject"], trade["exchange"]].append(trade)

    def claim(self, message: Row) -> tuple[Row | None, bool]:
        """The trade that the message is about, and whether others fitted as well."""
        if message["refers_to"]:
            fitting = self._by_id[message["refers_to"]]
        else:
            own = self._by_subject[message["subject"], message["exchange"]]
            fitting = [trade for trade in own if _fits(message, trade)]
        fitting = [trade for trade in fitting if trade["line"] not in self.claimed]
        marked = [trade for trade in fitting if trade["status"] in (Status.CANCELLED, Status.CORRECTED)]
        earlier = [trade for trade in marked or fitting if trade["time"] <= message["time"]]
        found = max(earlier or marked or fitting, key=lambda row: (row["time"], row["line"]), default=None)
        if found:
            self.claimed.add(found["line"])
        return found, not (marked or message["refers_to"]) and len(fitting) > 1


def _fits(message: Row, trade: Row) -> bool:
    if trade["time"] > message["time"] or day_of(trade["time"]) != day_of(message["time"]):
        return False
    if message["status"] == Status.FIRST_FIGURES:
        return bool(trade["status"] == Status.CORRECTED)
    same = trade["price"] == message["price"] and message["size"] in (BLANK, trade["size"])
    return bool(same and message["status"] == Status.CANCEL)


def amendments(name: str, messages: list[Batch], trades: Iterable[Batch]) -> Amendments:
    """`messages` are the rows of one kind that are not plain trades: the messages and `CORRECTED` trades."""
    found = Amendments()
    if not messages:
        return found
    joined, originals, added = together(messages), _Originals(), []
    rows = joined.to_pylist()
    for trade in _candidates(joined, trades):
        originals.add(trade)
    for message in sorted(rows, key=lambda row: (row["time"], row["line"])):
        if message["status"] == Status.CORRECTED:
            continue
        original, doubtful = originals.claim(message)
        place = f"{name}, line {message['line']:,}"
        if original is None:
            verb = "cancels" if message["status"] == Status.CANCEL else "corrects"
            subject = "" if message["subject"] == UNNAMED else message["subject"]
            found.cautions.append(Caution(f"{place}: it {verb} a trade that is not in the file.", subject))
        elif message["status"] != Status.FIRST_FIGURES:
            found.cancelled.append(original["line"])
        if original and doubtful:
            text = f"{place}: its cancel fits several trades. The one on line {original['line']:,} is taken."
            found.cautions.append(Caution(text, message["subject"]))
        if message["status"] != Status.CANCEL:
            kept = {key: value for key, value in (original or {}).items() if message[key] in ("", BLANK)}
            added.append(message | kept | {"time": (original or message)["time"]})
            added[-1]["cancelled"] = message["status"] == Status.FIRST_FIGURES
            originals.add(added[-1])
    # Where the first figures never come, the marked row is all that is left of the print that was wrong.
    marked = {row["line"] for row in rows if row["status"] == Status.CORRECTED}
    found.cancelled += marked - originals.claimed
    if added:
        found.added = [found.applied(pa.Table.from_pylist(added, joined.schema))]
    return found
