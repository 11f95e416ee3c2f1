"""One trainee playing one scenario, at a desk of its own that is marked TRAINING."""

import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from floorapp.cases.progress import clocks
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.practice import fresh_folder
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.desk.settings import name_key
from floorapp.errors import BadInput, Refused
from floorapp.market.clock import Clock, WallClock
from floorapp.market.times import SECOND, Instant
from floorapp.training.exams import freshened
from floorapp.training.marking.debrief import (
    CaseDebrief,
    Debrief,
    Mode,
    debrief_of,
    sheet_of,
)
from floorapp.training.marking.dispute_sheet import DisputeSheet
from floorapp.training.marking.marks import marks_for
from floorapp.training.marking.timeline import of_the_model, of_the_trainee
from floorapp.training.marking.worksheet import Worksheet
from floorapp.training.scenarios.scenario import Call, Heard, Scenario

PASSPHRASE = "training"  # these keys guard nothing

_COLLEAGUES = ("Official B", "Official C")
_SITTINGS_KEPT = 30


@dataclass(eq=False)
class Played:
    """One case of the scenario. It has no `worked` until its request has come."""

    sheet: Worksheet | DisputeSheet
    worked: WorkedCase | None = None
    answers: dict[str, str] | None = None  # once committed
    committed: Instant | None = None
    waiting: list[Call] = field(default_factory=list)
    heard: tuple[Call, ...] = ()

    @property
    def number(self) -> str:
        return self.worked.number if self.worked else ""

    def cued(self) -> Iterator[tuple[Instant, Call]]:
        """The calls still to come whose time is known. Nobody offers terms on a ruling that is signed."""
        told = self.worked.case.both_told("error") if self.worked else None
        signed_at = self.worked.case.signed_at if self.worked else None
        for call in self.waiting:
            cue = told if call.cue == "told" else self.sheet.incident.begins
            if cue is not None and (signed_at is None or cue + call.after * SECOND <= signed_at):
                yield cue + call.after * SECOND, call


