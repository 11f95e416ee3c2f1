"""A generated case in the making, and the sums that put its prices at the rule's edges.

They are worked forward from the parameter files. The engine has no part in them, so it can check them.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import TypeVar

from floorapp.cases.parameters import load_figures
from floorapp.inputs.ticket.times import monthly_expiry
from floorapp.market.prices import CENT, Price
from floorapp.market.series import Right, Series
from floorapp.market.times import SECOND, Instant, at, day_of
from floorapp.rules.figures import Figures
from floorapp.rules.request import (
    Claim,
    ComplexOrder,
    EventCounts,
    Findings,
    Party,
    PartyName,
    Request,
    Role,
    Side,
    Timeline,
    Trade,
)
from floorapp.rules.rulebook import Rulebook
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.synthetic.scene import increments_on
from floorapp.training.scenarios import wording
from floorapp.training.scenarios.fresh import ROOTS
from floorapp.training.scenarios.markets import calendar_of
from floorapp.training.scenarios.scenario import Call, Planted, SyntheticMarket

T = TypeVar("T")

_MINUTES_OF_TAPE = 3
_ANY_DAY = date(2024, 1, 2)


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
    rule: Rulebook
    level: int
    dice: Dice
    time: Instant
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
    elsewhere: EventCounts | None = None  # the other exchanges' share of a mass event
    trades: list[Trade] = field(default_factory=list)
    orders: list[ComplexOrder] = field(default_factory=list)
    planted: list[Planted] = field(default_factory=list)
    calls: list[Call] = field(default_factory=list)

    @classmethod
    def begun(cls, rulebook: str, level: int, dice: Dice) -> "Draft":
        figures = load_figures(rulebook)
        first = figures.last_day - timedelta(days=200) if figures.last_day else figures.first_day or _ANY_DAY
        eve = first + timedelta(days=dice.between(0, 170))
        day = calendar_of(eve.year).next_trading_day(eve)
        moment = at(day, time(9, 50)) + dice.between(0, 5 * 3600) * SECOND
        error: Side = dice.pick(("buy", "sell"))
        right: Right = dice.pick(("C", "P"))
        leader, tape_seed = dice.pick(("CBOE", "ISE")), dice.between(1, 10**9)
        return cls(RULEBOOKS[rulebook], level, dice, moment, error, right, leader, tape_seed)

    @property
    def day(self) -> date:
        return day_of(self.time)

    @property
    def figures(self) -> Figures:
        return load_figures(self.rule.name)

    @property
    def by_nbbo(self) -> bool:
        """The rule compares with the NBBO, and adjusts to a price some way from it."""
        return self.rule.compares_with == "nbbo"

    @property
    def sign(self) -> int:
        return 1 if self.error == "buy" else -1

    def by_level(self, *ways: T) -> T:
        return ways[self.level - 1]

    def tick(self, price: Price) -> Price:
        return increments_on(self.day)[price >= 3] * CENT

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
        if self.rule.compares_with == "midpoint":
            return (self.best[0] + self.best[1]) / 2
        takes_offer = (self.error == "buy") == (self.rule.buy_takes == "offer")
        return (self.best if self.by_nbbo else self.led)[takes_offer]

    def minimum(self, claim: Claim = "obvious") -> Price:
        figures, market = self.figures, "unusual" if self.unusual else "regular"
        if (table := figures[self.rule.claims[claim][0]]).bands:
            return table.band(self.best[0] if self.rule.compares_with == "midpoint" else self.theoretical)
        if self.theoretical < figures["minimum.low_price"].amount:
            return figures[f"minimum.low.{market}"].amount
        spread = figures["minimum.allowed_spread"].band(self.led[0])
        return max(figures[f"minimum.spreads.{market}"].amount * spread, figures["minimum.floor"].amount)

    def adjustment(self, size: int, claim: Claim = "obvious") -> Price:
        """How far the adjusted price lies from the Theoretical Price."""
        if claim == "catastrophic":
            return self.minimum(claim)
        step, modifier = self.figures["adjustment.step"], self.figures["adjustment.size"]
        return step.band(self.theoretical) * modifier.band(size)

    def limit_allowing(self, name: PartyName, claim: Claim) -> Price:
        """A limit that allows the adjusted price: for a trap, by as little as it can."""
        trade = self.trades[0]
        adjusted = self.led[self.error != "buy"]
        if self.by_nbbo:
            adjusted = self.theoretical + self.sign * self.adjustment(trade.size, claim)
        way = 1 if name == "buyer" else -1
        loosest = max(way * adjusted, way * trade.price) * way
        return self.ticks_from(self.legal(loosest, way), way * self.by_level(2, 1, 0))

    def last_moment_to_ask(self, claim: Claim) -> Instant:
        figures, asker = self.figures, Party(self.erring)
        if claim == "catastrophic":
            next_day = calendar_of(self.day.year).next_trading_day(self.day)
            return at(next_day, figures["notice.catastrophic"].clock)
        own = {"notice.customer": asker.is_customer, "notice.market_maker": asker.is_market_maker}
        return (
            self.time + figures[next(key for key in self.rule.clocks["request"] if own.get(key, True))].span
        )

    def series(self, strike: Price, weeks: int) -> Series:
        """It has the first monthly expiry that is at least so many weeks away."""
        earliest = self.day + timedelta(weeks=weeks)
        months = (earliest, earliest + timedelta(days=20))
        expiries = (monthly_expiry(day.year, day.month) for day in months)
        return Series(
            self.dice.pick(ROOTS), next(day for day in expiries if day > earliest), self.right, strike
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
        recipe = self.tape_seed, self.worth, self.stock, self.leader, self.strike_step
        return SyntheticMarket(*recipe, _MINUTES_OF_TAPE, tuple(self.planted))

    def request(self) -> Request:
        made = Request(
            self.rule.name, self.figures.home, tuple(self.trades), Timeline(self.time), primary="NYSE"
        )
        return replace(made, orders=tuple(self.orders), findings=Findings(other_exchanges=self.elsewhere))
