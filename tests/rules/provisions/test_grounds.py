"""The grounds besides price."""

from functools import partial

import pytest

from floorapp.rules import readings
from floorapp.rules.request import Party, Role
from tests.rules.brief import (
    CUSTOMER,
    FIRM,
    buy,
    limited,
    quoted,
    rule,
    rule_all,
    said,
    sell,
    step,
    tape,
    warned,
)

phlx, today = partial(rule, "phlx-2004"), partial(rule, "harmonized-2022")
older = pytest.mark.parametrize("rulebook", ["phlx-2004", "pcx-2003"])
FAIR = sell("1.55", error_rested=True)
around = partial(quoted, "1.50", "1.60")
STOCK = "10:12:59 NYSE 20.00 20.01; 10:16:59 NYSE 20.00 20.03"  # the average width is 0.02
WIDE = "10:14:59 NYSE 20.00 21.00"


@older
def test_trades_use_up_a_frozen_size_in_time_order_and_the_rest_is_busted(rulebook):
    trades = [sell("1.55", time=f"10:15:0{n}", size=10) for n in (3, 0, 2, 1)]
    found = rule_all(rulebook, trades, around(), frozen_size=24)
    assert list(map(said, found)) == ["bust", "stands", "bust 6 of 10", "stands"]
    assert [(one.grounds, one.contracts) for one in found[1:3]] == [((), 0), (("frozen-size",), 6)]
    assert step(found[2], "frozen-size").exhibit().rows[2] == ("10:15:02", "10", "4", "6")


@older
@pytest.mark.parametrize(("shown", "ruling"), [(20, "stands"), (19, "bust 1 of 20"), (0, "bust")])
def test_a_trade_of_just_the_frozen_size_stands(rulebook, shown, ruling):
    assert said(rule(rulebook, FAIR, around(), frozen_size=shown)) == ruling


@older
def test_a_ground_that_covers_the_whole_trade_comes_before_a_frozen_size(rulebook):
    found = rule(rulebook, sell("1.00", error_rested=True), around(), frozen_size=5)
    assert (said(found), found.contracts, found.grounds) == ("adjust to 1.60", 20, ("price", "frozen-size"))
    assert readings.WHOLE_TRADE in found.readings


@older
def test_a_frozen_size_waits_for_the_price_unless_the_whole_trade_is_busted_either_way(rulebook):
    at_market = sell("1.00", buyer=limited(FIRM, "market"))
    assert said(rule(rulebook, at_market, tape(), frozen_size=0)) == "bust"
    assert said(rule(rulebook, at_market, tape(), frozen_size=1)) == "needs theoretical_price"
    assert said(rule(rulebook, FAIR, tape(), frozen_size=0)) == "needs theoretical_price"


@older
def test_a_blocked_update_gives_relief_at_a_fair_price(rulebook):
    found = rule(rulebook, FAIR, around(), blocked_update="Log 7")
    assert (said(found), found.grounds) == ("adjust to 1.60", ("blocked-update",))


@older
@pytest.mark.parametrize(
    ("series", "quotes", "answer"),
    [
        ("C25", "10:14 CBOE 0 0.10; 10:14 CBOE 0.05 0.10 C22.5; 10:14 ISE - 0.10 C20", "yes"),
        ("P25", "10:14 CBOE 0 0.10 P25; 10:14 CBOE 0 0.10 P30", "yes"),
        ("P25", "10:14 CBOE 0 0.10 P25; 10:14 CBOE 0 0.10 P20", "not tested"),
        ("C25", "10:14 CBOE 0 0.10; 10:14 CBOE 0 0.10 C30; 10:14 CBOE 0 0.10 P20", "not tested"),
        ("C25", "10:14 CBOE 0 0.10; 10:14 CBOE 0 0.10 XYZ040821C00020000", "not tested"),
        ("C25", "10:14 CBOE 0 0.10; 10:16 CBOE 0 0.10 C20", "not tested"),
        ("C25", "10:14 CBOE 0 0.10 C20", "not tested"),
        ("C25", "10:14 CBOE 0 0.10; 10:14 CBOE - - C20", "no"),
        ("C25", "10:14 CBOE 0 0.10; 10:14 CBOE 0 0.10 C20; 10:14 ISE 0.05 0.10 C20", "no"),
        ("C25", "10:14 CBOE 0 0.10; 10:14 ISE 0.05 0.10; 10:14 CBOE 0 0.10 C20", "no"),
    ],
)
def test_no_bid_needs_a_zero_national_bid_here_and_in_some_deeper_strike(rulebook, series, quotes, answer):
    assert step(rule(rulebook, buy("0.10", series=series), tape(quotes)), "no-bid").answer == answer


