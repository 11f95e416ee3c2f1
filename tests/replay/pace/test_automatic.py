"""Rule 229.02, .05, .07(c), .10(a)(i) and .16."""

from dataclasses import replace
from decimal import Decimal

import pytest

from floorapp.cases.parameters import load_figures
from floorapp.replay.run import replay
from tests.replay.typed import fills, pace, said

QUOTE = "quote NYSE bid 10.50 x 700 ask 10.60 x 700"


@pytest.mark.parametrize(
    ("order", "fill", "cite"),
    [
        ("buy 599", "599 10.60", "229.05"),
        ("sell 100", "100 10.50", "229.05"),
        ("buy 500 at 10.60", "500 10.60", "229.10(a)(i)"),
        ("sell 500 at 10.40", "500 10.50", "229.10(a)(i)"),
    ],
)
def test_a_small_marketable_order_executes_at_once_at_the_pace_quote(order, fill, cite):
    result = pace(QUOTE, f"{order} id I")
    assert fills(result) == [f"I specialist {fill}"]
    assert (result.fills[0].event, result.fills[0].reason.cite, result.manual) == (2, cite, {})


@pytest.mark.parametrize(
    ("before", "order", "cause"),
    [
        ("open", "600", "guarantee ends at 599"),
        ("open", "99", "odd lot"),
        ("open", "500 aon", "all-or-none"),
        ("open", "500 at 10.59", "does not reach"),
        ("open", "500 opted-out", "opted out"),
        ("open", "500 non-agency", "229.02"),
        ("closed", "500", "before the opening"),
        ("quote NSX bid 10.61 x 200", "500", "crossed"),
        ("quote NSX bid 10.60 x 200", "500", "locked"),
    ],
)
def test_anything_else_rests_with_its_reason(before, order, cause):
    result = pace(QUOTE, before, f"buy {order} id I")
    assert not result.fills
    assert list(result.left) == ["I"]
    assert cause in said(result, "I")


def test_the_original_size_counts_and_not_what_is_left():
    assert pace(QUOTE, "resting sell 500 id E", "buy 600 id I").left == {"I": 100}
    assert fills(pace(QUOTE, "resting sell 500 id E", "buy 550 id I"))[1] == "I specialist 50 10.60"


def test_the_specialists_elections_widen_or_withdraw_the_guarantee():
    locked = pace(QUOTE, "quote NSX bid 10.60 x 200", "sell 500 id I", locked_execution=True)
    assert fills(locked) == ["I specialist 500 10.60"]
    assert not pace(QUOTE, "buy 500 non-agency id I", non_agency=True).left
    assert "229.16" in said(pace(QUOTE, "buy 500 id I", matching_only=True), "I")


def test_non_agency_and_opted_out_orders_still_match():
    assert not pace(QUOTE, "resting sell 200 id E", "buy 200 non-agency opted-out id I").left


def test_only_an_order_over_599_is_capped_by_the_quotes_size():
    small = "quote NYSE bid 10.50 x 200 ask 10.60 x 200"
    assert not pace(small, "buy 599 id I", auto_size=2000).left
    assert pace(small, "buy 600 id I", auto_size=2000).left == {"I": 400}
    assert not pace(small, "buy 2000 id I", auto_size=2000, full_guarantee=True).left
    assert not pace(small, "buy 2100 id I", auto_size=2000, full_guarantee=True).fills


@pytest.mark.parametrize(
    ("plan", "ask", "price"),
    [
        ("penny-5", "10.55", "10.54"),
        ("penny-5", "10.54", "10.54"),
        ("penny-3", "10.53", "10.52"),
        ("penny-3", "10.52", "10.52"),
        (Decimal(50), "10.51", "10.51"),
        (Decimal(10), "10.52", "10.51"),
        (Decimal(50), "10.55", "10.52"),
        (Decimal(30), "10.61", "10.58"),
    ],
)
def test_improvement_follows_the_specialists_plan_and_the_quotes_width(plan, ask, price):
    result = pace(f"quote NYSE bid 10.50 ask {ask}", "buy 100 id I", improvement=plan)
    assert fills(result) == [f"I specialist 100 {price}"]
    assert "(D) and (E)" in result.warnings[0]


