"""What a trade's row is, by each format's codes: a trade, or a message about an earlier one."""

import re
from collections.abc import Callable
from enum import IntEnum
from typing import TypeAlias

from floorapp.errors import BadInput
from floorapp.feeds.values.cells import quoted

UNNAMED = "UNNAMED"  # stands for the series of a cancel that gives only an id


class Status(IntEnum):
    STANDS = 0
    CANCELLED = 1  # a trade, which the file itself marks as later cancelled
    CORRECTED = 2  # a trade that the file shows with its corrected figures
    CANCEL = 3  # this and what follows are messages
    CORRECTION = 4  # with the new figures
    FIRST_FIGURES = 5  # of a `CORRECTED` trade, as they were first printed


ReadStatus: TypeAlias = Callable[[str], int]


def _one_of(meanings: dict[Status, str]) -> ReadStatus:
    by_word = {word: status for status, words in meanings.items() for word in words.split()}

    def read(text: str) -> int:
        word = re.sub(r"^0+(?=\d)|[.,]0+$", "", text.lower())
        if word and word not in by_word:
            raise BadInput(f"{quoted(text)} does not say whether the trade was cancelled")
        return by_word.get(word, Status.STANDS)

    return read


def _cancel_among(codes: str) -> ReadStatus:
    cancels = set(codes.split())
    return lambda text: Status.CANCEL if cancels & set(re.findall(r"\d+", text)) else Status.STANDS


in_words = _one_of(
    {
        Status.STANDS: "0 false f no n ok new trade fill filled executed active good regular normal",
        Status.CANCELLED: "1 true t yes y x cancelled canceled busted broken nullified corrected",
        Status.CANCEL: "cancel cxl bust",
        Status.CORRECTION: "correct correction",
    }
)
# The consolidated tape's correction indicator, which Daily TAQ and Polygon both pass on.
by_correction_indicator = _one_of(
    {
        Status.STANDS: "0",
        Status.CORRECTED: "1",
        Status.CANCELLED: "7 8",
        Status.CANCEL: "10 11",
        Status.FIRST_FIGURES: "12",
    }
)
by_cboe_flag = _one_of({Status.STANDS: "0", Status.CANCELLED: "1", Status.CANCEL: "2"})
by_cboe_condition = _cancel_among("40 41 42 43 44")
by_polygon_condition = _cancel_among("201 203 205 207")
