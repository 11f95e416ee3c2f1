"""A trading dispute: what is complained of, and what the members and the official have said of it."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, TypeAlias

from floorapp.market.prices import Price, show
from floorapp.market.series import Series
from floorapp.market.times import Instant, day_of
from floorapp.rules.figures import Figures
from floorapp.rules.request import Party, PartyName, Trade

RULEBOOK = "phlx-124"
OBVIOUS_ERRORS = "phlx-2004"  # the rulebook that takes an Obvious Error

Vote: TypeAlias = Literal["settled", "unsettled", "impracticable"]
Action: TypeAlias = Literal["execute", "adjust", "stands", "nullify"]


@dataclass(frozen=True, slots=True)
class Dispute:
    """With no `price` nothing traded, and the buyer and seller are those who would have."""

    instrument: Series | str  # an option series, or a stock's symbol
    time: Instant  # of the trade, or of the order or quote complained of
    buyer: Party
    seller: Party
    complainant: PartyName
    complaint: str
    size: int | None = None
    price: Price | None = None

    @property
    def floor(self) -> Literal["options", "equities"]:
        return "options" if isinstance(self.instrument, Series) else "equities"

    @property
    def traded(self) -> bool:
        return self.price is not None

    @property
    def day(self) -> date:
        return day_of(self.time)

    @property
    def label(self) -> str:
        return self.instrument.label if isinstance(self.instrument, Series) else self.instrument

    @property
    def subject(self) -> str:
        if self.price is None:
            return f"The complaint in {self.label}"
        return f"The trade of {self.size:,} {self.label} at {show(self.price)}"

    @property
    def option_trades(self) -> tuple[Trade, ...]:
        """The trade as Rule 1092 would see it, with the complainant as the party in error."""
        if not isinstance(self.instrument, Series) or self.price is None or self.size is None:
            return ()
        error: Literal["buy", "sell"] = "buy" if self.complainant == "buyer" else "sell"
        return (Trade(self.instrument, self.time, self.price, self.size, error, self.buyer, self.seller),)

    def party(self, name: PartyName) -> Party:
        return self.buyer if name == "buyer" else self.seller


@dataclass(frozen=True, slots=True)
class Hearing:
    """What only those on the floor can say. Each field is a key of the case file's `[dispute]` table."""

    agreement: Literal["reached", "failed"] | None = None
    agreed_terms: str | None = None
    vote: Vote | None = None
    voted_terms: str | None = None
    why_no_vote: str | None = None
    ruling: Action | None = None
    ruled_price: Price | None = None
    ruled_size: int | None = None
    ruled_buyer: str | None = None
    ruled_seller: str | None = None
    rule_broken: str | None = None
    reason: str | None = None


@dataclass(frozen=True, slots=True)
class Shortfall:
    """Where a replay shows that what happened departs from a rule."""

    kind: str  # a kind of difference, or "too wide"
    event: int
    reported: int | None
    order: str
    sentence: str
    cite: str
    because: str
    rule: str  # the number alone
    size: int | None = None
    price: Price | None = None  # what the rule required, where it required a fill

    @property
    def identity(self) -> tuple[str, int, int | None, str]:
        """What stays the same when a later release words it better."""
        return self.kind, self.event, self.reported, self.order


def listed_rules(figures: Figures, floor: str) -> dict[str, str]:
    """The rules whose breach lets that floor's officials nullify, each with its subject."""
    prefix = f"{floor}."
    return {key.removeprefix(prefix): name for key, name in figures.words.items() if key.startswith(prefix)}
