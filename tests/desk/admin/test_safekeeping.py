"""The commands that audit, back up, restore and move a desk, and keep its roster."""

import io
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from floorapp.cli.main import main
from floorapp.desk.admin import backups
from floorapp.desk.admin.auditing import audit
from floorapp.desk.desk import Desk
from floorapp.desk.review import signing as review_signing
from floorapp.desk.ruling import casework
from floorapp.errors import Refused
from tests.desks import ADMIN, new_desk, passphrase
from tests.harness.work import steps
from tests.panels import overturned, panel_desk
from tests.postgres import postgres_server, postgres_url, private_keyring, run_sql  # noqa: F401
from tests.records.outside import bundle, certify

CASE = "PHLX-2004-000001"


@pytest.fixture(scope="module")
def used_desk(tmp_path_factory):
    with new_desk(tmp_path_factory.mktemp("worked")) as desk:
        worked = None
        for step in steps(desk).values():
            worked = step(worked)
    return desk.folder


@pytest.fixture
def floorapp(used_desk, home, monkeypatch, capsys):
    """Runs a command at a desk with one signed and filed case. Gives its status, and all that it said."""
    shutil.copytree(used_desk, home)

    def run(*arguments, typed=(), at=home):
        monkeypatch.setenv("FLOORAPP_HOME", str(at))
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{line}\n" for line in typed)))
        return main([*map(str, arguments)]), "".join(capsys.readouterr())

    return run


@pytest.fixture
def url(request):
    return request.getfixturevalue("postgres_url")


def tamper(home, statements):
    with closing(sqlite3.connect(home / "store.sqlite")) as connection:
        for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            connection.execute(f"DROP TRIGGER {name}")
        connection.executescript(statements)


def test_untouched_desk_passes_its_audit(floorapp, home):
    (home / "records/cover letter.pdf").write_bytes(b"not a record")
    status, said = floorapp("audit", "--json")
    assert (status, json.loads(said)["passed"], json.loads(said)["records"]) == (0, True, 1)


@pytest.mark.parametrize(
    "statements",
    [
        "UPDATE entries SET body = replace(body, 'buyer', 'seller') WHERE kind = 'refusal'",
        "UPDATE entries SET body = '{' WHERE kind = 'set-up'",
        "UPDATE entries SET kind = 'other' WHERE kind = 'opened'",
        "DELETE FROM entries WHERE log != 'desk'; DELETE FROM cases; DELETE FROM terms; DELETE FROM blobs",
        "UPDATE blobs SET content = 'x'",
        "DELETE FROM entries",
    ],
)
def test_store_edited_with_plain_sqlite_fails_its_audit(floorapp, home, statements):
    tamper(home, statements)
    status, said = floorapp("audit")
    assert (status, "The audit FAILED" in said) == (1, True)


@pytest.mark.parametrize("name", [f"records/{CASE}.pdf", "root.pem"])
def test_file_overwritten_on_disk_fails_the_audit(floorapp, home, name):
    (home / name).write_bytes(b"%PDF-1.7 something else")
    status, said = floorapp("audit")
    assert (status, str(home / name) in said) == (1, True)


def test_panels_record_and_its_filed_copy_are_audited_too(home):
    with panel_desk(home) as desk:
        filed = review_signing.file_record(desk, overturned(desk))
        audited = audit(home, desk.store)
        assert (audited.records, audited.filed, audited.problems) == (2, 1, ())
        filed.write_bytes(filed.read_bytes() + b" ")
        (problem,) = audit(home, desk.store).problems
    assert problem.startswith(str(filed))


def test_backup_restores_into_an_empty_folder_and_over_a_desk_only_when_asked(floorapp, home, tmp_path):
    file, other = tmp_path / "backup.zip", tmp_path / "other"
    assert floorapp("backup", file)[0] == floorapp("restore", file, at=other)[0] == 0
    assert (other / f"records/{CASE}.pdf").read_bytes() == (home / f"records/{CASE}.pdf").read_bytes()
    floorapp("officials", "retire", "Official C", typed=[ADMIN])
    assert floorapp("restore", file)[0] == floorapp("restore", file, "--replace", typed=["guess"])[0] == 1
    assert "retired" in floorapp("officials", "list")[1]
    assert floorapp("restore", file, "--replace", typed=[ADMIN])[0] == floorapp("audit")[0] == 0
    assert "retired" not in floorapp("officials", "list")[1]
    assert "retired" in floorapp("officials", "list", at=home / "set-aside-1")[1]