@older
@pytest.mark.parametrize(
    ("one", "answer"),
    [
        (sell("2.00"), "yes"),
        (sell("2.01"), "no"),
        (sell("2.90", series="P30"), "yes"),
        (sell("2.91", series="P30"), "no"),
        (sell("0.05", series="C30"), "no"),
        (sell("0.01", series="C26.99"), "yes"),
        (sell("2.00", automatic=False), "no"),
        (buy("2.00"), "no"),
        (sell("2.00", seller=CUSTOMER), "no"),
        (sell("2.00", series="XYZ1 2004-07-17 C 25"), "not tested"),
    ],
)
def test_below_parity_is_an_automatic_sale_a_dime_under_by_the_primary_market(rulebook, one, answer):
    market = tape(stock="10:14 NYSE 27.00 27.10; 10:14:30 BSE 20.00 40.00; 10:16 NYSE 1.00 2.00")
    found = rule(rulebook, one, market, primary="NYSE")
    assert step(found, "below-parity").answer == answer
    assert not warned(found, "No primary market")


@pytest.mark.parametrize("role", [Role.PROFESSIONAL, Role.BROKER_DEALER])
def test_a_firm_can_sell_below_parity_under_pcx_but_not_under_phlx(role):
    one, market = sell("2.00", seller=Party(role)), tape(stock="10:14 NYSE 27.00 27.10")
    assert phlx(one, market).grounds == ()
    found = rule("pcx-2003", one, market)
    assert found.grounds == ("below-parity",)
    assert readings.OTP_HOLDER in found.readings


def test_parity_of_an_adjusted_series_is_tested_once_the_underlying_is_named():
    one, market = sell("2.00", series="XYZ1 2004-07-17 C 25"), tape(stock="10:14 NYSE 27.00 27.10")
    assert readings.ADJUSTED_SERIES in phlx(one, market).readings
    assert phlx(one, market, underlying="XYZ").grounds == ("below-parity",)


@pytest.mark.parametrize("stock", ["", "10:14 NYSE - 27.10", "10:14 NYSE 0 27.10", "10:14 BSE 27.00 27.10"])
def test_a_missing_stock_bid_is_not_read_as_zero(stock):
    found = phlx(sell("2.00", series="P30"), tape(stock=stock), primary="NYSE")
    assert step(found, "below-parity").state == "not tested"


@pytest.mark.parametrize(
    ("rulebook", "stock", "given", "key"),
    [
        ("phlx-2004", "10:14:30 BSE 27.00 27.10", {}, "below-parity"),
        ("pcx-2003", "10:14:30 BSE 20.00 20.50", {}, "minimum-amount"),
        ("phlx-2004", f"{WIDE}; 10:16 BSE 20 20.02", {"underlying_quote": "10:14:59"}, "underlying-quote"),
        ("pcx-2003", "10:16 BSE 20 20.02", {"underlying_print": "10:14:59"}, "underlying-print"),
    ],
)
def test_mixing_markets_for_want_of_a_primary_is_warned_of_where_it_matters(rulebook, stock, given, key):
    market = around(stock=f"{STOCK}; {stock}", prints="10:14 20; 10:14:59 25 cancelled")
    found = rule(rulebook, FAIR, market, **given)
    assert warned(found, "the quotes of BSE, NYSE were mixed")
    assert readings.ONE_STREAM in step(found, key).readings
    assert step(found, key).asks[-1].key == "primary"
    assert not warned(rule(rulebook, FAIR, market, primary="NYSE", **given), "mixed")


@older
def test_markets_that_give_the_same_answer_are_mixed_without_a_warning(rulebook):
    assert not warned(rule(rulebook, FAIR, around(stock=f"{STOCK}; 10:14 BSE 20.01 20.05")), "mixed")


