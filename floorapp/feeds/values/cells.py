"""Prices, sizes and symbols, each from the text of one cell."""

import re
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from floorapp.errors import BadInput
from floorapp.feeds.values.conventions import Conventions, bare_number
from floorapp.market.prices import HIGHEST, PLACES, Price, parse_price
from floorapp.market.series import parse_series, plain_symbol

ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d", re.ASCII | re.IGNORECASE)

_NUMBER = re.compile(r"(?:[1-9]\d{0,2}(?:,\d{3})+|\d{1,30})(?:\.\d{0,60})?|\.\d{1,60}", re.ASCII)
_SCIENTIFIC = re.compile(r"\d{1,3}(?:\.\d{1,20})?E[-+]\d{1,3}", re.ASCII | re.IGNORECASE)
_OTHER_MARK = str.maketrans(",.", ".,")
_NOISE = Decimal("1e-14")  # a double's error after a few sums, as a share of the number
_STOCK = re.compile(r"[A-Z][A-Z0-9+=#*]{0,11}|\d[A-Z][A-Z0-9]{0,5}", re.ASCII)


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


def read_price(text: str, conventions: Conventions) -> Price:
    number = _number(text, conventions, whole=False)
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


def read_series(text: str) -> str:
    """The unpadded OCC symbol."""
    if len(text) > 60 or not text.replace("\xa0", " ").isprintable():
        raise BadInput(f"{quoted(text)} is not an option series")
    return parse_series(" ".join(text.split())).occ


def read_stock(text: str) -> str:
    symbol = plain_symbol(text.removeprefix("I:"))
    if not _STOCK.fullmatch(symbol) or re.search(r"\d{5}", symbol):
        raise BadInput(f"{quoted(text)} is not a symbol")
    return symbol


def read_symbol(text: str) -> str:
    """An option's or a stock's, whichever it is."""
    return read_series(text) if re.search(r"\d{4}", text) else read_stock(text)


def are_options(symbols: list[str]) -> NDArray[np.bool_]:
    """Of symbols that have been read: no stock's is as long as the shortest OCC symbol."""
    return np.fromiter(map(len, symbols), np.int64, len(symbols)) > 15
