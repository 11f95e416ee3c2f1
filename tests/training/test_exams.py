import json
import re
from contextlib import closing
from dataclasses import replace

import pytest

from floorapp.errors import BadInput
from floorapp.market.times import SECOND, parse_time
from floorapp.records.vault import Cost
from floorapp.training import standings, trainer
from floorapp.training.classroom import Classroom, Result, Scored, Signature, take_in
from floorapp.training.course import shipped_course
from floorapp.training.exams import freshened, papers
from floorapp.training.generator.orders import Order, generate
from floorapp.training.marking.debrief import sheet_of
from floorapp.training.scenarios.checking import contradictions
from floorapp.training.scenarios.past_case import scenario_from
from floorapp.training.scenarios.scenario import Incident
from tests.desks import new_desk, open_case

WORDS = "four quite unrelated lanterns"
EXAM = Result("1", "Trainee A", "One", "exam", 1, (Scored("timely", True, "phlx-2004"),))


def terms(case):
    if isinstance(case, Incident):
        trade = case.request.trades[0]
        return trade.series.root, trade.time, trade.price
    return case.dispute.label.split()[0], case.dispute.time, repr(case.log.events[0].act)


def outcomes(case):
    sheet = sheet_of(case)
    return (
        [one.outcome.name for one in sheet.after(case.calls)]
        if isinstance(case, Incident)
        else sheet.found.kind
    )


@pytest.mark.parametrize("listed", shipped_course(), ids=lambda one: one.path.stem)
def test_each_scenario_is_sat_on_a_fresh_series_price_and_time_and_keeps_its_point(listed):
    for old, new in zip(listed.scenario.cases, freshened(listed.scenario, 1).cases, strict=True):
        same = [one == other for one, other in zip(terms(old), terms(new), strict=True)]
        assert same == [False, False, "no-bid" in listed.path.name]  # a nickel with no bid stays a nickel
        assert outcomes(new) == outcomes(old)
        assert (new.answer, list(contradictions(new))) == ({}, [])


def test_the_callers_words_move_with_the_case():
    halt = next(one.scenario for one in shipped_course() if "halt" in one.path.name)
    (case,) = freshened(halt, 2).cases
    began = re.search(r"halted at (\S+)\.", case.calls[1].says)[1]
    assert case.request.trades[0].time - parse_time(began, case.request.trades[0].day) == 2 * SECOND


def test_two_sittings_differ_and_so_do_those_of_a_generated_or_a_past_case(home):
    with new_desk(home) as desk:
        past = scenario_from(open_case(desk, "8-buy-write"), desk.store.blob)
    for scenario in (generate(Order("harmonized-2022", "spread", 2, 1)), past):
        first, second = (freshened(scenario, seed).cases[0] for seed in (1, 2))
        assert len({terms(case)[1] for case in (scenario.cases[0], first, second)}) == 3
        assert terms(first)[2] != terms(scenario.cases[0])[2]
        assert outcomes(first) == outcomes(second) == outcomes(scenario.cases[0])


def test_the_papers_are_numbered_anew_after_each_sitting():
    first, second = (papers(shipped_course(), "Trainee A", count) for count in (0, 1))
    assert [title for title, _ in first[:2]] == ["Paper 1", "Paper 2"]
    assert list(shipped_course()) != [one for _, one in first] != [one for _, one in second]


@pytest.fixture
def rooms(tmp_path):
    with closing(Classroom(tmp_path / "here")) as here, closing(Classroom(tmp_path / "there")) as there:
        yield here, there


def signed_in(classroom):
    key = trainer.training_key(classroom, "Trainer A", WORDS, cost=Cost.QUICK)
    classroom.add("Trainee A", [EXAM, Signature.on(EXAM, key)])


def test_only_a_signed_result_passes_an_exam(rooms):
    here, _ = rooms
    exam = here.assign("Trainer A", "Finals", ["One"], "exam", 80)
    here.add("Trainee A", [EXAM])
    assert standings.passed(here.results(), exam) == []
    signed_in(here)
    assert [one.signer for one in standings.passed(here.results(), exam)] == ["Trainer A"]


def test_a_signature_counts_only_where_its_key_was_made_and_a_changed_result_is_refused(rooms, tmp_path):
    here, there = rooms
    signed_in(there)
    (path := tmp_path / "results.floorclass").write_bytes(there.results_to_hand_in("Trainee A"))
    take_in(here, path, "Trainer A")
    assert [one.signer for one in here.results()] == [""]
    content = json.loads(path.read_bytes())
    content["results"][0]["trainee"] = "Trainee B"
    path.write_text(json.dumps(content))
    with pytest.raises(BadInput, match="changed after it was signed"):
        take_in(here, path, "Trainer A")


def test_a_file_cannot_name_its_own_signer(rooms, tmp_path):
    here, there = rooms
    there.add("Trainee A", [EXAM])
    content = json.loads(there.results_to_hand_in("Trainee A"))
    content["results"][0]["signer"] = "Trainer A"
    (path := tmp_path / "results.floorclass").write_text(json.dumps(content))
    take_in(here, path, "Trainer A")
    assert here.results() == [EXAM]


def test_a_step_comes_back_until_it_is_right_in_two_sittings_running():
    def sat(*rights):
        return [replace(EXAM, marks=(Scored("timely", right, "phlx-2004"),)) for right in rights]

    histories = [(True,), (False,), (False, True), (False, True, True), (False, True, False, True)]
    assert [bool(standings.due(sat(*rights))) for rights in histories] == [False, True, True, False, True]
