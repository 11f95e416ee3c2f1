"""Tickets that were typed and not opened. A second call never costs the first its ticket."""

from collections.abc import Mapping
from itertools import count, takewhile

from floorapp.ui.kit.drafts import Drafts

LATEST = "ticket"  # the key of the one that the desk offers to take up again


def _key(place: int) -> str:
    return f"{LATEST} {place + 1}" if place else LATEST


def keep(drafts: Drafts, name: str, ticket: Mapping[str, str] | None) -> None:
    """Makes the ticket of this name the latest. With none, the one before it becomes the latest again."""
    held = list(takewhile(bool, (drafts.get(_key(place)) for place in count())))
    tickets = [{**ticket, "name": name}] if ticket else []
    tickets += [one for one in held if one.get("name") != name]
    for place in range(max(len(held), len(tickets))):
        drafts.put(_key(place), tickets[place] if place < len(tickets) else {})
