"""OCC By-Laws Article XVI, Sections 3(c) and 4."""

from datetime import date
from decimal import Decimal

import pytest

from floorapp.errors import BadInput
from floorapp.replay.log import YieldSettings
from tests.replay.typed import run

LATE, IN_TIME = (f"fixed at 42.51 on {day} by next-reported" for day in ("2005-01-23", "2005-01-22"))


def settled(*lines, **settings):
    return run(YieldSettings(**{"expiry": date(2005, 1, 22)} | settings), *lines)


def exercised(replayed):
    return {each.position: (each.contracts, each.dollars) for each in replayed.exercises}


def test_after_the_expiry_exactly_a_dollar_is_exercised_whatever_the_ordinary_threshold():
    positions = "position 2 call 42.50 id A", "position 2 call 42.501 id B", "position 2 put 42.52 id C"
    replayed = settled(*positions, LATE, ordinary_threshold=Decimal(50))
    assert (exercised(replayed), replayed.left) == ({"A": (2, 2), "C": (2, 2)}, {"B": 2})


def test_on_the_expiry_the_ordinary_threshold_decides():
    positions = "position 2 call 42.01 id A", "position 2 call 42.02 id B"
    replayed = settled(*positions, IN_TIME, ordinary_threshold=Decimal(50))
    assert (exercised(replayed), replayed.left) == ({"A": (2, 100)}, {"B": 2})


def test_an_option_at_the_money_is_not_exercised_under_a_threshold_of_zero():
    assert settled("position 2 call 42.51 id A", IN_TIME, ordinary_threshold=Decimal(0)).left == {"A": 2}


def test_a_smaller_multiplier_makes_more_contracts_and_leaves_later_positions_alone():
    replayed = settled("position 3 call 42 id A", "multiplier to 10", "position 3 call 42 id B", LATE)
    assert exercised(replayed) == {"A": (30, Decimal(153)), "B": (3, Decimal("15.30"))}


def test_a_position_left_to_occ_stays_there_when_the_multiplier_changes_back():
    replayed = settled("position 3 call 42 id A", "multiplier to 200", "multiplier to 100", LATE)
    assert (replayed.manual, replayed.left, replayed.exercises) == ({"A": "C"}, {}, ())


def test_the_result_says_what_it_lacks():
    replayed = settled("position 3 call 42 id A")
    assert replayed.left == {"A": 3}
    assert [warning[:26] for warning in replayed.warnings] == [
        "The rule's text is not at ",
        "The log fixes no settlemen",
    ]


@pytest.mark.parametrize(
    ("lines", "settings", "cause"),
    [
        ([IN_TIME], {}, "settings.ordinary_threshold"),
        ([LATE], {"expiry": None}, "settings.expiry"),
        ([LATE, LATE], {}, "nothing can follow the settlement"),
        (["position 1 call 42 id A", "position 1 put 42 id A"], {}, "already used"),
        (["position 0 call 42 id A"], {}, "above zero"),
        (["multiplier to 0"], {}, "1 or more"),
    ],
)
def test_a_log_that_cannot_be_settled_is_refused_with_its_cause(lines, settings, cause):
    with pytest.raises(BadInput, match=cause):
        settled(*lines, **settings)
