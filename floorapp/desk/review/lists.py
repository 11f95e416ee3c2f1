"""The lists from which a case is picked for review. They read the index alone."""

from floorapp.desk.review.similar import how_ruled
from floorapp.desk.ruling.queue import Queued, queue
from floorapp.market.times import Instant
from floorapp.store.entries import Query
from floorapp.store.store import Store

SHELVES = {
    "Under review": ("under review",),
    "Signed rulings": ("ruled",),
    "Decided": ("upheld", "modified", "overturned"),
}
_MOST = 100  # of the settled cases, the newest first; words find the older ones


def shelf(store: Store, name: str, words: str, now: Instant) -> list[Queued]:
    """Those with a clock or something to do come first, as in the queue."""
    limit = None if name == "Under review" else _MOST
    found = [
        one for status in SHELVES[name] for one in store.search(Query(status=status, text=words, limit=limit))
    ]
    if name == "Under review" and not words.strip():
        found += [
            one for one in store.open_cases(now) if one.status in SHELVES["Decided"]
        ]  # not yet announced
    waiting = queue(found, now)
    listed = {one.number for one in waiting}
    settled = sorted(
        (one for one in found if one.number not in listed), key=lambda one: (one.day, one.opened)
    )
    return waiting + [
        Queued(one.number, one.title, str(one.facts.get("ticket", "")), f"{one.day}: {how_ruled(one)}", None)
        for one in settled[::-1][:_MOST]
    ]
