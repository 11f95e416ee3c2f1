"""Rule 1080(c)(iii) and (iv)."""

import pytest

from floorapp.replay.autom.sweep import Wheel
from tests.replay.typed import autom, fills, said

QUOTE = "quote PHLX bid 2.00 x 50 ask 2.20 x 50"
DEEP = "10:00:00 quote PHLX bid 2.00 x 500 ask 2.20 x 500"
BOOKED = "resting buy 25 at 2.10 id B"
LOCKS = "quote PHLX bid 1.90 x 50 ask 2.10 x 30"


@pytest.mark.parametrize(
    ("before", "order", "letter"),
    [
        (["quote PHLX bid 2.25 x 5 ask 2.20 x 5", "closed"], "buy 5", "A"),
        (["quote CBOE bid 2.25 x 5 ask 2.40 x 5"], "buy 5", "A"),
        (["quote CBOE bid 1.80 x 5 ask 1.95 x 5"], "sell 5", "A"),
        (["closed", BOOKED], "sell 5", "B"),
        (["rotation", BOOKED], "sell 5", "C"),
        ([BOOKED, "quote CBOE bid 2.15 x 5"], "sell 5", "D"),
        (["quote CBOE ask 2.15 x 5"], "buy 5 at 2.22", "E"),
        ([], "buy 5 at 2.22", "F"),
        ([], "buy 5 at 3.05", "F"),
        (["quote PHLX ask 0.05 x 5"], "sell 5", "G"),
        ([], "buy 5 at 2.95", None),
        ([], "buy 5 at 3.00", None),
        (["quote CBOE bid 2.20 x 5 ask 2.30 x 5"], "buy 5", None),
        (["resting buy 40 at 2.10 aon id B"], "sell 5", None),
    ],
)
def test_the_first_letter_that_holds_hands_the_order_to_the_specialist(before, order, letter):
    result = autom(QUOTE, *before, f"{order} id O")
    assert result.manual == ({"O": letter} if letter else {})
    assert result.left.get("O") == (5 if letter else None)
    assert bool(letter) == (f"1080(c)(iv)({letter})" in said(result, "O"))


def test_an_order_that_could_not_execute_is_booked_and_disseminated():
    result = autom(QUOTE, "closed", "buy 5 at 2.10 id O", "buy 9 at 2.15 aon id P")
    assert (result.manual, result.left) == ({}, {"O": 5, "P": 9})
    assert str(result.moments[-1].scene.markets[0]) == "2.10 bid, 2.20 offered"


def test_an_order_handed_over_rests_until_it_is_cancelled():
    lines = (QUOTE, "rotation", "buy 5 at 2.20 id O", "open", QUOTE)
    assert autom(*lines).left == {"O": 5}
    assert (autom(*lines, "cancel O").left, autom(*lines, "cancel O").manual) == ({}, {"O": "C"})


def test_book_match_lets_an_order_meet_the_booked_one_up_to_its_size():
    result = autom(QUOTE, BOOKED, "sell 30 id O", book_match=True)
    assert (fills(result), result.left) == (["O B 25 2.10"], {"O": 5})


def test_a_booked_order_at_the_specialists_price_goes_first():
    assert fills(autom(QUOTE, "resting buy 5 at 2 id B", "sell 60 id O")) == [
        "O B 5 2.00",
        "O specialist 50 2.00",
    ]


def test_fills_use_up_the_quote_and_the_remainder_rests():
    result = autom(QUOTE, "buy 30 id O", "buy 30 at 2.20 id P")
    assert (fills(result), result.left) == (["O specialist 30 2.20", "P specialist 20 2.20"], {"P": 10})


def test_an_all_or_none_order_waits_for_a_quote_that_fills_it_whole():
    lines = (QUOTE, "buy 60 aon id O", "quote PHLX bid 2 x 5 ask 2.25 x 59")
    assert (autom(*lines).left, autom(*lines).manual) == ({"O": 60}, {})
    assert fills(autom(*lines, "quote PHLX bid 2 x 5 ask 2.25 x 60")) == ["O specialist 60 2.25"]


def test_an_incoming_order_large_enough_fills_a_resting_all_or_none():
    assert fills(autom(QUOTE, "resting buy 40 at 2.10 aon id B", "sell 40 at 2.10 id O")) == ["O B 40 2.10"]


@pytest.mark.parametrize(
    ("second", "third", "paused"),
    [
        ("10:00:15 buy 21", "10:00:44.999", True),
        ("10:00:15 buy 21", "10:00:45", False),
        ("10:00:15.001 buy 21", "10:00:16", False),
        ("10:00:15 buy 20", "10:00:15", False),
    ],
)
def test_more_than_the_size_in_fifteen_seconds_pauses_for_thirty(second, third, paused):
    result = autom(DEEP, "buy 30 id O", f"{second} id P", f"{third} buy 5 id Q", disengagement_size=50)
    assert result.manual == ({"Q": "H"} if paused else {})