class Sitting:
    """The clock stands still until it is resumed. Call `advance` as it runs, off the window's thread."""

    def __init__(
        self, folder: Path, scenario: Scenario, mode: Mode, trainee: str, real: Clock | None = None
    ) -> None:
        self.mode, self.trainee = mode, " ".join(trainee.split())
        if not self.trainee:
            raise BadInput("Give your name. Your results are kept under it.")
        self.set_from = scenario
        self.scenario = scenario = freshened(scenario) if mode == "exam" else scenario
        self.cases = [
            Played(sheet_of(case), waiting=list(case.calls))
            for case in sorted(scenario.cases, key=lambda case: case.begins)
        ]
        self.clock = TrainingClock(scenario.begins, real or WallClock())
        self.heard: list[Heard] = []
        self._lock = threading.RLock()
        self.desk = self._new_desk(folder)

    def _new_desk(self, folder: Path) -> Desk:
        exchange, floor = self.scenario.cases[0].exchange, self.scenario.cases[0].floor
        own = fresh_folder(folder / "sittings", "desk-", _SITTINGS_KEPT)
        desk = roster.set_up(own, exchange, "Trainer", PASSPHRASE, self.clock, "TRAINING")
        colleague = next(name for name in _COLLEAGUES if name_key(name) != name_key(self.trainee))
        try:
            for name in (self.trainee, colleague):
                roster.enrol(desk, PASSPHRASE, name, PASSPHRASE, floor=floor)
        except BaseException:
            desk.close()
            raise
        return desk

    def played(self, number: str) -> Played | None:
        return next((case for case in self.cases if number and case.number == number), None)

    def hides_answers(self, number: str) -> bool:
        played = self.played(number)
        if played is None:  # the queue can see a case a moment before it is known here
            return self.mode != "guided" and any(case.worked is None for case in self.cases)
        return self.mode != "guided" and played.answers is None

    def advance(self) -> list[Heard]:
        """Opens the cases whose request has come, and gives the calls that have newly arrived."""
        with self._lock:
            now, arrived = self.clock.now(), []
            for case in self.cases:
                incident = case.sheet.incident
                if case.worked is not None:
                    case.worked = casework.load(self.desk, case.number, case.worked)
                elif incident.begins <= now:
                    case.worked = case.sheet.open_at(self.desk, self.trainee)
                for time, call in sorted(case.cued(), key=lambda pair: pair[0]):
                    if time <= now:
                        case.waiting.remove(call)
                        case.heard += (call,)
                        arrived.append(Heard(time, case.number, call))
            arrived.sort(key=lambda heard: heard.time)
            self.heard = [*self.heard, *arrived]
            return arrived

    def next_cue(self) -> Instant | None:
        """When the next request or call comes."""
        requests = [case.sheet.incident.begins for case in self.cases if case.worked is None]
        return min([*requests, *(time for case in self.cases for time, _ in case.cued())], default=None)

    def next_event(self) -> Instant | None:
        """The next cue, or the second after the next deadline of an unsigned case."""
        now, times = self.clock.now(), [self.next_cue()]
        for worked in (case.worked for case in self.cases):
            if worked and not worked.case.signed and not self.hides_answers(worked.number):
                running = (clock for clock in clocks(worked.case, worked.ruling) if clock.runs_at(now))
                times += [clock.deadline + SECOND for clock in running]
        return min((time for time in times if time is not None), default=None)

    def pause(self, paused: bool) -> None:
        self._check_not_an_exam()
        self.clock.pause() if paused else self.clock.resume()

    def set_speed(self, speed: int) -> None:
        self._check_not_an_exam()
        self.clock.set_speed(speed)

    def skip(self) -> list[Heard]:
        self._check_not_an_exam()
        with self._lock:
            arrived = self.advance()
            if not arrived and (event := self.next_event()) is not None:
                self.clock.skip_to(event)
            return arrived or self.advance()

    def _check_not_an_exam(self) -> None:
        if self.mode == "exam":
            raise Refused("An exam runs in real time.")

    def commit(self, number: str, typed: Mapping[str, str]) -> None:
        """Answers are final: the engine's own are shown once they are in."""
        played = self.played(number)
        if played is None or played.answers is not None:
            raise Refused("Your answers on this case are already committed.")
        played.answers = {each.key: each.read(typed.get(each.key, "")) for each in played.sheet.questions}
        played.committed = self.clock.now()

    @property
    def finished(self) -> bool:
        worked_cases = [case.worked for case in self.cases]
        return all(worked and worked.case.both_told("ruling") is not None for worked in worked_cases)

    def debrief(self) -> Debrief:
        """A guided sitting shows the answers, so only its conduct is marked."""
        with self._lock:
            self.advance()
            return Debrief(self.scenario, self.mode, tuple(map(self._debrief, self.cases)))

    def _debrief(self, case: Played) -> CaseDebrief:
        sheet, answers = case.sheet, case.answers or {}
        asked = () if self.mode == "guided" else sheet.questions
        marks = tuple(mark for question in asked for mark in marks_for(question, answers))
        heard = [one for one in self.heard if one.number == case.number]
        own = of_the_trainee(case.worked, heard, case.committed, self.desk.store.blob)
        moments = tuple(sorted((*own, *of_the_model(sheet)), key=lambda moment: moment.time))
        return debrief_of(sheet, marks, answers, heard, case.worked, moments)


SPEEDS = (1, 5, 20, 60)


@dataclass(frozen=True, slots=True)
class _Run:
    shown: Instant
    real: Instant
    speed: int  # nought while paused


class TrainingClock:
    """Other threads read it, so its state is one value that is replaced whole. It never runs backwards."""

    def __init__(self, start: Instant, real: Clock) -> None:
        self._real, self.speed = real, 1
        self._run = _Run(start, real.now(), 0)

    def now(self) -> Instant:
        run = self._run
        return run.shown + max(self._real.now() - run.real, 0) * run.speed

    @property
    def paused(self) -> bool:
        return not self._run.speed

    def pause(self) -> None:
        self._run = _Run(self.now(), self._real.now(), 0)

    def resume(self) -> None:
        self._run = _Run(self.now(), self._real.now(), self.speed)

    def set_speed(self, speed: int) -> None:
        self.speed = speed
        if not self.paused:
            self.resume()

    def skip_to(self, instant: Instant) -> None:
        self._run = _Run(max(instant, self.now()), self._real.now(), self._run.speed)
