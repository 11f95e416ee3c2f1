import pytest

from floorapp.cases.log import acts
from floorapp.desk.archive.verifying import verify
from floorapp.desk.ruling import casework, signing
from floorapp.errors import BadInput, Refused
from floorapp.market.clock import ManualClock
from floorapp.market.times import MINUTE, SECOND, wall_time
from floorapp.rules.request import PARTIES
from floorapp.training.course import shipped_course
from floorapp.training.sitting import PASSPHRASE, Sitting


@pytest.fixture
def sit(tmp_path):
    sittings = []

    def begun(name, mode="practice"):
        scenario = next(one.scenario for one in shipped_course() if name in one.path.name)
        sittings.append(sitting := Sitting(tmp_path, scenario, mode, "Trainee A", real := ManualClock(0)))
        sitting.clock.resume()
        sitting.advance()
        return sitting, real

    yield begun
    for sitting in sittings:
        sitting.desk.close()


def record(sitting, act):
    casework.record(sitting.desk, sitting.cases[0].worked, "Trainee A", act)
    sitting.advance()


def sign(sitting):
    desk, worked = sitting.desk, sitting.cases[0].worked
    signers = desk.settings.serving()[: worked.ruling.officials]
    keys = [signing.unlock(desk, official, PASSPHRASE) for official in signers]
    signed = signing.sign(desk, worked, signing.draft(desk, worked), keys)
    sitting.advance()
    return signing.record_of(desk, signed)


def wrong(sitting):
    return [mark.key for mark in sitting.debrief().marks if not mark.right]


def test_calls_arrive_on_cue_and_not_a_moment_before(sit):
    sitting, real = sit("05-parties")
    real.advance(15 * SECOND - 1)
    assert sitting.advance() == []
    real.advance(1)
    assert [heard.call.gives for heard in sitting.advance()] == ["error_rested"]
    real.advance(5 * MINUTE)
    assert sitting.advance() == []
    record(sitting, acts.Told(PARTIES, "error", sitting.clock.now()))
    real.advance(50 * SECOND)
    assert [(heard.call.caller, heard.call.value) for heard in sitting.advance()] == [("seller", "2.00")]


def test_the_clock_can_be_paused_sped_up_and_skipped(sit):
    sitting, real = sit("25-three")
    sitting.pause(True)
    real.advance(MINUTE)
    assert wall_time(sitting.clock.now()) == "10:03:00"
    sitting.set_speed(5)
    sitting.pause(False)
    real.advance(2 * SECOND)
    assert wall_time(sitting.clock.now()) == "10:03:10"
    sitting.skip()
    sitting.skip()
    assert wall_time(sitting.clock.now()) == "10:03:50"
    assert [bool(case.worked) for case in sitting.cases] == [True, True, False]


def test_an_exam_runs_in_real_time(sit):
    sitting, real = sit("01-first", "exam")
    for meddle in (sitting.skip, lambda: sitting.pause(True), lambda: sitting.set_speed(60)):
        with pytest.raises(Refused, match="real time"):
            meddle()
    real.advance(MINUTE)
    assert wall_time(sitting.clock.now()) == "10:17:30"


def test_answers_are_final_and_their_spelling_does_not_matter(sit):
    sitting, _ = sit("01-first")
    played = sitting.cases[0]
    answers = played.sheet.incident.answer | {"theoretical-price": "$1.5", "request-deadline": "10:20"}
    with pytest.raises(BadInput, match="not a price"):
        sitting.commit(played.number, answers | {"minimum-amount": "a quarter"})
    assert sitting.hides_answers(played.number)
    sitting.commit(played.number, answers)
    assert wrong(sitting) == ["signed", "announced"]
    with pytest.raises(Refused, match="already committed"):
        sitting.commit(played.number, answers)


def test_a_remedy_signed_a_second_after_its_deadline_loses_the_mark(sit):
    sitting, real = sit("07-midpoint", "guided")
    record(sitting, acts.Determined(sitting.clock.now()))
    real.advance(10 * MINUTE + SECOND)
    sign(sitting)
    assert wrong(sitting) == ["remedy-kept", "announced"]


def test_a_finding_left_out_is_the_first_mistake_and_its_cost_is_the_ruling_signed(sit):
    sitting, _ = sit("22-halt", "guided")
    sign(sitting)
    (case,) = sitting.debrief().cases
    assert case.first_mistake.key == "finding-halted"
    assert case.cost.words.startswith('The ruling signed is "stands", where the rule requires "bust".')


def test_a_consent_that_was_never_logged_costs_each_party_the_difference(sit):
    sitting, real = sit("05-parties", "guided")
    record(sitting, acts.Answered("error_rested", "true"))
    record(sitting, acts.Told(PARTIES, "error", sitting.clock.now()))
    real.advance(11 * MINUTE)
    sitting.advance()
    sign(sitting)
    (case,) = sitting.debrief().cases
    assert (case.first_mistake.given, case.first_mistake.expected) == ("adjust to 2.20", "adjust to 2.00")
    assert case.cost.by_party == (("Buyer", "loses $300"), ("Seller", "gains $300"))


def test_a_training_ruling_is_marked_on_every_page_and_never_verifies_as_real(sit, page_texts):
    sitting, _ = sit("02-todays")
    pdf = sign(sitting)
    assert all("TRAINING" in page for page in page_texts(pdf))
    verified = verify(pdf, [sitting.desk.settings.root.encode()])
    assert verified.problems == ("This is a TRAINING record, not a real ruling.",)
