"""The reader of each field of one table, but for its subject."""

import re
from collections.abc import Callable
from functools import partial

from floorapp.errors import BadInput
from floorapp.feeds.tabular.grid import JOINER, heading_key
from floorapp.feeds.values import cells
from floorapp.feeds.values.columns import BLANK, Column
from floorapp.feeds.values.conventions import Conventions
from floorapp.feeds.values.time_cells import read_date
from floorapp.feeds.values.time_column import TimeColumn
from floorapp.feeds.vendors import databento
from floorapp.feeds.vendors.cboe import GROUP
from floorapp.feeds.vendors.format import Format
from floorapp.feeds.vendors.venues import exchange_named
from floorapp.market.prices import to_billionths

_NEGATIVE = re.compile(r"[-−]\s*(.+)|\((.+)\)")
_ROLES = {
    **dict.fromkeys(("customer", "cust", "c", "prioritycustomer", "publiccustomer"), "customer"),
    **dict.fromkeys(("marketmaker", "mm", "m"), "market-maker"),
    **dict.fromkeys(("brokerdealer", "bd", "b", "firm", "f"), "broker-dealer"),
    **dict.fromkeys(("professional", "professionalcustomer", "pro"), "professional"),
    "specialist": "specialist",
    "rot": "rot",
}


def _or_blank(read: Callable[[str], int]) -> Callable[[str], int]:
    return lambda text: BLANK if not text or cells.NO_VALUE.fullmatch(text) else read(text)


def _unsigned(text: str) -> str:
    """A broker writes the size of a sale below zero."""
    match = _NEGATIVE.fullmatch(text)
    return text if not match or text.startswith("--") else match[1] or match[2]


class Fields:
    def __init__(self, known: Format, conventions: Conventions) -> None:
        self._format = known
        self._conventions = conventions
        self._prices: dict[str, int] = {}
        size = partial(cells.read_size, conventions=conventions)
        contracts, shares = _or_blank(size), _or_blank(partial(size, fractions=True))
        unsigned = _unsigned if known.loose else str
        self.time = TimeColumn(conventions)
        self.date = Column("date", lambda text: read_date(text, conventions).isoformat(), "")
        self.option_exchange = Column("exchange", partial(self._exchange, option=True), "")
        self.stock_exchange = Column("exchange", partial(self._exchange, option=False), "")
        self.price = Column("price", _or_blank(self._price), BLANK)
        self.bid = Column("bid", _or_blank(self._price), BLANK)
        self.ask = Column("ask", _or_blank(self._price), BLANK)
        self.bid_size = Column("bid size", shares, BLANK)
        self.ask_size = Column("ask size", shares, BLANK)
        self.contracts = Column("size", lambda text: contracts(unsigned(text)), BLANK)
        self.shares = Column("size", lambda text: shares(unsigned(text)), BLANK)
        self.negative = Column("size", lambda text: int(unsigned(text) != text), 0)
        self.volume = Column("volume", size, BLANK)
        self.sequence = Column("sequence number", self._sequence, 0)
        self.groups = Column("exchanges' quotes", self._groups, "")
        self.firm = Column("firm", lambda text: " ".join(text.split()), "")
        self.role = Column("role", lambda text: _ROLES.get(heading_key(text), ""), "")

    def _price(self, text: str) -> int:
        if self._format.billionths:
            if databento.NO_PRICE.fullmatch(text):
                return BLANK
            if re.fullmatch(r"[0-9]{1,18}", text) and int(text) >= databento.LEAST_IN_BILLIONTHS:
                return int(text)
        scale = self._conventions.layout.price_scale or 1
        return to_billionths(cells.read_price(text, self._conventions, scale))

    def _sequence(self, text: str) -> int:
        return cells.read_size(text, self._conventions) if text else 0

    def _exchange(self, text: str, *, option: bool) -> str:
        if len(text) > 40 or not text.replace("\xa0", " ").isprintable():
            raise BadInput(f"{cells.quoted(text)} is not an exchange's code")
        return (
            ""
            if cells.NO_VALUE.fullmatch(text)
            else exchange_named(text, self._format.exchanges, option=option)
        )

    def _groups(self, text: str) -> str:
        count, *rest = text.rstrip(JOINER).split(JOINER)
        if not rest:  # today's layout keeps the count and drops the groups
            return ""
        if not re.fullmatch(r"\d{1,2}(?:[.,]0+)?", count) or len(rest) != GROUP * int(count[:2].strip(".,")):
            raise BadInput(f"are {len(rest)} cells, not {GROUP} for each of {cells.quoted(count)} exchanges")
        for price in {*rest[2::GROUP], *rest[4::GROUP]} - self._prices.keys():
            self._prices[price] = max(0, _or_blank(self._price)(price))
        return "".join(
            f";{self._exchange(code, option=True)} {self._prices[bid]} {self._prices[ask]}"
            for code, bid, ask in zip(rest[::GROUP], rest[2::GROUP], rest[4::GROUP], strict=True)
        )
