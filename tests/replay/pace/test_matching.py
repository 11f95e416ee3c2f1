"""Rule 229.04A and .07(b)."""

from decimal import Decimal

import pytest

from floorapp.replay import readings
from tests.replay.typed import fills, pace, said

QUOTE = "quote NYSE bid 10.50 x 1000 ask 10.54 x 1000"


def matched(*lines):
    return pace(*lines, matching_only=True)


def test_the_pace_quote_is_the_best_of_every_markets_latest_quote():
    result = pace(
        "quote NSX bid 10.53 x 500", "quote NSX bid 10.49 x 500", "quote PHLX bid 10.51 x 300", QUOTE
    )
    assert str(result.moments[-1].scene.markets[0]) == "10.51 bid, 10.54 offered"


@pytest.mark.parametrize(
    ("quotes", "modified"),
    [
        (["NSX bid 10.51 x 100 ask 10.53 x 100"], "10.50 bid, 10.54 offered"),
        (["NSX bid 10.51 x 101 ask 10.53 x 100"], "10.51 bid, 10.54 offered"),
        (["PHLX bid 10.51 x 100 ask 10.53 x 100"], "10.51 bid, 10.53 offered"),
        (["NSX bid 10.52 x 100", "CHX bid 10.52 x 100"], "10.51 bid, 10.54 offered"),
        (["NSX bid 10.52 x 100", "CHX bid 10.52 x 200"], "10.52 bid, 10.54 offered"),
        (["NSX bid 10.52 x 100", "PHLX bid 10.52 x 100"], "10.52 bid, 10.54 offered"),
        (["NSX bid 10.52"], "10.52 bid, 10.54 offered"),
    ],
)
def test_a_side_moves_out_a_cent_only_when_all_its_quotes_are_small_and_away(quotes, modified):
    assert str(pace(QUOTE, *(f"quote {q}" for q in quotes)).moments[-1].scene.markets[1]) == modified


@pytest.mark.parametrize(
    ("resting", "incoming", "price"), [("buy", "sell", "10.51"), ("sell", "buy", "10.52")]
)
def test_the_midpoint_rounds_down_for_a_resting_buy_and_up_for_a_resting_sell(resting, incoming, price):
    result = pace("quote NSX bid 10.50 ask 10.53", f"resting {resting} 100 id E", f"{incoming} 100 id I")
    assert fills(result) == [f"I E 100 {price}"]
    assert result.fills[0].reason.cite == "229.04A(c)(i)"


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        ("closed", "before the opening"),
        ("rotation", "before the opening"),
        ("quote NSX bid 10.55 x 100", "crossed"),
        ("quote NYSE bid 10.50 x 1000", "no Midpoint Price"),
    ],
)
def test_nothing_matches_before_the_opening_or_without_a_sound_quote(event, cause):
    result = pace(QUOTE, event, "resting sell 500 id E", "buy 500 id I")
    assert result.left == {"E": 500, "I": 500}
    assert cause in said(result, "I")


def test_only_the_hundreds_of_a_mixed_lot_match():
    result = matched(QUOTE, "resting sell 250 id E", "resting sell 500 id F", "buy 370 id I", "buy 100 id J")
    assert fills(result) == ["I E 200 10.52", "I F 100 10.52", "J F 100 10.52"]
    assert result.left == {"E": 50, "F": 300, "I": 70}


@pytest.mark.parametrize(
    ("resting", "incoming"),
    [("250 aon", "500"), ("500", "250 aon"), ("99", "500"), ("500", "99"), ("500 lay-off", "500")],
)
def test_odd_lots_all_or_none_mixed_lots_and_lay_offs_never_match(resting, incoming):
    assert not matched(QUOTE, f"resting sell {resting} id E", f"buy {incoming} id I").fills


def test_a_lay_off_is_passed_over_and_the_replay_says_so():
    result = pace(QUOTE, "resting sell 500 lay-off id E", "resting sell 500 id F", "buy 500 id I")
    assert fills(result) == ["I F 500 10.52"]
    assert "lay-off" in said(result, "E")


