"""Cuts a typed ticket into words, and says what kind of word each is."""

import re
from dataclasses import dataclass

from floorapp.market.exchanges import OPTIONS_EXCHANGES
from floorapp.rules.request import Role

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
        "exchange": (*OPTIONS_EXCHANGES, "BATS"),
        "right": ("C", "P", "CALL", "PUT", "CALLS", "PUTS"),
        "sell": ("SOLD", "SELL", "SELLS", "SLD"),
        "buy": ("BOUGHT", "BUY", "BUYS", "BOT", "PAID", "PAYS"),
        "at": ("AT", "PRICE", "PX"),
        "size": ("SIZE", "QTY"),
        "lots": ("LOT", "LOTS", "CONTRACT", "CONTRACTS"),
        "buyer": ("TO", "BUYER"),
        "seller": ("FROM", "SELLER"),
        "day": ("TODAY", "YESTERDAY"),
        "expiry": ("EXP", "EXPIRY", "EXPIRING"),
        "filler": ("A", "AN", "THE", "OF", "I", "WE", "OUR"),
        **{name: (name.upper(),) for name in ("for", "on", "strike", "cents", "x")},
    }.items()
    for word in words
}

_MONTH = "|".join(MONTH_NUMBERS)
_NUMBER = r"(?:(?:[1-9]\d{0,2}(?:,\d{3}){1,2}|\d{1,9})(?:\.\d{0,9})?|\.\d{1,9})"
_END = r"(?![\w/:'\-+%]|\.\w)"
_NO_DIGIT = r"(?![\d/:]|[.\-]\d)"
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
    "gap": r'[\s,;|()"]+|[.:!?](?!\w)|-(?=LOT|\s)',
    "other": r"[^\s,;|]+",
}
_WORD = re.compile("|".join(f"(?P<{kind}>{text})" for kind, text in _PATTERNS.items()), re.I | re.ASCII)


@dataclass(slots=True, eq=False)
class Word:
    kind: str
    typed: str
    used: bool = False

    @property
    def text(self) -> str:
        return self.typed.upper()

    @property
    def whole(self) -> int | None:
        """The value of a number that has no point and no dollar sign."""
        digits = self.typed.replace(",", "")
        return int(digits) if self.kind == "number" and digits.isdigit() else None


def words_of(line: str) -> list[Word]:
    words = []
    for match in _WORD.finditer(line):
        kind = str(match.lastgroup)
        if kind == "word":
            kind = _VOCABULARY.get(match[0].upper(), kind)
        if kind != "gap":
            words.append(Word(kind, match[0]))
    return words
