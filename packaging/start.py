"""Sets Floorapp up on a fresh machine, then runs it. Needs only Python 3.11 or later.

python3 packaging/start.py [FILE]             opens the window
python3 packaging/start.py decide CASE.toml   or any other floorapp command
python3 packaging/start.py test [ARGUMENTS]   runs the tests with pytest
"""

from __future__ import annotations  # so that an older Python gets as far as being told that it is too old

import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OLDEST_PYTHON = (3, 11)

# What Qt's wheels link to and do not bring: the library, then its package under apt and under dnf.
QT_LIBRARIES = (
    ("libEGL.so.1", "libegl1", "libglvnd-egl"),
    ("libGL.so.1", "libgl1", "libglvnd-glx"),
    ("libX11.so.6", "libx11-6", "libX11"),
    ("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb"),
    ("libbrotlidec.so.1", "libbrotli1", "libbrotli"),
    ("libdbus-1.so.3", "libdbus-1-3", "dbus-libs"),
    ("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    ("libfreetype.so.6", "libfreetype6", "freetype"),
    ("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    ("libgssapi_krb5.so.2", "libgssapi-krb5-2", "krb5-libs"),
    ("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    ("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    ("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    ("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    ("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
    ("libxcb-render.so.0", "libxcb-render0", "libxcb"),
    ("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    ("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    ("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
    ("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
    ("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
    ("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
    ("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
    ("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    ("libzstd.so.1", "libzstd1", "libzstd"),
)


class SetUpFailed(Exception):
    """Says what failed and what to do."""


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def succeeds(command: list[str]) -> bool:
    """Standard input and output belong to the command that follows: passphrases in, JSON out."""
    quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, env=quiet) == 0


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_system_packages(need: str, apt: list[str], dnf: list[str]) -> None:
    if apt and shutil.which("apt-get"):
        steps = [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", *apt]]
    elif dnf and shutil.which("dnf"):
        steps = [["dnf", "install", "-y", *dnf]]
    else:
        raise SetUpFailed(f"Floorapp needs {need}. Install that with this system's tools, then start again.")
    as_root = os.geteuid() == 0
    prefix = [] if as_root else ["sudo"] if sys.stdin and sys.stdin.isatty() else ["sudo", "-n"]
    say(f"Installing {need}.")
    if as_root or (shutil.which("sudo") and succeeds([*prefix, "true"])):
        # One unreachable source fails the update, and seldom the installation: only the last step counts.
        outcomes = [succeeds([*prefix, *step]) for step in steps]
        if outcomes[-1]:
            return
    line = " && ".join(" ".join(step if as_root else ["sudo", *step]) for step in steps)
    raise SetUpFailed(
        f"That could not be done. Have an administrator run this line, then start again:\n{line}"
    )


def ensure_qt_libraries() -> None:
    """On Windows and macOS the wheels bring everything."""
    missing = [row for row in QT_LIBRARIES if not loads(row[0])] if sys.platform == "linux" else []
    if missing:
        names, apt, dnf = (sorted(set(column)) for column in zip(*missing, strict=True))
        install_system_packages(f"Qt's system libraries ({', '.join(names)})", apt, dnf)


def ensure_environment(root: Path) -> Path:
    """Returns the Python of root/.venv, which is made again when the lock changes or the folder moves."""
    folder, lock = root / ".venv", root / "packaging" / "requirements.lock"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "made-from.sha256"
    wanted = hashlib.sha256(lock.read_bytes() + os.fsencode(root)).hexdigest().encode()
    if python.exists() and stamp.exists() and stamp.read_bytes() == wanted:
        return python
    say(f"Setting up {folder}. This takes a few minutes, once.")
    if Path(sys.prefix).resolve() != folder.resolve():  # a Python cannot replace itself
        if importlib.util.find_spec("ensurepip") is None:  # Debian and Ubuntu ship it apart
            package = f"python3.{sys.version_info.minor}-venv"
            install_system_packages("Python's ensurepip module", [package], [])
        # Only an environment that this script made, or one that has lost its Python, is emptied first.
        clear = stamp.exists() or not python.exists()
        venv.create(folder, clear=clear, symlinks=os.name != "nt", with_pip=True)
    pip = [str(python), "-m", "pip", "install", "--quiet", "--no-deps"]
    for what in (["-r", str(lock)], ["--no-index", "--no-build-isolation", "-e", str(root)]):
        if not succeeds([*pip, *what]):
            raise SetUpFailed("pip failed, for the reason above. Mend that, then start again.")
    stamp.write_bytes(wanted)
    return python


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["test"]
    try:
        if sys.version_info < OLDEST_PYTHON:
            raise SetUpFailed(f"Floorapp needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
        if testing or not arguments or Path(arguments[0]).is_file():  # no command needs Qt
            ensure_qt_libraries()
        python = str(ensure_environment(ROOT))
    except SetUpFailed as error:
        say(str(error))
        return 1
    except (OSError, subprocess.CalledProcessError) as error:
        say(f"Floorapp could not be set up in {ROOT}: {error}")
        return 1
    if testing:
        os.chdir(ROOT)
    command = [
        python,
        "-m",
        *(["pytest", "-n", "2", *arguments[1:]] if testing else ["floorapp", *arguments]),
    ]
    if os.name == "posix":  # so that a signal reaches the program itself; Windows has no true exec
        os.execv(python, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