def test_desk_that_no_longer_opens_can_be_replaced_by_its_backup(floorapp, home, tmp_path):
    floorapp("backup", tmp_path / "backup.zip")
    (home / "store.sqlite").write_bytes(b"damaged" * 999)
    assert floorapp("restore", tmp_path / "backup.zip", "--replace")[0] == floorapp("audit")[0] == 0
    assert (home / "set-aside-1/store.sqlite").read_bytes() == b"damaged" * 999


def test_desk_is_not_replaced_under_a_program_that_has_it_open(floorapp, home, tmp_path):
    floorapp("backup", tmp_path / "backup.zip")
    with Desk.open(home):
        backups.restore(tmp_path / "backup.zip", home, ADMIN)
        with pytest.raises(Refused, match="still open"):
            Desk.open(home)
    with Desk.open(home) as desk:
        assert desk.history[-1][1].kind == "restored"


def test_tampered_desk_is_saved_with_a_failing_status(floorapp, home, tmp_path):
    tamper(home, "UPDATE entries SET actor = 'Official C'")
    file, other = tmp_path / "evidence.zip", tmp_path / "other"
    assert floorapp("backup", file)[0] == floorapp("restore", file, at=other)[0] == 1
    assert not (other / "store.sqlite").exists()
    floorapp("restore", file, "--despite-audit", at=other)
    assert "changed after it was written" in floorapp("audit", at=other)[1]


def test_moved_desk_is_joined_and_its_old_file_is_never_used_again(floorapp, home, url, tmp_path):
    assert "holds no desk" in floorapp("store", "join", url, at=tmp_path / "second")[1]
    assert floorapp("store", "move", url, typed=["guess"])[0] == 1
    with Desk.open(home) as left_open:
        assert floorapp("store", "move", url, typed=[ADMIN])[0] == 0
        with pytest.raises(Refused, match="has moved"):
            casework.remember_member(left_open, "Official A", "Firm Z")
    other_root = Path(__file__).parents[2] / "formats/desk-1/root.pem"
    assert "another root" in floorapp("store", "join", url, "--root", other_root, at=tmp_path / "second")[1]
    assert floorapp("store", "join", url, "--root", home / "root.pem", at=tmp_path / "second")[0] == 0
    assert (tmp_path / "second/desk.pin").read_bytes() == (home / "desk.pin").read_bytes()
    assert floorapp("audit")[0] == floorapp("audit", at=tmp_path / "second")[0] == 0
    assert CASE in floorapp("cases", at=tmp_path / "second")[1]
    (home / "workstation.toml").unlink()
    assert f"moved to {url}" in floorapp("cases")[1]
    assert floorapp("store", "join", url, "--replace")[0] == floorapp("cases")[0] == 0


def test_database_password_goes_to_the_keyring_and_nowhere_else(floorapp, home, url, request):
    floorapp("store", "move", url, typed=[ADMIN])
    run_sql(url, "CREATE ROLE link LOGIN PASSWORD 'synthetic-secret' IN ROLE pg_read_all_data")
    limited = url.replace("floorapp_owner", "link")
    status, said = floorapp("store", "join", limited.replace("link@", "link:synthetic-secret@"))
    assert (status, "synthetic-secret" in said) == (2, False)
    assert floorapp("store", "join", limited, "--ask-password", typed=["guess"])[0] == 1
    assert floorapp("store", "join", limited, "--ask-password", typed=["synthetic-secret"])[0] == 0
    assert request.getfixturevalue("private_keyring").passwords == {("Floorapp", limited): "synthetic-secret"}
    assert "synthetic-secret" not in (home / "workstation.toml").read_text()
    assert CASE in floorapp("cases")[1]


def test_roster_is_kept_from_the_command_line(floorapp, tmp_path):
    root = certify("Synthetic root", ca=True)
    (tmp_path / "d.p12").write_bytes(bundle(certify("Official D", root), root))
    for arguments, typed in [
        (["passphrase"], [ADMIN, "admin"]),
        (["passphrase", "official a"], [passphrase("Official A"), "new"]),
        (["rekey", "Official B", "--role", "panel"], ["admin", "new"]),
        (["retire", "Official C"], ["admin"]),
        (["import", tmp_path / "d.p12", "--floor", "equities"], ["admin", "file", "new"]),
    ]:
        status, said = floorapp("officials", *arguments, typed=typed)
        assert (status, "This passphrase is weak" in said) == (0, arguments[0] != "retire")
    assert floorapp("officials", "list")[1].splitlines() == [
        "Official A: Floor Official, options floor",
        "Official B: Review Panel, options floor",
        "Official C: Floor Official, options floor; retired",
        "Official D: Floor Official, equities floor",
    ]
