"""The class's own store of sets and results, and the files that carry them to other workstations."""

import base64
import json
import secrets
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, TypeAlias

from pydantic import Field

from floorapp.cases.log.acts import Act
from floorapp.cases.spelling import from_json, read_act, to_json
from floorapp.desk.settings import name_key
from floorapp.errors import BadInput, Refused
from floorapp.market.clock import Clock, WallClock
from floorapp.market.times import Instant
from floorapp.records import keys
from floorapp.store.entries import Conflict, Draft
from floorapp.store.store import Store
from floorapp.toml_reading import parse_toml
from floorapp.training.course import keep_scenario, own_scenarios
from floorapp.training.marking.debrief import Debrief, Mode, Story, story_of
from floorapp.training.scenarios.reading import read_scenario, read_scenario_file
from floorapp.training.scenarios.writing import scenario_bytes

FORMAT = 2
CLASS_SUFFIX = ".floorclass"
FOLDER = "training"  # under the real desk's

KEYS_LOG = "trainers"

_LOG = "class"
_STORE_FILE = "classroom.sqlite"
_LARGEST_CLASS_FILE = 64 * 2**20


@dataclass(frozen=True, slots=True)
class Scored:
    topic: str
    right: bool
    rulebook: str
    ground: str = ""  # of a wrong answer on the other grounds


@dataclass(frozen=True)
class Result(Act):
    kind = "result"
    id: str
    trainee: str
    scenario: str
    mode: Mode
    time: Instant
    marks: tuple[Scored, ...]
    story: Story | None = None  # the first format kept none
    # Not stored: a trainer of this classroom whose signature on the result holds.
    signer: Annotated[str, Field(exclude=True)] = ""

    @classmethod
    def of(cls, debrief: Debrief, trainee: str, now: Instant) -> "Result":
        marks = tuple(
            Scored(mark.topic, mark.right, case.rulebook, mark.ground)
            for case in debrief.cases
            for mark in case.marks
        )
        title = debrief.scenario.title
        return cls(secrets.token_hex(12), trainee, title, debrief.mode, now, marks, story_of(debrief))

    @property
    def earned(self) -> int:
        return sum(mark.right for mark in self.marks)

    @property
    def percent(self) -> int:
        """Rounded down, so that a pass mark is never reached by rounding."""
        return 100 * self.earned // max(len(self.marks), 1)

    @property
    def score(self) -> str:
        return f"{self.earned} of {len(self.marks)}"

    def describe(self) -> str:
        return f"{self.trainee} scored {self.score} on {self.scenario}."


@dataclass(frozen=True)
class Signature(Act):
    """A trainer's signature on a result's JSON. It is in base 64, and the certificate is in PEM."""

    kind = "signature"
    id: str
    result: str
    certificate: str
    signature: str

    @classmethod
    def on(cls, result: Result, key: keys.Unlocked) -> "Signature":
        signed = base64.b64encode(key.sign(to_json(result).encode())).decode()
        return cls(secrets.token_hex(12), result.id, key.key.certificate_pem.decode(), signed)

    @property
    def key(self) -> keys.Key:
        return keys.Key(self.certificate.encode(), b"")

    def holds_for(self, result: Result) -> bool:
        try:
            signature = base64.b64decode(self.signature)
            return keys.signature_holds(self.key.chain[0], to_json(result).encode(), signature)
        except ValueError:
            return False

    def describe(self) -> str:
        return "Signed a result."


@dataclass(frozen=True)
class Assignment(Act):
    """A later one of the same name replaces it, and one with no scenarios withdraws it."""

    kind = "assignment"
    id: str
    name: str
    time: Instant
    scenarios: tuple[str, ...]  # by title
    mode: Mode
    pass_mark: int  # percent, on each scenario
    trainees: tuple[str, ...] = ()  # none means everyone

    def is_for(self, trainee: str) -> bool:
        return not self.trainees or name_key(trainee) in map(name_key, self.trainees)

    def describe(self) -> str:
        return f"Assigned {self.name}."


@dataclass(frozen=True)
class ClassFile:
    """What passes between workstations that share no folder. Each of `scenarios` is a scenario file."""

    format: int
    assignments: tuple[Assignment, ...]
    results: tuple[Result, ...]
    scenarios: tuple[str, ...] = ()
    signatures: tuple[Signature, ...] = ()


Kept: TypeAlias = Result | Assignment | Signature


