"""Putting one act in the tables: its files, its row in the index, its secrets, and its sealed entries."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from typing import TypeAlias

from sqlalchemy import Connection, select

from floorapp.store import index
from floorapp.store.entries import Entry, Sealed, Summary
from floorapp.store.head import head_of
from floorapp.store.schema import BLOBS, ENTRIES, SECRETS

Summarise: TypeAlias = Callable[[list[Entry]], Summary]
Sign: TypeAlias = Callable[[Sealed], str]


def write(
    connection: Connection,
    sign: Sign,
    entries: list[Entry],
    blobs: Iterable[bytes],
    summarise: Summarise | None,
    secrets: Mapping[str, bytes | None],
) -> None:
    """The act's last entry carries the hashes of its blobs, summary and secrets. The seal covers them."""
    brought = (
        _put_blobs(connection, blobs),
        _index(connection, entries, summarise),
        _put_secrets(connection, secrets),
    )
    head, rows = head_of(connection), []
    for entry in entries:
        names, summary, kept = brought if entry is entries[-1] else ("", "", "")
        head = head.then(entry.hash, names, summary, kept)
        signature = sign(Sealed(entry, head.position, head.seal, summary, kept, ""))
        beside = {"blobs": names, "summary": summary, "secrets": kept, "signature": signature}
        rows.append(asdict(entry) | asdict(head) | beside)
    connection.execute(ENTRIES.insert(), rows)


def _put_blobs(connection: Connection, blobs: Iterable[bytes]) -> str:
    brought = {hashlib.sha256(content).hexdigest(): content for content in blobs}
    for sha256, content in brought.items():
        if not connection.scalar(select(BLOBS.c.sha256).where(BLOBS.c.sha256 == sha256)):
            connection.execute(BLOBS.insert(), {"sha256": sha256, "content": content})
    return " ".join(brought)


def _index(connection: Connection, entries: list[Entry], summarise: Summarise | None) -> str:
    if summarise is None:
        return ""
    summary = summarise(list(entries))
    if summary.number != entries[0].log:
        raise ValueError(f"the summary of {entries[0].log} is numbered {summary.number}")
    return index.replace(connection, summary)


def _put_secrets(connection: Connection, secrets: Mapping[str, bytes | None]) -> str:
    hashes: dict[str, str | None] = dict.fromkeys(secrets)
    for name, content in secrets.items():
        connection.execute(SECRETS.delete().where(SECRETS.c.name == name))
        if content is not None:
            connection.execute(SECRETS.insert(), {"name": name, "content": content})
            hashes[name] = hashlib.sha256(content).hexdigest()
    return json.dumps(hashes) if hashes else ""
