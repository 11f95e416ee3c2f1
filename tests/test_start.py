"""The set-up script, with the installers replaced by a log of what it would have run."""

import os
import runpy
import shutil
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
LOCK = (ROOT / "packaging" / "requirements.lock").read_text(encoding="utf-8")

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system libraries")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A checkout on a machine whose tools, libraries and failures each test sets."""
    root = tmp_path / "a checkout"
    (root / "packaging").mkdir(parents=True)
    (root / "packaging" / "requirements.lock").write_text("numpy==2.0.0\n")
    script = runpy.run_path(shutil.copy(ROOT / "packaging" / "start.py", root / "packaging"))[
        "main"
    ].__globals__
    state = SimpleNamespace(root=root, main=script["main"], ran=[], cleared=[], user=0)
    state.tools, state.missing, state.failing = {"apt-get"}, set(), set()

    def call(command, **_):
        state.ran.append(command)
        return int(bool(state.failing & set(command)))

    def create(folder, *, clear, **_):
        state.cleared.append(clear)
        for name in ("bin/python", "Scripts/python.exe"):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).touch()

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("subprocess.call", call)
    monkeypatch.setattr("os.execv", lambda *_: None)
    monkeypatch.setattr("venv.create", create)
    monkeypatch.setattr("shutil.which", lambda name: name in state.tools)
    monkeypatch.setattr(os, "geteuid", lambda: state.user, raising=False)
    script["loads"] = lambda library: library not in state.missing
    return state


def installs(machine):
    return [command for command in machine.ran if "pip" in command]


def test_the_lock_pins_every_requirement_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    lines = [Requirement(line) for line in LOCK.splitlines() if not line.lstrip().startswith("#")]
    pins = {canonicalize_name(line.name): str(line.specifier) for line in lines}
    assert all(pin.startswith("==") for pin in pins.values())
    wanted = project["project"]["dependencies"] + project["project"]["optional-dependencies"]["dev"]
    for requirement in map(Requirement, wanted + project["build-system"]["requires"]):
        assert pins[canonicalize_name(requirement.name)][2:] in requirement.specifier


def test_the_lock_names_no_address():
    assert "://" not in LOCK


def test_the_first_start_installs_only_what_is_locked_and_then_opens_the_window(machine):
    assert machine.main([]) == 0
    locked, project = installs(machine)
    assert {"--no-deps", "-r"} <= set(locked)
    assert {"--no-deps", "--no-index", "--no-build-isolation", "-e"} <= set(project)
    assert machine.ran[-1][1:] == ["-m", "floorapp"]


def test_the_environment_is_made_again_only_when_the_lock_changes(machine):
    machine.main([])
    machine.main([])
    assert len(installs(machine)) == 2
    (machine.root / "packaging" / "requirements.lock").write_text("numpy==2.0.1\n")
    machine.main([])
    assert len(installs(machine)) == 4


def test_an_environment_made_by_hand_is_not_emptied(machine):
    machine.main([])
    (machine.root / ".venv" / "made-from.sha256").unlink()
    machine.main([])
    assert machine.cleared == [True, False]


def test_a_failed_installation_runs_nothing_and_is_tried_again(machine, capsys):
    machine.failing = {"-r"}
    assert machine.main([]) == 1
    assert "pip failed" in capsys.readouterr().err
    assert len(machine.ran) == 1
    machine.failing = set()
    assert machine.main([]) == 0
    assert len(installs(machine)) == 3


def test_test_runs_pytest_in_the_checkout_and_returns_its_status(machine):
    machine.failing = {"pytest"}
    assert machine.main(["test", "-k", "a b"]) == 1
    assert machine.ran[-1][1:] == ["-m", "pytest", "-n", "2", "-k", "a b"]
    assert Path.cwd() == machine.root.resolve()


def test_a_command_keeps_its_folder_and_its_output_and_needs_no_qt(machine, tmp_path, capsys):
    machine.missing, machine.user = {"libGL.so.1"}, 1000
    assert machine.main(["decide", "my case.toml"]) == 0
    assert machine.ran[-1][1:] == ["-m", "floorapp", "decide", "my case.toml"]
    assert Path.cwd() == tmp_path.resolve()
    assert capsys.readouterr().out == ""


@on_linux
@pytest.mark.parametrize(("tool", "package"), [("apt-get", "libxcb-cursor0"), ("dnf", "xcb-util-cursor")])
def test_root_gets_the_missing_library_installed(machine, tool, package):
    machine.tools, machine.missing = {tool}, {"libxcb-cursor.so.0"}
    assert machine.main([]) == 0
    assert [command[-1] for command in machine.ran if command[:2] == [tool, "install"]] == [package]


@on_linux
@pytest.mark.parametrize("tools", [{"apt-get"}, {"apt-get", "sudo"}])
def test_without_the_right_to_install_one_line_says_how(machine, capsys, tools):
    machine.tools, machine.user, machine.failing = tools, 1000, {"sudo"}
    machine.missing = {"libGL.so.1", "libEGL.so.1"}
    assert machine.main([]) == 1
    line = "sudo apt-get update && sudo apt-get install -y --no-install-recommends libegl1 libgl1"
    assert capsys.readouterr().err.splitlines()[-1] == line
    assert not any("install" in command for command in machine.ran)


@on_linux
def test_on_another_distribution_the_libraries_are_named(machine, capsys):
    machine.tools, machine.missing = set(), {"libGL.so.1"}
    assert machine.main([]) == 1
    assert "libGL.so.1" in capsys.readouterr().err
