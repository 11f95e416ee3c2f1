"""What was prior, who leads, and what is missing."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from floorapp.market.calendar import Calendar
from floorapp.rules import readings
from floorapp.rules.rulebooks import RULEBOOKS
from tests.rules.brief import (
    CUSTOMER,
    DAY,
    buy,
    days_before,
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
LOW = sell("1.00", error_rested=True)
TWO = "10:14 CBOE 1.50 1.60; 10:14 ISE 1.55 1.70"


@pytest.mark.parametrize(
    ("later", "price", "warns"),
    [
        ("10:14:59.999999999 CBOE 1.70 1.80", "1.80", False),
        ("10:15 CBOE 1.70 1.80", "1.60", True),
        ("10:15 CBOE 1.55 1.60", "1.60", False),
        ("10:15:00.000000001 CBOE 1.70 1.80", "1.60", False),
        ("10:14 CBOE 1.70 1.80", "1.80", False),
    ],
)
def test_only_a_quote_stamped_before_the_trade_is_prior_and_a_tie_that_matters_is_warned_of(
    later, price, warns
):
    found = phlx(LOW, tape(f"10:14 CBOE 1.50 1.60; {later}"))
    assert (found.theoretical_price, warned(found, "own stamp")) == (Decimal(price), warns)


def test_a_tie_in_another_strike_or_the_underlying_is_warned_of_too():
    strikes = tape("10:14 CBOE 0 0.10; 10:14 CBOE 0.05 0.10 C20; 10:15 CBOE 0 0.10 C20")
    stock = quoted("1.00", "1.10", stock="10:14 NYSE 25.90 26.00; 10:15 NYSE 26.90 27.00")
    for market in (strikes, stock):
        found = phlx(LOW, market)
        assert found.grounds == ()
        assert warned(found, "own stamp")


@pytest.mark.parametrize("rulebook", RULEBOOKS)
def test_yesterdays_quote_is_no_quote(rulebook):
    found = rule(rulebook, LOW, tape("2004-06-07T19:59:59 CBOE 1.50 1.60"))
    assert (said(found), found.theoretical_price, found.minimum_amount) == (
        "needs theoretical_price",
        None,
        None,
    )
    assert [(one.key, one.asks[0].key) for one in found.steps if one.state == "waiting"] == [
        ("theoretical-price", "theoretical_price")
    ]


def test_the_quote_on_the_trades_own_row_is_prior_and_that_of_another_trade_is_not():
    assert today(LOW, tape(TWO, trades="10:15 1.00 20 1.40 1.45")).theoretical_price == Decimal("1.40")
    for other in ("10:14:59 1.00 20", "10:15 1.05 20", "10:15 1.00 21", "10:15:00.000000001 1.00 20"):
        assert today(LOW, tape(trades=f"{other} 1.40 1.45")).theoretical_price is None


def test_a_row_that_carries_only_zeros_leaves_the_stream_in_force():
    assert today(LOW, tape(TWO, trades="10:15 1.00 20 0 0")).theoretical_price == Decimal("1.55")


def test_of_twin_rows_the_first_is_used_with_a_warning():
    found = today(LOW, tape(trades="10:15 1.00 20 1.40 1.45; 10:15 1.00 20 1.60 1.65 cancelled"))
    assert found.theoretical_price == Decimal("1.40")
    assert warned(found, "2 rows")
    assert not warned(found, "later cancelled")


def test_a_cancelled_trade_is_decided_with_a_warning():
    found = today(LOW, tape(trades="10:15 1.00 20 1.40 1.45 cancelled"))
    assert said(found) == "adjust to 1.25"
    assert warned(found, "later cancelled")
    assert not warned(found, "rows of the data")


@pytest.mark.parametrize(
    ("one", "given", "words"),
    [
        (sell("1.00", buyer=limited(CUSTOMER, "0.99")), {}, "breaks the buyer's limit"),
        (sell("1.00", seller=limited(CUSTOMER, "1.01")), {}, "breaks the seller's limit"),
        (sell("1.00", series="XYZ 2004-06-07 C 25"), {"theoretical_price": "1.00"}, "expired"),
        (LOW, {"calendar": Calendar(closures=(DAY,))}, "not a trading day"),
        (sell("1.00", time="2004-05-27 10:15"), {"theoretical_price": "1.00"}, "not in force"),
        (LOW, {"theoretical_price": "9.00"}, "Theoretical Price of 9.00 is not used"),
        (LOW, {"adjusted_price": "9.00"}, "adjusted price of 9.00 is not used"),
    ],
)
def test_an_odd_ticket_or_an_unused_price_is_accepted_with_one_warning(one, given, words):
    (warning,) = phlx(one, tape(TWO), **given).warnings
    assert words in warning


@pytest.mark.parametrize("day", [date(2004, 5, 28), date(2006, 6, 28)])
def test_a_trade_on_its_expiry_and_on_the_rules_first_or_last_day_gives_no_warning(day):
    one = sell("1.00", series=f"XYZ {day} C 25", time=f"{day} 10:15", buyer=limited(CUSTOMER, "1.00"))
    assert phlx(one, tape(), theoretical_price="1.00").warnings == ()


@pytest.mark.parametrize("rulebook", ["phlx-2004", "pcx-2003"])
@pytest.mark.parametrize(("ago", "leader"), [(61, "CBOE"), (60, "ISE"), (1, "ISE"), (0, "CBOE")])
def test_the_sixty_days_end_on_the_day_before_the_trade(rulebook, ago, leader):
    market = tape(TWO, volume=f"2004-06-01 CBOE 5; {days_before(ago)} ISE 9")
    assert step(rule(rulebook, LOW, market), "leader").answer == leader


def test_volume_is_summed_over_the_window():
    market = tape(TWO, volume="2004-06-01 CBOE 9; 2004-06-01 ISE 5; 2004-06-02 ISE 5")
    assert phlx(LOW, market).theoretical_price == Decimal("1.70")


@pytest.mark.parametrize("volume", ["", "2004-06-01 CBOE 0", "2004-06-01 CBOE 5; 2004-06-01 ISE 5"])
def test_with_no_volume_or_a_tie_an_official_names_the_leader_and_a_price_does_not_stand_in(volume):
    market = tape(TWO, volume=volume)
    waiting = phlx(LOW, market, theoretical_price="1.60")
    assert said(waiting) == "needs leading_exchange"
    assert [choice.value for choice in step(waiting, "leader").asks[0].choices] == ["CBOE", "ISE"]
    named = phlx(LOW, market, leading_exchange="ISE")
    assert (said(named), named.warnings) == ("adjust to 1.70", ())
    assert readings.VOLUME_FIRST not in named.readings


def test_a_clear_leader_by_volume_beats_a_named_one():
    found = phlx(LOW, tape(TWO), leading_exchange="ISE")
    assert said(found) == "adjust to 1.60"
    assert warned(found, "CBOE traded the most")
    assert readings.VOLUME_FIRST in found.readings


@pytest.mark.parametrize(
    ("quotes", "leader"),
    [
        ("10:14 PHLX 1.50 1.60; 10:16 CBOE 1.50 1.60", ""),
        ("10:14 PHLX 1.50 1.60", "PHLX"),
        ("10:14 ISE 1.50 1.60", "CBOE"),
        (f"{TWO}; 10:14:30 CBOE 1.50 0", "CBOE"),
        (f"{TWO}; 10:14:30 CBOE - -", "CBOE"),
        (f"{TWO}; 10:14 PHLX 0.90 1.00", "PHLX"),
    ],
)
def test_with_no_quote_for_comparison_the_officials_set_the_price(quotes, leader):
    market = tape(quotes, volume=leader and f"2004-06-01 {leader} 9")
    assert said(phlx(LOW, market)) == "needs theoretical_price"
    assert said(phlx(LOW, market, theoretical_price="1.45")) == "adjust to 1.45"


def test_the_home_exchanges_quote_is_used_unless_it_is_the_error_itself():
    market = tape(f"{TWO}; 10:14 PHLX 1.00 1.65", volume="2004-06-01 PHLX 9")
    assert phlx(LOW, market).theoretical_price == Decimal("1.65")
    assert readings.OWN_ERROR in phlx(sell("1.65"), market).readings
    assert phlx(sell("1.60"), tape(TWO)).theoretical_price == Decimal("1.60")


def test_a_leaders_zero_bid_is_a_theoretical_price_of_zero():
    found = phlx(buy("0.35", buyer=CUSTOMER), quoted("0", "0.10"))
    assert (said(found), found.theoretical_price) == ("bust", 0)


@pytest.mark.parametrize("rulebook", RULEBOOKS)
def test_a_buy_under_the_least_minimum_amount_stands_without_a_theoretical_price(rulebook):
    least = Decimal("0.35" if rulebook == "phlx-2004" else "0.25")
    found = rule(rulebook, buy(least - Decimal("0.01")), tape())
    assert (said(found), step(found, "theoretical-price").state) == ("stands", "not tested")
    assert readings.CHEAP_BUY in found.readings
    assert said(rule(rulebook, buy(least), tape())) == "needs theoretical_price"
    assert said(rule(rulebook, sell("0.05"), tape())) == "needs theoretical_price"


def test_an_unknown_leader_leaves_even_a_cheap_buy_undecided():
    assert said(phlx(buy("0.05"), tape(TWO, volume=""))) == "needs leading_exchange"


@pytest.mark.parametrize("rulebook", RULEBOOKS)
def test_a_late_request_needs_nothing_and_does_not_warn_of_unused_prices(rulebook):
    found = rule(rulebook, LOW, tape(), requested="15:00", adjusted_price="1.50")
    assert (said(found), warned(found, "is not used")) == ("stands", False)


def test_a_price_set_for_one_trade_comes_before_that_for_the_request():
    found = rule_all(
        "pcx-2004", [sell("1.00", theoretical_price="2.00"), LOW], tape(), theoretical_price="1.50"
    )
    assert list(map(said, found)) == ["adjust to 1.85", "adjust to 1.35"]


@pytest.mark.parametrize(("one", "distance", "line"), [(LOW, "0.60", "1.25"), (buy("1.40"), "-0.10", "1.85")])
def test_the_distance_and_the_line_where_an_error_begins_run_the_way_of_the_error(one, distance, line):
    found = phlx(one, tape(TWO))
    assert (found.distance, found.threshold) == (Decimal(distance), Decimal(line))
    assert step(found, "price").lights[0].price == Decimal(line)
