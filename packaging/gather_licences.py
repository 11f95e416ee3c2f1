"""Gathers the licence of everything that goes into the bundle, with an index. floorapp.spec calls it."""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

HERE = Path(__file__).resolve().parent
FONTS = HERE.parent / "resources" / "fonts"

_NOTICE = re.compile(r"licen[sc]e|copying|notice", re.IGNORECASE)
# For a wheel that names its licence and leaves the text out. The LGPL is a rider to the GPL.
_STANDARD = {"LGPL-3.0": ("LGPL-3.0.txt", "GPL-3.0.txt"), "Apache-2.0": ("Apache-2.0.txt",)}
_PREFACE = """\
Floorapp's bundle holds the software and fonts below. Each has a folder here with its licence and notices.
Qt, PySide6, Shiboken and Psycopg are used under the LGPL, version 3, unchanged. Their libraries are separate
files that you may replace. Their sources are at https://download.qt.io/official_releases/ and
https://github.com/psycopg/psycopg.
"""


@dataclass(frozen=True, slots=True)
class Part:
    name: str
    version: str
    terms: str
    texts: dict[str, Path]  # by the name that each is kept under


def gather(sources: Iterable[Path], folder: Path) -> None:
    """`sources` are the files that the bundle is made from."""
    used = {os.path.normpath(source) for source in sources}
    parts = [_python(), _fonts(), *_distributions(used), *_system_packages(used)]
    lines = [_PREFACE]
    for part in sorted(parts, key=lambda part: part.name.lower()):
        for name, source in part.texts.items():
            target = folder / part.name / name
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
        lacking = "" if part.texts else " (it comes with no text)"
        lines.append(f"{part.name:28} {part.version:26} {part.terms}{lacking}")
    (folder / "README.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


def _python() -> Part:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    texts = {path.name: path for path in places if path.is_file()}
    return Part("Python", platform.python_version(), "PSF-2.0", texts)


def _fonts() -> Part:
    texts = {path.name: path for path in (FONTS / "README.md", *FONTS.glob("LICENSE*"))}
    return Part("fonts", "", "Inter: OFL-1.1; Droid Sans Fallback: Apache-2.0", texts)


def _distributions(used: set[str]) -> Iterator[Part]:
    for one in metadata.distributions():
        files = {file: Path(os.path.normpath(str(one.locate_file(file)))) for file in one.files or ()}
        inside = one.name.lower() == "pyinstaller" or not used.isdisjoint(map(str, files.values()))
        if one.name == "floorapp" or not inside:
            continue
        texts = {
            "/".join(step for step in file.parts if step != ".." and not step.endswith(".dist-info")): path
            for file, path in files.items()
            if _NOTICE.search(str(file)) and path.suffix not in (".py", ".pyc") and path.is_file()
        }
        terms = _terms(one)
        if one.name.lower() == "pyinstaller":
            terms += ", with an exception for the programs that it builds"
        for licence, names in _STANDARD.items():
            if licence in terms and (not texts or licence == "LGPL-3.0"):
                texts |= {name: HERE / "licences" / name for name in names}
        yield Part(one.name, one.version, terms, texts)


def _terms(one: metadata.Distribution) -> str:
    classifiers = one.metadata.get_all("Classifier") or []
    named = "; ".join(line.rpartition(" :: ")[2] for line in classifiers if line.startswith("License ::"))
    stated = one.metadata.get("License-Expression") or named or one.metadata.get("License") or "see its text"
    return stated.splitlines()[0]


def _system_packages(used: set[str]) -> Iterator[Part]:
    """The libraries that a Linux bundle takes from the machine that builds it."""
    libraries = sorted(path for path in used if re.match(r"(/usr)?/lib(64)?/(?!python).*\.so", path))
    if not libraries:
        return
    if not shutil.which("dpkg-query"):
        raise SystemExit("The system libraries' licences are found through dpkg. Build on Debian or Ubuntu.")
    owners = _dpkg("--search", *(f"*/{Path(path).resolve().name}" for path in libraries))
    for package in set(re.findall(r"^(\S+): /", owners, re.MULTILINE)):
        name = package.partition(":")[0]
        text = Path("/usr/share/doc", name, "copyright")
        cited = re.findall(r"/usr/share/common-licenses/[\w.-]*\w", text.read_text("utf-8", errors="replace"))
        texts = {path.name: path for path in (text, *map(Path, cited)) if path.is_file()}
        yield Part(name, _dpkg("--show", "--showformat=${Version}", package), "see its text", texts)


def _dpkg(*arguments: str) -> str:
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True, check=True).stdout
