"""Runs Floorapp as its users do: as a program, away from the checkout, in a scrubbed environment.

FLOORAPP_PROGRAM names an installed or frozen `floorapp` to try in place of this checkout's.
"""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.packaging.screen import PATIENCE, Screen, x_server
from tests.postgres import postgres_server  # noqa: F401


class Program:
    def __init__(self, folder):
        named = os.environ.get("FLOORAPP_PROGRAM")
        self.command = [Path(named).resolve()] if named else [sys.executable, "-m", "floorapp"]
        self.folder, self.home = folder, folder / "Bureau d’été"
        self.environment = {
            "FLOORAPP_HOME": str(self.home),
            "HOME": str(folder),
            "PATH": "",
            "PYTHONTZPATH": "",  # no time zones but the program's own, as on Windows
        }
        if not named:  # a Windows Python under Wine has no installed copy
            self.environment["PYTHONPATH"] = str(Path(__file__).resolve().parents[2])
        for name in os.environ.keys() & {"SYSTEMROOT", "TEMP", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"}:
            self.environment[name] = os.environ[name]

    def __call__(self, *arguments, typed=(), status=0):
        done = subprocess.run(
            [*self.command, *arguments],
            input="".join(f"{line}\n" for line in typed),
            capture_output=True,
            encoding="utf-8",
            cwd=self.folder,
            env=self.environment,
            timeout=PATIENCE,
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done.stdout

    @contextmanager
    def window(self):
        if sys.platform != "linux" or not (shutil.which("Xvfb") and shutil.which("xdotool")):
            pytest.skip("the real window is driven with Xvfb and xdotool")
        said = self.folder / "window.log"
        with x_server() as display, said.open("wb") as errors:
            environment = self.environment | {"DISPLAY": display}
            with subprocess.Popen(
                self.command, stdin=subprocess.DEVNULL, stderr=errors, cwd=self.folder, env=environment
            ) as process:
                try:
                    screen = Screen(display, process, self.folder)
                    screen.take_focus()
                    yield screen
                    screen.xdotool("key", "ctrl+q")
                    status = process.wait(PATIENCE)
                finally:
                    process.kill()
        assert [path.read_text("utf-8") for path in self.home.rglob("floorapp.log")] == []
        assert "Traceback" not in said.read_text("utf-8")
        assert status == 0


@pytest.fixture
def floorapp(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def packaged():
    if "FLOORAPP_PROGRAM" not in os.environ:
        pytest.skip("FLOORAPP_PROGRAM names no installed or frozen program")
    return Path(os.environ["FLOORAPP_PROGRAM"]).resolve()
