import csv
import io
from contextlib import closing
from dataclasses import replace

import pytest

from floorapp.desk.archive.verifying import verify
from floorapp.desk.identity import roster
from floorapp.errors import BadInput, Refused
from floorapp.market.clock import ManualClock
from floorapp.market.times import parse_time
from floorapp.records.checking import check
from floorapp.records.vault import Cost
from floorapp.training import course, standings, trainer
from floorapp.training.classroom import Classroom, Result, Scored, take_in
from floorapp.training.generator.orders import generate
from floorapp.training.marking.debrief import sheet_of
from floorapp.training.marking.questions import TOPICS
from tests.desks import ADMIN, new_desk, passphrase

NOW = parse_time("2026-03-02 10:00:00")


@pytest.fixture
def classroom(tmp_path):
    with closing(Classroom(tmp_path / "training", ManualClock(NOW))) as opened:
        yield opened


def result(trainee, scenario="One", mode="exam", missed=(), rulebook="phlx-2004"):
    marks = tuple(
        Scored(topic, topic not in missed, rulebook) for topic in ("timely", "leader", "price", "outcome")
    )
    return Result(f"{trainee}{scenario}{mode}{missed}", trainee, scenario, mode, NOW, marks)


def test_results_are_counted_by_trainee_and_by_step(classroom):
    classroom.add(
        "A", [result("Trainee A", missed=["leader"]), result("trainee  a", "Two", missed=["leader", "price"])]
    )
    classroom.add("B", [result("Trainee B")])
    own = standings.of_trainee(classroom.results(), "TRAINEE A")
    assert len(standings.trainees(classroom.results())) == 2
    assert [(one.topic, one.right, one.asked) for one in standings.weakest(own)] == [
        ("leader", 0, 2),
        ("price", 1, 2),
    ]


@pytest.mark.parametrize("rulebook", ["phlx-2004", "pcx-2003", "pcx-2004", "harmonized-2015"])
def test_more_cases_are_offered_on_a_weak_step(rulebook):
    for topic in TOPICS:
        missed = [replace(result("A"), marks=(Scored(topic, False, rulebook),))]
        assert generate(standings.drill(missed, topic, 3)).level == 3
    order = standings.drill([result("A", missed=["leader"], rulebook=rulebook)], "leader", 1)
    assert "leader" in [question.key for question in sheet_of(generate(order).cases[0]).questions]


def test_the_csv_holds_no_cell_that_a_spreadsheet_would_run():
    content = standings.results_csv([result("=cmd|'/c calc'!A1", "@SUM(A1)", missed=["price"])])
    (row,) = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    assert (row["Trainee"], row["Scenario"]) == ("'=cmd|'/c calc'!A1", "'@SUM(A1)")
    assert (row["Percent"], row["Price test (right)"], row["Price test (asked)"]) == ("75", "0", "1")


def test_a_completion_record_needs_every_scenario_passed_in_the_mode_assigned(classroom):
    assignment = classroom.assign("Trainer", "Week one", ["One", "Two", "Three"], "practice", 80)
    classroom.add("A", [result("A"), result("A", "Two", "guided"), result("A", "Three", missed=["price"])])
    with pytest.raises(Refused, match="Still to pass: Two; Three"):
        trainer.completion_record(classroom, assignment, "A")


def test_a_completion_record_is_signed_marked_training_and_never_a_ruling(classroom, tmp_path, page_texts):
    assignment = classroom.assign("Trainer", "Week one", ["One"], "practice", 75)
    classroom.add("A", [result("<b>Trainee A", missed=["price"])])
    key = trainer.training_key(classroom, "Trainer A", "four quite unrelated lanterns", cost=Cost.QUICK)
    unsigned = trainer.completion_record(classroom, assignment, "<b>Trainee A")
    trainer.sign_completion(classroom, unsigned, key, tmp_path / "done.pdf")
    pdf, roots = (
        (tmp_path / "done.pdf").read_bytes(),
        [pem.read_bytes() for pem in classroom.folder.glob("*.pem")],
    )
    assert all("TRAINING" in page for page in page_texts(pdf))
    assert "<b>Trainee A has completed Week one." in page_texts(pdf)[0]
    assert check(pdf, roots).valid
    assert [signer.name for signer in check(pdf, roots).signers] == ["Trainer A"]
    assert "This is a TRAINING record, not a real ruling." in verify(pdf, roots).problems
    with pytest.raises(Refused, match="passphrase"):
        trainer.training_key(classroom, "trainer a", "a guess")


def test_only_a_trainer_or_the_administrator_is_admitted_at_a_real_desk(home):
    with new_desk(home, officials=["Official A"]) as desk:
        roster.enrol(desk, ADMIN, "Trainer A", "four quite unrelated lanterns", "trainer")
        assert trainer.admit(desk, "Trainer A", "four quite unrelated lanterns") == "Trainer A"
        assert trainer.admit(desk, "Administrator", ADMIN) == "Administrator"
        for name, words in (("Official A", passphrase("Official A")), ("Trainer A", ADMIN)):
            with pytest.raises(Refused):
                trainer.admit(desk, name, words)


def test_sets_go_out_and_results_come_back_as_files(classroom, tmp_path):
    own = replace(course.shipped_course()[0].scenario, title="Our own")
    course.keep_scenario(classroom.folder, own)
    classroom.assign("Trainer", "Week one", ["Our own"], "exam", 80)
    (out := tmp_path / "sets.floorclass").write_bytes(classroom.sets_to_hand_out())
    with closing(Classroom(tmp_path / "elsewhere")) as elsewhere:
        take_in(elsewhere, out, None)
        assert [one.scenario for one in course.own_scenarios(elsewhere.folder)[0]] == [own]
        assert elsewhere.assignments() == classroom.assignments()
        elsewhere.add("A", [result("A", "Our own"), result("B")])
        (back := tmp_path / "a.floorclass").write_bytes(elsewhere.results_to_hand_in("A"))
    with pytest.raises(Refused, match="The trainer takes those in"):
        take_in(classroom, back, None)
    for _ in range(2):
        take_in(classroom, back, "Trainer")
    assert [one.trainee for one in classroom.results()] == ["A"]


def test_a_file_that_is_no_class_file_is_named(classroom, tmp_path):
    (path := tmp_path / "notes.floorclass").write_text("[1, 2]")
    with pytest.raises(BadInput, match=r"notes\.floorclass is not a Floorapp class file"):
        take_in(classroom, path, "Trainer")
