"""Edges that a mutation run showed no other test to hold."""

from dataclasses import replace
from decimal import Decimal
from functools import partial

import pytest

from floorapp.cases.parameters import load_figures
from floorapp.market.calendar import Calendar
from floorapp.market.times import SECOND
from floorapp.rules.inquiry import CaseFacts, Inquiry, grain
from floorapp.rules.provisions import timing
from floorapp.rules.request import Declaration
from floorapp.rules.rulebooks import RULEBOOKS, decide, decide_one
from tests.rules.brief import (
    CUSTOMER,
    DAY,
    FIRM,
    buy,
    decided,
    first_revision,
    limited,
    option,
    quoted,
    request,
    rule,
    rule_all,
    said,
    sell,
    step,
    tape,
    warned,
    when,
)
from tests.rules.harmonized import test_complex_orders as orders

phlx, old, today = (partial(rule, name) for name in ("phlx-2004", "pcx-2003", "harmonized-2022"))
MARKET, NO_FIRM_BID = quoted("1.50", "1.60"), tape("10:14 CBOE 4.90 5.10 !BID_OUT|NOT_FIRM")


def facts(asked, market):
    return CaseFacts(asked, market, Calendar(), load_figures(asked.rulebook))


def test_a_customer_with_no_opening_given_meets_the_wide_quote():
    assert said(today(buy("5.00", buyer=CUSTOMER), quoted("2.00", "4.00"))) == "adjust to 4.30"


def test_a_narrower_quote_before_the_opening_still_counts_beside_it():
    market = tape("10:14 CBOE 2.50 2.70; 10:14:55 CBOE 2.00 4.00")
    assert said(today(buy("5.00", buyer=CUSTOMER, opened_at="10:14:58"), market)) == "needs theoretical_price"


def test_an_offer_with_no_firm_bid_gives_no_midpoint_no_spread_market_and_no_bid_for_the_spread():
    assert said(old(sell("1.00"), NO_FIRM_BID)) == "needs theoretical_price"
    assert phlx(sell("1.00"), NO_FIRM_BID).minimum_amount == 1  # two spreads of 0.50, by the price of 5.10
    assert orders.ruled(orders.spread(*orders.HIGH), NO_FIRM_BID)[0].order.spread_bid is None


def test_only_a_request_of_over_25_series_asks_about_self_help():
    def asks(count, **given):
        trades = [sell("1.00", series=f"C{strike}") for strike in range(1, count + 1)]
        found = rule_all("harmonized-2022", trades, MARKET, **given)[0]
        return "self_help" in [ask.key for ask in step(found, "theoretical-price").asks]

    left_out = {"invalid_quotes": ("ISE",)}
    assert (asks(26, **left_out), asks(25, **left_out), asks(26)) == (True, False, False)
    assert not asks(26, figures=first_revision("harmonized-2022"), **left_out)


def test_which_came_first_is_not_asked_when_officials_set_the_price_either_way():
    assert said(phlx(buy("2.00"), tape("10:14 CBOE 0 5; 10:14 NBBO 0.05 -"))) == "needs adjusted_price"


def test_the_quote_on_the_trades_row_is_the_nbbo_that_a_wrong_price_hit():
    market = tape("10:14 CBOE 1.50 1.60", trades="10:15 1.00 20 1.55 1.60")
    assert said(phlx(sell("1.00", error_rested=False), market)) == "adjust to 1.55"


def test_a_screening_takes_each_twin_rows_own_quote():
    market = tape(trades="10:15 1.00 20 1.50 1.60; 10:15 1.00 20 2.50 2.60")
    second = market.prints(option("C25"), DAY)[1]
    inquiry = Inquiry(facts(request("harmonized-2022", [sell("1.00")]), market), 0, own_print=second)
    assert RULEBOOKS["harmonized-2022"].measure(inquiry).theoretical_price == Decimal("2.50")


@pytest.mark.parametrize(
    ("root", "given", "holds"),
    [
        ("ABC", {"underlying": "XYZ"}, True),
        ("XYZW", {}, False),
        ("XYZ1", {}, False),
        ("XYZ", {}, True),
        ("2XYZ", {}, True),
    ],
)
def test_parity_is_measured_from_the_named_underlying_or_the_roots_own(root, given, holds):
    one = sell("1.00", series=f"{root} 2004-07-17 C 25")
    assert ("below-parity" in phlx(one, tape(stock="10:14 NYSE 27 27.10"), **given).grounds) == holds


def test_a_stock_whose_own_symbol_ends_in_a_digit_has_parity():
    rows = tape(stock="10:14 NYSE 27 27.10").tables["underlying_quotes"].assign(symbol="XYZ1")
    market = type(MARKET)({"underlying_quotes": rows})
    assert phlx(sell("1.00", series="XYZ1 2004-07-17 C 25"), market).grounds == ("below-parity",)


def test_a_declaration_is_of_one_kind():
    halt, unusual = (Declaration(kind, when("10:00")) for kind in ("halt", "unusual-market"))
    assert said(today(sell("1.50"), MARKET, declarations=(unusual,))) == "stands"
    assert phlx(sell("1.50"), MARKET, declarations=(halt,)).minimum_amount == Decimal("0.35")


def test_an_unknown_leader_waits_and_a_price_that_officials_set_names_surveillance():
    assert step(phlx(sell("1.00"), quoted("1.50", "1.60", volume="")), "leader").state == "waiting"
    assert phlx(sell("1.00", buyer=FIRM), tape(), theoretical_price="1.60").with_surveillance
    assert not phlx(sell("1.00", buyer=FIRM), MARKET).with_surveillance


