"""What a store holds and answers with. Nothing here needs a database."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from floorapp.errors import Refused
from floorapp.market.times import Instant

ORIGIN = "0" * 64  # what the first link of a chain follows


@dataclass(frozen=True, slots=True)
class Draft:
    kind: str
    body: str


@dataclass(frozen=True, slots=True)
class Entry:
    """One act. `body` is JSON text, kept byte for byte; `previous` is the hash of the entry before."""

    log: str
    number: int
    time: Instant
    actor: str
    kind: str
    body: str
    previous: str
    hash: str

    @property
    def intact(self) -> bool:
        return self.hash == digest(
            self.log, self.number, self.time, self.actor, self.kind, self.body, self.previous
        )


@dataclass(frozen=True, slots=True)
class Sealed:
    """An entry with its place in the whole store, and its signature, which is empty if it has none."""

    entry: Entry
    position: int
    seal: str
    summary: str
    secrets: str
    signature: str

    @property
    def message(self) -> bytes:
        """What is signed. The seal covers the entry's files, and all that was in the store before it."""
        return digest("Floorapp entry", self.entry.hash, self.position, self.seal, self.secrets).encode()

    @property
    def secret_hashes(self) -> dict[str, str | None]:
        """The SHA-256 of each secret that it stored, and None for each that it removed."""
        return dict(json.loads(self.secrets or "{}"))


@dataclass(frozen=True, slots=True)
class Summary:
    """A case's row in the index. `text` is searched; `facts` are only shown."""

    number: str
    opened: Instant
    day: date
    title: str
    classes: tuple[str, ...] = ()
    firms: tuple[str, ...] = ()
    officials: tuple[str, ...] = ()
    rulebook: str = ""
    grounds: tuple[str, ...] = ()
    outcome: str = ""
    status: str = ""
    is_open: bool = False
    next_deadline: Instant | None = None
    text: str = ""
    facts: dict[str, str | int | bool | None] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Query:
    """A case must meet every part that is given. Both days are included."""

    first_day: date | None = None
    last_day: date | None = None
    option_class: str | None = None
    firm: str | None = None
    official: str | None = None
    rulebook: str | None = None
    ground: str | None = None
    outcome: str | None = None
    status: str | None = None
    text: str | None = None
    limit: int | None = None
    offset: int = 0


class Conflict(Refused):
    """Someone else wrote first. `entries` is what they wrote."""

    def __init__(self, problem: str, entries: Sequence[Entry] = ()) -> None:
        super().__init__(problem)
        self.entries = list(entries)


class Unreachable(Refused):
    """The server does not answer. The same store works again once it does."""


class NeedsOwner(Refused):
    """A store on a server is of an older format, and this role may not upgrade it."""


def digest(*fields: object) -> str:
    """SHA-256 of the fields as a compact JSON array in ASCII."""
    return hashlib.sha256(json.dumps(fields, separators=(",", ":"), default=repr).encode()).hexdigest()


def chained(log: str, last: Entry | None, time: Instant, actor: str, drafts: Iterable[Draft]) -> list[Entry]:
    """The entries that the drafts become when they follow `last`."""
    number, previous = (last.number, last.hash) if last else (0, ORIGIN)
    entries = []
    for draft in drafts:
        number += 1
        fields = (log, number, time, actor, draft.kind, draft.body, previous)
        previous = digest(*fields)
        entries.append(Entry(*fields, previous))
    return entries


def link_problems(entry: Entry, number: int, previous: str) -> list[str]:
    """What is wrong with an entry that stands after entry `number`, whose hash is `previous`."""
    place, problems = f"{entry.log}, entry {entry.number}", []
    if not entry.intact:
        problems.append(f"{place}: it was changed after it was written.")
    if entry.number != number + 1:
        problems.append(f"{place}: entry {number + 1} should stand here, and was removed or reordered.")
    elif entry.previous != previous:
        problems.append(f"{place}: it does not follow from the entry before, so one of them was replaced.")
    return problems


def chain_problems(entries: Iterable[Entry]) -> list[str]:
    """Checks one log from its first entry. A log cut short at its end still passes: see `audit`."""
    problems: list[str] = []
    log, number, previous = None, 0, ORIGIN
    for entry in entries:
        log = log or entry.log
        if entry.log != log:
            problems.append(f"{log}: entry {entry.number} belongs to {entry.log}.")
        problems += link_problems(entry, number, previous)
        number, previous = entry.number, entry.hash
    return problems
