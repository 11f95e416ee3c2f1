"""Synthetic acts, and ways at a store from outside the program."""

import hashlib
import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path

from floorapp.market.times import parse_time
from floorapp.store.entries import Draft, Query, Summary
from floorapp.store.store import Store
from tests.postgres import run_sql

NOON = parse_time("2026-03-02 12:00:00")
NOTE = Draft("note", '{"text": "synthetic"}')
QUOTES = b"synthetic quotes \x00\xff"
QUOTES_HASH = hashlib.sha256(QUOTES).hexdigest()


def summarised(**parts):
    plain = {"opened": NOON, "day": date(2026, 3, 2), "title": "XYZ Jul 25 Call"}
    return lambda entries: Summary(number=entries[0].log, **plain | parts)


def open_case(store, **parts):
    return store.start("PHLX-2026", "Official A", [NOTE], summarise=summarised(**parts))[0].log


def fill(store):
    """The desk's log at position 1, then three cases of three entries each. The first has a blob."""
    store.append("desk", 0, "Official A", [NOTE], secrets={"key": b"encrypted"})
    for blobs in ([QUOTES], [], []):
        drafts = [NOTE, Draft("finding", '{"firm":"株式会社"}'), NOTE]
        store.start("PHLX-2026", "Official A", drafts, blobs, summarised(is_open=True, text="株式会社"))


def contents(store):
    logs = {log: store.entries(log) for log in store.logs()}
    return logs, store.search(Query(text="株式会社")), store.blob(QUOTES_HASH), store.secret("key")


def reopen(place, clock):
    return Store.postgres(place, clock) if "://" in place else Store.sqlite(Path(place), clock)


def outside_sql(store, statements):
    if "://" in store.database.place:
        run_sql(store.database.place, statements)
    else:
        with closing(sqlite3.connect(store.database.place)) as connection:
            connection.executescript(statements)


def tamper(store, statements):
    """As the database's owner can, by taking the triggers away first."""
    if "://" in store.database.place:
        unguard = "DROP FUNCTION refuse_change CASCADE;"
    else:
        tables, verbs = ("entries", "blobs"), ("update", "delete")
        unguard = "".join(f"DROP TRIGGER {table}_no_{verb};" for table in tables for verb in verbs)
    outside_sql(store, unguard + statements)
