"""What a change of a figure would do to the desk's past cases."""

from dataclasses import dataclass, replace
from datetime import date

from floorapp.cases.parameters import newest
from floorapp.desk.changes.figures import (
    FigureChanged,
)
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework
from floorapp.errors import BadInput, FloorappError
from floorapp.market.times import show_time
from floorapp.rules.determination import Determination
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.rulebooks import decide
from floorapp.store.entries import Query

MOST_TRIED = 500  # past cases, the latest first


@dataclass(frozen=True, slots=True)
class Difference:
    number: str
    title: str
    day: date
    signed: bool
    was: str
    would_be: str
    moves: bool  # it is unsigned and of a day that the change covers, so it will follow


@dataclass(frozen=True, slots=True)
class Trial:
    tried: int
    untried: int  # older than the most that are tried, or unreadable
    differences: tuple[Difference, ...]


def try_on_past_cases(desk: Desk, made: FigureChanged) -> Trial:
    """Works each case of these rulebooks out with the change, whatever its date. Nothing is stored."""
    queries = [Query(rulebook=name, limit=MOST_TRIED) for name in made.rulebooks]
    cases = sorted(
        (one for query in queries for one in desk.store.search(query)), key=lambda one: -one.opened
    )
    total = sum(desk.store.count(replace(query, limit=None)) for query in queries)
    tried, differences = 0, []
    for summary in cases[:MOST_TRIED]:
        try:
            was, would_be, signed = _with_and_without(desk, summary.number, made)
        except FloorappError:
            continue
        tried += 1
        if was != would_be:
            moves = summary.status == "open" and not signed and summary.day >= made.since
            differences.append(
                Difference(summary.number, summary.title, summary.day, signed, was, would_be, moves)
            )
    return Trial(tried, total - tried, tuple(differences))


def _with_and_without(desk: Desk, number: str, made: FigureChanged) -> tuple[str, str, bool]:
    """The first thing that differs, in words, each way; and whether the case is signed."""
    worked = casework.load(desk, number)
    basis = worked.case.basis
    if worked.case.dispute:
        raise BadInput("A dispute turns on its officials' findings, and cannot be tried again.")
    own = newest(basis.figures)
    changed = replace(own, by_key=own.by_key | {made.key: made.made_to(own[made.key])})
    before, after = (
        decide(CaseFacts(basis.request, worked.tape, basis.calendar, one)) for one in (own, changed)
    )
    for words in (_outcome, _deadlines):
        pairs = [(words(one), words(other)) for one, other in zip(before, after, strict=True)]
        if differing := [pair for pair in pairs if pair[0] != pair[1]]:
            was, would_be = differing[0]
            more = f" (and {len(differing) - 1:,} more trades)" if differing[1:] else ""
            return was, would_be + more, bool(worked.case.signed)
    return "", "", bool(worked.case.signed)


def _outcome(found: Determination) -> str:
    return outcome_words(found.outcome, found.trade.size)


def _deadlines(found: Determination) -> str:
    due = {name: getattr(found.deadlines, name) for name in ("request", "agreement", "remedy", "review")}
    return ", ".join(f"{name} by {show_time(time, found.trade.day)}" for name, time in due.items() if time)
