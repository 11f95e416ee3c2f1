"""The Windows program under Wine, beside the Linux one. `packaging/windows/wine.py run pytest` runs these.

FLOORAPP_INSTALLER names a Windows installer to try, in place of this checkout on a Windows Python.
"""

import json
import os
import shutil
import subprocess
import time
from pathlib import Path

import pytest

from tests.desks import WORKED
from tests.packaging.conftest import Program
from tests.packaging.market_files import MARKET_FILES
from tests.packaging.screen import PATIENCE, Screen, x_server
from tests.stamping import time_service

pytestmark = [
    pytest.mark.long,
    pytest.mark.skipif(
        "FLOORAPP_WINDOWS_PYTHON" not in os.environ or os.name != "posix", reason="Wine is not set up"
    ),
]

ROOT = Path(__file__).resolve().parents[2]
ADMIN = "l’administrateur garde les clés"
SIGNERS = {"Official A": "the first long passphrase", "Official É 甲": "le deuxième mot de passe"}
NAMED = [word for name in SIGNERS for word in ("--official", name)]


def on_windows(path):
    return "Z:" + str(path).replace("/", "\\")


def wine(*command):
    done = subprocess.run(["wine", *command], input=b"", capture_output=True, timeout=10 * PATIENCE)
    return done.returncode


@pytest.fixture(scope="module")
def installed():
    """The folder that the installer chose, or None with no installer. It is uninstalled afterwards."""
    if "FLOORAPP_INSTALLER" not in os.environ:
        yield None
        return
    users = Path(os.environ["WINEPREFIX"], "drive_c", "users")
    assert wine(Path(os.environ["FLOORAPP_INSTALLER"]).resolve(), "/S") == 0
    (program,) = users.glob("*/AppData/Local/Programs/Floorapp/floorapp.exe")
    (link,) = users.glob("*/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Floorapp.lnk")
    yield program.parent
    assert wine(program.with_name("uninstall.exe"), "/S") == 0
    give_up = time.monotonic() + PATIENCE  # the uninstaller goes on in a copy of itself
    while (program.parent.exists() or link.exists()) and time.monotonic() < give_up:
        time.sleep(0.2)
    assert (program.parent.exists(), link.exists()) == (False, False)


@pytest.fixture
def windows(installed, tmp_path):
    program = Program(tmp_path)
    given = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "QT_"))}
    program.environment = given | {"FLOORAPP_HOME": on_windows(program.home)}
    if installed:
        program.command = ["wine", installed / "floorapp.exe"]
        del program.environment["WINEPATH"]
    else:
        program.command = ["wine", os.environ["FLOORAPP_WINDOWS_PYTHON"], "-m", "floorapp"]
        program.environment["PYTHONPATH"] = on_windows(ROOT)
    shutil.copy(WORKED / "phlx-2004" / "customer-is-busted.toml", tmp_path / "case.toml")
    return program


def set_up(program):
    program("init", "--exchange", "PHLX", typed=[ADMIN])
    for name, passphrase in SIGNERS.items():
        program("officials", "add", name, typed=[ADMIN, passphrase])


def rule(program, out, *more):
    program("rule", "case.toml", *NAMED, "--out", out, *more, typed=SIGNERS.values())


def test_windows_signs_a_ruling_that_linux_verifies_and_its_desk_opens_on_linux(windows, floorapp, tmp_path):
    set_up(windows)
    with time_service(tmp_path / "service") as service:
        windows("timestamps", "set", service.url, "--authority", "service\\root.pem", typed=[ADMIN])
        rule(windows, "décision 甲.pdf")
        verified = json.loads(
            floorapp("verify", "décision 甲.pdf", "--trust", windows.home / "root.pem", "--json")
        )
        assert (verified["problems"], verified["reproduced"], verified["signers"]) == ([], True, [*SIGNERS])
        assert [one["trusted"] for one in verified["timestamps"]] == [True, True]
        rule(floorapp, "corrected.pdf", "--supersedes", "décision 甲.pdf", "--reason", "A slip.")
    floorapp("audit")


def test_a_desk_made_on_linux_opens_on_windows_with_its_imports_and_backup(windows, floorapp, tmp_path):
    name, content, quotes, _ = MARKET_FILES[0]
    (tmp_path / name).write_bytes(content)
    set_up(floorapp)
    floorapp("inspect", name)
    rule(floorapp, "record.pdf")
    assert "Official É 甲" in windows("verify", "record.pdf")
    read = json.loads(windows("inspect", name, "--json"))
    assert (read["option_quotes"], read["first"][-6:] in ("-04:00", "-05:00")) == (quotes, True)
    rule(windows, "corrected.pdf", "--supersedes", "record.pdf", "--reason", "A slip.")
    windows("audit")
    windows("backup", "backup.zip")
    floorapp.environment["FLOORAPP_HOME"] = str(tmp_path / "restored")
    floorapp("restore", "backup.zip", typed=[ADMIN])
    assert sum(case["superseded_by"] is not None for case in json.loads(floorapp("cases", "--json"))) == 1


def test_a_desks_files_and_a_record_may_lie_deeper_than_260_letters(windows, tmp_path):
    """The store's own file is just short of that, since Wine 8 cannot resolve a longer path."""
    home = tmp_path / "d’été ".ljust(225 - len(str(tmp_path)), "x")
    (deep := home.with_suffix(".out") / ("y" * 100)).mkdir(parents=True)
    windows.environment["FLOORAPP_HOME"] = on_windows(home)
    name, content, *_ = MARKET_FILES[0]
    (tmp_path / name).write_bytes(content)
    set_up(windows)
    windows("inspect", name)
    rule(windows, on_windows(deep / "record.pdf"))
    windows("verify", on_windows(deep / "record.pdf"))
    windows("audit")
    assert max(len(str(path)) for path in home.rglob("*")) > 260


def test_the_installed_program_imports_each_kind_of_file(installed, windows, tmp_path):
    if not installed:
        pytest.skip("FLOORAPP_INSTALLER names no installer")
    for name, content, quotes, trades in MARKET_FILES:
        (tmp_path / name).write_bytes(content)
        read = json.loads(windows("inspect", name, "--json"))
        assert (read["option_quotes"], read["option_trades"]) == (quotes, trades), name


def test_the_installed_window_signs_a_sample_that_linux_verifies(installed, windows, floorapp):
    if not (installed and shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("it needs FLOORAPP_INSTALLER, Xvfb and xdotool")
    subprocess.run(["wineserver", "--wait"], timeout=PATIENCE)  # Wine keeps the display that it started with
    command, quiet = ["wine", installed / "floorapp-window.exe"], subprocess.DEVNULL
    with x_server() as display:
        environment = windows.environment | {"DISPLAY": display}
        with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, env=environment) as process:
            try:
                screen = Screen(display, process, windows.folder)
                screen.take_focus()
                screen.press("space")  # Try a sample case
                (desk,) = screen.wait_for("a practice desk", lambda: list(windows.home.glob("practice/*")))
                screen.press("ctrl+s")
                screen.press(*"practice", "Return")
                (record,) = screen.wait_for("the record", lambda: list(desk.glob("records/*.pdf")))
                screen.press("Escape")
                screen.xdotool("key", "ctrl+q")
                assert process.wait(PATIENCE) == 0
            finally:
                process.kill()
    verified = json.loads(floorapp("verify", record, "--trust", desk / "root.pem", "--json", status=1))
    assert (verified["reproduced"], verified["mark"], len(verified["problems"])) == (True, "PRACTICE", 1)
