"""What a rulebook says of one trade."""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar, Literal, TypeAlias

from floorapp.market.prices import Price
from floorapp.market.times import Instant
from floorapp.rules.request import Trade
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


@dataclass(frozen=True, slots=True)
class Deadlines:
    request: Instant | None = None
    agreement: Instant | None = None
    remedy: Instant | None = None
    review: Instant | None = None
    panel: date | None = None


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

    def step(self, key: str) -> Step | None:
        return next((step for step in self.steps if step.key == key), None)

    @property
    def final(self) -> bool:
        """No review lies."""
        return self.market_event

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
