"""What a rulebook says of one trade."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import ClassVar, Literal, TypeAlias

from floorapp.market.prices import MULTIPLIER, ZERO, Price
from floorapp.market.times import Instant
from floorapp.rules.request import ComplexOrder, Trade
from floorapp.rules.trace import Reading, Step

Need: TypeAlias = Literal["theoretical_price", "leading_exchange", "adjusted_price", "error_rested", "limit"]

NEEDS: dict[Need, str] = {
    "theoretical_price": "the Theoretical Price",
    "leading_exchange": "the leading exchange",
    "adjusted_price": "the adjusted price",
    "error_rested": "which price came first",
    "limit": "a party's limit",
}
PRICES: dict[Need, str] = {"theoretical_price": "Theoretical Price", "adjusted_price": "adjusted price"}


@dataclass(frozen=True, slots=True)
class Adjust:
    name: ClassVar[str] = "adjust"
    price: Price
    contracts: int


@dataclass(frozen=True, slots=True)
class Bust:
    name: ClassVar[str] = "bust"
    contracts: int


@dataclass(frozen=True, slots=True)
class Stands:
    name: ClassVar[str] = "stands"


@dataclass(frozen=True, slots=True)
class Undecided:
    name: ClassVar[str] = "undecided"
    needs: Need


Outcome: TypeAlias = Adjust | Bust | Stands | Undecided


def why_final(market_event: bool, unasked: bool, outcome: Outcome) -> str:
    if market_event:
        return "A ruling in a Significant Market Event is final."
    return "An official's choice not to act is final." if unasked and outcome == Stands() else ""


@dataclass(frozen=True, slots=True)
class Deadlines:
    request: Instant | None = None
    agreement: Instant | None = None
    remedy: Instant | None = None
    review: Instant | None = None
    panel: date | None = None


@dataclass(frozen=True, slots=True)
class OrderRuling:
    """A complex order as a whole. Its prices are for one unit, from its own side: a credit is negative."""

    number: int  # in the request, from 1
    order: ComplexOrder
    units: int
    ratios: tuple[int, ...]
    net_price: Price
    adjusted_net_price: Price | None
    spread_bid: Price | None  # the National Spread Market, of the option legs alone
    spread_offer: Price | None
    bust_stock: bool  # the stock's market must be asked to bust its leg


@dataclass(frozen=True, slots=True)
class Determination:
    trade: Trade
    outcome: Outcome
    grounds: tuple[str, ...]
    timely: bool
    theoretical_price: Price | None
    minimum_amount: Price | None
    officials: int | None  # signatures needed, where that can be known yet
    deadlines: Deadlines
    steps: tuple[Step, ...]
    warnings: tuple[str, ...]
    awaits_agreement: bool = False  # the parties get their window before this remedy may be signed
    market_event: bool = False  # it is part of a Significant Market Event
    leader: str | None = None  # the leading exchange
    with_surveillance: bool = False  # Surveillance joins in setting a price, and the record names who
    reason: str = ""  # why the rule requires this outcome, as a sentence
    multiplier: int = MULTIPLIER
    order: OrderRuling | None = None  # of which the trade is a leg
    found_no_error: bool = False  # the request was heard, and the price was tested and is no error
    unasked: bool = False  # an official acted unasked, under a rule by which a choice not to act is final
    review_due: Instant | None = None  # the last moment to ask for review, if the ruling allows one

    def step(self, key: str) -> Step | None:
        return next((step for step in self.steps if step.key == key), None)

    @property
    def final(self) -> bool:
        return bool(self.no_review(self.outcome))

    def no_review(self, outcome: Outcome) -> str:
        """Why no review of this outcome lies, or nothing."""
        return why_final(self.market_event, self.unasked, outcome)

    @property
    def dollars(self) -> Decimal:
        return self.dollars_for(self.outcome)

    def dollars_for(self, outcome: Outcome) -> Decimal:
        """The premium that an outcome moves between the parties."""
        if isinstance(outcome, Adjust):
            return abs(outcome.price - self.trade.price) * outcome.contracts * self.multiplier
        return self.trade.price * outcome.contracts * self.multiplier if isinstance(outcome, Bust) else ZERO

    @property
    def distance(self) -> Price | None:
        return None if self.theoretical_price is None else self.trade.beyond(self.theoretical_price)

    @property
    def threshold(self) -> Price | None:
        """The price at which an error begins."""
        if self.theoretical_price is None or self.minimum_amount is None:
            return None
        return self.theoretical_price + self.minimum_amount * (1 if self.trade.error == "buy" else -1)

    @property
    def adjusted_price(self) -> Price | None:
        return self.outcome.price if isinstance(self.outcome, Adjust) else None

    @property
    def contracts(self) -> int:
        return self.outcome.contracts if isinstance(self.outcome, Adjust | Bust) else 0

    @property
    def readings(self) -> tuple[Reading, ...]:
        return tuple(dict.fromkeys(reading for step in self.steps for reading in step.readings))

    @property
    def unchecked(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(figure for step in self.steps for figure in step.unchecked))
