"""What happened, beside what was required; and stepping through it."""

import pytest

from floorapp.replay.frames import Stepper
from floorapp.replay.log import PaceSettings
from tests.replay.typed import autom, pace, run

LOG = ("10:00:00 quote NSX bid 10.50 x 900 ask 10.52 x 900", "resting sell 1000 id E", "buy 500 id I")


@pytest.mark.parametrize(
    ("reports", "found"),
    [
        ([], []),
        (["I 500 at 10.51 against E"], []),
        (["I 200 at 10.51", "I 300 at 10.51"], []),
        (["E 500 at 10.51 against I", "I 500 at 10.51 against E"], []),
        (["I 500 at 10.52 against Specialist"], [("price", 3, 500)]),
        (["I 500 at 10.51 against specialist"], [("party", 3, 500)]),
        (["I 200 at 10.51"], [("not executed", 3, 300)]),
        (["I 600 at 10.51"], [("not required", 4, 100)]),
        (["I 500 at 10.51", "E 500 at 10.50 against specialist by-hand"], []),
    ],
)
def test_each_departure_from_the_rule_is_one_difference(reports, found):
    result = pace(*LOG, *(f"executed {report}" for report in reports))
    assert [(each.kind, each.event, each.size) for each in result.differences] == found


def test_a_difference_can_stand_as_a_finding():
    (found,) = pace(*LOG, "executed I 500 at 10.52 against specialist").differences
    assert (
        found.sentence == "I executed 500 at 10.52 against specialist, but the rule required 10.51 against E."
    )
    assert (found.rule, found.reason.cite) == ("229", "229.04A(c)(i)")


def test_an_automatic_execution_that_was_barred_cites_the_bar():
    (found,) = autom("quote PHLX bid 2 ask 2.2", "rotation", "buy 5 id O", "executed O 5 at 2.20").differences
    assert (found.rule, found.reason.cite) == ("1080", "1080(c)(iv)(C)")


def test_a_complete_log_with_no_executions_shows_the_missing_fill():
    assert [each.kind for each in run(PaceSettings(), *LOG, all_executions=True).differences] == [
        "not executed"
    ]


def test_a_delay_counts_once_it_passes_the_time_allowed():
    assert not run(PaceSettings(), *LOG, "10:00:02 executed I 500 at 10.51", late_after=2).differences
    assert (
        run(PaceSettings(), *LOG, "10:00:30 executed I 500 at 10.51", late_after=2).differences[0].kind
        == "late"
    )


def test_an_execution_by_hand_takes_the_order_off_the_book():
    assert pace(*LOG, "executed I 500 at 10.51", "executed E 200 at 10.50 by-hand").left == {"E": 300}


def test_a_frame_sets_what_was_required_beside_what_happened():
    stepper = Stepper(pace(*LOG, "resting buy 100 at 10.40 id B", "executed I 500 at 10.52"))
    assert [(rung.price and str(rung.price)) for rung in stepper.frame(5).ladder] == [None, "10.40"]
    frame = stepper.frame(3)
    assert [str(fill.price) for fill in frame.required.fills] == ["10.51"]
    assert [str(done.price) for done in frame.happened] == ["10.52"]
    assert (len(frame.differences), frame.ladder[0].sells.size) == (1, 500)
    assert stepper.frame(2).ladder[0].sells.size == 1000
    assert stepper.frame(0).ladder == ()
