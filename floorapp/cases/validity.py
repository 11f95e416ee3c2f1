"""Whether a request makes sense, however it was entered."""

from floorapp.market.times import Instant, show_time
from floorapp.rules.request import Request


def request_problems(request: Request) -> list[str]:
    """Each as `key: cause`, in the case file's keys."""
    trades, timeline = request.trades, request.timeline
    first = min(trade.time for trade in trades)
    problems = []
    times: dict[str, Instant | None] = {
        "timeline.requested": timeline.requested,
        "timeline.determined": timeline.determined,
        "timeline.parties_notified": timeline.parties_notified,
        "timeline.refused": timeline.refused,
        "timeline.ruling_announced": timeline.ruling_announced,
        "timeline.review_requested": timeline.review_requested,
        "agreement.time": request.agreement.time if request.agreement else None,
    }
    for key, time in times.items():
        if time is not None and time < first:
            problems.append(f"{key}: {show_time(time)} is before the trade, at {show_time(first)}.")
    for number, trade in enumerate(trades, 1):
        for key, time in (("order_received", trade.order_received), ("opened_at", trade.opened_at)):
            if time is not None and time > trade.time:
                problems.append(f"trade {number}, {key}: {show_time(time)} is after the trade.")
        cause = trade.triggered_by
        if cause is not None and (
            cause > len(trades) or (trades[cause - 1].time, cause) >= (trade.time, number)
        ):
            problems.append(f"trade {number}, triggered_by: {cause} is not the number of an earlier trade.")
    return problems
