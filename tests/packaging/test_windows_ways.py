"""How Windows differs, played out on any system where that can be done."""

import sys
import threading
from pathlib import Path

import pytest

from floorapp.cli.main import run
from floorapp.errors import Refused
from floorapp.files import in_reach, write_whole
from floorapp.passwords import save_password, saved_password
from tests.desks import WORKED

CASE = WORKED / "phlx-2004" / "customer-is-busted.toml"

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="it needs Windows, or Wine")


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


@on_windows
def test_a_file_that_is_really_held_open_is_replaced_once_it_is_closed(tmp_path):
    write_whole(path := tmp_path / "record.pdf", b"old")
    with path.open("rb") as reader:
        with pytest.raises(Refused, match="could not be written"):
            write_whole(path, b"new")
        threading.Timer(0.05, reader.close).start()
        write_whole(path, b"new")
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("record.pdf", b"new")]


@on_windows
def test_a_long_path_takes_its_extended_form_and_a_short_one_is_left_alone():
    long = "x" * 250
    assert str(in_reach(Path(f"C:/desk/../{long}"))) == f"\\\\?\\C:\\{long}"
    assert str(in_reach(Path(f"//host/share/{long}"))) == f"\\\\?\\UNC\\host\\share\\{long}"
    assert in_reach(Path("C:/desk")) == Path("C:/desk")


@on_windows
def test_the_credential_store_keeps_a_password_and_its_own_errors_are_told_plainly(monkeypatch):
    import keyring
    from win32ctypes.pywin32 import pywintypes, win32cred

    def no_session(*_, **__):
        raise pywintypes.error(1312, "CredRead", "A specified logon session does not exist.")

    save_password("postgresql://test", "mot de passe d’été")
    assert saved_password("postgresql://test") == "mot de passe d’été"
    keyring.delete_password("Floorapp", "postgresql://test")
    monkeypatch.setattr(win32cred, "CredRead", no_session)
    assert saved_password("postgresql://test") is None
    with pytest.raises(Refused, match="keyring could not keep"):
        save_password("postgresql://test", "another")
