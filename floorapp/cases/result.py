"""Determinations as the JSON that `decide` prints and a record keeps."""

from collections.abc import Sequence
from typing import Any

from floorapp.market.prices import Price, show
from floorapp.market.times import Instant, iso
from floorapp.rules.determination import Deadlines, Determination, Undecided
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
    }


def deadlines_json(deadlines: Deadlines) -> dict[str, str | None]:
    times = {name: _time(getattr(deadlines, name)) for name in ("request", "agreement", "remedy", "review")}
    return times | {"panel": deadlines.panel.isoformat() if deadlines.panel else None}


def verdict_json(found: Determination) -> dict[str, Any]:
    """What must come out the same whenever the ruling is worked out again. Wording may improve."""
    return {
        "outcome": found.outcome.name,
        "grounds": list(found.grounds),
        "timely": found.timely,
        "theoretical_price": _price(found.theoretical_price),
        "minimum_amount": _price(found.minimum_amount),
        "adjusted_price": _price(found.adjusted_price),
        "contracts": found.contracts,
        "officials": found.officials,
        "needs": [found.outcome.needs] if isinstance(found.outcome, Undecided) else [],
        "deadlines": deadlines_json(found.deadlines),
    }


def result_json(rulebook: str, determinations: Sequence[Determination]) -> dict[str, Any]:
    trades = [
        verdict_json(found)
        | {"steps": [step_json(step) for step in found.steps], "warnings": list(found.warnings)}
        for found in determinations
    ]
    return {"rulebook": rulebook, "trades": trades}
