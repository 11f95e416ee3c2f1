"""Makes a request from the legs and the fields. Neither a side nor a role is ever guessed."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import gcd
from typing import Any

from floorapp import toml_reading as read
from floorapp.cases.answers import exchange_code, limit
from floorapp.desk.intake.filling import Leg, party_in
from floorapp.desk.intake.form import LINE, SIDES, YES, Values, count, net_limit, net_words
from floorapp.inputs.ticket.clauses import NO_OFFER
from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.prices import ZERO, Price, parse_price, show
from floorapp.market.quotes import Quote
from floorapp.market.times import Instant, day_of, parse_time
from floorapp.rules.figures import Figures
from floorapp.rules.request import (
    PARTIES,
    Claim,
    ComplexOrder,
    Party,
    PartyName,
    Request,
    Role,
    Side,
    StockLeg,
    Timeline,
    Trade,
    opposite,
    party_to,
)

_side = read.one_of(*SIDES)
_STAND_IN = Role.BROKER_DEALER  # for the price test alone, while a role is still lacking


def request_of(
    legs: Sequence[Leg],
    values: Values,
    figures: Figures,
    stamp: Instant,
    nets: Sequence[Price],
    is_order: bool,
) -> Request | None:
    """`None` until the price test can be run. Whatever is lacking is noted in `values`."""
    error = values.need("error", _side, "the side in error")
    buyer, seller = (_party(values, name, is_order) for name in PARTIES)
    exchange = values.need("exchange", exchange_code, "the exchange on which it traded")
    if error is None or exchange is None:
        return None
    day = day_of(legs[0].time)
    alike: dict[str, Any] = {
        key: values.get(key, lambda text: parse_time(text, day)) for key in ("order_received", "opened_at")
    }
    alike |= {key: bool(values[key]) for key in ("opening", "routed")}
    alike |= {"automatic": not values["outcry"], "multiplier": values.get("multiplier", count)}
    first = Trade(
        legs[0].series, legs[0].time, legs[0].price or ZERO, legs[0].size, error, buyer, seller, **alike
    )
    made = _order(legs, first, values, nets, figures.multiplier(first)) if is_order else ((first,), ())
    if made is None:
        return None
    trades, orders = made
    asked = max(stamp, *(trade.time for trade in trades))  # a stamp drops its part of a second
    timeline = Timeline(asked, values.get("asker", read.one_of("buyer", "seller", "official")))
    claim: Claim = "catastrophic" if values["claim"] == "catastrophic" else "obvious"
    primary = values.get("primary", exchange_code)
    return Request(figures.name, exchange, trades, timeline, claim, primary=primary, orders=orders)


def _party(values: Values, name: PartyName, is_order: bool) -> Party:
    role = values.need(f"{name}.role", Role, f"the {name}'s role") or _STAND_IN
    return Party(
        role, values[f"{name}.firm"] or None, None if is_order else values.get(f"{name}.limit", limit)
    )


def _order(
    said: Sequence[Leg], whole: Trade, values: Values, nets: Sequence[Price], multiplier: int
) -> tuple[tuple[Trade, ...], tuple[ComplexOrder, ...]] | None:
    """`whole` has the parties to the order as a whole, and its `error` is the caller's side of it."""
    caller, other = whole.party(whole.in_error), whole.party(whole.contra)
    against = values.need("against", str, "what the order met")
    sides = [values.need(f"leg{at}.side", _side, f"the side of leg {at}") for at in range(1, len(said) + 1)]
    if not all(sides):
        return None
    legs = [replace(leg, side=side) for leg, side in zip(said, sides, strict=True)]
    priced = _priced(legs, values, nets, multiplier)
    if priced is None:
        return None
    prices, stock, net = priced
    trades = []
    for at, (leg, price) in enumerate(zip(legs, prices, strict=True)):
        side = leg.side or whole.error
        own = {party_to(side): caller, party_to(opposite(side)): other}
        buyer, seller = (_in_this_leg(legs, at, name, own[name]) for name in PARTIES)
        claimed = values[f"leg{at + 1}.claimed"] == YES
        error = side if claimed or against != "ours" else opposite(side)
        terms: dict[str, Any] = {"series": leg.series, "time": leg.time, "size": leg.size, "price": price}
        trades.append(replace(whole, **terms, error=error, claimed=claimed, buyer=buyer, seller=seller))
    limits = [
        values.get(f"{whole.in_error}.limit", lambda text: net_limit(text, net > 0)),
        values.get(f"{whole.contra}.limit", lambda text: net_limit(text, net < 0)),
    ]
    done: tuple[Side, ...] = tuple(side for side in sides if side)
    if against == "ours":
        done, limits = tuple(opposite(side) for side in done), limits[::-1]
        stock = stock and replace(stock, side=opposite(stock.side))
    if against and against != "complex" and limits[1] is not None:
        name = whole.in_error if against == "ours" else whole.contra
        values.lack(
            f"{name}.limit", "Single legs have no net limit. The case asks for a leg's, if it counts."
        )
    numbers = tuple(range(1, len(legs) + 1))
    order = ComplexOrder(
        numbers, done, "complex" if against == "complex" else "legs", limits[0], limits[1], stock
    )
    return tuple(trades), (order,)


