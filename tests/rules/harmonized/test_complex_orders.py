"""The 25 call is 5.00 to 5.20 and the 30 call 2.50 to 2.70, so their spread is 2.30 to 2.70."""

from dataclasses import replace
from decimal import Decimal

import pytest

from floorapp.cases.parameters import load_figures
from floorapp.market.calendar import Calendar
from floorapp.rules import orders, readings
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.request import ComplexOrder, EventCounts, StockLeg, opposite, party_to
from floorapp.rules.rulebooks import decide_one
from tests.rules.brief import (
    CUSTOMER,
    FIRM,
    MAKER,
    limited,
    request,
    rule_all,
    said,
    step,
    tape,
    trade,
    warned,
    when,
)

QUOTES = "10:14 CBOE 5.00 5.20 C25; 10:14 CBOE 2.50 2.70 C30"
MARKET = tape(QUOTES)
STOCK = StockLeg("buy", 1000, Decimal("41.20"))


def spread(*legs, owner=FIRM, contra=MAKER, against="legs", **more):
    """Each leg is `side size series price`, and then the error that it claims, if any."""
    trades, sides = [], []
    for side, size, series, price, *error in map(str.split, legs):
        parties = {party_to(side): owner, party_to(opposite(side)): contra}
        trades.append(trade(*error or [side], price, series, size=int(size), claimed=bool(error), **parties))
        sides.append(side)
    limits = {key: Decimal(value) for key, value in more.items() if "limit" in key and value != "market"}
    return trades, ComplexOrder(tuple(range(1, len(legs) + 1)), tuple(sides), against, **more | limits)


def ruled(order, market=MARKET, rulebook="harmonized-2022", **given):
    trades, whole = order
    return rule_all(rulebook, trades, market, orders=(whole,), **given)


def fates(*arguments, **given):
    return list(map(said, ruled(*arguments, **given)))


HIGH = ("buy 10 C25 6.00 buy", "sell 10 C30 2.50")  # adjusting to 5.50 helps the order
LOW = ("buy 10 C25 4.00 sell", "sell 10 C30 2.50")  # adjusting to 4.70 costs it: 1.50 becomes 2.20
ADJUSTED, BUSTED, STANDS = ["adjust to 4.70", "stands"], ["bust", "bust"], ["stands", "stands"]


def test_units_ratios_and_the_net_price_are_the_orders_own():
    first, second = ruled(spread("buy 30 C25 6.00 buy", "sell 45 C30 2.50"))
    whole = first.order
    assert (whole, whole.number, whole.units, whole.ratios) == (second.order, 1, 15, (2, 3))
    prices = whole.net_price, whole.adjusted_net_price, whole.spread_bid, whole.spread_offer
    assert prices == tuple(map(Decimal, ("4.50", "3.50", "1.90", "2.90")))
    assert step(first, "order").exhibit().rows[-1] == ("Net", "", "4.50", "1.90", "2.90")


@pytest.mark.parametrize(
    ("side", "shares", "multiplier", "net"),
    [("buy", 1000, None, "36.10"), ("sell", 500, None, "-25.70"), ("buy", 100, 10, "36.10")],
)
def test_a_stock_leg_counts_by_its_shares_to_a_unit(side, shares, multiplier, net):
    (leg,), order = spread("sell 10 C25 5.10", stock=replace(STOCK, side=side, shares=shares))
    (found,) = ruled(([replace(leg, multiplier=multiplier)], order))
    assert (found.order.net_price, found.order.adjusted_net_price) == (Decimal(net), None)
    assert (said(found), found.order.bust_stock) == ("stands", False)


@pytest.mark.parametrize(("limit", "fate"), [("-2.166666667", "bust"), ("-2.166666666", "adjust to 5.50")])
def test_a_net_price_that_is_no_decimal_is_compared_exactly(limit, fate):
    stock = StockLeg("buy", 100, Decimal(10))  # a third of a share to each of the option's
    assert fates(spread("sell 3 C25 6.00 buy", owner=CUSTOMER, stock=stock, limit=limit)) == [fate]


