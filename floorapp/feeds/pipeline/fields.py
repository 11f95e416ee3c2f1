"""The reader of each field of one table."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from floorapp.errors import BadInput
from floorapp.feeds.layout import Ambiguous
from floorapp.feeds.tabular.grid import JOINER, heading_key
from floorapp.feeds.values import cells
from floorapp.feeds.values.columns import BLANK, Column
from floorapp.feeds.values.conventions import Conventions
from floorapp.feeds.values.time_cells import read_date
from floorapp.feeds.values.time_column import TimeColumn
from floorapp.feeds.vendors.format import Format
from floorapp.feeds.vendors.venues import exchange_named
from floorapp.market.prices import to_billionths
from floorapp.market.series import make_series

_NO_PRICE = re.compile(r"9223372036854775807|9[.,]2233\d*E\+?18", re.IGNORECASE)  # Databento's
_LEAST_IN_BILLIONTHS = 100_000  # a hundredth of a cent; a smaller whole number is dollars
_GROUP = 5  # Cboe's exchange, bid size, bid, offer size and offer
_ROLES = {
    **dict.fromkeys(("customer", "cust", "c", "prioritycustomer", "publiccustomer"), "customer"),
    **dict.fromkeys(("marketmaker", "mm", "m"), "market-maker"),
    **dict.fromkeys(("brokerdealer", "bd", "b", "firm", "f"), "broker-dealer"),
    **dict.fromkeys(("professional", "professionalcustomer", "pro"), "professional"),
    "specialist": "specialist",
    "rot": "rot",
}


def _or_blank(read: Callable[[str], int]) -> Callable[[str], int]:
    return lambda text: read(text) if text else BLANK


@contextmanager
def _about(part: str) -> Iterator[None]:
    try:
        yield
    except Ambiguous:
        raise
    except BadInput as error:
        raise BadInput(f"is unreadable, since its {part} {error}") from error


class Fields:
    def __init__(self, known: Format, conventions: Conventions) -> None:
        self._format = known
        self._conventions = conventions
        self._prices: dict[str, int] = {}
        size = partial(cells.read_size, conventions=conventions)
        shares = _or_blank(partial(size, fractions=True))
        self.time = TimeColumn(conventions)
        self.date = Column("date", lambda text: read_date(text, conventions).isoformat(), "")
        self.series = Column("series", cells.read_series, "")
        self.series_in_parts = Column("series", self._series_in_parts, "")
        self.symbol = Column("symbol", lambda text: cells.read_symbol(text.replace(JOINER, "")), "")
        self.stock = Column("symbol", lambda text: cells.read_stock(text.replace(JOINER, "")), "")
        self.option_class = Column("class", self._option_class, "")
        self.option_exchange = Column("exchange", partial(self._exchange, option=True), "")
        self.stock_exchange = Column("exchange", partial(self._exchange, option=False), "")
        self.price = Column("price", self._price, BLANK)
        self.bid = Column("bid", self._price, BLANK)
        self.ask = Column("ask", self._price, BLANK)
        self.bid_size = Column("bid size", shares, BLANK)
        self.ask_size = Column("ask size", shares, BLANK)
        self.contracts = Column("size", _or_blank(size), BLANK)
        self.shares = Column("size", shares, BLANK)
        self.volume = Column("volume", size, BLANK)
        self.status = Column("status", known.status, 0)
        self.condition = Column("condition", known.condition or known.status, 0)
        self.is_trade = Column("action", lambda text: int(text.upper() in ("T", "TRADE")), 0)
        self.groups = Column("exchanges' quotes", self._groups, "")
        self.firm = Column("firm", lambda text: " ".join(text.split()), "")
        self.role = Column("role", lambda text: _ROLES.get(heading_key(text), ""), "")

    def _price(self, text: str) -> int:
        if not text or (self._format.billionths and _NO_PRICE.fullmatch(text)):
            return BLANK
        if (
            self._format.billionths
            and re.fullmatch(r"[0-9]{1,18}", text)
            and int(text) >= _LEAST_IN_BILLIONTHS
        ):
            return int(text)
        return to_billionths(cells.read_price(text, self._conventions))

    def _exchange(self, text: str, *, option: bool) -> str:
        if len(text) > 40 or not text.replace("\xa0", " ").isprintable():
            raise BadInput(f"{cells.quoted(text)} is not an exchange's code")
        return exchange_named(text, self._format.exchanges, option=option)

    def _option_class(self, text: str) -> str:
        """OCC lists an adjusted root apart from its class. A FLEX root stays apart, as it has no quotes."""
        symbol = cells.read_stock(text)
        return symbol.rstrip("0123456789") if self._format.both_sides else symbol

    def _series_in_parts(self, text: str) -> str:
        root, expiry, right, strike = text.split(JOINER, 3)
        if not (expiry or strike):
            return cells.read_symbol(root)
        if re.search(r"\d{6}[CP]\d{8}", root.upper()):
            return cells.read_series(root)
        with _about("expiry"):
            day = read_date(f"20{expiry}" if re.fullmatch(r"\d{6}", expiry) else expiry, self._conventions)
        with _about("strike"):
            price = cells.read_price(strike, self._conventions)
        return make_series(root[:60], day, right[:60], price).occ

    def _groups(self, text: str) -> str:
        count, *rest = text.rstrip(JOINER).split(JOINER)
        if not rest:  # today's layout keeps the count and drops the groups
            return ""
        if not re.fullmatch(r"\d{1,2}(?:[.,]0+)?", count) or len(rest) != _GROUP * int(count[:2].strip(".,")):
            raise BadInput(f"are {len(rest)} cells, not {_GROUP} for each of {cells.quoted(count)} exchanges")
        for price in {*rest[2::_GROUP], *rest[4::_GROUP]} - self._prices.keys():
            self._prices[price] = max(0, self._price(price))
        return "".join(
            f";{self._exchange(code, option=True)} {self._prices[bid]} {self._prices[ask]}"
            for code, bid, ask in zip(rest[::_GROUP], rest[2::_GROUP], rest[4::_GROUP], strict=True)
        )
