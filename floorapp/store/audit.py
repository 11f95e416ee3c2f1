"""Finding whatever was changed in a store behind the program's back."""

import hashlib
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

from sqlalchemy import Connection

from floorapp.errors import Refused
from floorapp.store import index
from floorapp.store.entries import ORIGIN, Entry, link_problems
from floorapp.store.head import Head, head_of, holds, read_anchor
from floorapp.store.rows import pages, rows
from floorapp.store.schema import BLOBS, CASES, ENTRIES, TERMS
from floorapp.store.store import Store


def audit(store: Store, anchor: Path | None) -> list[str]:
    """One sentence for each fault; none if the store is as it was written. Others may write meanwhile."""
    problems, head = list[str](), Head()
    try:
        # Read before the store is, so that an entry written meanwhile is not taken for a lost one.
        head = read_anchor(anchor) if anchor else head
    except Refused as refusal:
        problems += refusal.problems
    with store.database.reading() as connection:
        return problems + store_problems(connection, head)


def store_problems(connection: Connection, remembered: Head) -> list[str]:
    blobs: dict[str, str] = {}
    summaries: dict[str, str] = {}
    problems = list(_log_problems(connection, blobs, summaries))
    if not holds(connection, remembered):
        problems.append(
            f"The store once reached entry {remembered.position:,}, and that entry is gone (it now ends at "
            f"{head_of(connection).position:,}). The newest entries were removed, or the store was replaced."
        )
    return [*problems, *_blob_problems(connection, blobs), *_index_problems(connection, summaries)]


def _log_problems(connection: Connection, blobs: dict[str, str], summaries: dict[str, str]) -> Iterator[str]:
    """Notes on its way which entry brought each blob, and each case's last summary."""
    head, ends = Head(), dict[str, tuple[int, str]]()
    for row in rows(connection, ENTRIES):
        entry = Entry(*(row[field.name] for field in fields(Entry)))
        place, here = f"{entry.log}, entry {entry.number}", Head(row["position"], row["seal"])
        if not isinstance(entry.number, int):  # SQLite lets a column hold any type
            yield f"{place}: it was changed after it was written."
            continue
        yield from link_problems(entry, *ends.get(entry.log, (0, ORIGIN)))
        if (gap := here.position - head.position - 1) > 0:
            yield f"{place}: the {gap:,} written to the store just before it were removed or moved."
        elif head.then(entry.hash, row["blobs"], row["summary"], row["secrets"]) != here:
            yield f"{place}: the store's chain breaks here, so an entry was replaced or reordered."
        head, ends[entry.log] = here, (entry.number, entry.hash)
        blobs.update(dict.fromkeys(str(row["blobs"]).split(), place))
        if row["summary"]:
            summaries[entry.log] = row["summary"]


def _blob_problems(connection: Connection, expected: dict[str, str]) -> Iterator[str]:
    for row in rows(connection, BLOBS):
        sha256, content = row["sha256"], row["content"]
        place = expected.pop(sha256, None)
        if place is None:
            yield f"The stored file {sha256} belongs to no entry."
        elif not isinstance(content, bytes) or hashlib.sha256(content).hexdigest() != sha256:
            yield f"{place}: its file {sha256} was changed."
    for sha256, place in expected.items():
        yield f"{place}: its file {sha256} is missing."


def _index_problems(connection: Connection, expected: dict[str, str]) -> Iterator[str]:
    # A case's terms are summed as hashes, so that the millions in a large archive need not be held.
    balance: dict[str, int] = {}
    for row in rows(connection, CASES):
        number = row["number"]
        summary_hash = expected.pop(number, None)
        if summary_hash is None:
            yield f"{number} is in the index, but its entries were removed."
        elif summary_hash != index.row_hash(row):
            yield f"{number}: its row in the index does not agree with its log."
        else:
            balance[number] = sum(map(hash, index.term_rows(row)))
    for number in expected:
        yield f"{number} is missing from the index, so no search would find it."
    for page in pages(connection, TERMS):
        for term in page:
            if term["number"] in balance:
                balance[term["number"]] -= hash(tuple(term.values()))
    for number, left in balance.items():
        if left:
            yield f"{number}: its search terms were changed, so a search could miss it."
