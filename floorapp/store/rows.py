"""Reading and copying whole tables, a little at a time."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from typing import Any

from sqlalchemy import Connection, Table, tuple_

from floorapp.errors import Refused

_PAGE = {"blobs": 4, "terms": 5000}  # rows


def pages(connection: Connection, table: Table) -> Iterator[list[dict[str, Any]]]:
    """In the order of the table's key."""
    key, names = list(table.primary_key), table.c.keys()
    first = statement = table.select().order_by(*key).limit(_PAGE.get(table.name, 500))
    while page := [dict(zip(names, row, strict=True)) for row in connection.execute(statement)]:
        yield page
        statement = first.where(tuple_(*key) > tuple(page[-1][column.name] for column in key))


def rows(connection: Connection, table: Table) -> Iterator[dict[str, Any]]:
    return (row for page in pages(connection, table) for row in page)


def copy_tables(old: Connection, new: Connection, tables: Iterable[Table]) -> None:
    """Each is read back, and compared by hash."""
    for table in tables:
        if _fingerprint(old, table, into=new) != _fingerprint(new, table):
            raise Refused(f"The copy of the {table.name} did not match. Nothing was copied: try again.")


def _fingerprint(connection: Connection, table: Table, into: Connection | None = None) -> str:
    running = hashlib.sha256()
    for page in pages(connection, table):
        running.update(json.dumps(page, default=lambda blob: hashlib.sha256(blob).hexdigest()).encode())
        if into is not None:
            into.execute(table.insert(), page)
    return running.hexdigest()
