import pytest

from floorapp.cases.log import acts
from floorapp.desk.archive.verifying import verify
from floorapp.desk.ruling import casework, signing
from floorapp.errors import BadInput, Refused
from floorapp.market.clock import ManualClock
from floorapp.market.times import MINUTE, SECOND, wall_time
from floorapp.rules.request import PARTIES
from floorapp.training.course import shipped_course
from floorapp.training.marking.debrief import retold, story_of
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
    sitting, real = sit("-parties")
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
    sitting, real = sit("-three")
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
    sitting, real = sit("-first", "exam")
    for meddle in (sitting.skip, lambda: sitting.pause(True), lambda: sitting.set_speed(60)):
        with pytest.raises(Refused, match="real time"):
            meddle()
    real.advance(MINUTE)
    assert sitting.clock.now() == sitting.scenario.begins + MINUTE


def test_answers_are_final_and_their_spelling_does_not_matter(sit):
    sitting, _ = sit("-first")
    played = sitting.cases[0]
    answers = played.sheet.incident.answer | {"theoretical-price": "$1.5", "request-deadline": "10:20"}
    with pytest.raises(BadInput, match="not a price"):
        sitting.commit(played.number, answers | {"minimum-amount": "a quarter"})
    assert sitting.hides_answers(played.number)
    sitting.commit(played.number, answers)
    assert wrong(sitting) == ["told", "signed", "announced"]
    with pytest.raises(Refused, match="already committed"):
        sitting.commit(played.number, answers)


def test_a_remedy_signed_a_second_after_its_deadline_loses_the_mark(sit):
    sitting, real = sit("-midpoint", "guided")
    record(sitting, acts.Determined(sitting.clock.now()))
    real.advance(10 * MINUTE + SECOND)
    sign(sitting)
    assert wrong(sitting) == ["remedy-kept", "announced"]


def test_a_finding_left_out_is_the_first_mistake_and_its_cost_is_the_ruling_signed(sit):
    sitting, _ = sit("-halt", "guided")
    sign(sitting)
    (case,) = sitting.debrief().cases
    assert case.first_mistake.key == "finding-halted"
    assert case.cost.words.startswith('The ruling signed is "stands", where the rule requires "bust".')


def test_a_consent_that_was_never_logged_costs_each_party_the_difference(sit):
    sitting, real = sit("-parties", "guided")
    record(sitting, acts.Answered("error_rested", "true"))
    record(sitting, acts.Told(PARTIES, "error", sitting.clock.now()))
    real.advance(11 * MINUTE)
    sitting.advance()
    sign(sitting)
    (case,) = sitting.debrief().cases
    assert wrong(sitting) == ["consent-seller", "consent-buyer", "signed", "announced"]
    (signed,) = (mark for mark in case.marks if mark.key == "signed")
    assert (signed.given, signed.expected) == ("adjust to 2.20", "adjust to 2.00")
    assert (
        "had agreed by 11:23:50 ET" in signed.steps[0].because
    )  # told at 11:21:40, not at the model's 11:23
    assert case.cost.by_party == (("Buyer", "loses $300"), ("Seller", "gains $300"))


def test_a_refusal_that_was_never_logged_loses_its_mark_and_the_timeline_shows_it(sit):
    sitting, real = sit("-a-bust", "guided")
    record(sitting, acts.Told(PARTIES, "error", sitting.clock.now()))
    real.advance(31 * MINUTE)
    sitting.advance()
    sign(sitting)
    record(sitting, acts.Told(PARTIES, "ruling", sitting.clock.now()))
    (case,) = sitting.debrief().cases
    assert [mark.prompt[-15:] for mark in case.marks if not mark.right] == ["refusal logged?"]
    own, model = ([one for one in case.moments if one.who == who] for who in ("trainee", "model"))
    assert [one.time - case.begins for one in own] == [0, 31 * MINUTE, 31 * MINUTE]
    assert [one.words.split()[0] for one in model] == ["Tells", "Logs", "Signs:", "Tells"]


@pytest.mark.parametrize(
    ("topic", "row"),
    [
        ("minimum-amount", ("up to 5, inclusive", "0.40")),
        ("adjusted-price", ("above that", "0.30")),
        ("timely", ("Time for anyone else to ask", "15 minutes")),
    ],
)
def test_a_mark_comes_with_the_rules_table_and_the_row_that_applied(sit, topic, row):
    debrief = sit("-todays")[0].debrief()
    again = retold(story_of(debrief), "", "practice")
    for (case,) in (debrief.cases, again.cases):
        table = case.table(next(mark for mark in case.marks if mark.topic == topic))
        assert [table.rows[at] for at in table.marked] == [row]


def test_a_training_ruling_is_marked_on_every_page_and_never_verifies_as_real(sit, page_texts):
    sitting, _ = sit("-todays")
    pdf = sign(sitting)
    assert all("TRAINING" in page for page in page_texts(pdf))
    verified = verify(pdf, [sitting.desk.settings.root.encode()])
    assert verified.problems == ("This is a TRAINING record, not a real ruling.",)