def _in_this_leg(legs: Sequence[Leg], at: int, name: PartyName, usual: Party) -> Party:
    """A leg that met another firm than the first leg did has that firm, as its fill gives it."""
    fill, lead = legs[at].fill, legs[0].fill
    if fill is None or lead is None:
        return usual
    own, first = (
        (getattr(one, n), getattr(one, f"{n}_role"))
        for one, n in ((fill, name), (lead, party_in(legs, at, name)))
    )
    return usual if own == first else Party(Role(own[1] or usual.role), own[0] or None)


def _priced(
    legs: Sequence[Leg], values: Values, nets: Sequence[Price], multiplier: int
) -> tuple[list[Price], StockLeg | None, Fraction] | None:
    """Each leg's price, the stock leg and the net price. The net that was said gives one missing price."""
    units = gcd(*(leg.size for leg in legs))
    weights = {
        f"leg{at}.price": Fraction(leg.size, units) * _sign(leg.side) for at, leg in enumerate(legs, 1)
    }
    side, shares = None, None
    if len(legs) == 1 or any(values[f"stock.{part}"] for part in ("side", "shares", "price")):
        if values["stock.covers"]:
            values.texts.setdefault("stock.shares", str(legs[0].size * multiplier))
        side = values.need("stock.side", _side, "the side of the stock leg")
        shares = values.need("stock.shares", count, "the number of shares")
        if not side or not shares:
            return None
        weights["stock.price"] = Fraction(shares, units * multiplier) * _sign(side)
    prices = {key: price for key in weights if (price := values.get(key, read.positive_price))}
    known = sum((weights[key] * Fraction(price) for key, price in prices.items()), Fraction())
    unknown = [key for key in weights if not values[key]]
    if len(unknown) == 1 and len(nets) == 1 and len(prices) == len(weights) - 1:
        rest = (Fraction(nets[0]) - known) / weights[unknown[0]]
        if rest > 0 and 10_000 % rest.denominator == 0:
            prices[unknown[0]], known = _decimal(rest), Fraction(nets[0])
            values.texts[unknown[0]] = show(prices[unknown[0]])
    if len(prices) < len(weights):
        for key in unknown:
            name = "the stock" if key == "stock.price" else f"leg {key.removeprefix('leg').split('.')[0]}"
            values.lack(key, f"Give the price of {name}. The rule tests each leg at its own price.")
        return None
    if nets and known not in map(Fraction, nets):
        said = net_words(nets[0]) if len(nets) == 1 else show(abs(nets[0]))
        values.lack(
            LINE, f"The legs come to {net_words(round(_decimal(known), 4))}, and the line says {said}."
        )
    stock = StockLeg(side, shares, prices.pop("stock.price")) if side and shares else None
    return [prices[f"leg{at}.price"] for at in range(1, len(legs) + 1)], stock, known


def _sign(side: Side | None) -> int:
    return 1 if side == "buy" else -1


def _decimal(exact: Fraction) -> Decimal:
    return Decimal(exact.numerator) / exact.denominator


def quote_of(values: Values, prefix: str, before: Instant) -> Quote | None:
    """The market that was typed for a trade or a leg. Half of one is never taken for the whole."""
    if not (values[f"{prefix}bid"] or values[f"{prefix}offer"]):
        return None
    lacks = len(values.lacks)
    bid = values.need(f"{prefix}bid", parse_price, "the bid too, or 0 if there was none")
    offer = values.need(f"{prefix}offer", _offer, f'the offer too, or "{NO_OFFER}" if there was none')
    exchange = values.get("quoted_on", exchange_code) or CONSOLIDATED
    if len(values.lacks) > lacks:
        return None
    return Quote(before - 1, exchange, bid if bid or offer else None, offer)


def _offer(text: str) -> Price | None:
    return None if text.lower() == NO_OFFER else read.positive_price(text)