class Classroom:
    def __init__(self, folder: Path, clock: Clock | None = None) -> None:
        self.folder, self.clock = folder, clock or WallClock()
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Refused(f"The training folder {folder} cannot be made: {error.strerror}.") from error
        self.store = Store.sqlite(folder / _STORE_FILE, self.clock)
        self._read: list[Kept] = []

    def close(self) -> None:
        self.store.close()

    def _acts(self) -> list[Kept]:
        kinds: tuple[type[Kept], ...] = (Result, Assignment, Signature)
        self._read += [
            read_act(kinds, one.kind, one.body) for one in self.store.entries(_LOG, len(self._read))
        ]
        return self._read

    def results(self) -> list[Result]:
        """A signature counts only if it holds, and its key was made in this classroom."""
        held = {act.id: act for act in self._acts() if isinstance(act, Result)}
        own = {json.loads(entry.body)["fingerprint"] for entry in self.store.entries(KEYS_LOG)}
        signers = {
            act.result: act.key.name
            for act in self._acts()
            if isinstance(act, Signature) and act.result in held and act.holds_for(held[act.result])
            if keys.fingerprint(act.key) in own
        }
        results = (replace(result, signer=signers.get(result.id, "")) for result in held.values())
        return sorted(results, key=lambda result: result.time)

    def _every_assignment(self) -> list[Assignment]:
        return sorted((act for act in self._acts() if isinstance(act, Assignment)), key=lambda act: act.time)

    def assignments(self) -> list[Assignment]:
        latest = {name_key(act.name): act for act in self._every_assignment()}
        return [assignment for assignment in latest.values() if assignment.scenarios]

    def add(self, actor: str, acts: Iterable[Kept]) -> int:
        """Gives how many were new. A whole class may be writing at once, so a conflict is tried again."""
        offered = {act.id: act for act in acts}
        while True:
            held = self._acts()
            known = {act.id for act in held}
            drafts = [Draft(act.kind, to_json(act)) for act in offered.values() if act.id not in known]
            try:
                if drafts:
                    self.store.append(_LOG, len(held), actor, drafts)
            except Conflict:
                continue
            return len(drafts)

    def assign(
        self, trainer: str, name: str, titles: Sequence[str], mode: Mode, mark: int, names: Sequence[str] = ()
    ) -> Assignment:
        if not name.strip():
            raise BadInput("Give the set a name.")
        if not 1 <= mark <= 100:
            raise BadInput("The pass mark is a percentage from 1 to 100.")
        now = self.clock.now()
        made = Assignment(secrets.token_hex(12), name.strip(), now, tuple(titles), mode, mark, tuple(names))
        self.add(trainer, [made])
        return made

    def sets_to_hand_out(self) -> bytes:
        """The sets, with each of the trainer's own scenarios that they name."""
        named = {title for assignment in self.assignments() for title in assignment.scenarios}
        if not named:
            raise Refused("Nothing is assigned yet. Assign a set first.")
        own = (listed.scenario for listed in own_scenarios(self.folder)[0] if listed.title in named)
        texts = tuple(scenario_bytes(scenario).decode() for scenario in own)
        return to_json(ClassFile(FORMAT, tuple(self._every_assignment()), (), texts)).encode()

    def results_to_hand_in(self, trainee: str) -> bytes:
        own = tuple(result for result in self.results() if name_key(result.trainee) == name_key(trainee))
        if not own:
            raise Refused(f"There are no results for {trainee} yet.")
        ids = {result.id for result in own}
        signed = tuple(act for act in self._acts() if isinstance(act, Signature) and act.result in ids)
        return to_json(ClassFile(FORMAT, (), own, (), signed)).encode()


def read_class_file(path: Path) -> ClassFile:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_CLASS_FILE)
        newer = json.loads(content)["format"] > FORMAT
    except OSError as error:
        raise BadInput(f"{path} cannot be read: {error.strerror}.") from error
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise BadInput(f"{path.name} is not a Floorapp class file.") from error
    if newer:
        raise Refused(f"{path.name} was written by a newer Floorapp. Upgrade to open it.")
    found = from_json(ClassFile, content)
    if any(not 0 < result.time < 2**63 for result in found.results):
        raise BadInput(f"{path.name} holds a result with an impossible date. Ask for the file again.")
    results = {result.id: result for result in found.results}
    if not all(one.result in results and one.holds_for(results[one.result]) for one in found.signatures):
        raise BadInput(f"{path.name} holds a result that was changed after it was signed.")
    return found


def take_in(classroom: Classroom, path: Path, trainer: str | None) -> str:
    """Says what was new. Anyone may take in scenarios and sets, but only a trainer takes in results."""
    if path.suffix.lower() != CLASS_SUFFIX:
        kept = keep_scenario(classroom.folder, read_scenario_file(path))
        return f'"{kept.title}" is now among the scenarios.'
    found = read_class_file(path)
    if found.results and trainer is None:
        raise Refused(f"{path.name} holds a trainee's results. The trainer takes those in.")
    scenarios = [read_scenario(parse_toml(text, path.name)) for text in found.scenarios]
    held = {listed.title: listed for listed in own_scenarios(classroom.folder)[0]}
    for scenario in scenarios:
        keep_scenario(classroom.folder, scenario, held.get(scenario.title))
    sets, results = (classroom.add(trainer or "Trainee", acts) for acts in (found.assignments, found.results))
    classroom.add(trainer or "Trainee", found.signatures)
    return f"Took in {path.name}. New sets: {sets}. Scenarios: {len(scenarios)}. New results: {results}."
