"""Whether a request makes sense, however it was entered."""

from collections.abc import Iterator, Sequence

from floorapp.market.prices import MULTIPLIER
from floorapp.market.times import show_time
from floorapp.rules.request import ComplexOrder, Request, Trade, party_to

LATER_TIMES = ("determined", "parties_notified", "refused", "ruling_announced", "review_requested")


def could_set_off(trades: Sequence[Trade], cause: int, stop: int) -> bool:
    """Whether one trade is earlier than another. Both are numbers from 1."""
    return cause <= len(trades) and (trades[cause - 1].time, cause) < (trades[stop - 1].time, stop)


def request_problems(request: Request) -> list[str]:
    """Each as `key: cause`, in the case file's keys."""
    trades, timeline = request.trades, request.timeline
    first = min(trade.time for trade in trades)
    problems = []
    times = {f"timeline.{key}": getattr(timeline, key) for key in ("requested", *LATER_TIMES)}
    times["agreement.time"] = request.agreement.time if request.agreement else None
    for key, time in times.items():
        if time is not None and time < first:
            problems.append(f"{key}: {show_time(time)} is before the trade, at {show_time(first)}.")
    for number, trade in enumerate(trades, 1):
        for key, time in (("order_received", trade.order_received), ("opened_at", trade.opened_at)):
            if time is not None and time > trade.time:
                problems.append(f"trade {number}, {key}: {show_time(time)} is after the trade.")
        if (cause := trade.triggered_by) and not could_set_off(trades, cause, number):
            problems.append(f"trade {number}, triggered_by: {cause} is not the number of an earlier trade.")
        if (announced := trade.trigger_announced) and announced < trade.time:
            problems.append(f"trade {number}, trigger_announced: {show_time(announced)} is before the trade.")
    if (told := timeline.underlying_notice) and told < (request.findings.underlying_print or first):
        problems.append(f"timeline.underlying_notice: {show_time(told)} is before the print or the trade.")
    return problems + (numbering_problems(request.orders, len(trades)) or list(_order_problems(request)))


def numbering_problems(orders: Sequence[ComplexOrder], count: int) -> list[str]:
    """Whether the orders' legs are among so many trades, each once and with a side."""
    problems, taken = [], dict[int, int]()
    for number, order in enumerate(orders, 1):
        where = f"complex {number}"
        if len(order.legs) < (1 if order.stock else 2):
            problems.append(f"{where}, legs: an order has two legs or more, or one with a `stock` leg.")
        if len(order.sides) != len(order.legs):
            problems.append(
                f"{where}, sides: it has {len(order.sides)} for {len(order.legs)} legs. Give one for each."
            )
        for leg in order.legs:
            if not 1 <= leg <= count:
                problems.append(f"{where}, legs: there is no trade {leg}. The case has {count:,}.")
            elif leg in taken:
                said = (
                    "is listed twice" if taken[leg] == number else f"is already a leg of complex {taken[leg]}"
                )
                problems.append(f"{where}, legs: trade {leg} {said}.")
            taken.setdefault(leg, number)
    return problems


def _order_problems(request: Request) -> Iterator[str]:
    trades, legs = request.trades, {leg for order in request.orders for leg in order.legs}
    for number, trade in enumerate(trades, 1):
        if not trade.claimed and number not in legs:
            yield f"trade {number}, error: only a leg of an order may claim no error."
    for number, order in enumerate(request.orders, 1):
        owners = order.owners(trades)
        firms = {" ".join(owner.firm.casefold().split()) for owner in owners if owner.firm}
        if len({owner.role for owner in owners}) > 1 or len(firms) > 1:
            each = zip(order.legs, order.sides, owners, strict=True)
            said = "; ".join(f"trade {leg}'s {party_to(side)} is {owner}" for leg, side, owner in each)
            yield f"complex {number}, sides: they give the legs different owners: {said}."
        if len({trades[at].multiplier or MULTIPLIER for at in order.indexes}) > 1:
            yield f"complex {number}, legs: give each the same `multiplier`, or there is no net price."
        causes = filter(None, (trades[at].triggered_by for at in order.indexes))
        if not all(could_set_off(trades, cause, leg) for cause in causes for leg in order.legs):
            yield f"complex {number}, legs: the trade in a leg's `triggered_by` must come before every leg."
