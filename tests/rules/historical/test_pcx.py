from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from floorapp.rules import readings
from floorapp.rules.historical.pcx_2004 import volume_window
from floorapp.rules.provisions.widths import TOP_BAND
from tests.rules.brief import (
    CUSTOMER,
    FIRM,
    MAKER,
    buy,
    limited,
    quoted,
    rule,
    said,
    sell,
    step,
    tape,
    warned,
    when,
)

new, old = partial(rule, "pcx-2004"), partial(rule, "pcx-2003")
MARKET = quoted("1.50", "1.60")
EDGES = [
    *(("1.99", "0.25"), ("2.00", "0.40"), ("5.00", "0.40"), ("5.01", "0.50")),
    *(("10.00", "0.50"), ("10.01", "0.80"), ("20.00", "0.80"), ("20.01", "1.00")),
]


def nickels(*series, odd=""):
    return tape(";".join(f"10:14 CBOE 0 0.05 {one}" for one in series) + ";" + odd)


@pytest.mark.parametrize(("bid", "amount"), EDGES)
def test_both_rules_take_the_minimum_amount_from_the_same_five_bands(bid, amount):
    market = quoted(bid, "30.00")
    assert new(sell("0.05"), market).minimum_amount == Decimal(amount)
    assert old(sell("0.05"), market).minimum_amount == Decimal(amount)


@pytest.mark.parametrize(
    ("one", "bid", "offer", "ruling"),
    [
        (buy("4.00"), "2.80", "2.99", "adjust to 3.14"),
        (buy("4.00"), "2.80", "3.00", "adjust to 3.30"),
        (sell("1.00"), "2.99", "3.20", "adjust to 2.84"),
        (sell("1.00"), "3.00", "3.20", "adjust to 2.70"),
        (sell("1.25", size=2000), "1.50", "1.60", "adjust to 1.35"),
        (sell("1.26"), "1.50", "1.60", "stands"),
        (sell("1.25", buyer=FIRM), "1.50", "1.60", "bust"),
        (sell("1.25", seller=CUSTOMER), "1.50", "1.60", "bust"),
    ],
)
def test_from_2004_market_makers_are_adjusted_by_15_or_30_cents_and_others_busted(one, bid, offer, ruling):
    found = new(one, quoted(bid, offer))
    assert (said(found), found.officials, found.awaits_agreement) == (ruling, 1, ruling != "stands")


@pytest.mark.parametrize(
    ("day", "first"),
    [
        ("2005-03-09", "2005-01-08"),
        ("2005-04-30", "2005-02-27"),
        ("2008-04-30", "2008-02-28"),
        ("2005-01-01", "2004-10-31"),
        ("2005-02-15", "2004-12-14"),
        ("2005-08-31", "2005-06-29"),
    ],
)
def test_the_2004_window_begins_two_months_and_a_day_before_the_trade(day, first):
    day = date.fromisoformat(day)
    assert volume_window(day, 2) == (date.fromisoformat(first), day)


@pytest.mark.parametrize(("day", "leader"), [("04-06", "CBOE"), ("04-07", "ISE"), ("06-08", "ISE")])
def test_the_2004_window_includes_both_its_ends(day, leader):
    market = quoted("1.50", "1.60", volume=f"2004-06-01 CBOE 5; 2004-{day} ISE 9; 2004-06-09 AMEX 99")
    assert step(new(sell("1.00"), market), "leader").answer == leader


def test_from_2004_pcx_can_neither_lead_nor_be_named():
    market = quoted("1.50", "1.60", volume="2004-06-01 PCX 900")
    found = new(sell("1.00"), market, leading_exchange="PCX")
    assert said(found) == "needs leading_exchange"
    assert warned(found, "cannot lead")


@pytest.mark.parametrize(
    ("series", "market", "answer"),
    [
        ("C25", nickels("C25", "C22.5", "C20", odd="10:14 CBOE 1 2 C15"), "yes"),
        ("P25", nickels("P25", "P30", "P35"), "yes"),
        ("C25", nickels("C25", "C30", "C35"), "not tested"),
        ("C25", nickels("C25", "C20"), "not tested"),
        ("C25", nickels("C20", "C15"), "not tested"),
        ("C25", nickels("C25", "C20", "C15", odd="10:14 CBOE 0 0.10 C22.5"), "no"),
        ("C25", nickels("C25", "C22.5", "C15", odd="10:14 CBOE 0.05 0.05 C20"), "no"),
        ("C25", nickels("C25", "C22.5", "C20", odd="10:14:30 CBOE - - C20"), "no"),
        ("C25", nickels("C22.5", "C20", odd="10:14 CBOE 0 0.04"), "no"),
    ],
)
def test_a_nickel_buy_is_busted_when_the_next_two_strikes_are_nickels_too(series, market, answer):
    found = new(buy("0.05", series=series), market)
    assert step(found, "no-bid").answer == answer
    assert said(found) == ("bust" if answer == "yes" else "stands")


