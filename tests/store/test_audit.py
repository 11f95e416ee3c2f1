import pytest

from floorapp.errors import Refused
from floorapp.store.audit import audit
from tests.store.acts import NOTE, QUOTES_HASH, fill, reopen, tamper


def remove_case(number):
    case = f"'PHLX-2026-00000{number}'"
    places = (("entries", "log"), ("cases", "number"), ("terms", "number"))
    return "".join(f"DELETE FROM {table} WHERE {column} = {case};" for table, column in places)


def swap(column, one, other):
    moves = ((one, 99), (other, one), (99, other))
    return "".join(f"UPDATE entries SET {column} = {new} WHERE {column} = {old};" for old, new in moves)


TAMPERINGS = {
    "edited entry": ("UPDATE entries SET body = '{}' WHERE position = 3", "000001, entry 2: it was changed"),
    "removed entry": ("DELETE FROM entries WHERE position = 3", "entry 2 should stand here"),
    "renumbered entries": (swap("number", 2, 3), "entry 2 should stand here"),
    "reordered cases": (swap("position", 4, 5), "chain breaks"),
    "removed tail of a log": ("DELETE FROM entries WHERE position = 4", "the 1 written"),
    "removed case": (remove_case(2), "the 3 written"),
    "removed newest case": (remove_case(3), "once reached entry 10"),
    "changed blob": ("UPDATE blobs SET content = 'other'", f"entry 3: its file {QUOTES_HASH} was changed"),
    "removed blob": ("DELETE FROM blobs", f"{QUOTES_HASH} is missing"),
    "disowned blob": ("DELETE FROM blobs; UPDATE entries SET blobs = ''", "chain breaks"),
    "case out of the index": ("DELETE FROM cases", "000002 is missing from the index"),
    "case out of the queue": ("UPDATE cases SET queued_until = 0", "does not agree with its log"),
    "edited summary": ("UPDATE cases SET summary = '{}'", "does not agree with its log"),
    "removed term": ("DELETE FROM terms WHERE term = 'xyz'", "search terms were changed"),
}


@pytest.mark.parametrize("name", TAMPERINGS)
def test_audit_finds(store, name):
    statements, expected = TAMPERINGS[name]
    fill(store)
    assert audit(store, store.anchor) == []
    tamper(store, statements)
    assert expected in "\n".join(audit(store, store.anchor))


def test_later_work_does_not_hide_the_removal_of_the_newest_case(store):
    fill(store)
    tamper(store, remove_case(3))
    store.append("desk", 1, "Official A", [NOTE] * 5)
    assert "once reached entry 10" in audit(store, store.anchor)[0]


def test_changed_blob_is_never_handed_out(store):
    fill(store)
    tamper(store, "UPDATE blobs SET content = 'other'")
    with pytest.raises(Refused, match="was changed"):
        store.blob(QUOTES_HASH)


def test_anchor_that_lags_is_no_fault_but_a_missing_one_is(new_store):
    store = new_store("sqlite")
    earlier = store.anchor.read_bytes()
    fill(store)
    store.anchor.write_bytes(earlier)
    assert audit(store, store.anchor) == []
    store.anchor.unlink()
    with reopen(store.database.place, store.clock) as again:
        assert "missing or damaged" in audit(again, again.anchor)[0]
        assert audit(again, None) == []
