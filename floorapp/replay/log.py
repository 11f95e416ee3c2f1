"""What a replay is given: a system's settings, and its events in order."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeAlias

from floorapp.market.prices import Price
from floorapp.market.times import Instant

System: TypeAlias = Literal["pace", "autom", "pcx-widths", "occ-yield"]
Side: TypeAlias = Literal["buy", "sell"]
Phase: TypeAlias = Literal["closed", "rotation", "open"]
Source: TypeAlias = Literal["auto-quote", "sqf", "sqt", "manual"]

PHLX = "PHLX"
SPECIALIST = "specialist"


def opposite(side: Side) -> Side:
    return "sell" if side == "buy" else "buy"


@dataclass(frozen=True, slots=True)
class Order:
    """An incoming order, or one that is `resting` on the book already. With no limit it is a market order."""

    id: str
    side: Side
    size: int
    limit: Price | None = None
    all_or_none: bool = False
    lay_off: bool = False
    high_low: bool = False
    agency: bool = True
    automatic: bool = True
    kind: Literal["order", "resting"] = "order"


@dataclass(frozen=True, slots=True)
class Quotation:
    """Replaces the exchange's quote. A size of `None` was not given."""

    exchange: str
    bid: Price | None = None
    bid_size: int | None = None
    ask: Price | None = None
    ask_size: int | None = None
    source: Source = "auto-quote"
    outcry: bool = False
    automated: bool = True
    kind: Literal["quote"] = "quote"


@dataclass(frozen=True, slots=True)
class Cancel:
    id: str
    kind: Literal["cancel"] = "cancel"


@dataclass(frozen=True, slots=True)
class Executed:
    """What really happened. Only an execution `by_hand` moves the replay's book, which cannot foresee it."""

    order: str
    size: int
    price: Price
    against: str | None = None
    by_hand: bool = False
    kind: Literal["executed"] = "executed"


@dataclass(frozen=True, slots=True)
class State:
    phase: Phase
    kind: Literal["state"] = "state"


@dataclass(frozen=True, slots=True)
class DayRange:
    low: Price
    high: Price
    kind: Literal["range"] = "range"

    def holds(self, price: Price) -> bool:
        return self.low <= price <= self.high


@dataclass(frozen=True, slots=True)
class LastSale:
    price: Price
    kind: Literal["last_sale"] = "last_sale"


@dataclass(frozen=True, slots=True)
class Underlying:
    bid: Price
    ask: Price
    kind: Literal["underlying"] = "underlying"


@dataclass(frozen=True, slots=True)
class Sweep:
    """Book Sweep is started, or stopped, by hand."""

    on: bool = True
    kind: Literal["sweep"] = "sweep"


@dataclass(frozen=True, slots=True)
class Position:
    """A long position in a yield-based option."""

    id: str
    right: Literal["C", "P"]
    strike: Price
    contracts: int
    kind: Literal["position"] = "position"


@dataclass(frozen=True, slots=True)
class Multiplier:
    to: int
    kind: Literal["multiplier"] = "multiplier"


@dataclass(frozen=True, slots=True)
class Fixed:
    """An adjustment panel fixes a settlement value. `method` is one that the rule names, or its own words."""

    value: Price
    date: datetime.date
    method: str
    kind: Literal["fixed"] = "fixed"


Act: TypeAlias = (
    Order | Quotation | Cancel | Executed | State | DayRange | LastSale | Underlying | Sweep
    | Position | Multiplier | Fixed
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Event:
    """With no time, it happened at the time of the event before. `line` is its line in the log's source."""

    act: Act
    time: Instant | None = None
    line: int | None = None


@dataclass(frozen=True, slots=True)
class PaceSettings:
    """A size of `None` is the rule's own. A number for `improvement` is a percentage of the quote's width."""

    auto_size: int | None = None
    full_guarantee: bool = False
    locked_execution: bool = False
    matching_only: bool = False
    non_agency: bool = False
    improvement: Literal["penny-5", "penny-3"] | Decimal | None = None
    improvement_size: int | None = None
    system: Literal["pace"] = "pace"


@dataclass(frozen=True, slots=True)
class AutomSettings:
    streaming: bool = False
    disengagement_size: int | None = None
    wheel: tuple[str, ...] = ()
    wheel_lot: int | None = None
    book_match: bool = False
    streaming_allocation: Literal["specialist", "wheel"] = "specialist"
    system: Literal["autom"] = "autom"


@dataclass(frozen=True, slots=True)
class WidthSettings:
    """`widths` is one amount for every bid, or one for each band of the rule's table."""

    widths: tuple[Price, ...] = ()
    pcx_plus: bool = False
    double_width: bool = False
    system: Literal["pcx-widths"] = "pcx-widths"


@dataclass(frozen=True, slots=True)
class YieldSettings:
    """`ordinary_threshold` is in dollars a contract."""

    expiry: datetime.date | None = None
    multiplier: int = 100
    ordinary_threshold: Decimal | None = None
    system: Literal["occ-yield"] = "occ-yield"

    def is_after_expiry(self, day: datetime.date) -> bool:
        return self.expiry is not None and day > self.expiry


Settings: TypeAlias = PaceSettings | AutomSettings | WidthSettings | YieldSettings

USUAL_SETTINGS: dict[System, Settings] = {
    "pace": PaceSettings(),
    "autom": AutomSettings(),
    "pcx-widths": WidthSettings(),
    "occ-yield": YieldSettings(),
}


@dataclass(frozen=True, slots=True)
class OrderLog:
    settings: Settings
    events: tuple[Event, ...]
    source: str = ""  # the name of the file that the events came from
    all_executions: bool = False  # the log holds every execution, so one with none says that nothing traded
    late_after: int | None = None  # seconds, after which an automatic execution counts as delayed
    remarks: tuple[str, ...] = ()  # what was passed over in reading it

    @property
    def system(self) -> System:
        """Also the name of its parameter file."""
        return self.settings.system
