"""How a vendor's table is described: the headings that mark it, its columns, and its codes."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum

from floorapp.errors import BadInput
from floorapp.feeds.values.cells import quoted

UNNAMED = "UNNAMED"  # stands for the series of a cancel that gives only an id


class Status(IntEnum):
    """What a trade's row is: a trade, or a message about an earlier one."""

    STANDS = 0
    CANCELLED = 1  # a trade, which the file itself marks as later cancelled
    CORRECTED = 2  # a trade that the file shows with its corrected figures
    CANCEL = 3  # this and what follows are messages
    CORRECTION = 4  # with the new figures
    FIRST_FIGURES = 5  # of a `CORRECTED` trade, as they were first printed


def headings(**fields: str) -> dict[str, list[str]]:
    """For each field, the keys of the headings that may hold it, the likeliest first."""
    return {name.rstrip("_"): keys.split() for name, keys in fields.items()}


def codes(text: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in text.split())


def statuses(**words: str) -> Callable[[str], int]:
    by_word = {word: Status[status] for status, own in words.items() for word in own.split()}

    def read(text: str) -> int:
        word = re.sub(r"^0+(?=\d)|[.,]0+$", "", text.lower())
        if word and word not in by_word:
            raise BadInput(f"{quoted(text)} does not say whether the trade was cancelled")
        return by_word.get(word, Status.STANDS)

    return read


def cancel_among(cancels: str) -> Callable[[str], int]:
    return lambda text: Status.CANCEL if {*cancels.split()} & {*re.findall(r"\d+", text)} else Status.STANDS


IN_WORDS = statuses(
    STANDS="0 false f no n ok new trade fill filled executed active good regular normal",
    CANCELLED="1 true t yes y x cancelled canceled busted broken nullified corrected",
    CANCEL="cancel cxl bust",
    CORRECTION="correct correction",
)


@dataclass(frozen=True)
class Format:
    name: str
    signs: str  # the keys of headings that together mark it
    headings: dict[str, list[str]]
    exchanges: dict[str, str] = field(default_factory=dict)
    status: Callable[[str], int] = IN_WORDS
    condition: Callable[[str], int] | None = None
    sampled: bool = False
    zoned: bool = False  # its times cannot be in the wrong zone
    billionths: bool = False
    both_sides: bool = False  # its volumes count the buyer and the seller
    dated_by_name: bool = False
