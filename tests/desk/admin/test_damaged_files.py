"""A desk's own files, damaged at random, give a clear error or the same result, and never a traceback."""

import json
import random
import shutil
import zipfile
from contextlib import suppress

import pytest

from floorapp.desk.admin import backups
from floorapp.desk.admin.auditing import audit
from floorapp.desk.desk import Desk
from floorapp.errors import FloorappError
from floorapp.records import keys
from tests.desks import new_desk
from tests.guarded import FORMATS
from tests.records.outside import bundle, certify

ODD = (b"", b"-1", b"null", b"[]", b"1e999", b"9" * 30, b"\0", b"\xff", b'"\\ud800"', b"[" * 5000)


def damaged(content, count, focus=None):
    chance = random.Random(len(content))
    for _ in range(count):
        at = chance.choice(focus or range(len(content)))
        new = chance.choice((*ODD, *(chance.randbytes(1) for _ in range(10))))
        yield content[:at] + new + content[at + chance.choice((1, 1, len(new), 9)) :]


@pytest.mark.parametrize("name", ["desk.pin", "root.pem", "store.head", "workstation.toml"])
def test_file_in_the_desks_folder(home, name):
    with new_desk(home, officials=()) as desk:
        settings = desk.settings
    (home / "workstation.toml").write_text('format = 2\ntheme = "dark"\nwatched_files = ["a.log"]\n')
    content = (home / name).read_bytes()
    for attempt in damaged(content, 60, range(max(0, len(content) - 260), len(content))):
        (home / name).write_bytes(attempt)
        with suppress(FloorappError), Desk.open(home) as desk:
            assert desk.settings == settings
            audit(home, desk.store)


def test_backup(tmp_path):
    with new_desk(tmp_path / "desk", officials=()) as desk:
        backups.back_up(desk.folder, desk.store, path := tmp_path / "backup.zip")
    content = path.read_bytes()
    for attempt in damaged(content, 150, [*range(60), *range(len(content) - 700, len(content))]):
        path.write_bytes(attempt)
        with suppress(FloorappError):
            assert backups.restore(path, tmp_path / "new") == []
        shutil.rmtree(tmp_path / "new", ignore_errors=True)


def test_backups_manifest(tmp_path):
    with zipfile.ZipFile(FORMATS / "backup-1.zip") as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    odd = [{"floorapp_backup": 1, "sha256": hashes} for hashes in ([[1, 2]], {"../x": ""}, {"": None}, 7)]
    for manifest in (*damaged(files["manifest.json"], 60), *map(json.dumps, odd)):
        with zipfile.ZipFile(tmp_path / "backup.zip", "w") as archive:
            for name, content in (files | {"manifest.json": manifest}).items():
                archive.writestr(name, content)
        with pytest.raises(FloorappError):  # even whole, this sample holds a store and no desk
            backups.restore(tmp_path / "backup.zip", tmp_path / "new")


@pytest.mark.filterwarnings("ignore:PKCS#12 bundle could not be parsed as DER")
def test_exchanges_certificate():
    root = certify("Synthetic root", ca=True)
    for attempt in damaged(bundle(certify("Official D", root), root), 60):
        with suppress(FloorappError):
            assert keys.import_pkcs12(attempt, "file", "new", keys.Cost.QUICK).name == "Official D"
