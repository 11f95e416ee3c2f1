"""Prices and sizes, each from the text of one cell."""

import re
from decimal import Decimal

import numpy as np

from floorapp.errors import BadInput
from floorapp.feeds.values.conventions import Conventions, bare_number
from floorapp.market.prices import HIGHEST, PLACES, Price, parse_price

ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d", re.ASCII | re.IGNORECASE)
# What systems write where a side has no quote. A spreadsheet's #N/A is a fault, and is not one of them.
NO_VALUE = re.compile(
    r"[-+]?nan|n/?a|<na>|none|nil|-{1,3}|[–—]|0n|-1(?:[.,]0+)?|1\.79769313\d*e\+?308",
    re.ASCII | re.IGNORECASE,
)

_NUMBER = re.compile(r"(?:[1-9]\d{0,2}(?:,\d{3})+|\d{1,30})(?:\.\d{0,60})?|\.\d{1,60}", re.ASCII)
_SCIENTIFIC = re.compile(r"\d{1,3}(?:\.\d{1,20})?E[-+]\d{1,3}", re.ASCII | re.IGNORECASE)
_OTHER_MARK = str.maketrans(",.", ".,")
_NOISE = Decimal("1e-14")  # a double's error after a few sums, as a share of the number


def quoted(text: str) -> str:
    """A cell as a message shows it: short, and with nothing that a terminal would act on."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:60])
    return f'"{shown}{"…" if len(text) > 60 else ""}"'


def _with_point(text: str) -> Decimal | None:
    return Decimal(text.replace(",", "")) if _NUMBER.fullmatch(text) or _SCIENTIFIC.fullmatch(text) else None


def _number(text: str, conventions: Conventions, *, whole: bool) -> Decimal | None:
    """A plain 1.25 is that in any file. Any other mark is read as the file's own convention has it."""
    bare = bare_number(text)
    as_point, as_comma = _with_point(bare), _with_point(bare.translate(_OTHER_MARK))
    if as_comma == as_point or (as_comma is None and "," not in bare):
        return as_point
    return as_comma if conventions.decimal_comma(bare, usually_not=whole or "," not in bare) else as_point


def _without_noise(number: Decimal) -> Decimal:
    """1.1000000000000001 is a double's 1.10, and 1.100000023841858 a single's."""
    rounded = round(number, PLACES)
    if abs(number - rounded) <= max(number, Decimal(1)) * _NOISE:
        return rounded
    single = np.float32(float(number))
    return Decimal(str(single)) if float(single) == float(number) else number


def read_price(text: str, conventions: Conventions, scale: int = 1) -> Price:
    """The cell is `scale` times the price."""
    number = _number(text, conventions, whole=scale > 1)
    if number and scale > 1:
        number /= scale
    if number is None or number >= HIGHEST:
        raise BadInput(f"{quoted(text)} is not a price")
    return parse_price(_without_noise(number))


def read_size(text: str, conventions: Conventions, *, fractions: bool = False) -> int:
    """With `fractions`, as for shares, the part of one is dropped."""
    number = _number(text, conventions, whole=True)
    if number is None or number >= 10**15 or "$" in text:
        raise BadInput(f"{quoted(text)} is not a number of zero or more")
    number = _without_noise(number)
    if number % 1 and not fractions:
        raise BadInput(f"{quoted(text)} is not a whole number")
    return int(number)
