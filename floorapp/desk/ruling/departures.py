"""Departing from the computed outcome, with a reason."""

from collections.abc import Iterator

from floorapp.cases.log import acts
from floorapp.cases.trade_ruling import Ruled
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import BadInput, Refused
from floorapp.rules.determination import Bust, Undecided
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.toml_reading import positive_price

_DIRECTIONS: dict[str, acts.Direction | None] = {"stands": "stands", "bust": "bust", "rule": None}


def depart(
    desk: Desk, worked: WorkedCase, actor: str, trade: int, choice: str, price: str, reason: str
) -> WorkedCase:
    """`choice` is `stands`, `bust`, `adjust`, or `rule` to take a departure back. `price` is as typed."""
    row, price = worked.rows[trade], price.strip()
    if isinstance(row.computed.outcome, Undecided):
        raise Refused("The rule has no outcome to depart from yet. Answer the step that is waiting.")
    if price and choice != "adjust":
        raise BadInput(f"You typed a price, {price}. Choose to adjust the trade, or clear the price.")
    direction = positive_price(price) if choice == "adjust" else _DIRECTIONS[choice]
    if direction == row.computed.trade.price:
        raise BadInput(f"{price} is the trade's own price. Choose to let it stand.")
    departures = [
        acts.Departed(at, acts.Computed.of(worked.rows[at].computed.outcome), own, reason)
        for at, own in ((trade, direction), *_other_legs(worked, trade, direction))
    ]
    if direction is not None and Ruled(row.computed, departures[0]).outcome == row.computed.outcome:
        raise BadInput(f'The rule already gives "{row.computed_words}", so that is no departure.')
    return casework.record_all(desk, worked, actor, departures)


def _other_legs(
    worked: WorkedCase, trade: int, direction: acts.Direction | None
) -> Iterator[tuple[int, acts.Direction | None]]:
    """One order gets one ruling: if one of its legs is busted, all are."""
    found = worked.rows[trade].computed
    if found.order is None or RULEBOOKS[worked.ruling.figures.name].decide_order is None:
        return
    for at in found.order.order.indexes:
        leg = worked.rows[at]
        if at == trade:
            continue
        if direction is None:
            yield from [(at, None)] if leg.departure else []
        elif (direction == "bust") != isinstance(leg.outcome, Bust):
            as_computed = (direction == "bust") == isinstance(leg.computed.outcome, Bust)
            yield at, None if as_computed else "bust" if direction == "bust" else "stands"
