"""The class's own store: what was assigned, and every result. It shares nothing with the real desk's."""

import json
import secrets
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from floorapp.cases.log.acts import Act
from floorapp.cases.spelling import from_json, read_act, to_json
from floorapp.desk.settings import name_key
from floorapp.errors import BadInput, Refused
from floorapp.market.clock import Clock, WallClock
from floorapp.market.times import Instant
from floorapp.store.entries import Conflict, Draft
from floorapp.store.store import Store
from floorapp.training.marking.debrief import Debrief, Mode

FORMAT = 1
CLASS_SUFFIX = ".floorclass"
FOLDER = "training"  # under the real desk's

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

    @classmethod
    def of(cls, debrief: Debrief, trainee: str, now: Instant) -> "Result":
        marks = tuple(
            Scored(
                mark.topic, mark.right, case.rulebook, mark.steps[0].key if mark.topic == "grounds" else ""
            )
            for case in debrief.cases
            for mark in case.marks
        )
        return cls(secrets.token_hex(12), trainee, debrief.scenario.title, debrief.mode, now, marks)

    @property
    def earned(self) -> int:
        return sum(mark.right for mark in self.marks)

    @property
    def percent(self) -> int:
        """Rounded down, so that a pass mark is never reached by rounding."""
        return 100 * self.earned // max(len(self.marks), 1)

    def describe(self) -> str:
        return f"{self.trainee} scored {self.earned} of {len(self.marks)} on {self.scenario}."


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


class Classroom:
    def __init__(self, folder: Path, clock: Clock | None = None) -> None:
        self.folder, self.clock = folder, clock or WallClock()
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Refused(f"The training folder {folder} cannot be made: {error.strerror}.") from error
        self.store = Store.sqlite(folder / _STORE_FILE, self.clock)

    def close(self) -> None:
        self.store.close()

    def _acts(self) -> list[Result | Assignment]:
        kinds: tuple[type[Result | Assignment], ...] = (Result, Assignment)
        return [read_act(kinds, entry.kind, entry.body) for entry in self.store.entries(_LOG)]

    def results(self) -> list[Result]:
        return sorted((act for act in self._acts() if isinstance(act, Result)), key=lambda act: act.time)

    def _every_assignment(self) -> list[Assignment]:
        return sorted((act for act in self._acts() if isinstance(act, Assignment)), key=lambda act: act.time)

    def assignments(self) -> list[Assignment]:
        latest = {name_key(act.name): act for act in self._every_assignment()}
        return [assignment for assignment in latest.values() if assignment.scenarios]

    def add(self, actor: str, acts: Iterable[Result | Assignment]) -> int:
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
        self,
        trainer: str,
        name: str,
        titles: Sequence[str],
        mode: Mode,
        pass_mark: int,
        trainees: Sequence[str] = (),
    ) -> Assignment:
        if not name.strip():
            raise BadInput("Give the set a name.")
        if not 1 <= pass_mark <= 100:
            raise BadInput("The pass mark is a percentage from 1 to 100.")
        assignment = Assignment(
            secrets.token_hex(12),
            name.strip(),
            self.clock.now(),
            tuple(titles),
            mode,
            pass_mark,
            tuple(trainees),
        )
        self.add(trainer, [assignment])
        return assignment

    def sets_to_hand_out(self, scenarios: Iterable[bytes]) -> bytes:
        texts = tuple(scenario.decode() for scenario in scenarios)
        return to_json(ClassFile(FORMAT, tuple(self._every_assignment()), (), texts)).encode()

    def results_to_hand_in(self, trainee: str) -> bytes:
        own = tuple(result for result in self.results() if name_key(result.trainee) == name_key(trainee))
        if not own:
            raise Refused(f"There are no results for {trainee} yet.")
        return to_json(ClassFile(FORMAT, (), own)).encode()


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
    return found
