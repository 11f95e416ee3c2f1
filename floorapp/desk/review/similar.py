"""Past rulings that are most like a case. Each look-up reads a page of the index, however large it is."""

from collections.abc import Iterator
from dataclasses import replace

from floorapp.desk.desk import Desk
from floorapp.desk.ruling.summary import summary_of
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.desk.settings import name_key
from floorapp.store.entries import Query, Summary

_PAGE = 40
_MOST_OF_A_KIND = 2  # classes, firms or grounds that are looked up


def similar_cases(desk: Desk, worked: WorkedCase, count: int = 8) -> list[Summary]:
    """The most alike first, then the newest. The outcome plays no part: the reader compares that."""
    own = summary_of(worked)
    found = {
        other.number: other
        for query in _look_ups(own)
        for other in desk.store.search(replace(query, limit=max(_PAGE, count + 1)))
        if other.number != own.number and other.status not in ("open", "withdrawn", "superseded")
    }
    ranked = sorted(found.values(), key=lambda other: (_likeness(own, other), other.day, other.opened))
    return ranked[::-1][:count]


def how_ruled(summary: Summary) -> str:
    """`bust`, or `bust; overturned 2 to 1: the trade stands`."""
    if summary.status in ("open", "withdrawn"):
        return "not yet ruled" if summary.status == "open" else "withdrawn"
    later = summary.facts.get("decision") or ("under review" if summary.status == "under review" else "")
    if summary.status == "superseded":
        later = f"superseded by {summary.facts['superseded_by']}"
    corrects = summary.facts.get("corrects") and f"corrects {summary.facts['corrects']}"
    return "; ".join(map(str, filter(None, (summary.facts.get("words") or summary.outcome, corrects, later))))


def _look_ups(own: Summary) -> Iterator[Query]:
    grounds = own.grounds[:_MOST_OF_A_KIND]
    for option_class in own.classes[:_MOST_OF_A_KIND]:
        yield Query(option_class=option_class)
        yield from (Query(option_class=option_class, ground=ground) for ground in grounds)
    yield from (Query(firm=firm) for firm in own.firms[:_MOST_OF_A_KIND])
    yield from (Query(rulebook=own.rulebook, ground=ground) for ground in grounds)
    yield Query(rulebook=own.rulebook, status="ruled")


def _likeness(own: Summary, other: Summary) -> int:
    def same(fact: str) -> bool:
        return own.facts.get(fact) is not None and own.facts.get(fact) == other.facts.get(fact)

    firms = {*map(name_key, own.firms)} & {*map(name_key, other.firms)}
    return (
        6 * (own.rulebook == other.rulebook)
        + 3 * (set(own.grounds) == set(other.grounds))
        + 2 * bool(set(own.grounds) & set(other.grounds))
        + 4 * bool(set(own.classes) & set(other.classes))
        + 3 * same("roles")
        + same("error")
        + (own.title == other.title)
        + min(2, len(firms))
    )
