"""A request for review: the trades, what happened when, and what the officials have found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Literal, TypeAlias

from floorapp.market.prices import Price
from floorapp.market.series import Series
from floorapp.market.times import Instant, day_of

Side: TypeAlias = Literal["buy", "sell"]
PartyName: TypeAlias = Literal["buyer", "seller"]
Asker: TypeAlias = Literal["buyer", "seller", "official"]
Claim: TypeAlias = Literal["obvious", "catastrophic"]
Limit: TypeAlias = Price | Literal["market"]
Terms: TypeAlias = Price | Literal["bust"]

PARTIES: tuple[PartyName, PartyName] = ("buyer", "seller")


def party_to(side: Side) -> PartyName:
    return "buyer" if side == "buy" else "seller"


def opposite(side: Side) -> Side:
    return "sell" if side == "buy" else "buy"


class Role(StrEnum):
    SPECIALIST = "specialist"
    ROT = "rot"
    MARKET_MAKER = "market-maker"
    CUSTOMER = "customer"
    PROFESSIONAL = "professional"
    BROKER_DEALER = "broker-dealer"

    @property
    def label(self) -> str:
        return {Role.ROT: "ROT", Role.MARKET_MAKER: "market maker"}.get(self, self.value)


@dataclass(frozen=True, slots=True)
class Party:
    role: Role
    firm: str | None = None
    limit: Limit | None = None

    @property
    def is_market_maker(self) -> bool:
        return self.role in (Role.SPECIALIST, Role.ROT, Role.MARKET_MAKER)

    @property
    def is_customer(self) -> bool:
        return self.role == Role.CUSTOMER

    def __str__(self) -> str:
        return f"{self.firm} ({self.role.label})" if self.firm else self.role.label


@dataclass(frozen=True, slots=True)
class Trade:
    series: Series
    time: Instant
    price: Price
    size: int
    error: Side  # the side that lost by the price; in a leg that claims no error, its order's side
    buyer: Party
    seller: Party
    error_rested: bool | None = None
    automatic: bool = True
    opening: bool = False
    opened_at: Instant | None = None
    order_received: Instant | None = None
    routed: bool = False  # sent here by another exchange
    triggered_by: int | None = None  # a stop order set off by this trade of the request, counted from 1
    theoretical_price: Price | None = None  # the officials' prices for this trade alone
    adjusted_price: Price | None = None
    multiplier: int | None = None  # where it is not that of the class: see `Figures.multiplier`
    claimed: bool = True  # a leg of an order may claim no error
    trigger_announced: Instant | None = None  # a stop order: when the ruling on what set it off was announced

    @property
    def day(self) -> date:
        return day_of(self.time)

    @property
    def in_error(self) -> PartyName:
        return party_to(self.error)

    @property
    def contra(self) -> PartyName:
        return party_to(opposite(self.error))

    def party(self, name: PartyName) -> Party:
        return self.buyer if name == "buyer" else self.seller

    @property
    def between_market_makers(self) -> bool:
        return self.buyer.is_market_maker and self.seller.is_market_maker

    @property
    def has_customer(self) -> bool:
        return self.buyer.is_customer or self.seller.is_customer

    def beyond(self, price: Price) -> Price:
        """How far the trade lies past a price, in the direction of the error."""
        return self.price - price if self.error == "buy" else price - self.price


@dataclass(frozen=True, slots=True)
class StockLeg:
    side: Side
    shares: int
    price: Price
    nullified: bool = False  # the stock's market busted it


@dataclass(frozen=True, slots=True)
class ComplexOrder:
    """Trades of the request that are the legs of one order. A limit is net, and negative for a credit."""

    legs: tuple[int, ...]  # their numbers, from 1
    sides: tuple[Side, ...]  # what the order did in each
    against: Literal["legs", "complex"]
    limit: Limit | None = None
    contra_limit: Limit | None = None  # the other complex order's, from its own side
    stock: StockLeg | None = None

    @property
    def indexes(self) -> tuple[int, ...]:
        return tuple(number - 1 for number in self.legs)

    def side_in(self, index: int) -> Side:
        return self.sides[self.legs.index(index + 1)]

    def owners(self, trades: Sequence[Trade]) -> list[Party]:
        """The order's party to each leg."""
        return [trades[at].party(party_to(self.side_in(at))) for at in self.indexes]

    def owner(self, trades: Sequence[Trade]) -> Party:
        """As a leg that names the firm has it, if any does."""
        return max(self.owners(trades), key=lambda party: party.firm is not None)

    def contras(self, trades: Sequence[Trade]) -> list[Party]:
        return [trades[at].party(party_to(opposite(self.side_in(at)))) for at in self.indexes]


@dataclass(frozen=True, slots=True)
class Timeline:
    requested: Instant
    requested_by: Asker | None = None  # by default, the party in error
    determined: Instant | None = None
    parties_notified: Instant | None = None
    refused: Instant | None = None
    ruling_announced: Instant | None = None
    review_requested: Instant | None = None
    underlying_notice: Instant | None = None  # the underlying's market told of a cancelled print


@dataclass(frozen=True, slots=True)
class EventCounts:
    """The four measures of a Significant Market Event."""

    penalty: Decimal = Decimal(0)
    contracts: int = 0
    notional: Decimal = Decimal(0)
    trades: int = 0


@dataclass(frozen=True, slots=True)
class Findings:
    """What only an official can say."""

    unusual_market: bool = False
    allowed_spread: Price | None = None
    late_excused: str | None = None
    leading_exchange: str | None = None
    theoretical_price: Price | None = None
    adjusted_price: Price | None = None
    surveillance: str | None = None  # who in Surveillance joined in setting a price
    frozen_size: int | None = None
    blocked_update: str | None = None
    underlying_print: Instant | None = None
    underlying_quote: Instant | None = None
    invalid_quotes: tuple[str, ...] = ()
    halted: bool = False
    other_exchanges: EventCounts | None = None  # their share of a market-wide event
    limit_state: bool = False  # the underlying was in a Limit or Straddle State
    self_help: bool | None = None  # why the `invalid_quotes` are invalid; false: they are a party's own


@dataclass(frozen=True, slots=True)
class Agreement:
    time: Instant
    terms: Terms


@dataclass(frozen=True, slots=True)
class Declaration:
    """A span in which the exchange halted a class or declared its market unusual. No class: all of them."""

    kind: Literal["halt", "unusual-market"]
    start: Instant
    end: Instant | None = None
    option_class: str | None = None

    def covers(self, trade: Trade) -> bool:
        in_span = self.start <= trade.time and (self.end is None or trade.time < self.end)
        return in_span and self.option_class in (None, trade.series.option_class, trade.series.root)


@dataclass(frozen=True, slots=True)
class Request:
    rulebook: str
    exchange: str
    trades: tuple[Trade, ...]
    timeline: Timeline
    claim: Claim = "obvious"
    findings: Findings = field(default_factory=Findings)
    agreement: Agreement | None = None
    primary: str | None = None  # the underlying's main market
    underlying: str | None = None  # its symbol, where the option root does not give it
    declarations: tuple[Declaration, ...] = ()
    orders: tuple[ComplexOrder, ...] = ()

    def order_of(self, index: int) -> ComplexOrder | None:
        return next((order for order in self.orders if index + 1 in order.legs), None)

    def asker(self, trade: Trade) -> Asker:
        return self.timeline.requested_by or trade.in_error
