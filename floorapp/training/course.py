"""The shipped course, the trainer's own scenarios, and the words that coach a trainee."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from floorapp.errors import BadInput, FloorappError, Refused
from floorapp.files import write_whole
from floorapp.shipped import resource
from floorapp.training.marking.debrief import sheet_of
from floorapp.training.scenarios.reading import SUFFIX, read_scenario_file
from floorapp.training.scenarios.scenario import Scenario
from floorapp.training.scenarios.writing import scenario_bytes


@dataclass(frozen=True)
class Listed:
    """Results and assignments name a scenario by its title."""

    scenario: Scenario
    path: Path
    shipped: bool

    @property
    def title(self) -> str:
        return self.scenario.title


@cache
def shipped_course() -> tuple[Listed, ...]:
    paths = sorted(resource("course").glob(f"[0-9]*{SUFFIX}"))
    return tuple(Listed(read_scenario_file(path), path, True) for path in paths)


def own_scenarios(folder: Path) -> tuple[list[Listed], list[str]]:
    """Those that can be read, and what is wrong with the rest."""
    listed, problems = [], []
    for path in sorted((folder / "scenarios").glob(f"*{SUFFIX}")):
        try:
            listed.append(Listed(read_scenario_file(path), path, False))
        except FloorappError as error:
            problems.append(error.problems[0])
    return listed, problems


def check_scenario(scenario: Scenario) -> None:
    """Each case can be decided, and its intended answer, as far as it has one, is the engine's."""
    problems = []
    for number, case in enumerate(scenario.cases, 1):
        try:
            found = sheet_of(case).disagreements()
        except BadInput as error:
            found = list(error.problems)
        problems += [f"Case {number}: {problem}" for problem in found]
    if problems:
        raise BadInput(*problems)


def file_name(title: str) -> str:
    """The prefix keeps clear of the names that Windows reserves."""
    return f"scenario-{re.sub(r'[^a-z0-9]+', '-', title.lower()).strip('-')[:60]}{SUFFIX}"


def keep_scenario(folder: Path, scenario: Scenario, replacing: Listed | None = None) -> Listed:
    check_scenario(scenario)
    path = replacing.path if replacing and not replacing.shipped else None
    for other in (*shipped_course(), *own_scenarios(folder)[0]):
        if other.title.casefold() == scenario.title.casefold() and other.path != path:
            raise Refused(f'There is already a scenario called "{other.title}". Give this one another title.')
    if path is None:
        path = folder / "scenarios" / file_name(scenario.title)
        while path.exists():
            path = path.with_stem(f"{path.stem}-2")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refused(f"{path.parent} cannot be made: {error.strerror}.") from error
    write_whole(path, scenario_bytes(scenario))
    return Listed(scenario, path, False)


def remove_scenario(listed: Listed) -> None:
    """The file is only set aside, so that a slip loses nothing."""
    if listed.shipped:
        raise Refused("A scenario of the shipped course cannot be removed.")
    try:
        listed.path.replace(listed.path.with_suffix(".removed"))
    except OSError as error:
        raise Refused(f"{listed.path} cannot be removed: {error.strerror}.") from error


@cache
def _coaching() -> dict[str, dict[str, str]]:
    return tomllib.loads(resource("course", "coaching.toml").read_text("utf-8"))


def how_to_work(step: str, rulebook: str) -> str:
    ways = _coaching().get(step, {})
    return ways.get(rulebook, ways.get("any", ""))


def what_to_do(stage: str) -> str:
    return _coaching()["stage"].get(stage, "")
