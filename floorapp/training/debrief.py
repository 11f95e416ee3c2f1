"""The debrief of one sitting: every mark, and the first step that went wrong."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from floorapp.market.picture import Picture
from floorapp.training.costs import Cost
from floorapp.training.marks import Mark
from floorapp.training.scenario import Scenario

Mode: TypeAlias = Literal["guided", "practice", "exam"]

MODES: dict[Mode, str] = {
    "guided": "Each step is explained, with its answer on show.",
    "practice": "The answers stay hidden until you commit to your own.",
    "exam": "No help, and the clock runs in real time.",
}


@dataclass(frozen=True, eq=False)
class CaseDebrief:
    title: str
    rulebook: str
    marks: tuple[Mark, ...]
    cost: Cost | None  # of the first mistake
    picture: Picture | None

    @property
    def first_mistake(self) -> Mark | None:
        return next((mark for mark in self.marks if not mark.right), None)


@dataclass(frozen=True, eq=False)
class Debrief:
    scenario: Scenario
    mode: Mode
    cases: tuple[CaseDebrief, ...]

    @property
    def marks(self) -> tuple[Mark, ...]:
        return tuple(mark for case in self.cases for mark in case.marks)

    @property
    def earned(self) -> int:
        return sum(mark.right for mark in self.marks)

    @property
    def first_wrong_case(self) -> CaseDebrief | None:
        return next((case for case in self.cases if case.first_mistake), None)
