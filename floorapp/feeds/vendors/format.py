"""How a vendor's table is described: the headings that mark it, its columns, and its codes."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum, IntFlag
from functools import reduce
from operator import or_
from typing import TypeAlias

from floorapp.errors import BadInput
from floorapp.feeds.values.cells import quoted

UNNAMED = "UNNAMED"  # stands for the series of a cancel that gives only an id
FIX_REPORT = "FIX report "  # how an id begins that no other execution has


class Meaning(IntFlag):
    """What a code says of its row, beyond a `Condition`. The two are summed in one number."""

    CANCELLED = 1 << 16  # these six are as in `Status`
    CORRECTED = 1 << 17
    CANCEL = 1 << 18
    CORRECTION = 1 << 19
    FIRST_FIGURES = 1 << 20
    SAID_CANCELLED = 1 << 21
    TRADE = 1 << 22
    QUOTE = 1 << 23
    NEITHER = 1 << 24  # an order, a dividend, a summary
    BID = 1 << 25
    OFFER = 1 << 26
    BUY = 1 << 27
    SELL = 1 << 28
    CONSOLIDATED = 1 << 29
    OPTION = 1 << 30
    SAMPLE = 1 << 31
    UNKNOWN = 1 << 32


class Status(IntEnum):
    """What a trade's row is: a trade, or a message about an earlier one. The library stores the numbers."""

    STANDS = 0
    CANCELLED = 1  # a trade, which the file itself marks as later cancelled
    CORRECTED = 2  # a trade that the file shows with its corrected figures
    CANCEL = 3  # this and what follows are messages
    CORRECTION = 4  # with the new figures
    FIRST_FIGURES = 5  # of a `CORRECTED` trade, as they were first printed
    SAID_CANCELLED = 6  # the cancel of an earlier trade if one fits, and otherwise `CANCELLED` itself


ReadCode: TypeAlias = Callable[[str], int]  # from a cell to a sum of `Meaning` and `Condition`


def headings(**fields: str) -> dict[str, list[str]]:
    """For each field, the keys of the headings that may hold it, the likeliest first."""
    return {name.rstrip("_"): keys.split() for name, keys in fields.items()}


def codes(text: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in text.split())


def meanings(*groups: tuple[int, str]) -> dict[str, int]:
    """Each code's meaning, from groups such as `(LATE, "2 5-7")`. A code may be in several groups."""
    found: dict[str, int] = {}
    for meaning, listed in groups:
        for code in listed.split():
            span = re.fullmatch(r"(\d+)-(\d+)", code)
            for each in map(str, range(int(span[1]), int(span[2]) + 1)) if span else [code]:
                found[each] = found.get(each, 0) | int(meaning)
    return found


def plain_code(text: str) -> str:
    """`08` and `8.0` are `8`."""
    return re.sub(r"^0+(?=\d)|(?<=\d)[.,]0+$", "", text)


def by_code(known: Mapping[str, int], otherwise: int = Meaning.UNKNOWN) -> ReadCode:
    """For a cell with one code, or a list of them."""

    def read(text: str) -> int:
        listed = re.findall(r"[^\s,;|\[\]{}()'\"]+", plain_code(text))
        return reduce(or_, (known.get(plain_code(code), int(otherwise)) for code in listed), 0)

    return read


def by_flag(known: Mapping[str, int]) -> ReadCode:
    """For a column that says whether a trade was cancelled, where a doubt is too grave for a warning."""

    def read(text: str) -> int:
        if (code := plain_code(text.lower())) and code not in known:
            raise BadInput(f"{quoted(text)} does not say whether the trade was cancelled")
        return known.get(code, 0)

    return read


def unknown(text: str) -> int:
    return Meaning.UNKNOWN if text else 0


@dataclass(frozen=True)
class Conditions:
    """How a column of conditions is read. One letter may mean four things."""

    option_trade: ReadCode = unknown
    option_quote: ReadCode = unknown
    stock_trade: ReadCode = unknown
    stock_quote: ReadCode = unknown


@dataclass(frozen=True)
class Format:
    name: str
    signs: str  # the keys of headings that together mark it
    headings: dict[str, list[str]]
    exchanges: dict[str, str] = field(default_factory=dict)
    conditions: Conditions = Conditions()
    readers: Mapping[str, ReadCode] = field(default_factory=dict)  # of its other columns of codes, by field
    harmless: str = ""  # the keys of headings that look as if they could change a row's meaning, and do not
    sampled: bool = False
    zoned: bool = False  # its times cannot be in the wrong zone
    loose: bool = False  # its columns vary, and their parts are settled as any table's are
    billionths: bool = False
    both_sides: bool = False  # its volumes count the buyer and the seller
    dated_by_name: bool = False
