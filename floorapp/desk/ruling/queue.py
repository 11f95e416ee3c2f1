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
    superseded: bool = False


def queue(summaries: Iterable[Summary], now: Instant) -> list[Queued]:
    """By the next deadline, one that has passed coming first; then those with no clock, oldest first."""
    waiting = [one for one in summaries if one.is_open or (one.next_deadline or 0) >= now]
    waiting.sort(key=lambda one: (one.next_deadline is None, one.next_deadline or one.opened, one.number))
    return [queued for summary in waiting for queued in _queued(summary, now)]


def _queued(summary: Summary, now: Instant) -> Iterator[Queued]:
    """A signed correction is followed by the case that it supersedes."""
    facts, deadline = summary.facts, summary.next_deadline
    label, start = str(facts.get("clock")), int(facts.get("clock_start") or 0)
    clock = None if deadline is None else CaseClock(label, label, start, deadline)
    waits_for = facts.get("waits_after" if deadline is not None and now > deadline else "waits_for")
    ticket, corrects = str(facts.get("ticket", "")), str(facts.get("corrects") or "")
    yield Queued(summary.number, summary.title, ticket, str(waits_for or ""), clock, corrects)
    if corrects and summary.officials:
        yield Queued(corrects, corrects, "", f"superseded by {summary.number}", None, superseded=True)
