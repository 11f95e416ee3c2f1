from dataclasses import replace

import pytest

from floorapp.cases.trade_ruling import GROUNDS
from floorapp.errors import BadInput
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.toml_reading import parse_toml
from floorapp.training.course import check_scenario, how_to_work, shipped_course
from floorapp.training.generator.orders import possible
from floorapp.training.marking.debrief import sheet_of
from floorapp.training.marking.worksheet import Worksheet
from floorapp.training.scenarios.checking import contradictions
from floorapp.training.scenarios.reading import read_scenario
from floorapp.training.scenarios.scenario import Complaint
from floorapp.training.scenarios.writing import scenario_bytes


@pytest.fixture(scope="module")
def sheets():
    return [sheet_of(case) for listed in shipped_course() for case in listed.scenario.cases]


def test_every_question_has_an_intended_answer_that_agrees_with_the_engine(sheets):
    for sheet in sheets:
        assert {question.key for question in sheet.questions} <= set(sheet.incident.answer)
        assert sheet.disagreements() == []


def test_an_intended_answer_that_the_rule_does_not_give_is_named():
    scenario = next(one.scenario for one in shipped_course() if "first-adjustment" in one.path.name)
    case = replace(scenario.cases[0], answer={"outcome": "adjust to 1.5"})
    with pytest.raises(BadInput, match=r'You intend "adjust to 1.5", but the rule gives "adjust to 1.35"'):
        check_scenario(replace(scenario, cases=(case,)))


def test_the_course_covers_every_rulebook_ground_and_replay(sheets):
    trades = [sheet for sheet in sheets if isinstance(sheet, Worksheet)]
    found = {
        ground for sheet in trades for each in sheet.after(sheet.incident.calls) for ground in each.grounds
    }
    assert len(shipped_course()) >= 20
    assert {sheet.incident.rulebook for sheet in trades} == set(RULEBOOKS)
    assert found == set(GROUNDS) - {"stock-leg"}
    replays = {sheet.incident.log.system for sheet in sheets if isinstance(sheet.incident, Complaint)}
    assert replays == {"pace", "autom", "pcx-widths"}


def test_the_course_and_the_generator_lead_with_todays_rule():
    assert {one.scenario.rulebooks for one in shipped_course()[:8]} == {("harmonized-2022",)}
    assert next(iter(possible())) == "harmonized-2022"


def test_no_caller_in_the_course_contradicts_the_ticket(sheets):
    assert [warning for sheet in sheets for warning in contradictions(sheet.incident)] == []


@pytest.mark.parametrize(
    ("says", "warning"),
    [
        ("We paid 5.30 for 30 of the May 80 puts.", "gives the price as 5.30, and the ticket has 5.20"),
        ("Look. We bought 3 May 80 puts at 5.20!", "gives the size as 3, and the ticket has 30"),
        ("It was the June 80 puts.", "gives the month as Jun, and the ticket has May"),
        ("Those May 85 puts are wrong.", "gives the strike as 85.00"),
        ("We paid 5.20 for 30 calls.", "gives the type as calls"),
        ("We sold 30 at 5.20.", "the buyer says that they sold"),
    ],
)
def test_a_caller_who_contradicts_the_ticket_is_pointed_out(sheets, says, warning):
    case = sheets[0].incident
    (found,) = contradictions(replace(case, calls=(replace(case.calls[0], says=says),)))
    assert warning in found


def test_each_scenario_has_a_title_of_its_own_a_lesson_and_calls():
    scenarios = [listed.scenario for listed in shipped_course()]
    assert len({scenario.title for scenario in scenarios}) == len(scenarios)
    assert all(scenario.lesson and all(case.calls for case in scenario.cases) for scenario in scenarios)


def test_the_coach_can_explain_every_step_of_the_course(sheets):
    trades = [sheet for sheet in sheets if isinstance(sheet, Worksheet)]
    steps = {
        (s.key, one.incident.rulebook) for one in trades for each in one.determinations for s in each.steps
    }
    assert [step for step in steps if not how_to_work(*step)] == []


def test_a_scenario_that_is_saved_reads_back_the_same():
    for listed in shipped_course():
        assert read_scenario(parse_toml(scenario_bytes(listed.scenario).decode(), "x")) == listed.scenario
