"""What a correction of a ticket changed, with the old value and the new."""

from collections.abc import Iterator
from dataclasses import fields
from decimal import Decimal
from itertools import zip_longest

from floorapp.cases.log.acts import Changed
from floorapp.market.prices import show
from floorapp.market.series import Series
from floorapp.market.times import show_time
from floorapp.rules.orders import order_words
from floorapp.rules.request import PARTIES, ComplexOrder, Request, Trade

_TIMES = ("time", "opened_at", "order_received", "trigger_announced")
_NAMES = {
    "error": "side in error",
    "error_rested": "wrong price on display first",
    "opened_at": "time of the opening",
    "triggered_by": "set off by trade",
    "theoretical_price": "Theoretical Price",
    "claimed": "error claimed",
}


def ticket_changes(old: Request, new: Request) -> tuple[Changed, ...]:
    many = max(len(old.trades), len(new.trades)) > 1
    changes = list(_differences("", _of_request(old), _of_request(new)))
    for number, (was, now) in enumerate(zip_longest(old.trades, new.trades), 1):
        if was is None or now is None:
            changes.append(Changed(f"trade {number}", _briefly(was), _briefly(now)))
        elif was != now:
            changes += _differences(f"trade {number}, " * many, _of_trade(was), _of_trade(now))
    for number, (before, after) in enumerate(zip_longest(old.orders, new.orders), 1):
        if before != after:
            changes += _differences(f"order {number}, ", _of_order(before, old), _of_order(after, new))
    return tuple(changes)


def _differences(prefix: str, old: dict[str, object], new: dict[str, object]) -> Iterator[Changed]:
    for name in old | new:
        if old.get(name) != new.get(name):
            yield Changed(prefix + name, _shown(old.get(name)), _shown(new.get(name)))


def _shown(value: object) -> str:
    match value:
        case None:
            return "none"
        case bool():
            return "yes" if value else "no"
        case Decimal():
            return show(value)
        case Series():
            return value.label
    return str(value)


def _briefly(trade: Trade | None) -> str:
    return f"{trade.size:,} {trade.series.label} at {show(trade.price)}" if trade else "none"


def _of_request(request: Request) -> dict[str, object]:
    asker = request.timeline.requested_by or "the party in error"
    return {
        "claim": request.claim,
        "exchange": request.exchange,
        "primary market": request.primary,
        "asked by": asker,
    }


def _of_trade(trade: Trade) -> dict[str, object]:
    values: dict[str, object] = {}
    for name in (field.name for field in fields(trade)):
        value = getattr(trade, name)
        if name in PARTIES:
            values |= {name: str(value), f"{name}'s limit": value.limit}
        else:
            values[_NAMES.get(name, name.replace("_", " "))] = (
                show_time(value) if value and name in _TIMES else value
            )
    return values


def _of_order(order: ComplexOrder | None, request: Request) -> dict[str, object]:
    if order is None:
        return {}
    return {
        "legs": order_words(order, request.trades),
        "against": order.against,
        "net limit": order.limit,
        "the other order's net limit": order.contra_limit,
        "stock leg busted": order.stock and order.stock.nullified,
    }
