"""How Windows differs, played out on any system."""

import sys
from pathlib import Path

import pytest

from floorapp.cli.main import run
from floorapp.errors import Refused
from floorapp.files import write_whole
from tests.desks import WORKED

CASE = WORKED / "phlx-2004" / "customer-is-busted.toml"


@pytest.fixture
def held_open(tmp_path, monkeypatch):
    """A file that another program keeps open for so many tries at replacing it."""

    def hold(tries):
        refusals, replace = iter(range(tries)), Path.replace

        def replace_unless_held(source, target):
            if next(refusals, None) is not None:
                raise PermissionError(13, "Access is denied")
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", replace_unless_held)
        monkeypatch.setattr("floorapp.files._PAUSES", (0, 0, 0))
        (tmp_path / "record.pdf").write_bytes(b"old")
        return tmp_path / "record.pdf"

    return hold


def test_a_file_that_a_scanner_holds_for_a_moment_is_replaced(held_open):
    write_whole(path := held_open(2), b"new")
    assert path.read_bytes() == b"new"


def test_a_record_that_is_open_in_a_reader_can_be_filed_again_but_not_changed(held_open):
    write_whole(path := held_open(100), b"old")
    with pytest.raises(Refused, match="Access is denied"):
        write_whole(path, b"new")
    assert [(file.name, file.read_bytes()) for file in path.parent.iterdir()] == [("record.pdf", b"old")]


@pytest.mark.parametrize(
    ("arguments", "status"),
    [(["decide", str(CASE)], 0), (["init", "--exchange", "PHLX"], 2), (["gone.pdf"], 2)],
)
def test_a_program_with_no_console_still_ends_with_its_status(monkeypatch, arguments, status):
    with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:
        for stream in ("stdin", "stdout", "stderr"):
            patch.setattr(sys, stream, None)
        patch.setattr(sys, "argv", ["floorapp", *arguments])
        run()
    assert ended.value.code == status


def test_pipes_are_utf_8_under_any_code_page_and_powershells_mark_is_no_part_of_a_passphrase(floorapp):
    floorapp.environment["PYTHONIOENCODING"] = "cp437"
    floorapp("init", "--exchange", "PHLX", typed=["\ufeffmot de passe d’été\r"])
    said = floorapp("officials", "add", "Official 甲", typed=["mot de passe d’été", "another passphrase"])
    assert "Official 甲" in said
