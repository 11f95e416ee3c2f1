"""Cuts a typed ticket into words, and says what kind of word each is."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

from floorapp.market.exchanges import OPTIONS_EXCHANGES
from floorapp.rules.request import Role

Span: TypeAlias = tuple[int, int]

EXCHANGES = (*OPTIONS_EXCHANGES, "BATS")
BUYS = ("BOUGHT", "BUY", "BUYS", "BOT", "PAID", "PAYS")
SELLS = ("SOLD", "SELL", "SELLS", "SLD")

# Words of a call that say nothing of the trade. None of them denies, doubts or qualifies anything.
_FILLER = """A AN THE OF I WE OUR MY HE SHE THEY THEIR IT THIS THAT THOSE IS WAS WERE AND JUST HI HELLO OK
    OKAY UH UM SO PLEASE THANKS SAYS SAID DID TRADED TRADE TIME WANT WANTS REVIEW REVIEWED OBVIOUS ERROR"""
_MONTH_NAMES = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER"
MONTH_NUMBERS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3], *(["SEPT"] if number == 9 else []))
}
ROLES = {
    **{role.upper().replace("-", ""): role for role in Role},
    **dict.fromkeys(("PRO", "PROCUSTOMER", "PROFESSIONALCUSTOMER"), Role.PROFESSIONAL),
    "CUST": Role.CUSTOMER,
    "SPEC": Role.SPECIALIST,
    "MM": Role.MARKET_MAKER,
    "BD": Role.BROKER_DEALER,
}
_VOCABULARY = {
    word: kind
    for kind, words in {
        "month": tuple(MONTH_NUMBERS),
        "role": tuple(ROLES),
        "exchange": EXCHANGES,
        "right": ("C", "P", "CALL", "PUT", "CALLS", "PUTS"),
        "sell": SELLS,
        "buy": BUYS,
        "at": ("AT", "PRICE", "PX"),
        "size": ("SIZE", "QTY"),
        "lots": ("LOT", "LOTS", "CONTRACT", "CONTRACTS"),
        "buyer": ("TO", "BUYER"),
        "seller": ("FROM", "SELLER"),
        "against": ("AGAINST", "VS", "VERSUS", "CONTRA", "WITH"),
        "day": ("TODAY", "YESTERDAY"),
        "expiry": ("EXP", "EXPIRY", "EXPIRING"),
        "filler": _FILLER.split(),
        **{name: (name.upper(),) for name in ("for", "on", "strike", "cents", "x")},
    }.items()
    for word in words
}

_MONTH = "|".join(MONTH_NUMBERS)
_NUMBER = r"(?:(?:[1-9]\d{0,2}(?:,\d{3}){1,2}|\d{1,9})(?:\.\d{0,9})?|\.\d{1,9})"
_END = r"(?![\w/:'\-+%]|\.\w)"
_NO_DIGIT = r"(?![\d/:]|[.\-]\d)"
_ANY_FIRM = (
    r'(?<=\s)"(?![^"]*\d{6})[^\W\d][^"]{0,59}"|^"(?![^"]*\d{6})[^\W\d][^"]{0,59}"(?=.*\w)|FIRM\s[A-Z]\d?'
)
_PATTERNS = {
    "occ": rf"(?:(?:O|OPRA|OPT|OCC):|[.\-+^$])?\d?[A-Z][A-Z0-9./]{{0,6}}?\s{{0,6}}\d{{6}}[CP]\d{{8}}{_END}",
    # Prices have been decimal since 2001, and 1/8 must not be taken for the 8th of January.
    "fraction": rf"(?:@|AT\s)\s*(?:\d{{1,4}}[ \-])?\d\d?/(?:2|4|8|16){_END}",
    "date": rf"\d{{4}}[-/]\d\d?[-/]\d\d?(?:T(?=\d)|{_END})|\d\d?/\d\d?(?:/\d{{4}}|/\d\d)?{_END}"
    rf"|\d\d?-?(?:{_MONTH})-?(?:\d{{4}}|\d\d){_END}",
    "time": r"\d\d?:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:\s?[AP]M)?"
    rf"(?:\s?(?:[EC][SD]?T|UTC)|Z|[+-]\d\d(?::?\d\d)?)?{_END}",
    "year": rf"'\d\d{_END}",
    "ordinal": rf"\d\d?(?:ST|ND|RD|TH){_END}",
    "role": rf"(?:MARKET[ \-]MAKER|BROKER[ \-/]DEALER|PRO(?:FESSIONAL)?[ \-]CUSTOMER){_END}",
    "garbled": r"\$?\d+,(?!\d{3}(?!\d))\d+",  # 1,10 is not 1
    "number": rf"\$?{_NUMBER}(?:(?=(?:[CPX]|CALLS?|PUTS?|-?LOTS?|[.:])(?![\w.:])|X\d)|{_END})",
    "at": "@",
    "x": rf"X(?={_NUMBER}{_END})",
    "month": rf"(?:{_MONTH})(?=\d{{1,5}}{_NO_DIGIT}|')",
    "word": rf"[$^]?\d?[A-Z][A-Z0-9]{{0,11}}(?:[./][A-Z])?{_END}",
    "gap": r'[\s,;|()]+|"|[.:!?](?!\w)|-(?=LOT|\s)',
    "other": r"[^\s,;|]+",
}


@lru_cache(maxsize=4)
def _cutter(firms: frozenset[str] | None) -> re.Pattern[str]:
    """A firm is one that the desk knows, a name in quotes, or `Firm A`. Before a month, it is a root."""
    known = (r"\s+".join(map(re.escape, name.split())) for name in sorted(firms or (), key=len, reverse=True))
    firm = rf"(?u:{'|'.join((*known, _ANY_FIRM))})(?![\w'])(?!\s+(?:{_MONTH})\b)"
    patterns = _PATTERNS if firms is None else {"firm": firm, **_PATTERNS}
    return re.compile("|".join(f"(?P<{kind}>{text})" for kind, text in patterns.items()), re.I | re.ASCII)


@dataclass(slots=True, eq=False)
class Word:
    kind: str
    typed: str
    start: int = 0
    used: bool = False

    @property
    def span(self) -> Span:
        return self.start, self.start + len(self.typed)

    @property
    def text(self) -> str:
        return self.typed.upper()

    @property
    def whole(self) -> int | None:
        """The value of a number that has no point and no dollar sign."""
        digits = self.typed.replace(",", "")
        return int(digits) if self.kind == "number" and digits.isdigit() else None


def firms_in(line: str, known: Collection[str]) -> list[Word]:
    """A firm whose whole name is a word of the ticket, such as `BOX`, must be put in quotes."""
    names = frozenset(
        name for name in known if re.search(r"[^\W\d]", name) and name.upper() not in _VOCABULARY
    )
    found = (match for match in _cutter(names).finditer(line) if match.lastgroup == "firm")
    return [Word("firm", match[0], match.start()) for match in found]


def words_of(line: str, start: int = 0) -> list[Word]:
    words = []
    for match in _cutter(None).finditer(line, start):
        kind = str(match.lastgroup)
        if kind == "word":
            kind = _VOCABULARY.get(match[0].upper(), kind)
        if kind != "gap":
            words.append(Word(kind, match[0], match.start()))
    return words
