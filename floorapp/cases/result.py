"""Determinations as the JSON that `decide` prints and a record keeps."""

from collections.abc import Mapping, Sequence
from typing import Any

from floorapp.market.prices import Price, show
from floorapp.market.times import Instant, iso
from floorapp.rules.determination import Adjust, Bust, Deadlines, Determination, Outcome, Stands, Undecided
from floorapp.rules.trace import Step


def _price(price: Price | None) -> str | None:
    return None if price is None else show(price)


def _time(instant: Instant | None) -> str | None:
    return None if instant is None else iso(instant)


def step_json(step: Step) -> dict[str, Any]:
    return {
        "key": step.key,
        "cite": step.cite,
        "question": step.question,
        "answer": step.answer,
        "because": step.because,
        "state": step.state,
        "figures": dict(step.figures),
        "readings": [reading.name for reading in step.readings],
        "unchecked": list(step.unchecked),
        "paragraph": step.paragraph,
    }


def deadlines_json(deadlines: Deadlines) -> dict[str, str | None]:
    times = {name: _time(getattr(deadlines, name)) for name in ("request", "agreement", "remedy", "review")}
    return times | {"panel": deadlines.panel.isoformat() if deadlines.panel else None}


def outcome_json(outcome: Outcome) -> dict[str, Any]:
    """An outcome as data, to store, hash and compare. These keys and spellings never change."""
    return {
        "outcome": outcome.name,
        "adjusted_price": show(outcome.price) if isinstance(outcome, Adjust) else None,
        "contracts": outcome.contracts if isinstance(outcome, Adjust | Bust) else 0,
        "needs": [outcome.needs] if isinstance(outcome, Undecided) else [],
    }


def outcome_from_json(stored: Mapping[str, Any]) -> Outcome:
    """From `outcome_json`, or from a verdict, which holds its keys."""
    match stored["outcome"]:
        case Adjust.name:
            return Adjust(Price(stored["adjusted_price"]), stored["contracts"])
        case Bust.name:
            return Bust(stored["contracts"])
    return Stands() if stored["outcome"] == Stands.name else Undecided(stored["needs"][0])


def verdict_json(found: Determination) -> dict[str, Any]:
    """What must come out the same whenever the ruling is worked out again. It never gains a key."""
    return outcome_json(found.outcome) | {
        "grounds": list(found.grounds),
        "timely": found.timely,
        "theoretical_price": _price(found.theoretical_price),
        "minimum_amount": _price(found.minimum_amount),
        "officials": found.officials,
        "deadlines": deadlines_json(found.deadlines),
    }


def orders_json(determinations: Sequence[Determination]) -> list[dict[str, Any]]:
    orders = {found.order.number: found.order for found in determinations if found.order}
    prices = ("net_price", "adjusted_net_price", "spread_bid", "spread_offer")
    return [
        {key: _price(getattr(order, key)) for key in prices}
        | {"legs": list(order.order.legs), "units": order.units, "bust_stock": order.bust_stock}
        for _, order in sorted(orders.items())
    ]


def result_json(rulebook: str, determinations: Sequence[Determination]) -> dict[str, Any]:
    trades = [
        verdict_json(found)
        | {"dollars": show(found.dollars) if found.dollars else "0"}
        | {"steps": [step_json(step) for step in found.steps], "warnings": list(found.warnings)}
        for found in determinations
    ]
    orders = orders_json(determinations)
    return {"rulebook": rulebook, "trades": trades} | ({"complex": orders} if orders else {})