def test_the_nickel_ground_is_for_buyers_alone():
    assert said(new(sell("0.05"), nickels("C25", "C22.5", "C20"))) == "stands"


def test_a_nickel_buy_that_also_fails_the_price_test_is_adjusted():
    found = new(buy("0.30"), nickels("C25", "C22.5", "C20"))
    assert (said(found), found.grounds) == ("adjust to 0.20", ("price", "no-bid"))
    assert readings.NEXT_STRIKES in found.readings


def test_a_nickel_buy_needs_a_theoretical_price_only_between_market_makers():
    market = tape("10:14 PCX 0 0.05; 10:14 PCX 0 0.05 C22.5; 10:14 PCX 0 0.05 C20")
    assert said(new(buy("0.25"), market)) == "needs theoretical_price"
    assert said(new(buy("0.25", buyer=FIRM), market)) == "bust"
    assert said(new(buy("0.25", buyer=FIRM), tape())) == "needs theoretical_price"


def test_from_2004_the_older_grounds_give_no_relief():
    market = quoted("1.50", "1.60", stock="10:14 NYSE 30.00 30.02")
    assert new(sell("1.50"), market, blocked_update="Log 7", frozen_size=1, halted=True).grounds == ()


@pytest.mark.parametrize(
    ("price", "given", "ruling"),
    [
        ("1.00", {}, "adjust to 1.20"),
        ("1.40", {}, "stands"),
        ("1.00", {"requested": "10:21"}, "stands"),
        ("1.00", {"requested": "10:21", "late_excused": "A fire drill"}, "adjust to 1.20"),
    ],
)
def test_from_2004_an_agreement_needs_a_ground_and_a_request_that_is_heard(price, given, ruling):
    assert said(new(sell(price), MARKET, agreed=("10:25", "1.20"), **given)) == ruling


@pytest.mark.parametrize(("buyer", "closes"), [(MAKER, "10:30:00"), (FIRM, "10:50:00")])
def test_from_2004_the_parties_have_ten_or_thirty_minutes_to_agree(buyer, closes):
    told = partial(new, sell("1.00", buyer=buyer), MARKET, parties_notified="10:20")
    assert told().deadlines.agreement == when(closes)
    assert told(agreed=(closes, "1.20")).grounds == ("price", "agreement")
    assert told(agreed=(f"{closes}.001", "1.20")).grounds == ("price",)


@pytest.mark.parametrize(
    ("buyer", "terms", "by_reading"), [(FIRM, "bust", True), (MAKER, "bust", False), (FIRM, "1.20", False)]
)
def test_an_agreed_bust_with_a_firm_counts_by_a_reading(buyer, terms, by_reading):
    found = new(sell("1.00", buyer=buyer), MARKET, agreed=("10:25", terms))
    assert "agreement" in found.grounds
    assert (readings.AGREED_BUST in found.readings) == by_reading


def test_neither_rule_has_a_deadline_for_review():
    for pcx in (new, old):
        due = pcx(sell("1.00"), MARKET, ruling_announced="10:50", review_requested="10:55").deadlines
        assert (due.review, due.panel) == (None, None)


def test_the_2003_yardstick_is_the_exact_midpoint_of_the_other_exchanges():
    market = tape("10:14 CBOE 1.50 1.70; 10:14 ISE 1.40 1.65; 10:14 PCX 1.60 1.61; 10:14 NBBO 1.60 1.61")
    assert old(sell("1.325"), market).theoretical_price == Decimal("1.575")
    assert old(sell("1.325"), market).grounds == ("price",)
    assert old(sell("1.33"), market).grounds == ()


def test_a_zero_bid_has_a_midpoint_and_a_crossed_market_is_used_with_a_warning():
    assert old(buy("1.00"), quoted("0", "0.10")).theoretical_price == Decimal("0.05")
    found = old(sell("1.00"), tape("10:14 CBOE 1.70 1.80; 10:14 ISE 1.50 1.60"))
    assert found.theoretical_price == Decimal("1.65")
    assert warned(found, "crossed")


@pytest.mark.parametrize("quotes", ["10:14 PCX 1.50 1.60", "10:14 CBOE 1.50 -", "10:14 NBBO 1.50 1.60"])
def test_without_a_two_sided_market_elsewhere_the_officials_price_sets_the_band(quotes):
    assert said(old(sell("1.00"), tape(quotes))) == "needs theoretical_price"
    assert old(sell("1.00"), tape(quotes), theoretical_price="5.01").minimum_amount == Decimal("0.50")


