"""Generated disputes: an order log in which a system did what it owed, or did not."""

from collections.abc import Callable
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any

from floorapp.inputs.ticket.times import monthly_expiry
from floorapp.market.prices import CENT, Price, show
from floorapp.market.times import MINUTE, SECOND, Instant, at, wall_time
from floorapp.toml_reading import Table
from floorapp.training.generator.draft import Dice
from floorapp.training.scenarios.fresh import ROOTS
from floorapp.training.scenarios.markets import calendar_of
from floorapp.training.scenarios.reading import read_complaint
from floorapp.training.scenarios.scenario import Complaint

_FIRST_DAY = date(2005, 2, 1)
_NICKEL = Decimal("0.05")
_STAGES = (
    ("seller", 20, "We have talked, and we cannot agree.", "agreement", "failed"),
    ("operations", 35, "Those who saw it have voted, and are split. It is not settled.", "vote", "unsettled"),
)

_Log = tuple[dict[str, Any], dict[str, Any], list[str]]  # the ticket's keys, the replay's, and the events


def _quote(venue: str, bid: Price, offer: Price, size: int) -> str:
    return f"quote {venue} bid {show(bid)} x {size} ask {show(offer)} x {size}"


def _pace(dice: Dice, series: str, when: Callable[[int], str], wronged: bool, level: int) -> _Log:
    """A resting sell could have met a customer's buy at the midpoint."""
    bid, half, size = (
        Decimal(dice.between(1500, 4500)) * CENT,
        dice.between(3, 5) * CENT,
        100 * dice.between(2, 5),
    )
    offer, middle = bid + 2 * half, bid + half
    price, contra = (offer, "specialist") if wronged else (middle, "R2")
    events = [
        f"{when(-80)} {_quote('NYSE', bid, offer, 3000)}",
        _quote("PHLX", bid - 2 * CENT, offer + 2 * CENT, 500),
    ]
    events += [f"resting sell 1000 at {show(middle - CENT)} lay-off id R1"] * (level > 1)
    events += [f"resting sell 900 at {show(middle - CENT)} id R2"]
    events += [f"{when(-40)} buy 200 id B1", f"executed B1 200 at {show(middle)} against R2"] * (level > 1)
    events += [f"{when(0)} buy {size} id B2", f"executed B2 {size} at {show(price)} against {contra}"]
    complaint = f"Order B2 paid {show(price)}, and there was a seller on the book."
    ticket = {"floor": "equities", "instrument": series.split()[0], "traded": "yes", "price": show(price)}
    return ticket | {"size": size, "complaint": complaint}, {"system": "pace"}, events


def _autom(dice: Dice, series: str, when: Callable[[int], str], wronged: bool, level: int) -> _Log:
    """The offer comes down through a booked bid, or stops short of it."""
    bid, size = dice.between(22, 44) * _NICKEL, 10 * dice.between(1, 3)
    limit, offer = bid + 2 * _NICKEL, bid + 4 * _NICKEL
    last_offer = limit - (3 - level) * _NICKEL if wronged else limit + _NICKEL
    events = [f"{when(-70)} {_quote('PHLX', bid, offer, 50)}", _quote("CBOE", bid, offer + _NICKEL, 30)]
    events += [f"{when(-55)} buy 10 id B1", f"executed B1 10 at {show(offer)}"]
    events += [f"{when(-30)} buy {size} at {show(limit)} id B2"]
    events += [f"{when(0)} {_quote('PHLX', bid - 2 * _NICKEL, last_offer, 50)}"]
    ticket = {"floor": "options", "instrument": series, "traded": "no", "size": size}
    complaint = "Order B2 was never filled, though the offer came down."
    return ticket | {"complaint": complaint}, {"system": "autom", "settings": {"wheel": ["Firm B"]}}, events


def _widths(dice: Dice, series: str, when: Callable[[int], str], wronged: bool, level: int) -> _Log:
    """Under a bid of 2.00 a quote may be 0.25 wide."""
    bid, stock = dice.between(20, 30) * _NICKEL, Decimal(dice.between(3000, 5000)) * CENT
    width = (5 + wronged * (4 - level)) * _NICKEL
    events = [f"{when(-60)} underlying bid {show(stock)} ask {show(stock + 4 * CENT)}"]
    events += [
        _quote("PCX", bid, bid + 4 * _NICKEL, 20),
        f"{when(-25)} {_quote('PCX', bid, bid + 5 * _NICKEL, 20)}",
    ]
    events += [f"{when(0)} {_quote('PCX', bid - _NICKEL, bid - _NICKEL + width, 20)}"]
    ticket = {"floor": "options", "instrument": series, "traded": "no", "size": 10}
    return ticket | {"complaint": "The quote was too wide for us to trade."}, {"system": "pcx-widths"}, events


DISPUTES = {"pace": _pace, "autom": _autom, "widths": _widths}
LABELS = {"pace": "A PACE match", "autom": "An AUTOM order", "widths": "Quote widths"}


def complaint(kind: str, wronged: bool, level: int, dice: Dice) -> Complaint:
    day = calendar_of(_FIRST_DAY.year).next_trading_day(_FIRST_DAY + timedelta(days=dice.between(0, 120)))
    moment: Instant = at(day, time(10)) + dice.between(0, 5 * 3600) * SECOND
    series = f"{dice.pick(ROOTS)} {monthly_expiry(day.year, day.month + 2)} C {5 * dice.between(5, 9)}"
    ticket, replay, events = DISPUTES[kind](
        dice, series, lambda by: wall_time(moment + by * SECOND), wronged, level
    )
    ticket |= {
        "time": f"{day} {wall_time(moment)}",
        "requested": f"{day} {wall_time(moment + dice.between(2, 5) * MINUTE)}",
        "buyer": {"role": "customer", "firm": "Firm A"},
        "seller": {"role": "specialist", "firm": "Firm B"},
        "complainant": "buyer",
    }
    calls = [{"from": "buyer", "says": ticket["complaint"]}]
    calls += [dict(zip(("from", "after", "says", "gives", "value"), stage, strict=True)) for stage in _STAGES]
    top = Table(
        {"dispute": ticket, "replay": replay | {"events": "\n".join(events)}, "call": calls}, "A dispute"
    )
    made = read_complaint(top)
    top.finish()
    assert made is not None
    return made
