"""An option series, and the ways in which people and vendors spell one."""

import re
from calendar import FRIDAY, SATURDAY
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal

from floorapp.errors import BadInput
from floorapp.market.prices import Price, parse_price

Right = Literal["C", "P"]

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_ROOT = r"(?:(?:O|OPRA|OPT|OCC):\s*|[.\-+^$])?(?P<root>\d?[A-Z][A-Z0-9./]{0,6}?)"
_OCC = re.compile(_ROOT + r"\s*(?P<day>\d{6})(?P<right>[CP])(?P<strike>\d{8})", re.ASCII)
_SPELLED = re.compile(
    _ROOT + r"\s+(?P<day>\d{4}-\d\d-\d\d)\s+(?P<right>C|P|CALL|PUT)\s+(?P<strike>\S+)", re.ASCII
)


@dataclass(frozen=True, slots=True, order=True)
class Series:
    root: str
    expiry: date
    right: Right
    strike: Price

    @property
    def occ(self) -> str:
        """The unpadded OCC symbol, which is how tables name a series."""
        return _occ(self)

    @property
    def label(self) -> str:
        """`XYZ 17 Jul 2004 25 Call`."""
        day = f"{self.expiry.day} {MONTHS[self.expiry.month - 1]} {self.expiry.year}"
        return f"{self.root} {day} {self.strike.normalize():f} {'Call' if self.right == 'C' else 'Put'}"

    @property
    def option_class(self) -> str:
        """The root less the digit that marks an adjusted or FLEX series."""
        return self.root.strip("0123456789")

    @property
    def identity(self) -> "Series":
        """Vendors date a Saturday expiry on its Friday or on the day itself. Both are one series."""
        if self.expiry.weekday() == SATURDAY:
            return replace(self, expiry=self.expiry - timedelta(days=1))
        return self

    @property
    def ladder(self) -> tuple[str, date, Right]:
        """What the series shares with its other strikes."""
        return self.root, self.identity.expiry, self.right

    @property
    def spellings(self) -> tuple[str, ...]:
        """Each OCC symbol under which a table may hold this series."""
        return _spellings(self)


@lru_cache(maxsize=65536)
def _occ(series: Series) -> str:
    return f"{series.root}{series.expiry:%y%m%d}{series.right}{int(series.strike * 1000):08d}"


@lru_cache(maxsize=65536)
def _spellings(series: Series) -> tuple[str, ...]:
    first = series.identity
    if first.expiry.weekday() == FRIDAY:
        return first.occ, replace(first, expiry=first.expiry + timedelta(days=1)).occ
    return (first.occ,)


def plain_symbol(text: str) -> str:
    """`BRK.B`, `brk/b` and `BRK B` are `BRKB`; `^VIX` is `VIX`."""
    return re.sub(r"[\s./^$\-]", "", text).upper()


def make_series(root: str, expiry: date, right: str, strike: Price) -> Series:
    plain, letter = plain_symbol(root), right.strip().upper()
    if not re.fullmatch(r"\d?[A-Z][A-Z0-9]{0,5}", plain, re.ASCII):
        raise BadInput(f'"{root}" is not an option root')
    if letter not in ("C", "P", "CALL", "PUT", "CALLS", "PUTS"):
        raise BadInput(f'"{right}" is neither a call nor a put')
    if not 0 < strike < 100_000 or strike * 1000 % 1:
        raise BadInput(f"{strike} is not a strike: it must be above 0, under 100,000 and in thousandths")
    if not 2000 <= expiry.year < 2100:
        raise BadInput(f"{expiry} is not an expiry that an OCC symbol can hold (2000 to 2099)")
    return Series(plain, expiry, "C" if letter[0] == "C" else "P", strike)


@lru_cache(maxsize=65536)
def parse_series(text: str) -> Series:
    """Reads `XYZ 2004-06-19 C 25` or an OCC symbol, padded or not, with or without a vendor's prefix."""
    upper = " ".join(text.upper().split())
    try:
        if match := _OCC.fullmatch(upper):
            expiry = date.fromisoformat("20" + match["day"])
            return make_series(match["root"], expiry, match["right"], Price(match["strike"]) / 1000)
        if match := _SPELLED.fullmatch(upper):
            expiry = date.fromisoformat(match["day"])
            return make_series(match["root"], expiry, match["right"], parse_price(match["strike"]))
    except ValueError as error:
        raise BadInput(f'"{text}" is not an option series: {error}') from error
    raise BadInput(f'"{text}" is not an option series: write XYZ 2004-06-19 C 25, or an OCC symbol')
