import io
import json
from datetime import date
from pathlib import Path
from zipfile import ZipFile

import pytest

from floorapp.cli.main import main
from floorapp.desk.archive import bundle
from floorapp.desk.archive.bundle_checking import verify_bundle
from floorapp.errors import Refused
from tests import desks, panels

FORMATS = Path(__file__).parents[2] / "formats"
OVERTURNED, STOOD, OPEN = (f"PHLX-2004-00000{number}" for number in (1, 2, 3))


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    with panels.panel_desk(tmp_path_factory.mktemp("archive")) as desk:
        panels.overturned(desk)
        panels.ruled(desk, "phlx-2004/30-cents-stands")
        desks.open_case(desk, panels.BUSTED)
        yield desk


@pytest.fixture(scope="module")
def exported(desk):
    bundle.export(desk, date(2004, 6, 1), None, panels.key(desk, "Official C"), desk.folder / "june.zip")
    return desk.folder / "june.zip"


def repacked(path, folder, change):
    with ZipFile(path) as old, ZipFile(folder / "changed.zip", "w") as new:
        files = {name: old.read(name) for name in old.namelist()}
        change(files)
        for name, content in files.items():
            new.writestr(name, content)
    return folder / "changed.zip"


def test_a_bundle_verifies_under_the_desks_root(desk, exported, capsys):
    assert main(["verify", str(exported), "--json", "--trust", str(desk.folder / "root.pem")]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["cases"], result["issuer_trusted"]) == ([OVERTURNED, STOOD, OPEN], True)


def test_a_whole_bundle_fails_where_its_issuer_is_not_trusted(exported, capsys):
    assert main(["verify", str(exported), "--json"]) == 1
    result = json.loads(capsys.readouterr().out)
    assert (result["valid"], result["issuer_trusted"], result["reproduced"]) == (False, False, True)
    (problem,) = result["problems"]
    assert "Official C is not trusted" in problem


def test_a_bundle_fails_against_another_desks_root(exported):
    checked = verify_bundle(exported, [(FORMATS / "key-1.pem").read_bytes()])
    assert "not trusted" in checked.problems[0]


def drop_case(files):
    for name in [name for name in files if STOOD in name]:
        del files[name]


def drop_case_and_its_listing(files):
    drop_case(files)
    manifest = json.loads(files["manifest.json"])
    manifest["cases"] = [case for case in manifest["cases"] if case["number"] != STOOD]
    manifest["files"] = {name: digest for name, digest in manifest["files"].items() if STOOD not in name}
    files["manifest.json"] = json.dumps(manifest).encode()


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (drop_case, f"{STOOD}/log.json is missing"),
        (drop_case_and_its_listing, "a case was removed"),
        (lambda files: files.pop(f"cases/{OVERTURNED}/review.pdf"), "review.pdf is missing"),
        (lambda files: files.update({f"cases/{OPEN}/log.json": b"[]"}), "was changed"),
        (lambda files: files.update({"cases/extra.pdf": b""}), "was added"),
        (lambda files: files.pop("cover.pdf"), "cover.pdf is missing"),
        (lambda files: files.update({"manifest.json": b'{"format": 99}'}), "newer Floorapp"),
    ],
)
def test_any_change_to_a_bundle_shows(desk, exported, tmp_path, change, said):
    (problem,) = verify_bundle(repacked(exported, tmp_path, change), desk.settings.roots).problems
    assert said in problem


def test_a_zip_that_is_no_bundle_is_bad_input(exported, tmp_path):
    (tmp_path / "cut.zip").write_bytes(exported.read_bytes()[:500])
    assert main(["verify", str(tmp_path / "cut.zip")]) == 2
    assert main(["verify", str(FORMATS / "backup-1.zip")]) == 2


def test_export_writes_the_span_and_never_overwrites(desk, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("FLOORAPP_HOME", str(desk.folder))
    command = ["export", "--from", "2004-06", "--official", "Member D", "--out", str(tmp_path / "out.zip")]
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{desks.passphrase('Member D')}\n" * 2))
    assert (main(command), main(command)) == (0, 1)
    said = capsys.readouterr()
    assert "3 cases traded from 2004-06-01 on" in said.out
    assert "never overwritten" in said.err


def test_an_export_that_is_empty_or_stopped_leaves_no_file(desk, tmp_path):
    def stop(done, total):
        raise Refused("Stopped.")

    key = panels.key(desk, "Official A")
    with pytest.raises(Refused, match="no case traded up to 2003-12-31"):
        bundle.export(desk, None, date(2003, 12, 31), key, tmp_path / "out.zip")
    with pytest.raises(Refused, match="Stopped"):
        bundle.export(desk, None, None, key, tmp_path / "out.zip", stop)
    assert list(tmp_path.iterdir()) == []


def test_a_bundle_of_the_first_format_still_verifies():
    checked = verify_bundle(FORMATS / "bundle-1.zip", [(FORMATS / "panel-1.pem").read_bytes()])
    assert (checked.problems, len(checked.manifest.cases)) == ((), 1)


def test_a_bundle_of_the_second_format_verifies_with_its_timestamps_and_its_revoked_key():
    checked = verify_bundle(FORMATS / "bundle-2.zip", [(FORMATS / "bundle-2.pem").read_bytes()])
    assert (checked.problems, [one.trusted for one in checked.cover.timestamps]) == ((), [True, True])
    assert any("Official A was revoked" in note for note in checked.notes)