def test_an_order_over_the_disengagement_size_executes_and_then_starts_the_pause():
    result = autom(DEEP, "buy 200 id O", "buy 1 id P", disengagement_size=50)
    assert (fills(result), result.manual) == (["O specialist 200 2.20"], {"P": "H"})


def test_only_the_specialists_new_quote_ends_the_pause_and_restarts_the_count():
    assert not autom(DEEP, "buy 60 id O", DEEP, "buy 50 id P", "buy 1 id Q", disengagement_size=50).manual
    assert autom(DEEP, "buy 60 id O", "quote CBOE bid 2 x 5", "buy 1 id P", disengagement_size=50).manual


def test_a_streaming_option_never_pauses():
    assert not autom(DEEP, "buy 200 id O", "buy 1 id P", disengagement_size=50, streaming=True).manual


def test_swept_contracts_count_towards_the_pause():
    assert autom(BOOKED, LOCKS, "sell 1 id O", disengagement_size=20).manual == {"O": "H"}


def test_a_sweep_executes_at_each_orders_limit_up_to_the_quotes_size():
    result = autom(BOOKED, "resting buy 10 at 2.15 id C", LOCKS)
    assert (fills(result), result.left) == (["C specialist 10 2.15", "B specialist 20 2.10"], {"B": 5})
    assert fills(autom("resting sell 5 at 1.85 id S", LOCKS)) == ["S specialist 5 1.85"]


@pytest.mark.parametrize("streaming", [False, True])
def test_a_limit_away_from_the_nbbo_is_not_swept(streaming):
    result = autom(BOOKED, "quote CBOE bid 2.15 x 5", LOCKS, streaming=streaming)
    assert "2.10 is not at the NBBO" in said(result, "B")
    assert not result.fills


@pytest.mark.parametrize(
    ("source", "swept", "swept_if_streaming"),
    [("auto-quote", True, True), ("sqf", True, True), ("sqt", False, True), ("manual", False, False)],
)
def test_the_quotes_source_decides_whether_it_sweeps(source, swept, swept_if_streaming):
    assert bool(autom(BOOKED, f"{LOCKS} {source}").fills) == swept
    assert bool(autom(BOOKED, f"{LOCKS} {source}", streaming=True).fills) == swept_if_streaming


def test_only_a_non_streaming_quote_must_itself_be_at_the_nbbo():
    lines = (BOOKED, "quote CBOE ask 2.05 x 5", LOCKS)
    assert not autom(*lines).fills
    assert autom(*lines, streaming=True).fills[0].reason.cite == "1080(c)(iii)(B)"


def test_a_sweep_goes_round_the_wheel_and_the_result_says_that_is_a_setting():
    result = autom(BOOKED, "resting buy 5 at 2.10 id C", LOCKS, wheel=("X", "Y"), wheel_lot=10)
    assert fills(result) == ["B X 10 2.10", "B Y 10 2.10", "B X 5 2.10", "C Y 5 2.10"]
    assert "Wheel" in result.warnings[0]


def test_the_streaming_allocation_is_a_setting_and_the_result_says_so():
    result = autom(BOOKED, LOCKS, streaming=True, wheel=("X",))
    assert fills(result) == ["B specialist 25 2.10"]
    assert "1014(g)(vii)" in result.warnings[0]
    assert fills(autom(BOOKED, LOCKS, streaming=True, wheel=("X",), streaming_allocation="wheel")) == [
        "B X 25 2.10"
    ]


def test_a_great_many_lots_are_summed_by_participant():
    assert Wheel(("X", "Y"), 10).share(1_000_015) == [("X", 500_010), ("Y", 500_005)]


def test_book_sweep_is_off_with_automatic_execution_until_started_by_hand():
    assert "Book Sweep is off" in said(autom("rotation", BOOKED, LOCKS), "B")
    assert [fill.event for fill in autom("rotation", BOOKED, LOCKS, "sweep").fills] == [4]
    assert not autom("rotation", "sweep", "closed", BOOKED, LOCKS).fills


def test_resting_all_or_none_orders_execute_in_time_order_when_they_fit():
    book = ("31 at 2.10 aon id A", "20 at 2.10 aon id B", "20 at 2.15 aon id C", "10 at 2.10 aon id D")
    result = autom(*(f"resting buy {each}" for each in book), LOCKS)
    assert (fills(result), result.left) == (
        ["B specialist 20 2.10", "D specialist 10 2.10"],
        {"A": 31, "C": 20},
    )
