from decimal import Decimal
from functools import partial

import pytest

from floorapp.cases.parameters import load_figures
from floorapp.market.calendar import Calendar
from floorapp.rules import readings
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.request import Declaration, Party, Role
from floorapp.rules.rulebooks import decide
from tests.rules.brief import (
    CUSTOMER,
    FIRM,
    MAKER,
    buy,
    limited,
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

today, until_2022 = partial(rule, "harmonized-2022"), partial(rule, "harmonized-2015")
MARKET = quoted("2.50", "2.70")
NEEDS_A_PRICE = "needs theoretical_price"
BANDS = [  # the lowest and highest price, then the obvious, catastrophic and wide-quote amounts
    ("0.01", "1.99", "0.25", "0.50", "0.75"),
    ("2.00", "5.00", "0.40", "1.00", "1.25"),
    ("5.01", "10.00", "0.50", "1.50", "1.50"),
    ("10.01", "20.00", "0.80", "2.00", "2.50"),
    ("20.01", "50.00", "1.00", "2.50", "3.00"),
    ("50.01", "100.00", "1.50", "3.00", "4.50"),
    ("100.01", "900.00", "2.00", "4.00", "6.00"),
]
EDGES = [tuple(map(Decimal, (edge, *row[2:]))) for row in BANDS for edge in row[:2]]
CENT = Decimal("0.01")


@pytest.mark.parametrize(("price", "obvious", "catastrophic", "wide"), EDGES)
def test_each_band_sets_the_two_minimum_amounts_and_the_width_of_a_wide_quote(
    price, obvious, catastrophic, wide
):
    locked = quoted(price, price)
    assert today(buy(price + obvious), locked).grounds == ("price",)
    assert today(buy(price + obvious - CENT), locked).grounds == ()
    found = today(buy("999", size=2000), locked, claim="catastrophic")
    assert (found.minimum_amount, found.adjusted_price) == (catastrophic, price + catastrophic)
    assert said(today(buy("999", opening=True), quoted(price, price + wide))) == NEEDS_A_PRICE
    assert today(buy("999", opening=True), quoted(price, price + wide - CENT)).grounds == ("price",)


def test_a_buy_takes_the_national_best_offer_and_a_sell_the_best_bid_with_the_home_exchange_counted():
    market = tape("10:14 CBOE 2.50 2.70; 10:14 PHLX 2.45 2.65; 10:14 ISE 2.55 2.80")
    assert today(buy("4.00"), market).theoretical_price == Decimal("2.65")
    assert today(sell("1.00"), market).theoretical_price == Decimal("2.55")


@pytest.mark.parametrize(
    "quotes", ["", "10:14 CBOE 2.50 -", "10:14 CBOE 2.71 2.90; 10:14 ISE 2.50 2.70", "10:14 CBOE - -"]
)
def test_the_exchange_sets_the_price_where_the_side_is_missing_or_the_market_crossed(quotes):
    assert said(today(buy("4.00"), tape(quotes))) == NEEDS_A_PRICE
    found = today(buy("4.00"), tape(quotes), theoretical_price="2.00")
    assert (said(found), found.officials) == ("adjust to 2.15", 1)
    assert step(found, "theoretical-price").unchecked == ("Quotes that give no Theoretical Price, 20(b)",)


def test_a_zero_bid_is_a_theoretical_price_of_zero():
    found = today(sell("0.05"), quoted("-", "0.10"))
    assert (said(found), found.theoretical_price) == ("stands", 0)


def test_invalid_quotes_are_left_out_of_the_nbbo_and_of_the_look_back():
    market = tape("10:14 CBOE 2.00 4.00; 10:14 ISE 2.50 2.70; 10:14 NBBO 2.50 2.70")
    assert today(buy("5.00"), market, invalid_quotes=("ISE",)).theoretical_price == Decimal("4.00")
    assert said(today(buy("5.00"), market, invalid_quotes=("ISE", "CBOE"))) == NEEDS_A_PRICE


def test_an_exchange_cannot_be_taken_out_of_a_consolidated_quote():
    found = today(buy("5.00"), tape("10:14 NBBO 2.50 2.70"), invalid_quotes=("ISE",))
    assert found.theoretical_price == Decimal("2.70")
    assert warned(found, "cannot be taken out")


@pytest.mark.parametrize(
    ("before", "ruling"),
    [
        ("10:00 CBOE 2.50 2.70; 10:14:50 CBOE 2.00 4.00", "adjust to 4.30"),
        ("10:00 CBOE 2.50 2.70; 10:14:50.000000001 CBOE 2.00 4.00", NEEDS_A_PRICE),
        ("10:14:59 CBOE 2.00 4.00", "adjust to 4.30"),
        ("10:14:52 CBOE 2.00 3.24; 10:14:53 CBOE 2.00 4.00", NEEDS_A_PRICE),
        ("10:14:52 CBOE 2.00 3.25; 10:14:53 CBOE 2.00 4.00", "adjust to 4.30"),
        ("10:14:52 CBOE 1.00 2.00; 10:14:53 CBOE 2.00 4.00", NEEDS_A_PRICE),
        ("10:14:52 CBOE 2.50 2.50; 10:14:53 CBOE 2.00 4.00", NEEDS_A_PRICE),
        ("10:14:52 CBOE 2.51 2.50; 10:14:53 CBOE 2.00 4.00", "adjust to 4.30"),
        ("10:14:52 CBOE 2.50 -; 10:14:53 CBOE 2.00 4.00", "adjust to 4.30"),
        ("10:14:53 CBOE 2.50 2.70; 10:14:53 CBOE 2.00 4.00", "adjust to 4.30"),
        ("10:14 CBOE 2.00 4.00; 10:15 CBOE 2.50 2.70", "adjust to 4.30"),
    ],
)
def test_a_wide_quote_is_used_unless_a_sound_narrower_one_was_in_force_in_the_last_ten_seconds(
    before, ruling
):
    assert said(today(buy("5.00"), tape(before))) == ruling


def test_a_bid_with_no_offer_is_a_wide_quote():
    found = today(sell("1.00"), quoted("2.50", "-"))
    assert said(found) == "adjust to 2.35"
    assert readings.NO_OFFER in found.readings
    assert said(today(sell("1.00"), tape("10:14 CBOE 2.50 2.70; 10:14:55 CBOE 2.50 -"))) == NEEDS_A_PRICE


@pytest.mark.parametrize("market", [quoted("2.00", "4.00", sampled=True), tape(trades="10:15 5.00 20 2 4")])
def test_the_exchange_sets_the_price_of_a_wide_quote_whose_last_ten_seconds_cannot_be_seen(market):
    found = today(buy("5.00"), market)
    assert said(found) == NEEDS_A_PRICE
    assert readings.UNSEEN_SECONDS in found.readings


@pytest.mark.parametrize(
    ("ruled", "buyer", "opened", "narrowed", "set_aside"),
    [
        (today, CUSTOMER, "10:14:55", "10:15:05", True),
        (today, CUSTOMER, "10:14:55", "10:15:05.000000001", False),
        (today, CUSTOMER, "10:14:50", "10:15:00", True),
        (today, CUSTOMER, "10:15:00", "10:15:02", True),
        (today, CUSTOMER, "10:14:49.999", "10:15:00", False),
        (today, Party(Role.PROFESSIONAL), "10:14:55", "10:15:05", False),
        (until_2022, CUSTOMER, "10:14:55", "10:15:05", False),
    ],
)
def test_from_2022_a_customer_is_shielded_from_a_wide_quote_that_narrows_within_ten_seconds_of_the_opening(
    ruled, buyer, opened, narrowed, set_aside
):
    market = tape(f"10:14 CBOE 2.00 4.00; {narrowed} CBOE 2.50 2.70")
    found = ruled(buy("5.00", buyer=buyer, opened_at=opened), market)
    assert found.theoretical_price == (None if set_aside else Decimal("4.00"))


def test_a_sweep_is_measured_and_looked_back_on_from_when_its_order_arrived():
    market = tape("10:14 CBOE 2.50 2.70; 10:14:58 CBOE 2.60 2.90; 10:14:59 CBOE 2.60 3.50")
    found = today(buy("3.50", order_received="10:14:58"), market)
    assert found.theoretical_price == Decimal("2.70")
    assert warned(found, "would be 2.90")
    market = tape("10:14 CBOE 2.50 2.70; 10:14:49 CBOE 2.00 4.00")
    assert said(today(buy("5.00", order_received="10:14:58"), market)) == NEEDS_A_PRICE


def test_a_sweep_with_only_its_own_rows_quote_uses_it_with_a_warning():
    market = tape(trades="10:15 4.00 20 2.50 2.70")
    found = today(buy("4.00", order_received="10:14:58"), market)
    assert found.theoretical_price == Decimal("2.70")
    assert warned(found, "may already have moved")
    assert not warned(today(buy("4.00", order_received="10:15"), market), "may already have moved")


@pytest.mark.parametrize(
    ("size", "under_three", "from_three"),
    [
        (50, "0.15", "0.30"),
        (51, "0.30", "0.60"),
        (250, "0.30", "0.60"),
        (251, "0.38", "0.75"),
        (1000, "0.38", "0.75"),
        (1001, "0.45", "0.90"),
    ],
)
def test_the_adjustment_grows_with_size_and_a_half_cent_goes_outward(size, under_three, from_three):
    for price, amount in (("2.99", under_three), ("3.00", from_three)):
        price, amount, market = Decimal(price), Decimal(amount), quoted(price, price)
        assert today(buy("9.00", size=size), market).adjusted_price == price + amount
        found = today(sell("0.05", size=size), market)
        assert found.adjusted_price == price - amount
        assert (readings.ROUNDING in found.readings) == (amount == Decimal("0.38"))


@pytest.mark.parametrize(
    ("one", "ruling"),
    [
        (buy("3.15", size=1001), "stands"),
        (buy("3.16", size=1001), "adjust to 3.15"),
        (sell("2.05", size=1001), "stands"),
        (sell("2.04", size=1001), "adjust to 2.05"),
        (sell("2.05", size=1001, buyer=limited(CUSTOMER, "2.04")), "stands"),
    ],
)
def test_a_trade_stands_when_the_adjusted_price_is_no_better(one, ruling):
    found = today(one, MARKET)
    assert (said(found), found.grounds) == (ruling, ("price",))


@pytest.mark.parametrize(
    ("one", "ruling"),
    [
        (buy("4.00", buyer=CUSTOMER), "adjust to 2.85"),
        (buy("4.00", seller=CUSTOMER), "needs limit"),
        (buy("4.00", seller=limited(CUSTOMER, "market")), "adjust to 2.85"),
        (buy("4.00", seller=limited(CUSTOMER, "2.85")), "adjust to 2.85"),
        (buy("4.00", seller=limited(CUSTOMER, "2.86")), "bust"),
        (sell("1.00", buyer=limited(CUSTOMER, "2.35")), "adjust to 2.35"),
        (sell("1.00", buyer=limited(CUSTOMER, "2.34")), "bust"),
        (sell("1.00", buyer=limited(FIRM, "1.00"), seller=CUSTOMER), "adjust to 2.35"),
    ],
)
def test_from_2022_a_customer_is_busted_only_past_its_limit_and_until_then_always(one, ruling):
    assert said(today(one, MARKET)) == ruling
    assert said(until_2022(one, MARKET)) == "bust"


def test_until_2022_a_customer_is_busted_even_where_an_adjustment_would_not_help():
    assert said(until_2022(buy("3.15", size=1001, buyer=CUSTOMER), MARKET)) == "bust"
    assert said(until_2022(buy("3.09", buyer=CUSTOMER), MARKET)) == "stands"


@pytest.mark.parametrize(
    ("one", "ruling"),
    [
        (buy("4.00", buyer=CUSTOMER), "adjust to 3.70"),
        (buy("4.00", seller=limited(CUSTOMER, "3.71")), "bust"),
        (buy("3.70"), "stands"),
        (buy("3.69"), "stands"),
    ],
)
def test_a_catastrophic_error_was_adjusted_for_a_customer_even_before_2022(one, ruling):
    assert said(until_2022(one, MARKET, claim="catastrophic")) == ruling


@pytest.mark.parametrize(
    ("ruled", "one", "ruling"),
    [
        (today, buy("0.30", size=51), "stands"),
        (today, buy("0.31", size=51), NEEDS_A_PRICE),
        (today, sell("0.30", size=51), NEEDS_A_PRICE),
        (until_2022, buy("0.30", size=51, buyer=CUSTOMER), NEEDS_A_PRICE),
        (partial(today, claim="catastrophic"), buy("0.50", size=51), "stands"),
        (partial(today, claim="catastrophic"), buy("0.51", size=51), NEEDS_A_PRICE),
    ],
)
def test_no_price_is_asked_for_a_buy_that_no_adjustment_could_improve(ruled, one, ruling):
    assert said(ruled(one, tape())) == ruling


@pytest.mark.parametrize(
    "halt", [{"halted": True}, {"declarations": (Declaration("halt", when("10:00"), None, "XYZ"),)}]
)
def test_a_trade_in_a_halt_is_busted_with_no_price_and_no_timely_request(halt):
    found = today(buy("2.60"), tape(), requested="15:00", **halt)
    assert (said(found), found.grounds, found.timely) == ("bust", ("halt",), False)


def test_a_halt_beats_an_agreed_price():
    found = today(buy("2.60"), MARKET, halted=True, agreed=("10:30", "2.50"))
    assert (said(found), found.grounds) == ("bust", ("halt",))
    assert readings.HALT_FIRST in found.readings
    assert today(buy("2.60"), MARKET, halted=True, agreed=("10:30", "bust")).grounds == ("halt", "agreement")


@pytest.mark.parametrize(
    ("first", "market", "rulings"),
    [
        (sell("1.00"), MARKET, ["adjust to 2.35", "bust", "bust"]),
        (sell("1.00", buyer=limited(CUSTOMER, "1.00")), MARKET, ["bust"] * 3),
        (sell("2.40"), MARKET, ["stands"] * 3),
        (sell("1.00", buyer=CUSTOMER), MARKET, ["needs limit"] * 3),
    ],
)
def test_a_chain_of_stop_orders_shares_the_fate_of_the_trade_that_set_it_off(first, market, rulings):
    stops = [sell("2.50", time=f"10:15:0{n}", triggered_by=n) for n in (1, 2)]
    assert [said(found) for found in rule_all("harmonized-2022", [first, *stops], market)] == rulings


def test_a_stop_order_in_its_triggers_request_is_always_in_time():
    trades = [sell("2.50", time="10:15:01", triggered_by=2), sell("1.00", seller=CUSTOMER)]
    stop, _ = rule_all("harmonized-2022", trades, MARKET, requested="10:40")
    assert (said(stop), stop.grounds, stop.timely) == ("bust", ("stop-order",), True)
    assert step(stop, "stop-order").unchecked == ("A stop order set off by an error, 20(i)",)


def test_a_stop_order_that_is_busted_on_its_own_price_does_not_wait_for_its_trigger():
    stop = sell("1.00", time="10:15:01", triggered_by=1, buyer=limited(CUSTOMER, "1.00"))
    found = rule_all("harmonized-2022", [sell("1.00", buyer=CUSTOMER), stop], MARKET)
    assert list(map(said, found)) == ["needs limit", "bust"]


def test_a_figure_loses_its_dagger_once_it_is_confirmed():
    asked, figures = request("harmonized-2022", [buy("4.00", buyer=MAKER)]), load_figures("harmonized-2022")
    (before,) = decide(CaseFacts(asked, MARKET, Calendar(), figures))
    (after,) = decide(CaseFacts(asked, MARKET, Calendar(), figures.confirming(["adjustment.size"])))
    assert set(before.unchecked) - set(after.unchecked) == {"Size modifier, by contracts, 20(c)(4)"}


def test_a_clause_reads_as_its_words_and_a_number_with_its_unit():
    figures = load_figures("harmonized-2022")
    assert str(figures["stop_order.trades"]).startswith("The stop order's trade is busted")
    assert str(figures["review.window"]) == "30 minutes"
    assert str(figures["underlying_print.within"]) == "1 second"
    assert str(figures["adjustment.step"]) == "under 3.00: 0.15; otherwise: 0.30"
