"""What the Linux bundle holds besides the program."""

import configparser
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]
GLIBC = re.compile(r"(ld-linux[\w-]*|lib(c|m|mvec|dl|rt|pthread|resolv|util))\.so\.\d")

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only the Linux bundle is tested")


@pytest.fixture
def bundle(packaged):
    if not (packaged.parent / "_internal").is_dir():
        pytest.skip("FLOORAPP_PROGRAM is not a frozen program")
    return packaged.parent


def test_it_needs_no_library_of_the_machines_but_glibc(bundle):
    libraries = [path for path in bundle.rglob("*.so*") if re.search(r"\.so(\.\d+)*$", path.name)]
    headers = subprocess.run(["objdump", "-p", *libraries], capture_output=True, text=True, check=True).stdout
    needed = set(re.findall(r"NEEDED +(\S+)", headers))
    assert "libxcb-cursor.so.0" in needed
    assert {name for name in needed - {path.name for path in libraries} if not GLIBC.fullmatch(name)} == set()


def test_the_keyring_can_find_its_back_ends(bundle):
    (listed,) = bundle.glob("_internal/keyring-*.dist-info/entry_points.txt")
    assert "keyring.backends.SecretService" in listed.read_text("utf-8")
    program = (bundle / "floorapp").read_bytes()
    assert all(name in program for name in (b"keyring.backends.SecretService", b"secretstorage", b"jeepney"))


def test_each_dependency_font_and_system_library_comes_with_its_licence(bundle):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = {canonicalize_name(Requirement(line).name) for line in project["dependencies"]}
    licences = bundle / "licences"
    given = {canonicalize_name(folder.name) for folder in licences.iterdir() if folder.is_dir()}
    assert wanted | {"python", "fonts", "pyinstaller", "libxcb-cursor0"} <= given
    assert given.isdisjoint({"pytest", "mypy", "hypothesis", "libreadline8"})
    assert "LESSER GENERAL PUBLIC" in (licences / "PySide6_Essentials" / "LGPL-3.0.txt").read_text("utf-8")


def add_launcher(folder, shared):
    folder.mkdir()
    script = shutil.copy(ROOT / "packaging" / "add-launcher.sh", folder)
    environment = {"PATH": "/usr/bin:/bin", "HOME": str(shared), "XDG_DATA_HOME": str(shared)}
    return subprocess.run([script], env=environment, capture_output=True, text=True)


def test_the_launcher_entry_names_the_folder_where_it_stands(tmp_path):
    folder = tmp_path / "Floor & Desk's tools"
    assert add_launcher(folder, tmp_path).returncode == 0
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(tmp_path / "applications" / "floorapp.desktop", "utf-8")
    assert shlex.split(entry["Desktop Entry"]["Exec"]) == [str(folder / "floorapp"), "%f"]
    assert (ROOT / Path(entry["Desktop Entry"]["Icon"]).relative_to(folder / "_internal/floorapp")).is_file()


def test_a_folder_that_a_launcher_cannot_name_is_refused(tmp_path):
    done = add_launcher(tmp_path / "100% $ure", tmp_path)
    assert (done.returncode, "Move it" in done.stderr) == (1, True)
    assert not (tmp_path / "applications").exists()
