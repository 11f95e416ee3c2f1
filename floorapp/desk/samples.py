"""The shipped sample cases. Each file's first two comment lines are its title and its story."""

from dataclasses import dataclass
from pathlib import Path

from floorapp.shipped import resource

PRACTICE_PASSPHRASE = "practice"


@dataclass(frozen=True, slots=True)
class Sample:
    path: Path
    title: str
    story: str


def samples() -> list[Sample]:
    found = []
    for path in sorted(resource("samples").glob("*.toml")):
        title, story = (line.lstrip("# ") for line in path.read_text("utf-8").splitlines()[:2])
        found.append(Sample(path, title, story))
    return found
