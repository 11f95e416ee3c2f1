"""A case's row in the store's index, from which the queue and the archive are drawn."""

from floorapp.cases import acts
from floorapp.cases.progress import clocks, progress
from floorapp.desk.docket import Docket
from floorapp.market.times import SECOND
from floorapp.store.entries import Summary


def summary_of(docket: Docket) -> Summary:
    """As of the last entry. The queue changes `waits_for` to `waits_after` when the clock runs out."""
    case, ruling, now = docket.case, docket.ruling, docket.case.log[-1].time
    stage = progress(case, ruling, now)
    unsettled = [clock for clock in clocks(case, ruling) if not clock.settled]
    clock = min(unsettled, key=lambda each: each.deadline, default=None)
    signed_at, due = case.signed_at, ruling.deadlines.remedy
    written = (logged.act.describe() for logged in case.log if not isinstance(logged.act, acts.Opened))
    return Summary(
        number=case.number,
        opened=case.log[0].time,
        day=ruling.day,
        title=ruling.title,
        classes=ruling.classes,
        firms=ruling.firms,
        officials=case.signed.officials if case.signed else (),
        rulebook=ruling.figures.name,
        grounds=ruling.grounds,
        outcome="withdrawn" if case.withdrawn else ruling.outcome,
        status="withdrawn" if case.withdrawn else "ruled" if case.signed else "open",
        is_open=stage.stage not in ("review", "closed"),
        next_deadline=clock.deadline if clock else None,
        text="\n".join(
            (case.number, ruling.sentence, ruling.ticket, ruling.parties, *ruling.firms, *written)
        ),
        facts={
            "ticket": ruling.ticket,
            "words": ruling.words,
            "clock": clock.label if clock else None,
            "clock_start": clock.start if clock else None,
            "waits_for": stage.waits_for,
            "waits_after": progress(case, ruling, max(now, clock.deadline + 1)).waits_for if clock else None,
            "seconds_to_rule": None if signed_at is None else (signed_at - case.timeline.requested) // SECOND,
            "missed_deadline": signed_at is not None and due is not None and signed_at > due,
            "departs": ruling.departs,
        },
    )
