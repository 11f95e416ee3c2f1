"""The debrief of one sitting: every mark, and the first step that went wrong."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from floorapp.cases.picturing import picture_of
from floorapp.cases.trade_ruling import Ruled
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.picture import Picture
from floorapp.training.marking.costs import Cost, cost_of
from floorapp.training.marking.dispute_sheet import DisputeSheet
from floorapp.training.marking.marks import Mark, conduct_marks
from floorapp.training.marking.worksheet import Worksheet
from floorapp.training.scenarios.scenario import Call, Scenario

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


def debrief_of_trades(
    sheet: Worksheet,
    answered: tuple[Mark, ...],
    answers: Mapping[str, str],
    heard: tuple[Call, ...],
    worked: WorkedCase | None,
) -> CaseDebrief:
    marks = (*answered, *conduct_marks(sheet, heard, worked))
    mistake = next((mark for mark in marks if not mark.right), None)
    found = sheet.determinations[mistake.trade if mistake else 0]
    cost = cost_of(mistake, sheet, answers, heard, worked) if mistake else None
    picture = picture_of(Ruled(found), sheet.incident.established, sheet.tape)
    return CaseDebrief(found.trade.series.label, sheet.incident.rulebook, marks, cost, picture)


def debrief_of_dispute(
    sheet: DisputeSheet, answered: tuple[Mark, ...], worked: WorkedCase | None
) -> CaseDebrief:
    marks = (*answered, *sheet.conduct_marks(worked))
    mistake = next((mark for mark in marks if not mark.right), None)
    cost = sheet.cost_of(mistake, worked) if mistake else None
    return CaseDebrief(sheet.incident.dispute.label, sheet.incident.rulebook, marks, cost, None)