@older
@pytest.mark.parametrize(
    ("prints", "answer"),
    [
        ("10:12:59 20.00; 10:16:59 20.02; 10:14:59 20.11 cancelled", "yes"),
        ("10:12:59 20.00; 10:16:59 20.02; 10:14:59 20.10 cancelled", "no"),
        ("10:12:59 20.00; 10:16:59 20.02; 10:14:59 19.91 cancelled", "yes"),
        ("10:12:59 20.00; 10:16:59 20.02; 10:14:59 19.92 cancelled", "no"),
        ("10:12:58.999 25; 10:16:59.001 25; 10:14 20.00; 10:14:59 20.09 cancelled", "no"),
        ("10:14 20.00; 10:14:30 25.00 cancelled; 10:14:59 20.09 cancelled", "no"),
        ("10:14:59 20.00; 10:14:59 20.01 cancelled; 10:14:59 19.00 cancelled", "yes"),
        ("10:13 20.00; 10:14 20.00; 10:15 20.01; 10:14:59 20.103333333 cancelled", "no"),
        ("10:14 20.00; 10:14:59 25.00", "no"),
        ("10:14 20.00; 10:14:58 25.00 cancelled", "not tested"),
        ("10:14:59 25.00 cancelled", "not tested"),
    ],
)
def test_a_cancelled_print_must_lie_five_average_widths_from_the_average_trade(rulebook, prints, answer):
    stock = (
        f"{STOCK}; 10:12:58.999 NYSE 1 9; 10:16:59.001 NYSE 1 9; 10:13 NYSE 20.00 -; 10:13:01 NYSE - 20.00"
    )
    found = rule(rulebook, FAIR, around(stock=stock, prints=prints), underlying_print="10:14:59")
    assert step(found, "underlying-print").answer == answer
    assert said(found) == ("adjust to 1.60" if answer == "yes" else "stands")


def test_a_print_cannot_be_tested_without_a_quote_to_average():
    found = phlx(FAIR, around(prints="10:14 20; 10:14:59 25 cancelled"), underlying_print="10:14:59")
    assert step(found, "underlying-print").state == "not tested"
    assert warned(found, "no two-sided primary quote")


@older
@pytest.mark.parametrize(
    ("stock", "answer"),
    [
        (f"{WIDE}; 10:12:59 NYSE 20 20.10; 10:16:59 NYSE 20 20.30", "yes"),
        (f"{WIDE}; 10:12:59 NYSE 20 20.10; 10:16:59 NYSE 20 20.31", "no"),
        (f"{WIDE}; 10:12:59 NYSE 20 20.31; 10:16:59 NYSE 20 20.10", "no"),
        (f"{WIDE}; {STOCK}; 10:12:58 NYSE 1 9; 10:17 NYSE 1 9; 10:14 BSE 1 9", "yes"),
        (f"{WIDE}; 10:14:59 NYSE 20 20.20", "yes"),
        (f"10:14:59 NYSE 20 20.99; {STOCK}", "no"),
        (f"10:14:59 NYSE - 21; {STOCK}", "not tested"),
        (f"10:14:59 NYSE 20 -; {STOCK}", "not tested"),
        (f"10:14:59 BSE 20 21; {STOCK}", "not tested"),
        (WIDE, "not tested"),
    ],
)
def test_an_underlying_quote_must_be_a_dollar_wide_and_five_times_the_average(rulebook, stock, answer):
    found = rule(rulebook, FAIR, around(stock=stock), underlying_quote="10:14:59", primary="NYSE")
    assert step(found, "underlying-quote").answer == answer


@pytest.mark.parametrize(("until", "warns"), [("10:16:58.999", True), ("10:16:59", False)])
def test_an_average_is_warned_of_until_the_two_minutes_after_are_in(until, warns):
    market = around(stock=f"{WIDE}; {until} NYSE 20 20.02")
    found = phlx(FAIR, market, underlying_quote="10:14:59")
    assert (found.grounds, warned(found, "may change")) == (("underlying-quote",), warns)