def test_each_leg_has_the_modifier_of_its_own_size_and_one_that_claims_nothing_is_not_tested():
    found = ruled(spread("buy 30 C25 9.00 buy", "sell 60 C30 1.00 sell", "buy 30 C20 99"))
    assert list(map(said, found)) == ["adjust to 5.50", "adjust to 2.20", "stands"]
    assert (found[2].theoretical_price, found[2].grounds, found[2].dollars) == (None, (), 0)


@pytest.mark.parametrize(
    ("legs", "fate"),
    [
        (("buy 10 C25 5.70 buy", "sell 10 C30 2.60"), "adjust to 5.50"),  # 0.40 over 2.70
        (("buy 10 C25 5.70 buy", "sell 10 C30 2.61"), "stands"),
        (("buy 10 C25 4.50 sell", "sell 10 C30 2.60"), "adjust to 4.70"),  # 0.40 under 2.30
        (("buy 10 C25 4.50 sell", "sell 10 C30 2.59"), "stands"),
        (("sell 10 C25 5.70 buy", "buy 10 C30 2.60"), "adjust to 5.50"),  # as a credit, the band is the same
        (("sell 10 C25 5.70 buy", "buy 10 C30 2.61"), "stands"),
        (("sell 10 C25 4.50 sell", "buy 10 C30 2.59"), "stands"),
        (("buy 10 C25 6.00 buy", "sell 10 C30 3.50"), "stands"),
    ],
)
def test_against_another_order_the_net_price_must_miss_the_spread_market_by_the_minimum(legs, fate):
    first, second = ruled(spread(*legs, against="complex"))
    assert (said(first), said(second), first.grounds) == (fate, "stands", ("price",) * (fate != "stands"))
    assert (readings.OTHER_VIEW in first.readings) == legs[0].startswith("sell")
    assert fates(spread(*legs))[0] != "stands"


@pytest.mark.parametrize(("price", "fate"), [("3.25", "adjust to 5.50"), ("3.26", "stands")])
def test_the_minimum_is_that_of_the_side_that_was_missed(price, fate):
    market = tape("10:14 CBOE 5.00 5.20 C25; 10:14 CBOE 2.85 3.10 C30")  # 1.90 to 2.35
    assert fates(spread("buy 10 C25 6.00 buy", f"sell 10 C30 {price}", against="complex"), market)[0] == fate
    under = spread("buy 10 C25 4.50 sell", "sell 10 C30 2.85", against="complex")
    assert fates(under, market) == ADJUSTED


@pytest.mark.parametrize(
    ("other", "fate"),
    [
        ("3.00 3.55", "adjust to 5.50"),  # 1.45 to 2.20: wide from 0.75 at that bid
        ("3.00 3.54", "stands"),
        ("1.95 3.00", "adjust to 5.50"),  # 2.00 to 3.25: wide from 1.25
        ("1.96 3.00", "stands"),
        ("3.00 -", "adjust to 5.50"),
        ("3.10 3.00", "adjust to 5.50"),
        ("3.00 3.00", "stands"),
    ],
)
def test_a_wide_spread_market_lets_the_error_count(other, fate):
    market = tape(f"10:14 CBOE 5.00 5.20 C25; 10:14 CBOE {other} C30")
    assert fates(spread("buy 10 C25 6.00 buy", "sell 10 C30 3.90", against="complex"), market)[0] == fate


@pytest.mark.parametrize(("other", "turned"), [("5.00 5.20", False), ("5.01 5.20", True)])
def test_the_view_turns_only_where_the_middle_is_below_zero(other, turned):
    market = tape(f"10:14 CBOE 5.00 5.20 C25; 10:14 CBOE {other} C30")
    first, _ = ruled(spread("buy 10 C25 6.00 buy", "sell 10 C30 5.55", against="complex"), market)
    assert (said(first), readings.OTHER_VIEW in first.readings) == ("adjust to 5.50", turned)
    assert readings.BELOW_ZERO in first.readings


def test_a_leg_with_no_data_makes_the_market_wide_and_is_warned_of():
    first, _ = ruled(spread(*HIGH, against="complex"), tape("10:14 CBOE 5.00 5.20 C25"))
    assert (said(first), first.order.spread_bid, first.order.spread_offer) == ("adjust to 5.50", None, None)
    assert warned(first, "no two-sided, uncrossed NBBO in the XYZ 17 Jul 2004 30 Call")