def test_a_rule_with_no_review_has_no_deadline_for_one():
    under = facts(request("pcx-2004", [sell("1.00")]), MARKET)
    assert timing.review_deadline(under, when("11:00")) is None
    assert timing.panel_day(under.figures, under.calendar, DAY, when("11:00")) is None


def test_the_named_print_is_tested_and_not_a_better_one_nor_its_uncancelled_twin():
    stock = "10:13 NYSE 20.00 20.10; 10:17 NYSE 20.00 20.10"
    prints = "10:13 20; 10:13 20; 10:13 20; 10:14 30 cancelled; 10:14:59 22.6 cancelled; 10:14:59 30"
    market = quoted("1.50", "1.60", stock=stock, prints=prints)
    assert phlx(sell("1.50"), market, underlying_print="10:14:59").grounds == ()
    assert phlx(sell("1.50"), market, underlying_print="10:14").grounds == ("underlying-print",)
    assert warned(phlx(sell("1.50"), market), "at 10:14:00 ET meets the rule")


@pytest.mark.parametrize(
    ("limit", "other_ways"),
    [(None, ["kept", "broken"]), ("1.35", ["broken"]), ("market", ["broken"]), ("1.34", ["kept"])],
)
def test_a_limit_shows_the_ways_not_taken(limit, other_ways):
    found = today(sell("1.00", buyer=limited(CUSTOMER, limit) if limit else CUSTOMER), MARKET)
    assert [way.answer for way in step(found, "buyer-limit").branches] == other_ways


def test_a_missing_side_is_told_from_missing_data():
    def because(market):
        return step(today(buy("2.00"), market), "theoretical-price").because

    assert because(tape()).startswith("The data has no quote for the series")
    assert because(quoted("1.50", "-")).startswith("No exchange in the data had a valid offer.")


def test_a_stamp_stands_for_its_own_unit():
    assert [grain(SECOND + rest) for rest in (0, 7_000_000, 7_000, 7)] == [SECOND, 10**6, 10**3, 1]


@pytest.mark.parametrize(
    ("name", "to_depart", "look_back", "least"),
    [("phlx-2004", 2, 0, "0.35"), ("pcx-2003", 2, 0, "0.25"), ("harmonized-2022", 1, 10 * SECOND, "0.25")],
)
def test_a_rulebook_gives_its_signers_and_its_reach(name, to_depart, look_back, least):
    rulebook, figures = RULEBOOKS[name], load_figures(name)
    told = rulebook.to_depart, rulebook.look_back(figures), rulebook.least_minimum(figures)
    assert told == (to_depart, look_back, Decimal(least))


def test_an_order_knows_its_legs_and_its_owners_firm():
    (first, second), order = orders.spread(*orders.HIGH)
    trades = [first, replace(second, seller=replace(FIRM, firm="Firm A")), sell("1.00")]
    asked = request("harmonized-2022", trades, orders=(order,))
    assert [asked.order_of(at) for at in range(3)] == [order, order, None]
    assert order.owner(trades).firm == "Firm A"


def test_an_answer_on_one_trade_is_carried_to_its_order_and_its_stop_order_and_no_further():
    legs, order = orders.spread(*orders.HIGH, contra=CUSTOMER)
    alone, stop = sell("4.00", buyer=CUSTOMER), sell("5.00", time="10:15:01", triggered_by=2)
    before = request(
        "harmonized-2022",
        [legs[1], legs[0], stop, alone, sell("5.00")],
        orders=(replace(order, legs=(2, 1)),),
    )
    answered = list(before.trades)
    answered[1] = replace(legs[0], seller=limited(CUSTOMER, "6"))
    answered[3] = replace(alone, buyer=limited(CUSTOMER, "market"))
    earlier = decided(before, orders.MARKET)
    again = decide(facts(replace(before, trades=tuple(answered)), orders.MARKET), earlier)
    assert list(map(said, again)) == ["bust", "bust", "bust", "adjust to 4.70", "stands"]
    assert again[4] is earlier[4]


def test_a_leg_is_tried_with_the_trade_that_set_off_another_leg():
    (first, second), order = orders.spread("buy 10 C25 5.20 buy", "sell 10 C30 2.50")
    trades = [replace(first, triggered_by=3), second, sell("4.00", time="10:14:59")]
    assert (
        said(decide_one(facts(request("harmonized-2022", trades, orders=(order,)), orders.MARKET), 1))
        == "bust"
    )


def test_an_older_rule_leaves_the_one_leg_of_a_buy_write_standing_on_one_signature():
    order = orders.spread("sell 10 C25 5.10", stock=orders.STOCK)
    (found,) = orders.ruled(order, rulebook="phlx-2004")
    assert (said(found), found.officials) == ("stands", 1)
    assert [one.key for one in found.steps] == ["timely", "remedy", "signatures"]
    assert orders.ruled(order, rulebook="phlx-2004", agreed=("10:20", "bust"))[0].grounds == ("agreement",)
    assert orders.ruled(order, rulebook="phlx-2004", agreed=("10:20", "5"))[0].grounds == ()


def test_a_price_of_one_billionth_is_a_price():
    stock = "10:13 NYSE 0.000000001 0.000000001; 10:14:59 NYSE 0.000000001 2"
    market = quoted("1.50", "1.60", stock=stock)
    assert phlx(sell("1.50"), market, underlying_quote="10:14:59").grounds == ("underlying-quote",)


def test_an_answer_on_an_orders_first_leg_reaches_its_last():
    (first, second), order = orders.spread(*orders.HIGH, contra=CUSTOMER)
    before = request("harmonized-2022", [first, second], orders=(order,))
    after = replace(before, trades=(replace(first, seller=limited(CUSTOMER, "6")), second))
    assert (
        list(map(said, decide(facts(after, orders.MARKET), decided(before, orders.MARKET)))) == ["bust"] * 2
    )