@pytest.mark.parametrize("what", ["print", "quote"])
@pytest.mark.parametrize(
    ("time", "offered"), [("10:12:59.999", False), ("10:13", True), ("10:15", True), ("10:15:00.001", False)]
)
def test_a_candidate_in_the_two_minutes_before_is_offered_but_is_no_ground_until_an_official_finds_it(
    what, time, offered
):
    steady = "; ".join(f"10:14:{second:02d} NYSE 20 20.02" for second in range(20))
    market = around(stock=f"{steady}; {time} NYSE 20 21", prints=f"10:14 20; {time} 25 cancelled")
    found = phlx(FAIR, market)
    assert (found.grounds, len(step(found, f"underlying-{what}").asks[0].choices)) == ((), offered)
    assert warned(found, f"{what} at") == offered


def test_grounds_in_the_underlying_are_not_tested_without_its_data():
    found = phlx(FAIR, around())
    assert {step(found, f"underlying-{what}").state for what in ("print", "quote")} == {"not tested"}


@pytest.mark.parametrize(("time", "grounds"), [("10:15", ("underlying-quote",)), ("10:15:00.001", ())])
def test_a_trade_cannot_result_from_a_later_quote(time, grounds):
    found = phlx(FAIR, around(stock=f"{STOCK}; {time} NYSE 20 21"), underlying_quote=time)
    assert found.grounds == grounds
    assert (readings.CAUSE_FIRST in found.readings) == (not grounds)


@pytest.mark.parametrize(
    ("time", "fate", "ruling"),
    [
        ("10:15", "cancelled", "adjust to 1.35"),
        ("10:14:59", "cancelled", "adjust to 1.35"),
        ("10:14:58.999999999", "cancelled", "stands"),
        ("10:15:00.000000001", "cancelled", "stands"),
        ("10:15", "", "stands"),
    ],
)
def test_a_harmonized_trade_must_come_within_a_second_of_the_cancelled_print(time, fate, ruling):
    assert said(today(sell("1.30"), around(prints=f"{time} 25 {fate}"), underlying_print=time)) == ruling


def test_each_trade_of_a_request_is_timed_from_the_print_on_its_own():
    trades = [sell("1.30"), sell("1.30", time="10:15:02")]
    found = rule_all("harmonized-2022", trades, around(prints="10:15 25 cancelled"), underlying_print="10:15")
    assert list(map(said, found)) == ["adjust to 1.35", "stands"]


def test_a_harmonized_ground_in_the_underlying_takes_the_usual_remedy_and_only_for_an_obvious_claim():
    cause = {"market": tape(prints="10:15 25 cancelled"), "underlying_print": "10:15"}
    assert said(today(sell("1.30"), **cause)) == "needs theoretical_price"
    assert said(today(sell("1.35"), theoretical_price="1.50", **cause)) == "stands"
    assert said(rule("harmonized-2015", sell("1.30", buyer=CUSTOMER), **cause)) == "bust"
    assert today(sell("1.30"), claim="catastrophic", **cause).grounds == ()


@pytest.mark.parametrize(
    ("stock", "answer"),
    [
        ("10:00 NYSE 20 20.10; 10:15 NYSE 20 20.30", "yes"),
        ("10:00 NYSE 20 20.10; 10:15 NYSE 20 20.31", "no"),
        ("10:00 NYSE 20 20.20; 10:13 NYSE 1 9; 10:13:13 NYSE 20 20.20; 10:15 NYSE 20 20.20", "yes"),
        ("10:00 NYSE 20 20.21; 10:13 NYSE 20 20.20; 10:15 NYSE 20 20.20", "no"),
        ("10:00 NYSE 20 20.20; 10:15 NYSE 20 20.20; 10:16:59 NYSE 20 20.21", "no"),
        ("10:00 NYSE 20 20.20; 10:15 NYSE 20 20.20; 10:17 NYSE 1 9", "yes"),
        ("10:00 NYSE 20 20.20", "yes"),
        ("10:15 NYSE 20 20.20; 10:30 NYSE 1 9", "yes"),
    ],
)
def test_the_harmonized_average_samples_the_width_every_15_seconds_without_the_quote_in_question(
    stock, answer
):
    found = today(sell("1.30"), around(stock=f"{stock}; {WIDE}"), underlying_quote="10:14:59")
    assert step(found, "underlying-quote").answer == answer
    assert readings.SAMPLES in found.readings