def test_the_spread_market_leaves_out_invalid_quotes_and_the_stock_leg():
    market = tape(f"{QUOTES}; 10:14 ISE 2.65 2.70 C30")
    order = spread("buy 10 C25 5.70 buy", "sell 10 C30 2.61", against="complex", stock=STOCK)
    assert fates(order, market) == ["adjust to 5.50", "stands"]
    assert fates(order, market, invalid_quotes=("ISE",)) == STANDS


def test_a_fair_spread_needs_no_theoretical_price_and_bars_no_other_ground():
    market = tape("10:14 CBOE 10.00 11.50 C25; 10:14 CBOE 2.00 2.05 C30")  # wide in one leg, not in both
    (first, second), order = spread("buy 10 C25 11.50 buy", "buy 10 C30 2.00", against="complex")
    assert fates(([replace(first, opening=True), second], order), market) == STANDS
    fair = spread("buy 10 C25 6.00 buy", "sell 10 C30 3.50", against="complex")
    assert fates(fair, blocked_update="Log 7") == ["adjust to 5.50", "stands"]
    assert fates(fair, halted=True) == BUSTED


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, ["adjust to 5.50", "stands"]),
        ({"against": "complex"}, BUSTED),
        ({"against": "complex", "stock": STOCK}, ["adjust to 5.50", "stands"]),
    ],
)
def test_until_2022_only_a_customer_between_two_orders_of_options_is_busted(given, expected):
    assert fates(spread(*HIGH, owner=CUSTOMER, **given), rulebook="harmonized-2015") == expected
    assert fates(spread(*HIGH, owner=CUSTOMER, **given)) == ["adjust to 5.50", "stands"]


@pytest.mark.parametrize("against", ["legs", "complex"])
@pytest.mark.parametrize(
    ("limit", "expected"),
    [("2.20", ADJUSTED), ("2.19", BUSTED), ("market", ADJUSTED), (None, ["needs limit"] * 2)],
)
def test_a_customers_net_limit_is_kept(against, limit, expected):
    given = {"limit": limit} if limit else {}
    assert fates(spread(*LOW, owner=limited(CUSTOMER, "4.00"), against=against, **given)) == expected
    assert fates(spread(*LOW, against=against, **given)) == ADJUSTED


@pytest.mark.parametrize(
    ("limit", "first"), [("-3.00", "adjust to 5.50"), ("-3.01", "bust"), (None, "needs limit")]
)
def test_the_other_orders_limit_is_from_its_own_side(limit, first):
    given = {"contra_limit": limit} if limit else {}
    found = ruled(spread(*HIGH, contra=CUSTOMER, against="complex", limit="0", **given))
    assert said(found[0]) == first
    assert [step(leg, "contra-limit").asks[0].key for leg in found] == ["complex.contra_limit"] * 2
    assert fates(spread(*LOW, contra=CUSTOMER, against="complex", **given)) == ADJUSTED


def test_no_limit_is_needed_where_the_adjustments_cancel_out():
    legs = "buy 10 C25 6.00 buy", "sell 10 C30 3.35 buy"
    both = ["adjust to 5.50", "adjust to 2.85"]
    assert fates(spread(*legs, owner=CUSTOMER)) == both
    wide = tape("10:14 CBOE 4.50 5.20 C25; 10:14 CBOE 2.50 2.70 C30")
    assert fates(spread(*legs, contra=CUSTOMER, against="complex"), wide) == both


def test_a_limit_that_the_net_price_already_breaks_is_warned_of():
    first, _ = ruled(spread(*HIGH, owner=CUSTOMER, limit="2.90"))
    assert (said(first), warned(first, "net price of 3.50 breaks its limit of 2.90")) == (
        "adjust to 5.50",
        True,
    )
    assert not warned(ruled(spread(*HIGH, limit="3.50", contra_limit="-3.50"))[0], "breaks")


@pytest.mark.parametrize(("limit", "first"), [("5.50", "adjust to 5.50"), ("5.51", "bust")])
def test_the_customer_of_a_single_leg_has_that_legs_limit(limit, first):
    assert fates(spread(*HIGH, contra=limited(CUSTOMER, limit), contra_limit="-9"))[0] == first


