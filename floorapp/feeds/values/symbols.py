"""Stock symbols and option series, in the ways that vendors, brokers and trading screens write them."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from floorapp.errors import BadInput
from floorapp.feeds.values.cells import quoted
from floorapp.market.series import MONTHS, make_series, parse_series, plain_symbol

_STOCK = re.compile(r"[A-Z][A-Z0-9+=#*]{0,11}|\d[A-Z][A-Z0-9]{0,5}", re.ASCII)
_ROOT = r"(?P<root>\d?[A-Z][A-Z0-9./]{0,6}?)"
_STRIKE = r"\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d{1,8}(?:[.,]\d{1,6})?|\.\d{1,6}"
_MONTH = (
    "(?P<m>"
    + "|".join(name.upper() for name in MONTHS)
    + ")(?:UARY|RUARY|CH|IL|E|Y|UST|TEMBER|T|OBER|EMBER)?"
)
_PREFIX = r"(?:(?P<market>US\.)|(?:O|OPRA|OPT|OCC):\s*|[.\-+^$])?"
_OCC_INSIDE = re.compile(r"(?<![A-Z0-9])[A-Z][A-Z0-9./]{0,5} *\d{6}[CP]\d{8}(?!\d)")
_SHORT = re.compile(
    rf"{_PREFIX}{_ROOT}(?P<gap>[ _\-]?)(?P<day>20\d{{6}}|\d{{6}})"
    rf"[ _\-]?(?P<right>[CP])[ _\-]?(?P<strike>{_STRIKE})"
)
_DATES = [
    re.compile(spelling)
    for spelling in (
        r"(?<!\d)(?P<y>20\d\d)(?P<by>[-/.]?)(?P<m>\d\d)(?P=by)(?P<d>\d\d)(?!\d)",
        r"(?<![\d.])(?P<m>\d\d?)(?P<by>[-/.])(?P<d>\d\d?)(?P=by)(?P<y>20\d\d|\d\d)(?!\d)",
        rf"(?<![\d.$])(?P<d>\d\d?)(?P<by>[- ]?){_MONTH}(?P=by)'?(?P<y>20\d\d|\d\d)(?![\d.])",
        rf"(?<![A-Z]){_MONTH}\.?[- ]?(?P<d>\d\d?)(?:ST|ND|RD|TH)?(?:,? ?'|,? |-)(?P<y>20\d\d|\d\d)(?![\d.])",
        r"(?<![\d.$])(?P<y>[1-3]\d)(?P<m>[01]\d)(?P<d>[0-3]\d)(?![\d.])",
    )
]
_WORD = re.compile(rf"\$?(?:{_STRIKE})|[A-Z]{{2,}}[A-Z0-9./&]*|[A-Z](?:[A-Z./&][A-Z0-9./&]*)?|\|")
_RIGHTS = ("C", "P", "CALL", "PUT", "CALLS", "PUTS")
_FILLERS = {"US", "100", "OPT", "OPTION", "EXP", "WEEKLY", "WEEKLYS"}  # between a root and its terms
_ASIDES = re.compile(
    r"\((?:\d+ SHS|WEEKLYS?|QUARTERLYS?)\)|\[(?:AM|PM)\]| @ ?[\d.,]+.*"
    r"|^(?:BOUGHT|SOLD|BOT|SLD|BUY|SELL) [-+]?[\d,.]+ "
)
_LONGEST = 200


def read_stock(text: str) -> str:
    symbol = plain_symbol(text.removeprefix("I:"))
    if not _STOCK.fullmatch(symbol) or re.search(r"\d{5}", symbol):
        raise BadInput(f"{quoted(text)} is not a symbol")
    return symbol


def is_root_of(root: str, underlying: str) -> bool:
    """Whether it is another root of the same class, as SPXW is of SPX, and XYZ1 of XYZ."""
    return (
        bool(underlying) and root.startswith(underlying) and root[len(underlying) :] in tuple("WPQ123456789")
    )


def names_an_option(text: str) -> bool:
    """Whether it has a call or a put, and an expiry. A fund's name may have one of the two."""
    upper = " ".join(text[:_LONGEST].upper().split())
    if _OCC_INSIDE.search(upper) or _SHORT.fullmatch(upper):
        return True
    has_right = re.search(r"(?<![A-Z&])(?:CALLS?|PUTS?|[CP])(?![A-Z&])", upper) and re.search(r"\d", upper)
    month = re.search(rf"(?<![A-Z]){_MONTH}(?![A-Z])", upper)
    return bool(has_right and (month or any(spelling.search(upper) for spelling in _DATES)))


def read_symbol(text: str, since: date | None = None) -> str:
    """An option's or a stock's, whichever it is."""
    return (
        read_series(text, since=since)
        if re.search(r"\d{4}", text) or names_an_option(text)
        else read_stock(text)
    )


def are_options(symbols: list[str]) -> NDArray[np.bool_]:
    """Of symbols that have been read: no stock's is as long as the shortest OCC symbol."""
    return np.fromiter(map(len, symbols), np.int64, len(symbols)) > 15


