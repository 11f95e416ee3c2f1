"""What an option is worth if it has the volatility that its neighbouring strikes imply.

The model is Black-Scholes, by QuantLib. Its floats only make a suggestion, which an official may take.
"""

import math
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from floorapp.market.prices import CENT, Price
from floorapp.market.series import Right


@dataclass(frozen=True, slots=True)
class Model:
    """European options of one type and expiry on a stock that pays nothing. Rates are yearly."""

    right: Right
    stock: Price
    years: float
    interest: float = 0.0

    def value(self, strike: Price, volatility: float) -> Price:
        """To the nearest cent."""
        import QuantLib

        deviation = volatility * math.sqrt(self.years)
        value = QuantLib.blackFormula(self._kind, float(strike), self._forward, deviation, self._discount)
        return Decimal(max(0.0, value)).quantize(CENT, ROUND_HALF_UP)

    def implied_volatility(self, strike: Price, price: Price) -> float | None:
        """`None` where no volatility gives that price, as for one at or under parity."""
        import QuantLib

        if price <= self.value(strike, 0):
            return None
        try:
            deviation: float = QuantLib.blackFormulaImpliedStdDev(
                self._kind, float(strike), self._forward, float(price), self._discount
            )
        except RuntimeError:
            return None
        return deviation / math.sqrt(self.years)

    @property
    def _kind(self) -> int:
        """QuantLib's `Option.Call` and `Option.Put`."""
        return 1 if self.right == "C" else -1

    @property
    def _discount(self) -> float:
        return math.exp(-self.interest * self.years)

    @property
    def _forward(self) -> float:
        return float(self.stock) / self._discount
