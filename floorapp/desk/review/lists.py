"""The lists from which a case is picked for review. They read the index alone."""

from dataclasses import dataclass

from floorapp.desk import searching
from floorapp.desk.review.similar import how_ruled
from floorapp.desk.ruling.queue import queue
from floorapp.market.times import Instant
from floorapp.store.entries import Query, Summary
from floorapp.store.store import Store

SHELVES = {
    "Under review": ("under review",),
    "Signed rulings": ("ruled", "under review"),
    "Decided": ("upheld", "modified", "overturned"),
}
_MOST = 100  # the newest first; words find the older ones


@dataclass(frozen=True, slots=True)
class Card:
    number: str
    lines: tuple[str, ...]


def shelf(store: Store, name: str, words: str, now: Instant) -> list[Card]:
    """Those with a clock or something to do come first, as in the queue."""
    found = {
        one.number: one
        for status in SHELVES[name]
        for one in searching.page(store, Query(status=status, text=words), 0, _MOST)
    }
    if name == "Under review" and not words.strip():  # with the decisions that are still to be announced
        found |= {one.number: one for one in store.open_cases(now) if one.status in SHELVES["Decided"]}
    waiting = {one.number: one.waits_for for one in queue(found.values(), now) if one.number in found}
    settled = sorted(found.keys() - waiting.keys(), key=lambda one: (found[one].day, found[one].opened))
    states = waiting | {number: how_ruled(found[number]) for number in settled[::-1][:_MOST]}
    return [_card(found[number], state) for number, state in states.items()]


def _card(case: Summary, state: str) -> Card:
    firms = ", ".join(case.firms) or "Firms not named"
    return Card(case.number, (case.title, case.number, str(case.day), firms, state))
