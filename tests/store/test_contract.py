"""What both stores promise of their logs."""

import sqlite3
from contextlib import contextmanager
from dataclasses import replace

import psycopg
import pytest

from floorapp.errors import BadInput, Refused
from floorapp.store.audit import audit
from floorapp.store.entries import Conflict, Draft, Query, Unreachable, chain_problems
from floorapp.store.store import Addition
from tests.store.acts import NOON, NOTE, QUOTES, QUOTES_HASH, fill, open_case, outside_sql, reopen, summarised


def test_each_series_is_numbered_from_one_with_no_gaps(store):
    prefixes = ["PHLX-2026", "PHLX-2026", "PHLX", "PHLX-2027", "PHLX-2026"]
    numbers = [store.start(prefix, "Official A", [NOTE])[0].log for prefix in prefixes]
    expected = ["PHLX-2026-000001", "PHLX-2026-000002", "PHLX-000001", "PHLX-2027-000001", "PHLX-2026-000003"]
    assert numbers == store.logs() == expected


def test_entries_come_back_byte_for_byte_after_reopening(store):
    body = '{ "b":1.10,\r\n"a" : "株式会社 \\u0000 \'; DROP TABLE entries; -- %s :x 😀"}'
    written = store.append("desk", 0, "Official É", [Draft("odd", body), NOTE])
    written += store.append("desk", 2, "Official B", [NOTE])
    with reopen(store.database.place, store.clock) as again:
        assert again.entries("desk") == written
        assert again.entries("desk", after=2) == written[2:]
    assert (written[0].body, [entry.number for entry in written]) == (body, [1, 2, 3])
    assert chain_problems(written) == []


def test_second_of_two_people_is_shown_what_the_first_wrote(store):
    case = open_case(store)
    theirs = store.append(case, 1, "Official B", [NOTE, NOTE])
    with pytest.raises(Conflict, match="Official B acted") as refusal:
        store.append(case, 1, "Official A", [NOTE], secrets={"key": b"new"})
    assert refusal.value.entries == theirs == store.entries(case, after=1)
    assert store.secret("key") is None
    with pytest.raises(Conflict, match="has no entry 9"):
        store.append(case, 9, "Official A", [NOTE])


def test_act_that_fails_leaves_nothing_and_uses_up_no_number(store):
    with pytest.raises(ZeroDivisionError):
        store.start("PHLX-2026", "Official A", [NOTE], [QUOTES], lambda entries: 1 / 0)
    with pytest.raises(BadInput, match="NUL"):
        store.start("PHLX-2026", "Official \ud800", [NOTE])
    with pytest.raises(Refused, match="is missing"):
        store.blob(QUOTES_HASH)
    assert open_case(store) == "PHLX-2026-000001"


def test_two_cases_may_bring_the_same_blob(store):
    for _ in range(2):
        store.start("PHLX-2026", "Official A", [NOTE], [QUOTES, QUOTES, b""])
    assert store.blob(QUOTES_HASH) == QUOTES
    assert audit(store, store.anchor) == []


def test_secret_is_replaced_and_removed(store):
    for after, content in enumerate([b"first", b"second", None]):
        store.append("desk", after, "Official A", [NOTE], secrets={"key": content})
        assert store.secret("key") == content


def test_changes_name_each_log_written_since_the_cursor(store):
    assert store.changes(0) == (0, set())
    first, second = open_case(store), open_case(store)
    cursor, logs = store.changes(0)
    assert (cursor, logs) == (store.cursor(), {first, second})
    assert store.changes(cursor) == (cursor, set())
    store.append(first, 1, "Official A", [NOTE])
    assert store.changes(cursor)[1] == {first}


def test_queue_holds_open_cases_and_those_with_a_deadline_ahead(store):
    undecided = open_case(store, is_open=True, next_deadline=NOON - 5, opened=NOON - 9)
    reviewable = open_case(store, next_deadline=NOON + 1)
    open_case(store)
    assert [case.number for case in store.open_cases(NOON)] == [reviewable, undecided]
    store.append(undecided, 1, "Official A", [NOTE], summarise=summarised())
    assert store.open_cases(NOON + 1) == []


def test_database_itself_refuses_to_change_the_log(store):
    fill(store)
    statements = ["UPDATE entries SET actor = 'x'", "DELETE FROM entries", "DELETE FROM blobs"]
    statements.append("UPDATE blobs SET sha256 = 'x'")
    if "://" in store.database.place:
        statements += ["TRUNCATE entries", "TRUNCATE blobs"]
    else:
        statements += [
            f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}" for table in ("entries", "blobs")
        ]
    for statement in statements:
        with pytest.raises((sqlite3.Error, psycopg.Error), match="append-only"):
            outside_sql(store, statement)
    assert store.count(Query()) == 3


def test_store_of_a_newer_format_is_refused(store):
    outside_sql(store, "UPDATE store_format SET version = version + 1")
    with pytest.raises(Refused, match="newer Floorapp"):
        reopen(store.database.place, store.clock)


def test_log_is_checked_with_no_store(new_store):
    store = new_store("sqlite")
    one, two, three = store.append("desk", 0, "Official A", [NOTE] * 3)
    assert "entry 2: it was changed" in chain_problems([one, replace(two, time=0), three])[0]
    assert "entry 2 should stand here" in chain_problems([one, three])[0]
    assert "entry 1 should stand here" in chain_problems([two, one, three])[0]
    assert "belongs to other" in chain_problems([one, *store.append("other", 0, "Official A", [NOTE])])[0]


@pytest.mark.parametrize("committed", [True, False])
def test_opening_tried_again_after_an_unanswered_commit_gives_one_case(store, monkeypatch, committed):
    writing = store.database.writing

    @contextmanager
    def dropping():
        with writing() as connection:
            yield connection
            if not committed:
                raise Unreachable("The link broke.")
        raise Unreachable("The link broke.")

    with monkeypatch.context() as patch, pytest.raises(Unreachable):
        patch.setattr(store.database, "writing", dropping)
        open_case(store)
    assert [open_case(store)] == store.logs() == ["PHLX-2026-000001"]
    assert open_case(store) == "PHLX-2026-000002"


def test_acts_on_two_logs_are_saved_together_or_not_at_all(store):
    old, new = open_case(store, status="ruled"), open_case(store, status="open")

    def correct(after):
        store.append_together(
            Addition(new, 1, "Official A", [NOTE], summarise=summarised(status="ruled")),
            Addition(old, after, "Official A", [NOTE], summarise=summarised(status="superseded")),
        )

    with pytest.raises(Conflict):
        correct(after=0)
    assert [(one.status, len(store.entries(one.number))) for one in store.summaries()] == [
        ("open", 1),
        ("ruled", 1),
    ]
    correct(after=1)
    assert [one.status for one in store.summaries()] == ["ruled", "superseded"]
