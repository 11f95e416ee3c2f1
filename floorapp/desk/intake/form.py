"""The intake's fields, and the reading of what they hold."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from floorapp import toml_reading as read
from floorapp.errors import BadInput
from floorapp.market.prices import Price, parse_price, show
from floorapp.market.series import Series
from floorapp.market.source import FoundTrade
from floorapp.market.times import Instant, day_of, wall_time
from floorapp.rules.request import PARTIES, Limit, Role, Side

T = TypeVar("T")

LINE, MATCHES = "line", "matches"  # these stand for a field where the line must change, or a print be picked
YES = "yes"
SIDES: tuple[Side, Side] = ("buy", "sell")

_UNSAID = ("—", "")
_SIDES = (_UNSAID, ("bought", "buy"), ("sold", "sell"))


@dataclass(frozen=True, slots=True)
class Field:
    key: str
    label: str
    choices: Sequence[tuple[str, str]] = ()
    hint: str = ""
    is_check: bool = False


def _party(name: str) -> tuple[Field, ...]:
    whose, roles = f"{name.capitalize()}'s", [(role.label, role.value) for role in Role]
    return (
        Field(f"{name}.role", f"{whose} role", [_UNSAID, *roles]),
        Field(f"{name}.firm", f"{whose} firm"),
        Field(f"{name}.limit", f"{whose} limit", hint="price, or market"),
    )


_ERRORS = (_UNSAID, ("bought too high", "buy"), ("sold too low", "sell"))
_ASKERS = (
    ("the party in error", ""),
    *((name, name) for name in PARTIES),
    ("an official, unasked", "official"),
)
AGAINST = {"legs": "single legs", "complex": "another complex order", "ours": "the caller's own single legs"}

# Each row of the form, as it is laid out. The rulebook's choices are added when it is built.
ROWS = (
    (Field("error", "Error", _ERRORS), *_party("buyer"), *_party("seller")),
    (
        Field("bid", "Bid just prior", hint="0 for no bid"),
        Field("offer", "Offer just prior", hint="a price, or none"),
        Field("quoted_on", "Quoted on", hint="NBBO"),
        Field("supplied_by", "Market supplied by"),
    ),
    (
        Field("against", "The order met", [_UNSAID, *((words, key) for key, words in AGAINST.items())]),
        Field("stock.side", "Stock leg", _SIDES),
        Field("stock.shares", "Shares"),
        Field("stock.price", "Stock's price"),
        Field("multiplier", "Multiplier", hint="the class's own"),
        Field("primary", "Stock's primary market", hint="such as NYSE"),
    ),
    (
        Field("asker", "Asked by", _ASKERS),
        Field("asked_at", "Asked at (ET)"),
        Field("reason", "Reason for the correction"),
        Field("rulebook", "Rulebook"),
        Field("claim", "Claim", [("Obvious Error", "obvious"), ("Catastrophic Error", "catastrophic")]),
        Field("exchange", "Exchange"),
    ),
    (
        Field("order_received", "Sweep's order came (ET)", hint="if it swept"),
        Field("opened_at", "Series opened (ET)", hint="if just before"),
        Field("outcry", "Open outcry", is_check=True),
        Field("opening", "Part of an opening", is_check=True),
        Field("routed", "Routed from another exchange", is_check=True),
    ),
)
_BY_KEY = {one.key: one for row in ROWS for one in row}


def leg_fields(number: int) -> tuple[Field, ...]:
    key, name = f"leg{number}", f"Leg {number}"
    return (
        Field(f"{key}.side", f"{name}: side", _SIDES),
        Field(f"{key}.price", f"{name}: price", hint="price"),
        Field(f"{key}.bid", f"{name}: bid", hint="bid just prior"),
        Field(f"{key}.offer", f"{name}: offer", hint="offer just prior"),
        Field(f"{key}.claimed", f"{name}: claim", [("in error", YES), ("no claim", "no")]),
    )


def field_of(key: str) -> Field:
    if key in _BY_KEY:
        return _BY_KEY[key]
    return next(one for one in leg_fields(int(key.partition(".")[0].removeprefix("leg"))) if one.key == key)


@dataclass(frozen=True, slots=True)
class Typed:
    """All that the official has put in. What is typed into a field comes before the data and the line."""

    stamp: Instant
    line: str = ""
    by_hand: Mapping[str, str] = field(default_factory=dict)
    picked: tuple[FoundTrade, ...] = ()
    kept: frozenset[str] = frozenset()  # the texts of the doubts that were answered by keeping


@dataclass(frozen=True, slots=True)
class Lack:
    """Something that must be given or put right, and the field in which to do it."""

    key: str
    text: str


@dataclass(slots=True)
class Values:
    """What each field holds. Reading one notes what is wrong with it, and goes on."""

    texts: dict[str, str]
    lacks: list[Lack] = field(default_factory=list)

    def __getitem__(self, key: str) -> str:
        return self.texts.get(key, "").strip()

    def lack(self, key: str, text: str) -> None:
        self.lacks.append(Lack(key, text))

    def get(self, key: str, reader: Callable[[str], T]) -> T | None:
        try:
            return reader(self[key]) if self[key] else None
        except BadInput as error:
            self.lack(key, f"{field_of(key).label}: {str(error).rstrip('.')}.")
            return None

    def need(self, key: str, reader: Callable[[str], T], name: str) -> T | None:
        if not self[key]:
            choose = f"Choose {name}: type its first letter, then press Enter."
            self.lack(key, choose if field_of(key).choices else f"Give {name}.")
        return self.get(key, reader)


def count(text: str) -> int:
    digits = text.replace(",", "")
    return read.count(int(digits) if digits.isascii() and digits.isdigit() and len(digits) < 12 else text)


def net_limit(text: str, pays: bool) -> Limit:
    """A bare figure is a debit if that party paid, and otherwise a credit."""
    words = text.lower()
    if words == "market":
        return "market"
    credit = words.startswith("-") or words.endswith("credit") or not (pays or words.endswith("debit"))
    amount = parse_price(words.removeprefix("-").removesuffix("credit").removesuffix("debit"))
    return -amount if credit and amount else amount


def net_words(net: Price) -> str:
    return f"{show(abs(net))} {'debit' if net > 0 else 'credit'}" if net else "0.00"


def limit_text(limit: Limit | None, net: bool = False) -> str:
    return (net_words if net else show)(limit) if isinstance(limit, Decimal) else limit or ""


def time_text(time: Instant | None) -> str:
    return "" if time is None else f"{day_of(time)} {wall_time(time)}"


def line_of(series: Series, time: Instant, price: Price, size: int | None) -> str:
    return f"{size or ''} {series.occ} at {show(price)} {time_text(time)}".strip()


def given(texts: Mapping[str, object]) -> Iterator[tuple[str, str]]:
    """Those that hold something, as a field would hold it."""
    return ((key, YES if value is True else str(value)) for key, value in texts.items() if value)
