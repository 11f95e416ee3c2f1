"""Passes scenarios, sets and results between workstations that share no folder."""

from pathlib import Path

from floorapp.errors import Refused
from floorapp.toml_reading import parse_toml
from floorapp.training.classroom import CLASS_SUFFIX, Classroom, read_class_file
from floorapp.training.course import keep_scenario, own_scenarios
from floorapp.training.scenarios.reading import read_scenario, read_scenario_file
from floorapp.training.scenarios.writing import scenario_bytes


def hand_out(classroom: Classroom) -> bytes:
    """The sets, with each of the trainer's own scenarios that they name."""
    named = {title for assignment in classroom.assignments() for title in assignment.scenarios}
    if not named:
        raise Refused("Nothing is assigned yet. Assign a set first.")
    own = (listed for listed in own_scenarios(classroom.folder)[0] if listed.title in named)
    return classroom.sets_to_hand_out(scenario_bytes(listed.scenario) for listed in own)


def take_in(classroom: Classroom, path: Path, trainer: str | None) -> str:
    """Says what was new. Anyone may take in scenarios and sets, but only a trainer takes in results."""
    if path.suffix.lower() != CLASS_SUFFIX:
        return (
            f'"{keep_scenario(classroom.folder, read_scenario_file(path)).title}" is now among the scenarios.'
        )
    found = read_class_file(path)
    if found.results and trainer is None:
        raise Refused(f"{path.name} holds a trainee's results. The trainer takes those in.")
    scenarios = [read_scenario(parse_toml(text, path.name)) for text in found.scenarios]
    held = {listed.title: listed for listed in own_scenarios(classroom.folder)[0]}
    for scenario in scenarios:
        keep_scenario(classroom.folder, scenario, held.get(scenario.title))
    sets, results = (classroom.add(trainer or "Trainee", acts) for acts in (found.assignments, found.results))
    return f"Took in {path.name}. New sets: {sets}. Scenarios: {len(scenarios)}. New results: {results}."