def test_a_legs_missing_limit_holds_up_the_order_unless_it_is_busted_either_way():
    legs = "buy 10 C25 4.00 sell", "sell 10 C30 2.00 sell"  # net 2.00 becomes 4.70 less 2.35
    assert fates(spread(*legs, owner=CUSTOMER, contra=CUSTOMER, limit="2.35")) == ["needs limit"] * 2
    assert fates(spread(*legs, owner=CUSTOMER, contra=CUSTOMER, limit="2.34")) == BUSTED


def test_one_undecided_leg_holds_up_all_but_one_busted_leg_settles_it():
    legs = "buy 10 C25 4.00 sell", "sell 10 C20 9.00 sell"
    assert fates(spread(*legs, owner=CUSTOMER, limit="-9")) == ["needs theoretical_price"] * 2
    legs = "buy 10 C25 6.00 buy", "sell 10 C20 9.00 sell"
    assert fates(spread(*legs, contra=limited(CUSTOMER, "6"))) == BUSTED


def test_a_busted_stock_leg_busts_the_options_however_late_and_whatever_was_agreed():
    order = spread(*HIGH, stock=replace(STOCK, nullified=True))
    found = ruled(order, requested="15:00", agreed=("15:01", "5.00"))
    assert (list(map(said, found)), found[0].order.bust_stock) == (BUSTED, False)


def test_the_stocks_market_is_asked_to_bust_its_leg_only_when_the_options_are_busted():
    assert ruled(spread(*LOW, owner=CUSTOMER, stock=STOCK, limit="43"))[0].order.bust_stock
    assert not ruled(spread(*LOW, stock=STOCK))[0].order.bust_stock
    assert not ruled(spread(*LOW), halted=True)[0].order.bust_stock


def test_the_excess_of_a_frozen_quote_in_one_leg_busts_the_whole_order():
    fair = spread("sell 10 C30 2.50", "buy 10 C25 5.20 sell")
    assert (fates(fair, frozen_size=9), fates(fair, frozen_size=10)) == (BUSTED, STANDS)


def test_an_agreement_busts_every_leg_or_prices_those_that_claim_an_error():
    assert fates(spread(*LOW, owner=CUSTOMER), agreed=("10:30", "bust")) == BUSTED
    assert fates(spread(*LOW, owner=CUSTOMER), agreed=("10:30", "5")) == ["adjust to 5.00", "stands"]
    unclaimed = spread("buy 10 C25 5.20", "sell 10 C30 2.50")
    assert fates(unclaimed, agreed=("10:30", "bust")) == fates(unclaimed, halted=True) == BUSTED
    assert fates(unclaimed, halted=True, agreed=("10:30", "5")) == BUSTED


def test_a_leg_that_claims_nothing_has_the_clock_of_the_one_that_does():
    found = ruled(spread(*LOW, owner=CUSTOMER), requested="10:31")
    assert [(said(leg), leg.timely, leg.deadlines.request) for leg in found] == [
        ("stands", False, when("10:30"))
    ] * 2


def test_an_order_that_an_official_changes_unasked_is_open_to_review_in_every_leg():
    given = {"requested_by": "official", "ruling_announced": "11:00"}
    assert [leg.deadlines.review for leg in ruled(spread(*HIGH), **given)] == [when("11:30")] * 2
    assert [leg.final for leg in ruled(spread("buy 10 C25 5.20 buy", HIGH[1]), **given)] == [True] * 2


def test_a_firms_flood_loses_its_net_limits_but_not_in_a_market_event():
    trades, order = spread(*LOW, owner=CUSTOMER, limit="1.50")
    many = trades * 100, [replace(order, legs=(at + 1, at + 2)) for at in range(0, 200, 2)]
    found = rule_all("harmonized-2022", many[0], MARKET, orders=tuple(many[1]))
    assert (list(map(said, found[-2:])), found[-1].order.number) == (ADJUSTED, 100)
    event = EventCounts(penalty=Decimal(30_000_000))
    found = rule_all("harmonized-2022", many[0], MARKET, orders=tuple(many[1]), other_exchanges=event)
    assert list(map(said, found[:2])) == BUSTED


