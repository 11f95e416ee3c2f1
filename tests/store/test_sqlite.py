import sqlite3
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest
from sqlalchemy import event

from floorapp.errors import Refused
from floorapp.market.clock import WallClock
from floorapp.store import shares
from floorapp.store.audit import audit
from floorapp.store.store import Store
from tests.store.acts import NOON, NOTE, contents, fill, outside_sql


@pytest.fixture
def store(new_store):
    return new_store("sqlite")


def test_entries_take_the_clock_that_was_passed_in(store):
    store.clock.advance(7)
    assert store.append("desk", 0, "Official A", [NOTE])[0].time == NOON + 7
    assert store.clock_offset() == 0


def test_full_disk_is_explained_and_loses_nothing(store):
    fill(store)
    before = contents(store)
    store.close()  # so that one connection serves all that follows
    with store.database.connected() as connection:
        connection.exec_driver_sql("PRAGMA max_page_count = 1").all()  # fails as a full disk does
    with pytest.raises(Refused, match="is full"):
        store.append("desk", 1, "Official A", [NOTE], [bytes(10**6)])
    assert contents(store) == before
    store.close()
    store.append("desk", 1, "Official A", [NOTE], [bytes(10**6)])
    assert audit(store, store.anchor) == []


def test_replaced_secret_is_in_no_file(store, tmp_path):
    store.append("desk", 0, "Official A", [NOTE], secrets={"key": b"old key " * 900})
    store.append("desk", 1, "Official A", [NOTE], secrets={"key": b"new"})
    assert [path.name for path in tmp_path.iterdir() if b"old key" in path.read_bytes()] == []


def test_newer_or_foreign_file_is_left_untouched(store, tmp_path):
    store.close()
    outside_sql(store, "UPDATE store_format SET version = 3")
    (tmp_path / "notes").write_text("not a database, " * 20)
    with closing(sqlite3.connect(tmp_path / "other")) as other:
        other.execute("CREATE TABLE payroll (name)")
    for name, expected in {"store-0.sqlite": "newer", "notes": "not a store", "other": "other than"}.items():
        before = {path: path.read_bytes() for path in tmp_path.iterdir()}
        with pytest.raises(Refused, match=expected):
            Store.sqlite(tmp_path / name, WallClock())
        assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_store_on_a_share_is_refused_with_the_reason(tmp_path, monkeypatch):
    monkeypatch.setattr(shares, "_share_kind", lambda path: "nfs4")
    with pytest.raises(Refused, match=r"network share \(nfs4\).*locks.*PostgreSQL"):
        Store.sqlite(tmp_path / "store.sqlite", WallClock())
    assert list(tmp_path.iterdir()) == []


def test_shares_are_told_from_local_disks():
    linux = shares.linux_mounts(
        "/dev/a / ext4 rw 0 0\nauto /mnt/the\\040floor autofs rw 0 0\n"
        "files:/x /mnt/the\\040floor nfs4 rw 0 0\n/dev/b /mnt/the\\040floor/local xfs rw 0 0\n"
    )
    macos = shares.macos_mounts("/dev/a on / (apfs, local)\n//a@files/x on /Volumes/A (2) (smbfs, nodev)\n")
    for mounts, path, kind in [
        (linux, "/mnt/the floor/desk", "nfs4"),
        (linux, "/mnt/the floor/local/desk", None),
        (linux, "/mnt/the floors/desk", None),
        (macos, "/Volumes/A (2)/desk", "smbfs"),
        (macos, "/Users/a/desk", None),
    ]:
        assert shares.remote_kind(PurePosixPath(path), mounts) == kind
    windows = [r"\\files\desk\a", r"\\?\UNC\files\desk\a", r"\\?\C:\a", r"C:\a"]
    assert [shares.is_unc(PureWindowsPath(path)) for path in windows] == [True, True, False, False]


def test_journal_is_copied_back_only_while_no_one_can_write(store):
    """A checkpoint that races with a commit can corrupt SQLite before 3.51.3."""
    could_write = []

    @event.listens_for(store.database.engine, "before_cursor_execute")
    def watch(connection, cursor, statement, *_):
        if "wal_checkpoint" in statement:
            with closing(sqlite3.connect(store.database.place, timeout=0)) as other:
                try:
                    could_write.append(bool(other.execute("BEGIN IMMEDIATE")))
                except sqlite3.OperationalError:
                    could_write.append(False)

    for number in range(12):
        store.append("desk", number, "Official A", [NOTE], [bytes([number]) * 2**20])
    store.append("desk", 12, "Official A", [NOTE], secrets={"key": b"encrypted"})
    assert (len(could_write) >= 3, any(could_write)) == (True, False)
    assert Path(f"{store.database.place}-wal").stat().st_size < 2**20
    with store.database.connected() as connection:
        assert connection.exec_driver_sql("PRAGMA wal_autocheckpoint").scalar() == 0
    assert audit(store, store.anchor) == []
