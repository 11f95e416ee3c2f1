"""What the line and the picked prints say of each field, and what a case's own ticket said."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from floorapp.desk.batches.legs import Spread
from floorapp.desk.intake.form import SIDES, YES, given, limit_text, line_of, time_text
from floorapp.desk.intake.matching import Match
from floorapp.inputs.ticket.ticket import Ticket
from floorapp.market.conditions import Condition
from floorapp.market.prices import Price, show
from floorapp.market.series import Series
from floorapp.market.source import FoundTrade
from floorapp.market.times import Instant
from floorapp.rules.request import PARTIES, PartyName, Request, Side, opposite, party_to


@dataclass(frozen=True, slots=True)
class Leg:
    """A trade, or one leg of an order. `side` is what the caller did in it."""

    series: Series
    time: Instant
    size: int
    price: Price | None
    side: Side | None
    fill: FoundTrade | None = None


def legs_of(ticket: Ticket, picked: Match) -> list[Leg] | str:
    """Or what the line must still say."""
    if ticket.is_order and picked and len(picked) != len(ticket.legs):
        return "Pick one order."
    if len({one.series.identity for one in picked}) < len(picked):
        return "The legs of an order are in different series. Several trades in one are a batch: see Market."
    if picked:
        said = ticket.legs or (ticket, *[Ticket(ticket.today)] * len(picked))
        pairs = list(zip(said, picked, strict=False))
        if not all(one.size or own.size for own, one in pairs):
            return "The data does not give the size of this print. Add it to the line."
        return [
            Leg(one.series, one.time, one.size or own.size or 0, one.price, own.error, one)
            for own, one in pairs
        ]
    legs, lacking = [], dict[str, None]()
    for own in ticket.legs or (ticket,):
        lacking |= dict.fromkeys(name for name in own.missing() if name != "price" or not ticket.is_order)
        if (series := own.proposed_series()) and (time := own.instant()) and own.size:
            legs.append(Leg(series, time, own.size, own.price, own.error))
    if lacking or not legs or ticket.price == 0 or (ticket.is_order and not ticket.legs):
        needs = ", ".join(lacking) or "a price above zero"
        return f"The ticket is not complete, and no trade in the data completes it. It needs: {needs}."
    return legs


def with_sides(legs: Sequence[Leg], first: Side | None, spread: Spread | None) -> list[Leg]:
    """The line, the data, or the caller's firm being in both, says how a leg goes with the first."""
    lead, found = legs[0].fill, [replace(legs[0], side=first)]
    for at, leg in enumerate(legs[1:], 1):
        same = None
        if legs[0].side and leg.side:
            same = legs[0].side == leg.side
        elif spread:
            same = spread.sides[0] == spread.sides[at]
        elif first and lead and leg.fill and (firm := getattr(lead, party_to(first))):
            held = [side for side in SIDES if getattr(leg.fill, party_to(side)) == firm]
            same = held[0] == first if len(held) == 1 else None
        found.append(
            replace(leg, side=None if same is None or not first else first if same else opposite(first))
        )
    return found


def party_in(legs: Sequence[Leg], at: int, name: PartyName) -> PartyName:
    """Who the first leg's buyer or seller is in another leg."""
    same = legs[at].side == legs[0].side
    return name if same else "seller" if name == "buyer" else "buyer"


def first_leg_turned(ticket: Ticket) -> bool:
    """The buyer of a put spread may be the seller of the leg that was named first."""
    return bool(ticket.legs) and ticket.legs[0].error != ticket.error


def from_line(ticket: Ticket) -> dict[str, str]:
    said = {
        "error": ticket.error,
        "exchange": ticket.exchange,
        "buyer.role": ticket.buyer,
        "seller.role": ticket.seller,
        "buyer.firm": ticket.buyer_firm,
        "seller.firm": ticket.seller_firm,
    }
    return {**ticket.details, **dict(given(said))}


def from_fills(legs: Sequence[Leg], turned: bool, spread: Spread | None) -> dict[str, str]:
    """The parties are those of the first leg, each on its side of the whole order."""
    fill = legs[0].fill
    if fill is None:
        return {}
    said: dict[str, object] = {"exchange": fill.exchange}
    for name, own in zip(PARTIES, PARTIES[::-1] if turned else PARTIES, strict=True):
        said |= {f"{name}.firm": getattr(fill, own), f"{name}.role": getattr(fill, f"{own}_role")}
    said["opening"] = bool(fill.conditions & Condition.OPENING)
    said["outcry"] = bool(fill.conditions & Condition.OUTCRY)
    if spread and legs[0].side:
        own_view = spread.sides[0] == legs[0].side
        owner = party_to(opposite(spread.sides[0]) if turned else spread.sides[0])
        said[f"{owner}.limit"] = limit_text(spread.limit, net=True)
        said["against"] = spread.against and ("legs" if own_view else "ours")
        if stock := spread.stock:
            side = stock.side if own_view else opposite(stock.side)
            said |= {"stock.side": side, "stock.shares": stock.shares, "stock.price": show(stock.price)}
    return dict(given(said))


def as_typed(request: Request, index: int) -> tuple[str, Mapping[str, str]]:
    """The line and the fields that would give this trade of a case again, with the rest of its order."""
    order = request.order_of(index)
    trades = [request.trades[at] for at in (order.indexes if order else (index,))]
    first, lines = trades[0], [line_of(one.series, one.time, one.price, one.size) for one in trades]
    said: dict[str, object] = {
        "error": first.error,
        "asker": request.timeline.requested_by,
        "rulebook": request.rulebook,
        "claim": request.claim,
        "exchange": request.exchange,
        "primary": request.primary,
        "multiplier": first.multiplier,
        "order_received": time_text(first.order_received),
        "opened_at": time_text(first.opened_at),
        "outcry": not first.automatic,
        "opening": first.opening,
        "routed": first.routed,
    }
    for name in PARTIES:
        party = first.party(name)
        limit = "" if order else limit_text(party.limit)
        said |= {f"{name}.role": party.role, f"{name}.firm": party.firm, f"{name}.limit": limit}
    if order is None:
        return lines[0], dict(given(said))
    own_view = all(one.error == side for one, side in zip(trades, order.sides, strict=True) if one.claimed)
    sides = [side if own_view else opposite(side) for side in order.sides]
    said["error"] = sides[0]
    said["against"] = "ours" if order.against == "legs" and not own_view else order.against
    said[f"{party_to(order.sides[0])}.limit"] = limit_text(order.limit, net=True)
    said[f"{party_to(opposite(order.sides[0]))}.limit"] = limit_text(order.contra_limit, net=True)
    said |= {f"leg{at}.claimed": YES if one.claimed else "no" for at, one in enumerate(trades, 1)}
    verbs = {"buy": "bought", "sell": "sold"}
    lines = [f"{verbs[side]} {line}" for side, line in zip(sides, lines, strict=True)]
    if stock := order.stock:
        side = stock.side if own_view else opposite(stock.side)
        lines.append(f"{verbs[side]} {stock.shares} shares at {show(stock.price)}")
    return " and ".join(lines), dict(given(said))
