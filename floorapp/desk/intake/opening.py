"""Opening a case from a typed ticket, and correcting one."""

from contextlib import suppress
from dataclasses import dataclass, replace

from floorapp.cases.conduct import check_time
from floorapp.cases.log import acts
from floorapp.desk.desk import Desk
from floorapp.desk.market_data import evidence_from, market_of
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import BadInput, Refused
from floorapp.market.source import TypedQuote
from floorapp.market.times import Instant
from floorapp.rules.request import ComplexOrder, Request, Trade

_ANSWERS = ("error_rested", "triggered_by", "theoretical_price", "adjusted_price")


@dataclass(frozen=True, slots=True)
class Entered:
    """The request has the time stamped at intake. `called` corrects it, and the log keeps both."""

    request: Request
    called: Instant | None = None
    reason: str = ""
    quotes: tuple[TypedQuote, ...] = ()
    notes: tuple[str, ...] = ()


def open_ticket(desk: Desk, actor: str, entered: Entered) -> WorkedCase:
    request, called = entered.request, entered.called
    also: list[acts.Act] = [acts.Noted(note) for note in entered.notes]
    if called is not None and called != request.timeline.requested:
        check_time(called, min(trade.time for trade in request.trades), desk.now())
        also.append(acts.CallTimeCorrected(called, entered.reason))
    tape = evidence_from(market_of(desk, *entered.quotes), request)
    worked = casework.open_case(desk, actor, request, tape, *also)
    with suppress(Refused):  # the case is stored; a firm that is not remembered is only typed again
        for party in (request.trades[0].buyer, request.trades[0].seller):
            casework.remember_member(desk, actor, party.firm, party.role.value)
    return worked


def correct(desk: Desk, worked: WorkedCase, actor: str, index: int, entered: Entered) -> WorkedCase:
    """One entry for each of the things that changed: the ticket, the time of the call, the rulebook."""
    old, typed = worked.case.basis.request, entered.request
    trades, orders = _in_place(old, index, typed)
    new = replace(old, trades=trades, orders=orders, claim=typed.claim, exchange=typed.exchange)
    timeline = replace(old.timeline, requested_by=typed.timeline.requested_by)
    new = replace(new, primary=typed.primary, timeline=timeline)
    called = None if entered.called == old.timeline.requested else entered.called
    changed = new != old or bool(entered.quotes)
    if not (changed or called or entered.notes or typed.rulebook != old.rulebook):
        raise BadInput("Nothing was changed.")
    if called:
        check_time(called, min(each.time for each in new.trades), desk.now())
        new = replace(new, timeline=replace(new.timeline, requested=called))
    if changed:
        worked = casework.correct_ticket(desk, worked, actor, new, entered.reason, entered.quotes)
    if called:
        worked = casework.record(desk, worked, actor, acts.CallTimeCorrected(called, entered.reason))
    for note in entered.notes:
        worked = casework.record(desk, worked, actor, acts.Noted(note))
    if typed.rulebook != old.rulebook:
        worked = casework.change_rulebook(desk, worked, actor, typed.rulebook)
    return worked


def _in_place(old: Request, index: int, typed: Request) -> tuple[tuple[Trade, ...], tuple[ComplexOrder, ...]]:
    """The case's trades and orders, with what was typed in place of one trade or of its whole order."""
    order = old.order_of(index)
    places = order.indexes if order else (index,)
    if len(places) != len(typed.trades):
        if len(places) < len(old.trades):
            raise BadInput(f"In a case of several trades, this must stay at {len(places)} leg(s).")
        return typed.trades, typed.orders
    trades = list(old.trades)
    for at, new in zip(places, typed.trades, strict=True):
        trades[at] = _as_it_was_otherwise(
            new, trades[at], typed.trades[0], old.trades[places[0]], bool(order)
        )
    orders = [one for one in old.orders if one is not order]
    for new_order in typed.orders:
        stock = new_order.stock
        if stock and order and order.stock:
            stock = replace(stock, nullified=order.stock.nullified)
        placed = replace(new_order, legs=tuple(at + 1 for at in places), stock=stock)
        orders.insert(old.orders.index(order) if order else len(orders), placed)
    return tuple(trades), tuple(orders)


def _as_it_was_otherwise(new: Trade, was: Trade, new_first: Trade, first: Trade, is_leg: bool) -> Trade:
    """Answers stay with the same print. A leg keeps its own parties, unless the order's were changed."""
    if (new.series, new.time, new.error) != (was.series, was.time, was.error):
        return new
    kept = {key: getattr(was, key) for key in _ANSWERS}
    if is_leg and _who(new_first) == _who(first):
        kept |= {"buyer": was.buyer, "seller": was.seller}
    return replace(new, **kept)


def _who(trade: Trade) -> object:
    return [(party.role, party.firm) for party in (trade.buyer, trade.seller)]