@pytest.mark.parametrize(("bid", "by_reading"), [("20.00", False), ("20.05", True), ("20.10", False)])
def test_only_a_bid_between_20_and_2010_rests_on_the_top_band_reading(bid, by_reading):
    assert (TOP_BAND in old(sell("1.00"), quoted(bid, "21")).readings) == by_reading


@pytest.mark.parametrize(
    ("stock", "amount"),
    [("20.00 20.26", "0.26"), ("20.00 20.25", "0.25"), ("- 20.25", "0.25"), ("20.00 -", "0.25")],
)
def test_in_2003_only_a_wider_underlying_raises_the_minimum_amount(stock, amount):
    found = old(sell("1.00"), quoted("1.50", "1.60", stock=f"10:14 NYSE {stock}"), unusual_market=True)
    assert found.minimum_amount == Decimal(amount)
    assert (readings.WIDE_UNDERLYING in found.readings) == (amount != "0.25")


@pytest.mark.parametrize(
    ("one", "ruling"),
    [
        (sell("1.00"), "adjust to 1.60"),
        (buy("2.00"), "adjust to 1.50"),
        (sell("1.00", buyer=limited(MAKER, "market")), "adjust to 1.60"),
        (sell("1.00", buyer=limited(MAKER, "1.00")), "adjust to 1.60"),
        (sell("1.00", buyer=limited(FIRM, "1.60")), "adjust to 1.60"),
        (sell("1.00", buyer=limited(FIRM, "1.59")), "bust"),
        (buy("2.00", seller=limited(CUSTOMER, "1.50")), "adjust to 1.50"),
        (buy("2.00", seller=limited(CUSTOMER, "1.51")), "bust"),
        (buy("2.00", buyer=limited(CUSTOMER, "market")), "bust"),
        (buy("2.00", buyer=CUSTOMER), "needs limit"),
        (buy("2.00", buyer=CUSTOMER, seller=limited(FIRM, "2.00")), "bust"),
    ],
)
def test_in_2003_a_price_is_adjusted_only_within_each_limit_of_those_who_are_not_market_makers(one, ruling):
    found = old(one, MARKET)
    assert (said(found), found.officials, found.awaits_agreement) == (ruling, 2, False)


def test_in_2003_the_leader_is_needed_only_for_an_adjustment():
    market = quoted("1.50", "1.60", volume="")
    assert said(old(sell("1.00"), market)) == "needs leading_exchange"
    assert said(old(sell("1.00", buyer=limited(FIRM, "market")), market)) == "bust"
    assert said(old(sell("1.50"), market)) == "stands"


def test_in_2003_pcx_may_lead():
    market = tape("10:14 CBOE 1.50 1.60; 10:14 PCX 1.45 1.70", volume="2004-06-01 PCX 9")
    assert said(old(sell("1.00"), market)) == "adjust to 1.70"


@pytest.mark.parametrize(("one", "leader"), [(buy("2.00"), "0 0.50"), (sell("0.05"), "0.40 -")])
def test_in_2003_the_officials_set_an_adjusted_price_that_is_absent_or_zero(one, leader):
    market = tape(f"10:14 CBOE {leader}; 10:14 ISE 0.40 0.50")
    assert said(old(one, market)) == "needs adjusted_price"
    assert said(old(one, market, adjusted_price="0.45")) == "adjust to 0.45"


def test_in_2003_the_remedy_is_due_ten_minutes_after_the_determination():
    due = old(sell("1.00"), MARKET, determined="10:19", parties_notified="10:20").deadlines
    assert (due.remedy, due.agreement) == (when("10:29"), None)
    assert old(sell("1.00"), MARKET).deadlines.remedy is None


def test_in_2003_any_terms_count_at_any_time_and_two_officials_still_sign():
    found = old(sell("1.55"), MARKET, requested="12:00", agreed=("2004-06-20 10:00", "bust"))
    assert (said(found), found.grounds, found.officials) == ("bust", ("agreement",), 2)


@pytest.mark.parametrize(
    ("price", "other", "ruling"),
    [
        ("0.99", "", "stands"),
        ("1.00", "", "needs theoretical_price"),
        ("0.99", "10:13 BSE 20.00 20.02", "needs theoretical_price"),
    ],
)
def test_in_2003_a_buy_under_the_underlyings_width_needs_no_theoretical_price(price, other, ruling):
    assert said(old(buy(price), tape(stock=f"10:14 NYSE 20.00 21.00; {other}"))) == ruling
