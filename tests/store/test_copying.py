import json
import shutil
import zipfile
from pathlib import Path

import pytest

from floorapp.errors import BadInput, FloorappError, Refused
from floorapp.market.clock import WallClock
from floorapp.store.audit import audit
from floorapp.store.copying import backup, move, restore
from floorapp.store.store import Store
from tests.store.acts import QUOTES, contents, fill, open_case, tamper

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.fixture
def saved(new_store, tmp_path):
    store = new_store("sqlite")
    fill(store)
    backup(store, tmp_path / "backup")
    return tmp_path / "backup"


def repack(path, change):
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (files | change).items():
            archive.writestr(name, content)


def test_desk_moves_to_postgres_and_back_unchanged(new_store, tmp_path):
    first, server = new_store("sqlite"), new_store("postgres")
    fill(first)
    assert move(first, server) == 10
    backup(server, tmp_path / "backup")
    assert restore(tmp_path / "backup", tmp_path / "new") == []
    with Store.sqlite(tmp_path / "new/store.sqlite", first.clock) as last:
        assert contents(first) == contents(server) == contents(last)
    assert open_case(server) == "PHLX-2026-000004"
    assert audit(server, first.anchor) == []


def test_move_is_all_or_nothing_and_only_into_an_empty_store(store, new_store):
    source = new_store("sqlite")
    fill(source)
    tamper(source, "UPDATE entries SET actor = 'Official B' WHERE position = 9")
    with pytest.raises(Refused, match="fails its audit"):
        move(source, store)
    assert (store.logs(), store.secret("key")) == ([], None)
    open_case(store)
    with pytest.raises(Refused, match="is not empty"):
        move(new_store("sqlite"), store)


@pytest.mark.parametrize(
    "fault", ["UPDATE blobs SET content = 'x'", "DELETE FROM entries WHERE position = 10"]
)
def test_store_that_fails_its_audit_is_saved_as_evidence_and_never_over_a_backup(store, saved, fault):
    fill(store)
    tamper(store, fault)
    found, good, evidence = audit(store, store.anchor), saved.read_bytes(), saved.with_name("evidence")
    with pytest.raises(Refused, match="must not replace"):
        backup(store, saved)
    assert saved.read_bytes() == good
    assert backup(store, evidence) == found != []
    with zipfile.ZipFile(evidence) as archive:
        assert json.loads(archive.read("manifest.json"))["fails_audit"] == found
    with pytest.raises(Refused, match="fails its audit"):
        restore(evidence, saved.with_name("new"))
    assert restore(evidence, saved.with_name("new"), despite_audit=True) == found


def test_backup_of_either_store_restores_with_its_files(store, tmp_path):
    fill(store)
    (tmp_path / "a.pdf").write_bytes(b"record")
    backup(store, tmp_path / "backup", {"records/a.pdf": tmp_path / "a.pdf"})
    assert restore(tmp_path / "backup", tmp_path / "new") == []
    with Store.sqlite(tmp_path / "new/store.sqlite", store.clock) as restored:
        assert contents(restored) == contents(store)
        assert audit(restored, restored.anchor) == []
    assert (tmp_path / "new/records/a.pdf").read_bytes() == b"record"


def test_restore_never_overwrites_a_desk(saved, tmp_path):
    restore(saved, tmp_path / "new")
    path = tmp_path / "new/store.sqlite"
    path.write_bytes(b"later work")
    with pytest.raises(Refused, match="already holds a desk"):
        restore(saved, tmp_path / "new")
    assert path.read_bytes() == b"later work"


def test_backup_replaces_only_a_backup(saved, new_store, tmp_path):
    store = new_store("sqlite")
    with pytest.raises(Refused, match="is not a backup"):
        backup(store, store.anchor)
    before = saved.read_bytes()
    with pytest.raises(Refused, match=r"gone\.pdf"):
        backup(store, saved, {"a.pdf": tmp_path / "gone.pdf"})
    with pytest.raises(BadInput, match="cannot be the name"):
        backup(store, saved, {"../a.pdf": saved})
    assert saved.read_bytes() == before
    backup(store, saved)
    assert saved.read_bytes() != before


@pytest.mark.parametrize(
    ("damage", "expected"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-99]), "is damaged"),
        (lambda path: repack(path, {"store.sqlite": b"other"}), "store.sqlite is not as it was written"),
        (lambda path: repack(path, {"manifest.json": b"[]"}), "not a Floorapp backup"),
        (lambda path: repack(path, {"manifest.json": json.dumps({"floorapp_backup": 3})}), "newer Floorapp"),
    ],
)
def test_bad_backup_restores_nothing(saved, tmp_path, damage, expected):
    damage(saved)
    with pytest.raises(FloorappError, match=expected):
        restore(saved, tmp_path / "new")
    assert not (tmp_path / "new").exists()


def test_first_formats_still_open(tmp_path):
    for name in ("store-1.sqlite", "store-1.head"):
        shutil.copy(FORMATS / name, tmp_path)
    restore(FORMATS / "backup-1.zip", tmp_path / "new")
    for path in (tmp_path / "store-1.sqlite", tmp_path / "new/store.sqlite"):
        with Store.sqlite(path, WallClock()) as store:
            logs, cases, blob, secret = contents(store)
            assert (len(logs), len(cases), blob, secret) == (4, 3, QUOTES, b"encrypted")
            assert open_case(store) == "PHLX-2026-000004"
            assert audit(store, store.anchor) == []
