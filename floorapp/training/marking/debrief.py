"""The debrief of one sitting: every mark, what the trainee did, and the story of it that a result keeps."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from floorapp.cases.picturing import picture_of
from floorapp.cases.trade_ruling import Ruled
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import FloorappError
from floorapp.market.picture import Picture
from floorapp.market.times import Instant
from floorapp.rules.trace import Exhibit, Step
from floorapp.toml_reading import parse_toml
from floorapp.training.marking.costs import Cost, cost_of
from floorapp.training.marking.dispute_sheet import DisputeSheet
from floorapp.training.marking.marks import Mark, conduct_marks, with_own_deadline
from floorapp.training.marking.tables import table_behind
from floorapp.training.marking.timeline import Moment
from floorapp.training.marking.worksheet import Worksheet
from floorapp.training.scenarios.markets import tape_of
from floorapp.training.scenarios.reading import read_scenario
from floorapp.training.scenarios.scenario import Complaint, Heard, Incident, Scenario
from floorapp.training.scenarios.writing import scenario_bytes

Mode: TypeAlias = Literal["guided", "practice", "exam"]

MODES: dict[Mode, str] = {
    "guided": "Each step is explained, with its answer on show.",
    "practice": "The answers stay hidden until you commit to your own.",
    "exam": "A fresh case, no help, and a clock in real time.",
}

_LARGEST_KEPT = 400_000  # bytes of a scenario. One with a long recorded tape is opened again with no chart


def sheet_of(case: Incident | Complaint) -> Worksheet | DisputeSheet:
    return Worksheet.of(case, tape_of(case)) if isinstance(case, Incident) else DisputeSheet.of(case)


@dataclass(frozen=True, eq=False)
class CaseDebrief:
    title: str
    rulebook: str
    begins: Instant
    marks: tuple[Mark, ...]
    cost: Cost | None  # of the first mistake
    moments: tuple[Moment, ...]
    sheet: Worksheet | DisputeSheet | None

    @property
    def first_mistake(self) -> Mark | None:
        return next((mark for mark in self.marks if not mark.right), None)

    def picture(self, trade: int = 0) -> Picture | None:
        if not isinstance(self.sheet, Worksheet):
            return None
        return picture_of(
            Ruled(self.sheet.determinations[trade]), self.sheet.incident.established, self.sheet.tape
        )

    def table(self, mark: Mark) -> Exhibit | None:
        if not isinstance(self.sheet, Worksheet):
            return None
        return table_behind(mark, self.sheet.determinations[mark.trade], self.rulebook)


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


def debrief_of(
    sheet: Worksheet | DisputeSheet,
    answered: Sequence[Mark],
    answers: Mapping[str, str],
    heard: Sequence[Heard],
    worked: WorkedCase | None,
    moments: tuple[Moment, ...],
) -> CaseDebrief:
    if isinstance(sheet, DisputeSheet):
        title, marks = sheet.incident.dispute.label, (*answered, *sheet.conduct_marks(worked))
    else:
        title = sheet.determinations[0].trade.series.label
        marks = (
            *(with_own_deadline(mark, worked) for mark in answered),
            *conduct_marks(sheet, heard, worked),
        )
    cost = None
    if mistake := next((mark for mark in marks if not mark.right), None):
        calls = tuple(one.call for one in heard)
        cost = (
            sheet.cost_of(mistake, worked)
            if isinstance(sheet, DisputeSheet)
            else cost_of(mistake, sheet, answers, calls, worked)
        )
    return CaseDebrief(title, sheet.incident.rulebook, sheet.incident.begins, marks, cost, moments, sheet)


@dataclass(frozen=True, slots=True)
class KeptMark:
    key: str
    topic: str
    prompt: str
    given: str
    expected: str
    right: bool
    reasons: tuple[tuple[str, str, str], ...]  # each a step's key, citation and reason
    trade: int


@dataclass(frozen=True, slots=True)
class KeptCase:
    title: str
    rulebook: str
    begins: Instant
    marks: tuple[KeptMark, ...]
    cost: Cost | None
    moments: tuple[Moment, ...]


@dataclass(frozen=True, slots=True)
class Story:
    """A stored format: the debrief as the trainee read it, and the scenario's file as they sat it."""

    scenario: str
    cases: tuple[KeptCase, ...]


def story_of(debrief: Debrief) -> Story:
    def kept(mark: Mark) -> KeptMark:
        reasons = tuple((step.key, step.cite, step.because) for step in mark.steps)
        return KeptMark(
            mark.key, mark.topic, mark.prompt, mark.given, mark.expected, mark.right, reasons, mark.trade
        )

    cases = (
        KeptCase(one.title, one.rulebook, one.begins, tuple(map(kept, one.marks)), one.cost, one.moments)
        for one in debrief.cases
    )
    file = scenario_bytes(debrief.scenario)
    return Story(file.decode() if len(file) <= _LARGEST_KEPT else "", tuple(cases))


def retold(story: Story, title: str, mode: Mode) -> Debrief:
    """The marks and words are as they were. The chart and the evidence are drawn again, if they can be."""
    scenario = Scenario(title, "", ())
    sheets: list[Worksheet | DisputeSheet | None] = []
    with suppress(FloorappError):
        scenario = read_scenario(parse_toml(story.scenario, title))
        sheets += [sheet_of(case) for case in sorted(scenario.cases, key=lambda case: case.begins)]
    if len(sheets) != len(story.cases):
        sheets = [None] * len(story.cases)
    return Debrief(scenario, mode, tuple(map(_retold, story.cases, sheets)))


def _retold(case: KeptCase, sheet: Worksheet | DisputeSheet | None) -> CaseDebrief:
    found = sheet.determinations if isinstance(sheet, Worksheet) else ()

    def mark(one: KeptMark) -> Mark:
        trade = one.trade if 0 <= one.trade < len(found) else 0
        steps = tuple(
            replace(
                (found and found[trade].step(key)) or Step(key, "", "", "", ""), cite=cite, because=because
            )
            for key, cite, because in one.reasons
        )
        return Mark(one.key, one.topic, one.prompt, one.given, one.expected, one.right, steps, trade)

    marks = tuple(map(mark, case.marks))
    return CaseDebrief(case.title, case.rulebook, case.begins, marks, case.cost, case.moments, sheet)