def test_orders_rank_by_price_then_time_with_a_market_order_at_the_midpoint():
    book = ["at 10.53 id A", "at 10.52 id B", "id C", "at 10.52 id D", "at 10.51 id E"]
    result = pace(QUOTE, *(f"resting sell 100 {each}" for each in book), "buy 500 id I")
    assert fills(result) == [*(f"I {name} 100 10.52" for name in "EBCD"), "I A 100 10.53"]


@pytest.mark.parametrize(
    ("sell", "buy", "price"),
    [
        ("10.50", "10.54", "10.52"),
        ("10.53", "10.54", "10.53"),
        ("10.40", "10.51", "10.51"),
        ("market", "10.50", "10.50"),
        ("10.54", "market", "10.54"),
        ("10.55", "market", None),
        ("market", "10.49", None),
        ("10.53", "10.52", None),
    ],
)
def test_the_price_is_nearest_the_midpoint_within_both_limits_and_the_modified_quote(sell, buy, price):
    result = matched(QUOTE, f"resting sell 100 at {sell} id E", f"buy 100 at {buy} id I")
    assert fills(result) == ([f"I E 100 {price}"] if price else [])


@pytest.mark.parametrize(("resting", "incoming"), [("high-low", ""), ("", "high-low")])
def test_high_low_protection_bars_a_match_outside_the_days_range(resting, incoming):
    orders = (f"resting sell 100 {resting} id E", f"buy 100 {incoming} id I")
    assert "229.04A(b)(iii)" in said(matched(QUOTE, "range 10.00 to 10.51", *orders), "E")
    assert fills(matched(QUOTE, "range 10.00 to 10.52", *orders)) == ["I E 100 10.52"]
    assert "not tested" in matched(QUOTE, *orders).warnings[0]


def test_a_protected_order_goes_on_to_a_price_inside_the_range():
    book = ("resting sell 100 id E", "resting sell 100 at 10.53 id F")
    assert fills(matched(QUOTE, "range 10.53 to 11", *book, "buy 200 high-low id I")) == ["I F 100 10.53"]


def test_an_incoming_all_or_none_looks_only_at_the_first_order_it_would_meet():
    result = pace(QUOTE, "resting sell 400 id E", "resting sell 900 id F", "buy 500 aon id I")
    assert not result.fills
    assert "229.04A(b)(ii)" in said(result, "I")


def test_a_resting_all_or_none_is_passed_over_unless_it_can_be_filled_whole():
    result = pace(QUOTE, "resting sell 500 aon id E", "resting sell 400 id F", "buy 400 id I", "buy 500 id J")
    assert fills(result) == ["I F 400 10.52", "J E 500 10.52"]
    assert readings.RESTING_ALL_OR_NONE in result.readings


def test_the_odd_lot_of_601_shares_takes_the_price_of_its_first_round_lot():
    result = pace(QUOTE, "resting sell 200 id E", "resting sell 400 at 10.53 id F", "buy 601 id I")
    assert fills(result) == ["I E 200 10.52", "I F 400 10.53", "I specialist 1 10.52"]
    assert result.fills[-1].reason.cite == "229.07(b)"


def test_a_resting_mixed_lots_odd_lot_is_filled_once_with_its_first_round_lot():
    result = pace(QUOTE, "resting sell 650 id E", "buy 200 id I", "buy 200 id J")
    assert fills(result) == ["I E 200 10.52", "E specialist 50 10.52", "J E 200 10.52"]


def test_the_odd_lot_waits_in_a_limit_order_and_where_no_round_lot_has_traded():
    assert pace(QUOTE, "resting sell 600 id E", "buy 650 at 10.54 id I").left == {"I": 50}
    assert pace(QUOTE, "buy 650 id I").left == {"I": 650}


def test_the_odd_lot_keeps_the_first_price_when_the_rest_executes_automatically():
    result = pace(QUOTE, "resting sell 200 id E", "buy 650 id I", auto_size=1000)
    assert fills(result) == ["I E 200 10.52", "I specialist 400 10.54", "I specialist 50 10.52"]


def test_a_locked_quote_gives_its_own_price_even_between_cents():
    scene = pace("quote NSX bid 0.505 x 200 ask 0.505 x 200").moments[-1].scene
    assert scene.midpoint.resting_buy == scene.midpoint.resting_sell == Decimal("0.505")
