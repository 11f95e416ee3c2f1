"""The chain through the whole store, and the anchor: a file outside it that remembers the chain's end.

A chain alone cannot show that its newest links were cut off.
"""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection, select

from floorapp.errors import Refused
from floorapp.files import write_whole
from floorapp.store.entries import ORIGIN, digest
from floorapp.store.schema import ENTRIES

FORMAT = 1

_LAST = select(ENTRIES.c.position, ENTRIES.c.seal).order_by(ENTRIES.c.position.desc()).limit(1)


@dataclass(frozen=True, slots=True)
class Head:
    position: int = 0
    seal: str = ORIGIN

    def then(self, entry_hash: str, blobs: str, summary: str, secrets: str) -> "Head":
        """Format 1 sealed no secrets, and its seals still hold."""
        covered = (entry_hash, blobs, summary, secrets) if secrets else (entry_hash, blobs, summary)
        return Head(self.position + 1, digest(self.position + 1, self.seal, *covered))


def head_of(connection: Connection) -> Head:
    return Head(*connection.execute(_LAST).first() or ())


def holds(connection: Connection, head: Head) -> bool:
    seal = select(ENTRIES.c.seal).where(ENTRIES.c.position == head.position)
    return head == Head() or (0 < head.position < 2**63 and connection.scalar(seal) == head.seal)


def read_anchor(anchor: Path) -> Head:
    try:
        kept = json.loads(anchor.read_bytes())
        if kept["format"] > FORMAT:
            raise Refused(f"{anchor} was written by a newer Floorapp. Update Floorapp to read it.")
        return Head(int(kept["position"]), str(kept["seal"]))
    except (OSError, ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        raise Refused(
            f"{anchor} is missing or damaged, so a removal of the newest entries would not be seen."
        ) from error


def advance_anchor(connection: Connection, anchor: Path) -> None:
    """Moves the anchor on, but never off an entry that has gone: that is the evidence of its going.

    A failure is not raised. The act is saved, and an anchor that lags catches up at the next one.
    """
    with suppress(Refused, OSError):
        for _ in range(3):  # looks again after writing, in case this overwrote another process's later head
            kept = read_anchor(anchor) if anchor.exists() else None
            head = head_of(connection)
            if kept == head or (kept and not holds(connection, kept)):
                return
            content = {"format": FORMAT, "position": head.position, "seal": head.seal}
            write_whole(anchor, json.dumps(content).encode())
