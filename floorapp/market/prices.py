"""Exact prices: decimals in the rules, whole billionths of a dollar in tables."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from floorapp.errors import BadInput

Price: TypeAlias = Decimal

ZERO = Decimal(0)
CENT = Decimal("0.01")
PLACES = 9
HIGHEST = Decimal(10**9)
MULTIPLIER = 100  # shares to a standard contract

_SPELLING = re.compile(r"\$?\s*((?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)", re.ASCII)


def parse_price(given: str | int | Decimal) -> Price:
    """Reads a price of zero or more, exactly. A dollar sign and thousands commas are allowed."""
    if isinstance(given, str) and (match := _SPELLING.fullmatch(given.strip())):
        price = Decimal(match[1].replace(",", ""))
    elif isinstance(given, int | Decimal) and not isinstance(given, bool):
        price = Decimal(given)
    else:
        raise BadInput(f'"{given}" is not a price')
    if not price.is_finite() or not ZERO <= price < HIGHEST:
        raise BadInput(f'"{given}" is not a price: it must be zero or more, and under a billion')
    if price != round(price, PLACES):
        raise BadInput(f'"{given}" is not a price: it has more than {PLACES} decimal places')
    return Decimal(show(abs(price)))


def to_billionths(price: Price) -> int:
    return int(price.scaleb(PLACES))


@lru_cache(maxsize=65536)
@lru_cache(maxsize=1 << 14)
def from_billionths(count: int) -> Price:
    cents, rest = divmod(int(count), 10 ** (PLACES - 2))
    return Decimal(cents).scaleb(-2) if rest == 0 else Decimal(int(count)).scaleb(-PLACES).normalize()


def show(price: Price) -> str:
    """Two decimal places, or as many more as the price has."""
    return f"{price:.2f}" if price == round(price, 2) else f"{price.normalize():f}"


def show_average(average: Fraction) -> str:
    """Exact where six places hold it, and otherwise marked as rounded. For reading only."""
    rounded = round(average, 6)
    text = show(Decimal(rounded.numerator) / rounded.denominator)
    return text if rounded == average else f"about {text}"


def dollars(amount: Decimal | int) -> str:
    return f"{'-' if amount < 0 else ''}${abs(amount):,.2f}"
