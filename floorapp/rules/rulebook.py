"""What a rulebook says of itself. Its title, home exchange, dates and revision are in its parameter file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from floorapp.market.prices import Price
from floorapp.rules.determination import Determination
from floorapp.rules.figures import Figures
from floorapp.rules.inquiry import Inquiry
from floorapp.rules.provisions.leader import Window
from floorapp.rules.provisions.price_test import Measure
from floorapp.rules.request import Claim, ComplexOrder, Role

Clock: TypeAlias = Literal["request", "agreement", "remedy", "review", "panel"]


@dataclass(frozen=True, slots=True)
class Rulebook:
    name: str  # also that of its parameter file
    decide: Callable[[Inquiry], Determination]
    measure: Callable[[Inquiry], Measure]  # the price test's two figures alone, for screening
    claims: Mapping[Claim, tuple[str, ...]]  # each, with the figures that no minimum amount is below
    clocks: Mapping[Clock, tuple[str, ...]]  # each, with the figures that set it
    grounds: tuple[str, ...] = ("price",)
    findings: tuple[str, ...] = ("theoretical_price",)  # the case-file keys that it has a use for
    signers: tuple[int, ...] = (1,)  # the numbers of signatures that a ruling can need
    # Whose quote gives the Theoretical Price. With none named, screening takes no shortcut.
    compares_with: Literal["nbbo", "leader", "midpoint"] | None = None
    buy_takes: Literal["bid", "offer"] = "offer"  # of that quote; a sell takes the other side
    adjusts: Literal["anyone", "non-customers", "market-makers", "within-limits"] = "anyone"
    market_makers: tuple[Role, ...] = (Role.MARKET_MAKER,)  # as the rule calls them
    waits_for_agreement: bool = False  # the parties get their window before a remedy is signed
    looks_back: str | None = None  # the figure for how long before a trade the price test reads quotes
    looks_at_stock: bool = False  # the price test reads the underlying's quote
    volume_window: Callable[[Inquiry], Window] | None = None  # where a leading exchange counts
    # The legs of a complex order together. Without it, each is judged alone.
    decide_order: Callable[[ComplexOrder, Sequence[Inquiry]], list[Determination]] | None = None

    @property
    def to_depart(self) -> int:
        return max(self.signers)

    def look_back(self, figures: Figures) -> int:
        return figures[self.looks_back].span if self.looks_back else 0

    def least_minimum(self, figures: Figures, claim: Claim = "obvious") -> Price:
        return min(figures[key].least for key in self.claims.get(claim, self.claims["obvious"]))