def read_series(text: str, root: str = "", since: date | None = None) -> str:
    """The unpadded OCC symbol. `root` is for a description that has a company's name in its place.

    Where six digits may start with the year or with the month, the series had not expired `since`.
    """
    if len(text) > _LONGEST or not text.replace("\xa0", " ").isprintable():
        raise BadInput(f"{quoted(text)} is not an option series")
    upper = " ".join(text.upper().split())
    try:
        if upper.startswith("US.") and (short := _SHORT.fullmatch(upper)):
            return _short(short, since)
        try:
            return parse_series(" ".join(text.split())).occ
        except BadInput:
            if re.fullmatch(r"[^ ]+ ?\d{6}[CP]\d{8}", upper) and "_" not in upper:
                raise
        if short := _SHORT.fullmatch(upper):
            return _short(short, since)
        if len(inside := _OCC_INSIDE.findall(upper)) == 1:
            return parse_series(inside[0]).occ
        return _described(upper, root)
    except BadInput as error:
        if "is not an option series" in str(error):
            raise
        raise BadInput(f"{quoted(text)} is not an option series: {error}") from error
    except ValueError as error:
        raise BadInput(f"{quoted(text)} is not an option series: {error}") from error


def _strike(text: str) -> Decimal:
    grouped = re.fullmatch(r"\d{1,3}(?:,\d{3})+(?:\.\d+)?", text)
    return Decimal(text.replace(",", "" if grouped else "."))


def _short(match: re.Match[str], since: date | None) -> str:
    """`.SPY240119C470`, or with the month first, `SPY_011924C470`."""
    digits, expiries = match["day"], []
    orders = [digits[-6:], digits[4:] + digits[:4]][: 1 if len(digits) == 8 else 2]
    for order in reversed(orders) if match["gap"] == "_" else orders:
        with suppress(ValueError):
            expiries.append(date.fromisoformat(f"20{order}"))
    if not expiries:
        raise ValueError(f"{digits} is no date")
    expiry = next((day for day in expiries if day >= (since or date(2010, 1, 1))), expiries[0])
    strike = _strike(match["strike"])
    if match["strike"].isdecimal() and (match["market"] or strike >= 100_000 or len(match["strike"]) == 8):
        strike /= 1000
    elif re.match(r"0\d", match["strike"]) or (strike >= 10_000 and match["root"][:3] not in ("NDX", "SPX")):
        raise ValueError("its strike may be in dollars or in thousandths")
    return make_series(match["root"], expiry, match["right"], strike).occ


def _expiry(match: re.Match[str]) -> date:
    """A broker writes the month first, unless it has points between the numbers."""
    if match["m"].isalpha():
        month, day = [name.upper() for name in MONTHS].index(match["m"]) + 1, int(match["d"])
    else:
        month, day = int(match["m"]), int(match["d"])
        if match.start("m") == match.start() and (month > 12 or match["by"] == "."):
            month, day = day, month
    return date(2000 + int(match["y"]) % 100, month, day)


def _described(text: str, root: str) -> str:
    """`SPY 01/19/2024 470.00 C`, `SPY 19JAN24 470 C`, `CALL (SPY) SPDR ETF JAN 19 24 $470 (100 SHS)`."""
    text, causes = _ASIDES.sub(" ", text), []
    for match in filter(None, (spelling.search(text) for spelling in _DATES)):
        try:
            return _with_expiry(f"{text[: match.start()]} | {text[match.end() :]}", _expiry(match), root)
        except ValueError as error:
            causes.append(error)
    raise causes[0] if causes else ValueError("write XYZ 2004-06-19 C 25, or an OCC symbol")


def _with_expiry(text: str, expiry: date, root: str) -> str:
    """`text` has a bar where the expiry stood."""
    words = _WORD.findall(text)
    rights = [at for at, word in enumerate(words) if word in _RIGHTS and (at or len(word) > 1)]
    rights = [at for at in rights if len(words[at]) > 1] or rights[-1:]
    if len({words[at][0] for at in rights}) != 1:
        raise ValueError("it does not say whether it is a call or a put")
    numbers = [at for at, word in enumerate(words) if word[-1].isdigit() and not word[0].isalpha()]
    marked = [at for at in numbers if words[at][0] == "$"]
    after = [at for at in numbers if at > words.index("|")]
    strikes = marked or after or [at for at in numbers if abs(at - rights[-1]) == 1]
    if len(strikes) != 1:
        raise ValueError("it has no strike, or several")
    if re.search(r"\d(?!(?:C|P|CALL|PUT)\b)[A-Z]|(?<![\d.,])0\d", text.partition("|")[2]):
        raise ValueError("its strike is garbled")
    strike = _strike(words[strikes[0]].lstrip("$"))
    return make_series(_root(text, root), expiry, words[rights[0]], strike).occ


def _root(text: str, given: str) -> str:
    """The description's own root outranks the one given, which may be only the underlying's."""
    if enclosed := re.match(r"\s*(?:CALL|PUT)\s*\(([A-Z0-9./]{1,7})\)", text):
        return str(enclosed[1])
    first, *rest = [*re.findall(r"[A-Z0-9$][A-Z0-9./&]*|\|", re.sub(r"^\s*(?:CALL|PUT)S?\s", "", text)), "|"]
    following = next(word for word in rest or "|" if word not in _FILLERS)
    alone = following == "|" or following in _RIGHTS or not following[0].isalpha()
    first = first.removeprefix("$")
    if given and not (alone and is_root_of(plain_symbol(first), given)):
        return given
    if not alone or first == "|":
        raise ValueError("it has no root")
    return str(first)
