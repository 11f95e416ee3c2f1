"""Rule 229.07(c)(i): automatic price improvement."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Literal

from floorapp.market.prices import CENT, Price, show
from floorapp.market.times import Instant, eastern
from floorapp.replay import readings
from floorapp.replay.log import DayRange, Order, PaceSettings
from floorapp.replay.quoting import better
from floorapp.replay.result import Reason
from floorapp.rules.figures import Figures

CITE = "229.07(c)(i)"
BROKEN_OFF = (
    "The filing breaks off before exceptions (D) and (E) of Rule 229.07(c)(i), so they are not applied. "
    "They may allow an improvement that the last sale or its tick rules out here."
)


@dataclass(frozen=True, slots=True)
class Sale:
    """The primary market's last sale. The day's first has no tick."""

    price: Price
    tick: Literal["uptick", "downtick"] | None = None
    repeated: bool = False

    def followed_by(self, price: Price) -> "Sale":
        if price == self.price:
            return Sale(price, self.tick, repeated=True)
        return Sale(price, "uptick" if price > self.price else "downtick")


@dataclass(frozen=True, slots=True)
class Improvement:
    settings: PaceSettings
    figures: Figures
    sale: Sale | None
    day_range: DayRange | None
    now: Instant | None

    def price(self, order: Order, quoted: Price, width: Price | None) -> tuple[Price, Reason]:
        """The improved price, or else the quoted one, and why."""
        largest = max(self.settings.improvement_size or 0, self.figures["improvement.size"].count)
        begins = self.figures["improvement.begins"].clock
        least_width = self.figures[f"improvement.{self._plan}"].amount
        if order.size > largest:
            return quoted, Reason(CITE, f"It is not improved: it is for more than {largest:,} shares.")
        if self.now is not None and eastern(self.now).time() < begins:
            return quoted, Reason(CITE, f"It is not improved: improvement begins at {begins:%H:%M}.")
        if width is None or width < least_width:
            because = (
                f"It is not improved: that takes a two-sided PACE Quote {show(least_width)} wide or more."
            )
            return quoted, Reason(CITE, because)
        exact = self._amount(width)
        amount = exact.quantize(CENT, ROUND_HALF_UP)
        improved = quoted - amount if order.side == "buy" else quoted + amount
        if exception := self._last_sale(order, improved) or self._high_low(order, quoted, improved):
            return quoted, exception
        relied = (readings.HALF_CENT,) if amount - exact == CENT / 2 else ()
        return improved, Reason(CITE, f"It is improved by {show(amount)}, to {show(improved)}.", relied)

    @property
    def _plan(self) -> str:
        return self.settings.improvement if isinstance(self.settings.improvement, str) else "percentage"

    def _amount(self, width: Price) -> Price:
        least, percentage = self.figures["improvement.amount"].amount, self.settings.improvement
        return max(width * percentage / 100, least) if isinstance(percentage, Decimal) else least

    def _last_sale(self, order: Order, improved: Price) -> Reason | None:
        """(A) and (B)."""
        if self.sale is None:
            return None
        lead = f"It is not improved: {show(improved)} would be"
        if better(order.side, self.sale.price, improved):
            beyond = "below" if order.side == "buy" else "above"
            return Reason(f"{CITE}(A)", f"{lead} {beyond} the last sale, {show(self.sale.price)}.")
        barred, named = ("downtick", "a downtick") if order.side == "buy" else ("uptick", "an uptick")
        if improved == self.sale.price and self.sale.tick == barred:
            relied = (readings.ZERO_TICK,) if self.sale.repeated else ()
            return Reason(f"{CITE}(B)", f"{lead} the price of the last sale, which was {named}.", relied)
        return None

    def _high_low(self, order: Order, quoted: Price, improved: Price) -> Reason | None:
        """(C). Its other exception, the odd lot, never reaches automatic execution."""
        day = self.day_range
        if not order.high_low or day is None or (day.holds(quoted) and day.holds(improved)):
            return None
        outside = improved if day.holds(quoted) else quoted
        because = (
            f"It is not improved: it has high-low protection, and {show(outside)} "
            f"lies outside the day's range, {show(day.low)} to {show(day.high)}."
        )
        return Reason(f"{CITE}(C)", because)
