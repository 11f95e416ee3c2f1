"""The clauses that a caller adds to a trade: the market, a limit, a stock leg, a net price.

Each is read and then blanked out, so that the rest of the line keeps its places.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from floorapp.inputs.ticket.words import BUYS, EXCHANGES, SELLS, Span
from floorapp.market.prices import ZERO, Price, parse_price, show

NO_OFFER = "none"

_COINS = {"PENNY": "0.01", "NICKEL": "0.05", "DIME": "0.10", "QUARTER": "0.25", "BUCK": "1", "DOLLAR": "1"}
_COIN = rf"an?\s(?:{'|'.join(_COINS)})\b(?!\s(?:and\sa\b|\d{{1,2}}\b(?![:/])))"  # but not "a buck 60"
_START, _END = r"(?<![\w.,/:$'])", r"(?![\w/:%]|[.,]\d)"
_FIGURE = r"(?:\d{1,4}\s?cents|\$?(?:\d{1,5}(?:\.\d{1,4})?|\.\d{1,4}))"
_ONE = rf"(?:{_COIN}|{_FIGURE})"
PRICE = rf"{_START}{_ONE}{_END}"
AT = r"(?:at\s+|@\s*)"

_WAS = r"(?:\s+(?:was|were|is|are|at\sthe\stime|just\sbefore|then|showed|showing|of)\b)*"
_CUE = rf"\b(?:(?:the|their|its)\s+)?(?:markets?|mkt|nbbo|quotes?|quoted)\b{_WAS}:?\s*(?:at\s+)?"
_VENUE = "|".join(EXCHANGES)
_LEAD = rf"(?:\b(?P<venue>{_VENUE})(?:'s)?(?:\s+(?=market|mkt|quote)|\s+(?:was|is|showed|showing)\s+))?"
_TAIL = rf"(?:\s+on\s+(?:the\s+)?(?P<on>{_VENUE})\b)?"
_BID, _OFFER = rf"(?P<bid>{_START}{_ONE})", rf"(?P<offer>{_ONE}){_END}"
_AND = r"[\s,/]+(?:and\s+)?"
_OFFERED = rf"(?:(?:the\s+)?(?:offered|offer|ask){_WAS}\s+)?{AT}?{_OFFER}(?:\s+(?:offered|offer|ask)\b)?"
_OFFER_SAID = rf"(?:(?:the\s+)?(?:offer|ask){_WAS}\s+{AT}?|offered\s+{AT})"
_BY = r"(?:\s?[-/x]\s?|\s(?:by|to|at)\s|\s?@\s?)"
_TWO_PLACES = r"\d{0,5}\.\d\d"
_QUOTES = (
    rf"(?:{_CUE})?\b(?:no|zero)[\s-]bid{_AND}{_OFFERED}",
    rf"(?:{_CUE})?\b(?:the\s+)?bid{_WAS}\s+{_BID}{_AND}(?:{_OFFER_SAID}{_OFFER}|no\soffer\b)",
    rf"(?:{_CUE})?{_BID}\s+bid{_AND}(?:no\soffer\b|{_OFFERED})",
    rf"{_CUE}{_BID}{_BY}{_OFFER}",
    rf"(?:\band\s+)?{_START}(?P<bid>{_TWO_PLACES})(?:\s?-\s?|\s(?:x|by)\s)(?P<offer>{_TWO_PLACES}){_END}",
)
_MARKETS = [f"{_LEAD}{quote}{_TAIL}" for quote in _QUOTES]
_ONE_SIDE = rf"(?:{_CUE})?(?:\b(?:bid|offer|offered|ask){_WAS}\s+{AT}?{PRICE}|{PRICE}\s+(?:bid|offered)\b)"
_WHOSE = r"\b(?:(?:with|on)\s+)?(?:(?:an?|the|our|their)\s+)?(?:(?P<whose>buyer|seller)'s\s+|customer's\s+)?"
_SIGN = r"(?:\s+(?P<sign>debit|credit)\b)?"
_LIMITS = (
    rf"{_WHOSE}(?:net\s+)?limit{_WAS}\s+(?:an?\s+(?=\S*\d))?(?P<price>{PRICE}|market\b){_SIGN}",
    rf"{_WHOSE}(?P<price>{PRICE}){_SIGN}\s+(?:net\s+)?limit\b",
    rf"{_WHOSE}(?:market\sorder|(?:order\swas\s)?at\sthe\smarket)\b",
)
_NETS = (
    rf"(?:\bfor\s+|{AT})?(?:an?\s+)?(?P<price>{PRICE})(?:\s+net\b|(?=\s+(?:debit|credit)\b)){_SIGN}",
    rf"(?:\bfor\s+|{AT})?(?:an?\s+)?\bnet{_SIGN}(?:\s+price)?{_WAS}\s+(?P<price>{PRICE})",
    rf"(?:\bfor\s+|{AT})even(?:\smoney)?\b",
)
_SHARES = r"(?P<shares>[1-9]\d{0,2}(?:,\d{3}){1,2}|[1-9]\d{0,8})\s+(?:shares|shs)\b(?:\sof\s(?:the\s)?stock)?"
_STOCK = (
    rf"\b(?:(?:and|with|against|vs\.?|versus|tied\sto)\s+)?(?:(?P<verb>{'|'.join(BUYS + SELLS)})\s+)?"
    rf"(?:{_START}{_SHARES}|(?:the\s+)?stock\b){_WAS}\s+{AT}?(?P<price>{PRICE})"
)
_AGAINST = r"\b(?:against|vs\.?|versus|into)\s+(?:(?:the|an?|another)\s+)?"
_FLAGS = (
    (rf"{_AGAINST}(?:single\s)?(?:legs|singles|leg\smarkets)\b|\blegged(?:\sin)?\b", "against", "legs"),
    (rf"{_AGAINST}(?:complex(?:\sorder)?|spread(?:\sorder)?)\b", "against", "complex"),
    (r"\bminis?\b", "multiplier", "10"),
    (r"\b(?:in\s+)?(?:open\soutcry|the\s(?:crowd|pit))\b", "outcry", "yes"),
    (r"\b(?:on|in|at)\sthe\sopen(?:ing)?\b", "opening", "yes"),
    (r"\brouted(?:\sin)?\b", "routed", "yes"),
    (r"\bcatastrophic(?:\s(?:error|claim))?\b", "claim", "catastrophic"),
)
_MULTIPLIER = rf"\b(?:(?:with\s+)?an?\s+)?mult(?:iplier)?{_WAS}\s+(?P<count>[1-9]\d{{0,5}}){_END}"


@dataclass(frozen=True, slots=True)
class Market:
    """A market as it was spoken. "No bid" is a zero bid, and `None` is "no offer"."""

    bid: Price
    offer: Price | None
    exchange: str = ""  # none: the NBBO

    def fields(self, prefix: str = "") -> dict[str, str]:
        offer = NO_OFFER if self.offer is None else show(self.offer)
        venue = {"quoted_on": self.exchange} if self.exchange else {}
        return {f"{prefix}bid": show(self.bid), f"{prefix}offer": offer, **venue}


@dataclass(slots=True)
class Clauses:
    """`details` are by the keys of the intake's fields, and spelled as they would be typed there."""

    rest: str
    details: dict[str, str] = field(default_factory=dict)
    figures: list[Span] = field(default_factory=list)  # where each price was typed
    problems: list[str] = field(default_factory=list)

    def take(self, pattern: str, span: Span | None = None) -> Iterator[re.Match[str]]:
        start, end = span or (0, len(self.rest))
        for match in list(re.compile(pattern, re.I | re.ASCII).finditer(self.rest, start, end)):
            self.blank(match.span())
            yield match

    def blank(self, span: Span, word: str = "") -> None:
        start, end = span
        self.rest = self.rest[:start] + word.ljust(end - start) + self.rest[end:]

    def price(self, match: re.Match[str], group: str | int = "price") -> Price:
        text = match[group].upper()
        if text.endswith("CENTS"):
            return parse_price(text.removesuffix("CENTS")).scaleb(-2)
        if text.startswith("A"):
            return parse_price(_COINS[text.split()[1]])
        self.figures.append(match.span(group))
        return parse_price(text)

    def note(self, key: str, value: str) -> None:
        if self.details.setdefault(key, value) != value:
            name = key.replace(".", " ").replace("_", " ")
            self.problems.append(f"The line gives two answers for {name}: {self.details[key]} and {value}.")

    def read_flags(self) -> None:
        for pattern, key, value in _FLAGS:
            for _ in self.take(pattern):
                self.note(key, value)
        for match in self.take(_MULTIPLIER):
            self.note("multiplier", match["count"])

    def markets(self, span: Span | None = None) -> list[Market]:
        """In the order in which they were said. Half of a market is never taken for the whole."""
        found = {}
        for match in (match for pattern in _MARKETS for match in self.take(pattern, span)):
            bid = self.price(match, "bid") if match.groupdict().get("bid") else ZERO
            offer = self.price(match, "offer") if match["offer"] else None
            found[match.start()] = Market(bid, offer, (match["venue"] or match["on"] or "").upper())
        for match in self.take(rf"{_ONE_SIDE}|\bno\s(?:bid|offer)\b", span):
            self.problems.append(
                f'"{match[0].strip()}" is only one side of the market. Give both, as in "1.60 bid at 1.70",'
                ' "no bid at 0.05" or "1.60 bid, no offer".'
            )
        return [found[start] for start in sorted(found)]

    def limits(self) -> Iterator[tuple[str, Price | None, str]]:
        """Whose each is, if that was said; its price, or none for a market order; and `debit` or `credit`."""
        for match in (match for pattern in _LIMITS for match in self.take(pattern)):
            parts = {name: text.lower() for name, text in match.groupdict().items() if text}
            priced = parts.get("price", "market") != "market"
            yield parts.get("whose", ""), self.price(match) if priced else None, parts.get("sign", "")

    def net(self) -> tuple[Price, str] | None:
        """The net price without its sign, and `debit` or `credit` if that was said."""
        for pattern in _NETS:
            if match := next(self.take(pattern), None):
                parts = match.groupdict()
                return self.price(match) if parts else ZERO, (parts.get("sign") or "").lower()
        return None

    def read_stock(self) -> None:
        for match in self.take(_STOCK):
            self.note("stock.price", show(self.price(match)))
            if match["shares"]:
                self.note("stock.shares", match["shares"].replace(",", ""))
            if match["verb"]:
                self.note("stock.side", "buy" if match["verb"].upper() in BUYS else "sell")

    def spell_coins(self) -> None:
        """Leaves `a nickel` in the line as a figure, where it is the trade's own price."""
        for match in self.take(rf"\b{_COIN}"):
            self.blank(match.span(), f"${show(self.price(match, 0))}")
