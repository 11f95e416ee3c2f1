"""The readers of one table's columns of codes. Each gives a sum of `Meaning` and `Condition`."""

from functools import partial

import numpy as np

from floorapp.feeds.layout import Layout
from floorapp.feeds.values.columns import Column, Integers
from floorapp.feeds.vendors import words
from floorapp.feeds.vendors.format import Format, Meaning, ReadCode, Status
from floorapp.feeds.vendors.tables import CONDITIONS
from floorapp.market.conditions import Condition

OF_A_MESSAGE = int(Meaning.CANCEL | Meaning.CORRECTION | Meaning.FIRST_FIGURES | Meaning.SAID_CANCELLED)
_OF_A_TRADE = int(
    Condition.COMPLEX | Condition.LATE | Condition.OPENING | Condition.OUTCRY | Condition.AGAINST_LEGS
)
_OF_A_QUOTE = int(Condition.OF_A_QUOTE) | int(Meaning.SAMPLE | Meaning.CONSOLIDATED)
_CHANGES_NOTHING = int(
    Meaning.TRADE | Meaning.QUOTE | Meaning.BID | Meaning.OFFER | Meaning.BUY | Meaning.SELL | Meaning.OPTION
)
_STATUSES = (
    Status.CANCEL,
    Status.CORRECTION,
    Status.FIRST_FIGURES,
    Status.SAID_CANCELLED,
    Status.CANCELLED,
    Status.CORRECTED,
)


def _only(read: ReadCode, fitting: int, text: str) -> int:
    """What does not fit the kind of row is not understood."""
    meaning = int(read(text))
    return meaning & fitting | (Meaning.UNKNOWN.value if meaning & ~(fitting | _CHANGES_NOTHING) else 0)


def _of_a_trade(read: ReadCode) -> ReadCode:
    return partial(_only, read, _OF_A_TRADE | OF_A_MESSAGE | Meaning.CANCELLED.value | Condition.LOST.value)


def _of_a_quote(read: ReadCode, spared: int = 0) -> ReadCode:
    """A code in one side's column leaves the `spared` side alone, unless it is about that side only."""

    def meaning(text: str) -> int:
        found = _only(read, _OF_A_QUOTE, text)
        return found & ~spared if found & Condition.OUT == Condition.OUT else found

    return meaning


class Coding:
    def __init__(self, known: Format, layout: Layout) -> None:
        usual = {"event": words.event, "side": words.side, "security": words.security}
        readers = usual | {"cancelled": words.cancelled} | dict(known.readers)
        self.cancelled = Column("status", readers.pop("cancelled"), 0)
        self.of_any_row = {name: Column(name, read, 0) for name, read in readers.items()}
        own = CONDITIONS[layout.codes] if layout.codes else known.conditions
        self.trade_status = Column("status", words.status, 0)
        self.quote_status = Column("status", _of_a_quote(words.in_words), 0)
        # An option's reader, and then a stock's.
        self.trade = [
            Column("condition", _of_a_trade(read), 0) for read in (own.option_trade, own.stock_trade)
        ]
        spared = {
            "condition": 0,
            "quote_condition": 0,
            "bid_condition": Condition.OFFER_OUT,
            "ask_condition": Condition.BID_OUT,
        }
        self.quote = {
            name: [
                Column("condition", _of_a_quote(read, int(side)), 0)
                for read in (own.option_quote, own.stock_quote)
            ]
            for name, side in spared.items()
        }


def statuses(meanings: Integers) -> Integers:
    """A message outranks a mark."""
    return np.select([meanings & Meaning[each.name] != 0 for each in _STATUSES], list(map(int, _STATUSES)), 0)


def trade_conditions(meanings: Integers) -> Integers:
    """A leg that is also late counts as a leg."""
    late_leg = np.where(meanings & Condition.COMPLEX, Condition.LATE.value, 0)
    return np.array(meanings & (Meaning.CANCELLED.value - 1) & ~late_leg, np.int32)
