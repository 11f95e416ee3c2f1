"""The open cases, in the order in which they need attention. It reads the index alone, so it is quick."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from floorapp.cases.case_clock import CaseClock
from floorapp.market.times import Instant
from floorapp.store.entries import Summary


@dataclass(frozen=True, slots=True)
class Queued:
    number: str
    title: str
    ticket: str
    waits_for: str
    clock: CaseClock | None
    corrects: str = ""  # the number of another case
    superseded_by: str = ""
    signed: bool = False
    flag: str = ""  # something to be dealt with, such as new data


def queue(summaries: Iterable[Summary], now: Instant) -> list[Queued]:
    """Those that are near a deadline or past one, then those that wait for an official, then the rest."""
    ranked = []
    for summary in summaries:
        clocks = _clocks(summary)
        live = (one for one in clocks if one.runs_at(now) or one.is_overdue(now))
        clock = min(live, key=lambda one: one.rank(now), default=None)
        if clock and (clock.is_near(now) or clock.is_overdue(now)):
            rank = clock.rank(now)
        elif summary.is_open or clock:
            rank = 3 - summary.is_open, summary.opened
        else:
            continue
        waits = "waits_after" if any(now > one.deadline for one in clocks) else "waits_for"
        ranked.append(
            (rank, summary.number, list(_queued(summary, str(summary.facts.get(waits) or ""), clock)))
        )
    return [queued for *_, rows in sorted(ranked, key=lambda one: one[:2]) for queued in rows]


def next_due(queued: Iterable[Queued], now: Instant) -> Queued | None:
    ranks = {one: one.clock.rank(now) for one in queued if one.clock}
    return min(ranks, key=ranks.__getitem__, default=None)


def _clocks(summary: Summary) -> list[CaseClock]:
    """A row that the first release indexed names only its first clock."""
    facts, clocks = summary.facts, []
    for name, deadline in facts.items():
        key = name.removesuffix("_due")
        if (
            key != name
            and isinstance(deadline, int)
            and (f"{key}_label" in facts or deadline == summary.next_deadline)
        ):
            label, start = (
                facts.get(f"{key}_label", facts["clock"]),
                facts.get(f"{key}_start", facts["clock_start"]),
            )
            clocks.append(CaseClock(key, str(label), int(start or 0), deadline))
    return clocks


def _queued(summary: Summary, waits_for: str, clock: CaseClock | None) -> Iterator[Queued]:
    """A signed correction is followed by the case that it supersedes."""
    ticket, corrects = (str(summary.facts.get(key) or "") for key in ("ticket", "corrects"))
    signed = bool(summary.officials)
    yield Queued(summary.number, summary.title, ticket, waits_for, clock, corrects, signed=signed)
    if corrects and signed:
        yield Queued(corrects, corrects, "", "superseded", None, superseded_by=summary.number)