@pytest.mark.parametrize(("day", "warns"), [("2017-04-13", True), ("2017-04-17", False)])
def test_an_order_from_before_the_common_rule_is_warned_of(day, warns):
    trades, order = spread(*HIGH)
    moved = [replace(leg, time=when(f"{day} 10:15")) for leg in trades]
    assert [warned(leg, "17 April 2017") for leg in ruled((moved, order))] == [warns] * 2


@pytest.mark.parametrize("rulebook", ["pcx-2003", "pcx-2004", "phlx-2004"])
def test_the_older_rules_judge_each_leg_alone_and_say_so(rulebook):
    order = spread("buy 10 C25 9.00 buy", "sell 10 C30 0.10", owner=limited(CUSTOMER, "market"), stock=STOCK)
    found = ruled(order, rulebook=rulebook)
    assert (list(map(said, found)), found[0].order.bust_stock) == (["bust", "stands"], False)
    assert (found[1].deadlines, found[1].timely) == (found[0].deadlines, True)
    assert all(warned(leg, "judged alone") for leg in found)
    assert fates(order, rulebook=rulebook, agreed=("10:20", "bust")) == BUSTED
    assert fates(order, rulebook=rulebook, agreed=("10:20", "5")) == ["adjust to 5.00", "stands"]


def test_a_stop_order_falls_with_an_order_that_set_it_off_and_one_trade_can_be_tried_alone():
    trades, order = spread(*LOW, owner=CUSTOMER, limit="2")
    stop = trade("sell", "2.50", "C30", time="10:15:01", triggered_by=2)
    asked = request("harmonized-2022", [*trades, stop], orders=(order,))
    facts = CaseFacts(asked, MARKET, Calendar(), load_figures(asked.rulebook))
    assert [said(decide_one(facts, at)) for at in range(3)] == ["bust"] * 3


def test_an_order_is_said_as_the_floor_would():
    trades, order = spread(*HIGH, stock=STOCK)
    assert orders.order_words(order, trades) == (
        "bought 10 XYZ 17 Jul 2004 25 Call at 6.00, sold 10 XYZ 17 Jul 2004 30 Call at 2.50"
        " and bought 1,000 shares of XYZ at 41.20"
    )


def test_one_leg_that_names_a_customer_as_the_other_order_is_enough():
    (first, second), order = spread(*HIGH, against="complex", contra_limit="-3.50")
    assert fates(([first, replace(second, buyer=CUSTOMER)], order)) == BUSTED


def test_a_missing_net_limit_is_asked_for_in_every_leg_and_then_shown():
    def shown(**limit):
        steps = [step(leg, "net-limit") for leg in ruled(spread(*LOW, owner=CUSTOMER, **limit))]
        return {(one.state, one.answer, one.asks[0].current) for one in steps}

    assert shown() == {("waiting", "official says", "")}
    assert shown(limit="2.2") == {("answered", "2.20", "2.20")}
    assert shown(limit="market") == {("answered", "market", "market")}


def test_each_undecided_leg_needs_its_own_answer():
    found = ruled(spread("buy 10 C25 6.00 buy", "sell 10 C20 9.00 sell", contra=CUSTOMER))
    assert list(map(said, found)) == ["needs limit", "needs theoretical_price"]
    assert step(found[1], "order").because == "The order waits for trade 1."


def test_a_net_limit_is_lost_only_if_every_adjusted_leg_is_in_the_flood():
    (first, second), order = spread(
        "buy 10 C25 4.00 sell", "sell 10 C30 2.00 sell", owner=CUSTOMER, limit="2"
    )
    trades = [replace(first, seller=replace(MAKER, firm="Firm B")), second, *[second] * 199]
    assert list(map(said, rule_all("harmonized-2022", trades, MARKET, orders=(order,))[:2])) == BUSTED


def test_a_catastrophic_claim_on_a_fair_spread_finds_no_error():
    first, _ = ruled(
        spread("buy 10 C25 7.00 buy", "sell 10 C30 4.50", against="complex"), claim="catastrophic"
    )
    assert (said(first), first.found_no_error) == ("stands", True)
