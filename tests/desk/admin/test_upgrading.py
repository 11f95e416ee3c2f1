"""A desk that the first release made opens whole on either store, after a backup in its own format."""

import json
import re
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from floorapp.cli.main import main
from floorapp.desk.admin import backups
from floorapp.desk.admin.auditing import audit
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework
from floorapp.desk.workstation import Workstation, read_workstation, write_workstation
from floorapp.errors import Refused
from floorapp.store.entries import NeedsOwner
from tests.desks import sign
from tests.guarded import FORMATS, released_desk, sign_in
from tests.postgres import OWNER, postgres_server, postgres_url, private_keyring, run_sql  # noqa: F401

TABLES = ("store_format", "entries", "blobs", "secrets", "cases", "terms")
OPEN_CASE = "PHLX-2004-000002"
OLD_WRITE = (
    "INSERT INTO entries (position, log, number, time, actor, kind, body, previous, hash, blobs, summary,"
    " seal) VALUES (9999, 'desk', 9999, 0, '', '', '', '', '', '', '', '')"
)


def rows_of(path):
    with closing(sqlite3.connect(path)) as connection:
        return {table: sorted(connection.execute(f"SELECT * FROM {table}")) for table in TABLES}


@pytest.fixture
def released(home):
    return rows_of(released_desk(home) / "store.sqlite")


@pytest.fixture
def url(home, released, postgres_url):  # noqa: F811
    """The same desk on a server, in the tables that the first release made there."""
    run_sql(postgres_url, (FORMATS / "store-1-postgres.sql").read_text())
    with psycopg.connect(postgres_url) as connection, connection.cursor() as cursor:
        for table, rows in released.items():
            cursor.executemany(f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(rows[0]))})", rows)
    (home / "store.sqlite").unlink()
    write_workstation(home, Workstation(store=postgres_url))
    return postgres_url


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_desk_is_backed_up_as_it_was_then_upgraded(home, released, kind, request, tmp_path):
    if kind == "postgres":
        request.getfixturevalue("url")
    with Desk.open(home) as desk:
        kept = [one.entry.hash for log in desk.store.logs() for one in desk.store.sealed(log)]
        assert set(kept) - {desk.log.pin.hash} == {row[8] for row in released["entries"]}
        sign_in(desk, "Official C")
        assert sign(desk, casework.load(desk, OPEN_CASE), "Official C").case.signed
        audited = audit(home, desk.store)
        assert (audited.problems, audited.authenticated) == ((), audited.entries - len(kept))
        with pytest.raises(Refused), desk.store.database.writing() as connection:
            connection.exec_driver_sql(
                OLD_WRITE
            )  # as a program of the first release that is still open would
        with pytest.raises(Refused, match="append-only"), desk.store.database.writing() as connection:
            connection.exec_driver_sql("DELETE FROM entries")
    Desk.open(home).close()
    (backup,) = (home / "backups").iterdir()
    with zipfile.ZipFile(backup) as archive:
        assert json.loads(archive.read("manifest.json"))["floorapp_backup"] == 1
        assert rows_of(archive.extract("store.sqlite", tmp_path)) == released
    assert backups.restore(backup, tmp_path / "restored") == []


def test_desk_that_cannot_be_backed_up_is_not_upgraded(home, released):
    (home / "backups").write_text("in the way")
    with pytest.raises(Refused, match="must be backed up before"):
        Desk.open(home)
    assert rows_of(home / "store.sqlite") == released


def test_limited_role_is_told_to_ask_the_owner_and_then_needs_no_new_grant(home, url, monkeypatch):
    manual = (Path(__file__).parents[3] / "docs/storage.md").read_text("utf-8")
    grants = re.search(r"```sql\n(.*?)```", manual, re.DOTALL)[1].replace("floorapp_desk", "earlier_desk")
    run_sql(url, f"{grants}ALTER ROLE earlier_desk PASSWORD 'synthetic'")
    monkeypatch.setenv("PGPASSWORD", "synthetic")
    write_workstation(home, Workstation(store=url.replace(OWNER, "earlier_desk")))
    with pytest.raises(NeedsOwner, match="floorapp store upgrade"):
        Desk.open(home)
    assert main(["store", "upgrade", url]) == 0
    with Desk.open(home) as desk:
        sign_in(desk, "Official C")
        sign(desk, casework.load(desk, OPEN_CASE), "Official C")
    assert main(["audit"]) == 0


def test_workstation_does_not_pin_a_desk_under_another_root_than_it_knew(home, released):
    shutil.copy(FORMATS / "rulebooks-1/desk/root.pem", home)
    with pytest.raises(Refused, match="another root"):
        Desk.open(home)
    assert not (home / "desk.pin").exists()


@pytest.mark.parametrize(("content", "refusal"), [('{"format": 2}', "newer Floorapp"), ("{", "is damaged")])
def test_pin_that_cannot_be_read_is_left_untouched(home, released, content, refusal):
    (home / "desk.pin").write_text(content)
    with pytest.raises(Refused, match=refusal):
        Desk.open(home)
    assert (home / "desk.pin").read_text() == content


def test_second_formats_still_open(home, tmp_path):
    assert backups.restore(FORMATS / "backup-2.zip", home) == []
    with Desk.open(home) as desk:
        audited = audit(home, desk.store)
        assert (audited.problems, audited.authenticated, desk.settings.idle_minutes) == ((), 7, 20)
        assert len(desk.settings.revoked) == 1
    shutil.copy(FORMATS / "workstation-2.toml", tmp_path / "workstation.toml")
    kept = read_workstation(tmp_path)
    assert (kept.maximised, kept.watched_files, kept.backup_folder) == (True, ("drop-copy.log",), "backups")
