"""A generated case in the making, and the sums that put its prices at the rule's edges.

They are worked forward from the parameter files. The engine has no part in them, so it can check them.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import TypeVar

from floorapp.cases.parameters import load_figures
from floorapp.errors import BadInput
from floorapp.market.prices import Price
from floorapp.market.series import Right, Series
from floorapp.market.times import SECOND, Instant, at
from floorapp.rules.figures import Figures
from floorapp.rules.request import Party, PartyName, Request, Role, Side, Timeline, Trade
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.training.scenarios import wording
from floorapp.training.scenarios.markets import calendar_of
from floorapp.training.scenarios.scenario import LEVELS, Call, Planted, SyntheticMarket

T = TypeVar("T")

_FIRST_DAYS = {
    "phlx-2004": date(2004, 6, 1),
    "pcx-2003": date(2004, 3, 1),
    "pcx-2004": date(2005, 1, 3),
    "harmonized-2015": date(2018, 1, 2),
    "harmonized-2022": date(2024, 1, 2),
}
_ROOTS = ("ABC", "DEF", "GHJ", "JKL", "MNP", "QRS", "TUV", "XYZ")
_MINUTES_OF_TAPE = 3


class Dice:
    """Chance from SHA-256, which no release of Python or NumPy will change."""

    def __init__(self, seed: str) -> None:
        self._seed, self._thrown = seed, 0

    def between(self, low: int, high: int) -> int:
        self._thrown += 1
        digest = hashlib.sha256(f"{self._seed} {self._thrown}".encode()).digest()
        return low + int.from_bytes(digest[:8]) % (high - low + 1)

    def pick(self, things: Sequence[T]) -> T:
        return things[self.between(0, len(things) - 1)]


@dataclass
class Draft:
    rulebook: str
    level: int
    dice: Dice
    time: Instant
    day: date
    error: Side
    right: Right
    leader: str
    tape_seed: int
    holds: bool = True
    busts: bool = False
    erring: Role = Role.MARKET_MAKER
    contra: Role = Role.MARKET_MAKER
    unusual: bool = False
    best: tuple[Price, Price] = (Decimal(0), Decimal(0))  # the NBBO
    led: tuple[Price, Price] = (Decimal(0), Decimal(0))  # the leader's quote
    worth: Price | None = None
    stock: Price | None = None
    strike_step: Price = Decimal("2.5")
    trades: list[Trade] = field(default_factory=list)
    planted: list[Planted] = field(default_factory=list)
    calls: list[Call] = field(default_factory=list)

    @classmethod
    def begun(cls, rulebook: str, level: int, seed: int, name: str) -> "Draft":
        if rulebook not in RULEBOOKS or level not in LEVELS or seed < 0:
            raise BadInput("Choose a rulebook, a difficulty, and a seed of nought or more.")
        dice, first = Dice(name), _FIRST_DAYS[rulebook]
        day = calendar_of(first.year).next_trading_day(first + timedelta(days=dice.between(0, 170)))
        moment = at(day, time(9, 50)) + dice.between(0, 5 * 3600) * SECOND
        error: Side = dice.pick(("buy", "sell"))
        right: Right = dice.pick(("C", "P"))
        return cls(
            rulebook,
            level,
            dice,
            moment,
            day,
            error,
            right,
            dice.pick(("CBOE", "ISE")),
            dice.between(1, 10**9),
        )

    @property
    def figures(self) -> Figures:
        return load_figures(self.rulebook)

    @property
    def harmonized(self) -> bool:
        return self.rulebook.startswith("harmonized")

    @property
    def exchange(self) -> str:
        return "PCX" if self.rulebook.startswith("pcx") else "PHLX"

    @property
    def sign(self) -> int:
        return 1 if self.error == "buy" else -1

    def by_level(self, *ways: T) -> T:
        return ways[self.level - 1]

    def tick(self, price: Price) -> Price:
        under_three, from_three = ("0.01", "0.05") if self.harmonized else ("0.05", "0.10")
        return Decimal(under_three if price < 3 else from_three)

    def legal(self, price: Price, way: int) -> Price:
        """The nearest legal price at or above (1), or at or below (-1)."""
        tick = self.tick(price)
        return (price / tick).to_integral_value(ROUND_CEILING if way > 0 else ROUND_FLOOR) * tick

    def ticks_from(self, price: Price, count: int) -> Price:
        way = 1 if count > 0 else -1
        for _ in range(abs(count)):
            price = self.legal(price + way * Decimal("0.001"), way)
        return price

    @property
    def theoretical(self) -> Price:
        buy = self.error == "buy"
        if self.rulebook == "pcx-2003":
            return (self.best[0] + self.best[1]) / 2
        if self.rulebook == "phlx-2004":
            return self.led[not buy]
        return (self.best if self.harmonized else self.led)[buy]

    def minimum(self, claim: str = "obvious") -> Price:
        figures, market = self.figures, "unusual" if self.unusual else "regular"
        if self.harmonized:
            return figures[f"minimum.{claim}"].band(self.theoretical)
        if self.rulebook == "pcx-2004":
            return figures["minimum.table"].band(self.theoretical)
        if self.rulebook == "pcx-2003":
            return figures["widths.table"].band(self.best[0])
        if self.theoretical < figures["minimum.low_price"].amount:
            return figures[f"minimum.low.{market}"].amount
        spreads = figures[f"minimum.spreads.{market}"].amount * figures["minimum.allowed_spread"].band(
            self.led[0]
        )
        return max(spreads, figures["minimum.floor"].amount)

    def adjustment(self, size: int, claim: str = "obvious") -> Price:
        """How far the harmonized rule's adjusted price lies from the Theoretical Price."""
        if claim == "catastrophic":
            return self.minimum(claim)
        return self.figures["adjustment.step"].band(self.theoretical) * self.figures["adjustment.size"].band(
            size
        )

    def limit_allowing(self, name: PartyName, claim: str) -> Price:
        """A limit that allows the adjusted price: for a trap, by as little as it can."""
        trade = self.trades[0]
        adjusted = self.led[self.error != "buy"]
        if self.harmonized:
            adjusted = self.theoretical + self.sign * self.adjustment(trade.size, claim)
        way = 1 if name == "buyer" else -1
        loosest = max(way * adjusted, way * trade.price) * way
        return self.ticks_from(self.legal(loosest, way), way * self.by_level(2, 1, 0))

    def last_moment_to_ask(self, catastrophic: bool) -> Instant:
        figures, asker = self.figures, Party(self.erring)
        if catastrophic:
            return at(
                calendar_of(self.day.year).next_trading_day(self.day), figures["notice.catastrophic"].clock
            )
        if "notice.customer" in figures.by_key:
            return self.time + figures["notice.customer" if asker.is_customer else "notice.other"].span
        return self.time + figures["notice.market_maker" if asker.is_market_maker else "notice.other"].span

    def series(self, strike: Price, weeks: int) -> Series:
        """It expires on a third Friday, or until 2015 on the Saturday after, at least so many weeks away."""
        expiry = self.day + timedelta(weeks=weeks)
        while expiry.weekday() != 4 or not 15 <= expiry.day <= 21:
            expiry += timedelta(days=1)
        return Series(
            self.dice.pick(_ROOTS), expiry + timedelta(days=not self.harmonized), self.right, strike
        )

    def trade(self, series: Series, price: Price, size: int) -> Trade:
        roles = (self.erring, self.contra) if self.error == "buy" else (self.contra, self.erring)
        buyer, seller = Party(roles[0], "Firm A"), Party(roles[1], "Firm B")
        self.trades.append(Trade(series, self.time, price, size, self.error, buyer, seller))
        return self.trades[-1]

    def find(self, key: str, value: str) -> None:
        """A call gives the trainee this finding."""
        self.calls.append(wording.finding_call(self.trades[0], key, value, 10 * (len(self.calls) + 1)))

    def say(self, words: str) -> None:
        """A call that establishes nothing."""
        self.calls.append(Call("operations", words, 10 * (len(self.calls) + 1)))

    def market(self) -> SyntheticMarket:
        return SyntheticMarket(
            self.tape_seed,
            self.worth,
            self.stock,
            self.leader,
            self.strike_step,
            _MINUTES_OF_TAPE,
            tuple(self.planted),
        )

    def request_so_far(self) -> Request:
        return Request(self.rulebook, self.exchange, tuple(self.trades), Timeline(self.time), primary="NYSE")
