"""Tests Floorapp and builds its Windows installer on Debian, under Wine. Run it with the checkout's .venv.

packaging/windows/wine.py test [ARGUMENTS]   runs pytest on a Windows Python
packaging/windows/wine.py installer          builds dist/Floorapp-VERSION-setup.exe
packaging/windows/wine.py run [COMMAND]      runs any command in Wine's environment

The first use sets Wine up in build/wine, or in the folder that FLOORAPP_WINE names.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from packaging.requirements import Requirement

from floorapp import __version__

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
LOCK = ROOT / "packaging" / "requirements.lock"
FOLDER = Path(os.environ.get("FLOORAPP_WINE", ROOT / "build" / "wine")).resolve()
PYTHON, PREFIX = FOLDER / "python", FOLDER / "prefix"
PACKAGES, SYSTEM = PYTHON / "Lib" / "site-packages", PREFIX / "drive_c" / "windows" / "system32"

PYTHON_VERSION = "3.12"
TOOLS = {
    "wine": "Debian's wine and wine64",
    "x86_64-w64-mingw32-gcc": "Debian's gcc-mingw-w64-x86-64-win32",
    "makensis": "Debian's nsis",
    "micromamba": "micromamba, from conda-forge",
}
# pip judges a marker for the machine that it runs on, even when it installs for another.
MARKERS = {
    "sys_platform": "win32",
    "os_name": "nt",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "python_version": PYTHON_VERSION,
    "python_full_version": f"{PYTHON_VERSION}.0",
}
SITECUSTOMIZE = """\
# Wine 8 has neither of these, and Python does without them.
import _winapi, sys
sys.modules["_wmi"] = None
del _winapi.CopyFile2
"""


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def environment() -> dict[str, str]:
    return os.environ | {
        "WINEPREFIX": str(PREFIX),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
        "WINEPATH": windows_path(PYTHON / "Library" / "bin"),
        "LC_ALL": "C.UTF-8",  # Wine spells the names of files by it
        "FLOORAPP_WINDOWS_PYTHON": str(PYTHON / "python.exe"),  # for tests/packaging/test_wine.py
    }


def call(*command: str | Path, **variables: str) -> int:
    """A Windows Python needs no input and a pipe for output: it cannot use a terminal or a file here."""
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        cwd=ROOT,
        env=environment() | variables,
    ) as process:
        assert process.stdout
        while printed := os.read(process.stdout.fileno(), 4096):
            sys.stdout.buffer.write(printed)
            sys.stdout.flush()
    return process.returncode


def must(*command: str | Path) -> None:
    if status := call(*command):
        sys.exit(f"{command[0]} failed with status {status}.")


def python(*arguments: str | Path) -> int:
    return call("wine", PYTHON / "python.exe", *arguments, PYTHONPATH=windows_path(ROOT))


def set_up_wine() -> None:
    must("wine", "wineboot", "--init")
    must("wine", "winecfg", "-v", "win10")
    # Qt would read the screen's colour profile with a function that Wine 8 lacks, and then find no screen.
    for profile in (SYSTEM / "spool" / "drivers" / "color").glob("*.icm"):
        profile.unlink()
    for name in ("bcryptprimitives", "icuuc"):  # beside Wine's own, so that no bundle takes them in
        library = SYSTEM / f"{name}.dll"
        must("x86_64-w64-mingw32-gcc", "-shared", "-o", library, HERE / f"{name}.c")


def set_up_python() -> None:
    channel = ("--override-channels", "--channel", "conda-forge", "--platform", "win-64")
    must("micromamba", "create", "--yes", "--quiet", "--prefix", PYTHON, *channel, f"python={PYTHON_VERSION}")
    shutil.rmtree(PYTHON / "lib", ignore_errors=True)  # made for Linux, and Wine would confuse it with Lib
    # Windows 10 has this C library whole. Wine's own lacks functions that NumPy calls.
    shutil.copyfile(PYTHON / "ucrtbase.dll", SYSTEM / "ucrtbase.dll")


def install_packages() -> None:
    locked = (Requirement(line) for line in LOCK.read_text("utf-8").splitlines() if line[:1].isalnum())
    wanted = [
        f"{one.name}{one.specifier}" for one in locked if not one.marker or one.marker.evaluate(MARKERS)
    ]
    shutil.rmtree(PACKAGES)
    platform = ("--platform", "win_amd64", "--python-version", PYTHON_VERSION, "--only-binary", ":all:")
    pip = (sys.executable, "-m", "pip", "install", "-qq", "--no-deps", "--no-compile")
    must(*pip, *platform, "--target", PACKAGES, *wanted)
    (PACKAGES / "sitecustomize.py").write_text(SITECUSTOMIZE, "utf-8")


def set_up() -> None:
    """Each step is done once, and the packages again when the lock changes."""
    if missing := [package for tool, package in TOOLS.items() if not shutil.which(tool)]:
        sys.exit(f"Install {'; '.join(missing)}.")
    FOLDER.mkdir(parents=True, exist_ok=True)
    lock = hashlib.sha256(LOCK.read_bytes()).hexdigest()
    for step, version in ((set_up_wine, ""), (set_up_python, ""), (install_packages, lock)):
        done = FOLDER / f"{step.__name__}.done"
        if not done.exists() or done.read_text("ascii") != version:
            print(f"{step.__name__.replace('_', ' ').capitalize()}, in {FOLDER}.", flush=True)
            step()
            done.write_text(version, "ascii")


def build_installer() -> int:
    folders = ("--workpath", windows_path(FOLDER / "work"), "--distpath", windows_path(FOLDER / "dist"))
    recipe = windows_path(ROOT / "packaging" / "floorapp.spec")
    if status := python("-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *folders, recipe):
        return status
    installer = ROOT / "dist" / f"Floorapp-{__version__}-setup.exe"
    installer.parent.mkdir(exist_ok=True)
    given = {"VERSION": __version__, "BUNDLE": FOLDER / "dist" / "Floorapp", "OUT": installer}
    return call("makensis", "-V2", *(f"-D{key}={value}" for key, value in given.items()), HERE / "setup.nsi")


def main(arguments: list[str]) -> int:
    if arguments[:1] not in (["test"], ["installer"], ["run"]):
        sys.exit(__doc__)
    set_up()
    if arguments[0] == "test":
        return python("-m", "pytest", "-p", "no:cacheprovider", *arguments[1:])
    if arguments[0] == "installer":
        return build_installer()
    return call(*arguments[1:]) if arguments[1:] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