@pytest.mark.parametrize(
    ("side", "sales", "price"),
    [
        ("buy", "10.60", "10.60"),
        ("buy", "10.60 10.59", "10.60"),
        ("buy", "10.60 10.59 10.59", "10.60"),
        ("buy", "10.58 10.59", "10.59"),
        ("buy", "10.59", "10.59"),
        ("buy", "10.60 10.58", "10.59"),
        ("sell", "10.50", "10.50"),
        ("sell", "10.50 10.51", "10.50"),
        ("sell", "10.52 10.51", "10.51"),
    ],
)
def test_improvement_never_passes_the_last_sale_or_meets_it_on_the_wrong_tick(side, sales, price):
    lines = (f"last sale {each}" for each in sales.split())
    assert fills(pace(QUOTE, *lines, f"{side} 100 id I", improvement="penny-5")) == [
        f"I specialist 100 {price}"
    ]


def test_a_change_from_the_day_before_is_no_tick():
    sales = ("2005-01-10 15:59 last sale 10.70", "2005-01-11 09:31 last sale 10.59")
    assert fills(pace(QUOTE, *sales, "buy 100 id I", improvement="penny-5")) == ["I specialist 100 10.59"]


@pytest.mark.parametrize(
    ("day", "mark", "price"),
    [
        ("10 to 10.59", "high-low", "10.60"),
        ("10.60 to 11", "high-low", "10.60"),
        ("10.59 to 10.60", "high-low", "10.59"),
        ("10 to 10.20", "", "10.59"),
    ],
)
def test_a_protected_order_is_improved_only_if_both_prices_lie_in_the_range(day, mark, price):
    result = pace(QUOTE, f"range {day}", f"buy 100 {mark} id I", improvement="penny-5")
    assert fills(result) == [f"I specialist 100 {price}"]


def test_odd_lots_large_orders_and_early_orders_are_not_improved():
    orders = ("09:29:59 buy 100 id A", "09:30:00 buy 100 id B", "buy 99 id C", "buy 600 id D")
    result = pace(QUOTE, *orders, improvement="penny-5", auto_size=1000)
    assert fills(result) == ["A specialist 100 10.60", "B specialist 100 10.59", "D specialist 600 10.60"]
    larger = pace(QUOTE, "buy 600 id D", improvement="penny-5", auto_size=1000, improvement_size=1000)
    assert fills(larger) == ["D specialist 600 10.59"]


@pytest.mark.parametrize(
    ("before", "order", "filled", "left"),
    [
        ((), "buy 250 at 10.60", ["I1 specialist 200 10.60"], 50),
        (("resting sell 100 id E1",), "buy 350 at 10.60", ["I1 E1 100 10.55", "I1 specialist 200 10.60"], 50),
        (("resting sell 200 id E1",), "buy 250 at 10.60", ["I1 E1 200 10.55"], 50),
        (("quote NYSE bid 10.50 ask 10.60 x 650",), "buy 950 at 10.60", ["I1 specialist 600 10.60"], 350),
    ],
)
def test_only_the_round_lots_of_a_mixed_lot_limit_order_execute_automatically(before, order, filled, left):
    replayed = pace(QUOTE, *before, f"{order} id I1", auto_size=1000)
    assert (fills(replayed), replayed.left) == (filled, {"I1": left})
    assert "Its odd lot of 50 rests" in said(replayed, "I1")


def test_the_first_revision_executed_that_odd_lot_too():
    log = pace(QUOTE, "buy 250 at 10.60 id I1").log
    assert fills(replay(log, replace(load_figures("pace"), revision=1))) == ["I1 specialist 250 10.60"]


def test_a_small_mixed_lot_market_order_executes_whole():
    assert fills(pace(QUOTE, "buy 250 id I1")) == ["I1 specialist 250 10.60"]
