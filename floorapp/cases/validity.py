"""Whether a request makes sense, however it was entered."""

from collections.abc import Sequence

from floorapp.market.times import show_time
from floorapp.rules.request import Request, Trade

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
    return problems
