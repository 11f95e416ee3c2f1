from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from floorapp.market.calendar import Calendar
from floorapp.rules import readings
from floorapp.rules.request import Declaration, Party, Role
from tests.rules.brief import CUSTOMER, FIRM, buy, quoted, rule, said, sell, step, tape, warned, when

phlx = partial(rule, "phlx-2004")
MARKET = tape("10:14:00 CBOE 1.50 1.60; 10:14:00 ISE 1.55 1.58")
LOW = sell("1.10", error_rested=True)
TOLD = {"parties_notified": "10:20:00"}


def test_an_erroneous_sell_is_measured_from_the_leaders_offer_and_a_buy_from_its_bid():
    assert phlx(sell("1.10"), MARKET).theoretical_price == Decimal("1.60")
    assert phlx(buy("2.10"), MARKET).theoretical_price == Decimal("1.50")


@pytest.mark.parametrize(
    ("bid", "offer", "regular", "unusual"),
    [
        ("2.90", "2.99", "0.35", "0.50"),
        ("1.99", "3.00", "0.50", "0.75"),
        ("2.00", "3.00", "0.80", "1.20"),
        ("4.99", "5.20", "0.80", "1.20"),
        ("5.00", "5.20", "1.00", "1.50"),
        ("9.99", "10.20", "1.00", "1.50"),
        ("10.00", "10.20", "1.60", "2.40"),
        ("19.99", "20.20", "1.60", "2.40"),
        ("20.00", "20.20", "2.00", "3.00"),
    ],
)
def test_the_minimum_amount_goes_by_the_theoretical_price_and_then_the_leaders_bid(
    bid, offer, regular, unusual
):
    market = quoted(bid, offer)
    assert phlx(LOW, market).minimum_amount == Decimal(regular)
    assert phlx(LOW, market, unusual_market=True).minimum_amount == Decimal(unusual)


def test_a_rotation_is_a_regular_market():
    assert phlx(sell("1.10", opening=True), MARKET).minimum_amount == Decimal("0.35")


@pytest.mark.parametrize(
    ("start", "end", "option_class", "amount"),
    [
        ("10:15:00", None, None, "0.50"),
        ("10:00:00", "10:15:01", "XYZ", "0.50"),
        ("10:00:00", "10:15:00", "XYZ", "0.35"),
        ("10:15:01", None, "XYZ", "0.35"),
        ("10:00:00", None, "ABC", "0.35"),
    ],
)
def test_a_declared_unusual_market_covers_its_class_from_its_start_until_its_end(
    start, end, option_class, amount
):
    made = Declaration("unusual-market", when(start), end and when(end), option_class)
    assert phlx(LOW, MARKET, declarations=(made,)).minimum_amount == Decimal(amount)


@pytest.mark.parametrize(("allowed", "amount"), [("0.41", "0.82"), ("0.40", "0.80"), ("0.10", "0.80")])
def test_an_allowed_spread_counts_only_where_it_is_wider_than_the_table(allowed, amount):
    assert phlx(LOW, quoted("3.00", "3.20"), allowed_spread=allowed).minimum_amount == Decimal(amount)


def test_an_allowed_spread_has_no_say_under_three_dollars():
    assert phlx(LOW, MARKET, allowed_spread="2.00").minimum_amount == Decimal("0.35")


def test_the_officials_price_picks_the_spread_and_the_table_is_marked_unchecked():
    found = phlx(LOW, tape(), theoretical_price="5.00")
    assert found.minimum_amount == Decimal("1.00")
    assert readings.SPREAD_BID in found.readings
    assert found.unchecked == ("Widest spread allowed, by bid, 1014(c)(i)(A)",)


@pytest.mark.parametrize(
    ("one", "grounds"),
    [(sell("1.25"), ("price",)), (sell("1.26"), ()), (buy("1.85"), ("price",)), (buy("1.84"), ())],
)
def test_a_distance_of_exactly_the_minimum_amount_is_an_error(one, grounds):
    assert phlx(one, MARKET).grounds == grounds


@pytest.mark.parametrize("one", [sell("2.60"), buy("0.50")])
def test_a_price_in_the_complainers_favour_is_no_error(one):
    assert said(phlx(one, MARKET)) == "stands"


@pytest.mark.parametrize("role", Role)
def test_a_trade_is_adjusted_between_market_makers_and_otherwise_busted(role):
    on_the_floor = role in ("specialist", "rot", "market-maker")
    for side in ("buyer", "seller"):
        found = phlx(sell("1.10", error_rested=True, **{side: Party(role)}), MARKET)
        assert (said(found), found.officials) == (("adjust to 1.60", 1) if on_the_floor else ("bust", 2))
        assert (found.contracts, found.awaits_agreement) == (20, True)


@pytest.mark.parametrize(
    ("one", "ruling"),
    [
        (sell("1.10", error_rested=True), "adjust to 1.60"),
        (sell("1.10", error_rested=False), "adjust to 1.55"),
        (buy("2.10", error_rested=True), "adjust to 1.50"),
        (buy("2.10", error_rested=False), "adjust to 1.58"),
        (buy("2.10"), "needs error_rested"),
    ],
)
def test_a_price_that_rested_takes_the_theoretical_price_and_one_that_hit_takes_the_nbbo(one, ruling):
    assert said(phlx(one, MARKET)) == ruling


def test_which_came_first_is_not_asked_when_both_answers_give_one_price():
    assert said(phlx(sell("1.10"), tape("10:14 CBOE 1.50 1.60; 10:14 ISE 1.60 1.70"))) == "adjust to 1.60"


@pytest.mark.parametrize(
    ("one", "market"),
    [
        (sell("0.05", error_rested=False), quoted("0", "0.50")),
        (buy("2.10", error_rested=False), quoted("1.50", "-")),
        (buy("2.10", error_rested=True), quoted("0", "0.50")),
    ],
)
def test_two_officials_set_an_adjusted_price_that_would_be_absent_or_zero(one, market):
    waiting = phlx(one, market)
    assert (said(waiting), waiting.officials) == ("needs adjusted_price", 2)
    found = phlx(one, market, adjusted_price="0.30")
    assert (said(found), found.officials) == ("adjust to 0.30", 2)


def test_an_adjustment_that_does_not_help_is_made_with_a_warning():
    market = tape("10:14 CBOE 1.10 1.60")
    found = phlx(sell("1.10", error_rested=False), market)
    assert said(found) == "adjust to 1.10"
    assert warned(found, "no better off")
    assert not phlx(sell("1.09", error_rested=False), market).warnings


def test_a_ground_without_a_theoretical_price_asks_for_one_only_if_the_wrong_price_rested():
    own = partial(phlx, market=tape("10:14 PHLX 1.50 1.60"), blocked_update="Log 7")
    assert said(own(sell("1.10"))) == "needs error_rested"
    assert said(own(sell("1.10", error_rested=True))) == "needs theoretical_price"
    assert said(own(sell("1.10", error_rested=False))) == "adjust to 1.50"
    assert said(own(sell("1.10", buyer=CUSTOMER))) == "bust"


@pytest.mark.parametrize(("buyer", "closes"), [(LOW.buyer, "10:30:00"), (FIRM, "10:50:00")])
def test_market_makers_have_ten_minutes_to_agree_and_others_thirty(buyer, closes):
    one = sell("1.10", buyer=buyer, error_rested=True)
    agreed = phlx(one, MARKET, agreed=(closes, "1.40"), **TOLD)
    assert (said(agreed), agreed.grounds, agreed.officials) == ("adjust to 1.40", ("price", "agreement"), 1)
    assert (agreed.deadlines.agreement, agreed.awaits_agreement) == (when(closes), False)
    late = phlx(one, MARKET, agreed=(f"{closes}.000000001", "1.40"), **TOLD)
    assert late.grounds == ("price",)
    assert late.outcome == phlx(one, MARKET).outcome
    assert readings.LATE_AGREEMENT in late.readings


def test_an_agreement_needs_no_error_no_timely_request_and_one_signature():
    found = phlx(sell("1.55"), tape(), theoretical_price="1.60", requested="11:00", agreed=("15:00", "bust"))
    assert (said(found), found.grounds, found.officials) == ("bust", ("agreement",), 1)


def test_a_trade_that_stands_needs_one_signature_unless_officials_set_its_price():
    assert phlx(sell("1.50"), MARKET).officials == 1
    assert phlx(sell("1.50"), tape(), theoretical_price="1.60").officials == 2
    assert phlx(sell("1.50"), tape(), theoretical_price="1.60", requested="11:00").officials == 1


def test_signatures_are_unknown_while_undecided_unless_a_price_must_be_set():
    assert phlx(sell("1.10"), MARKET).officials is None
    assert phlx(sell("1.10"), tape()).officials == 2
    assert phlx(sell("1.10"), tape(), theoretical_price="1.60").officials == 2


def test_a_set_price_waits_for_the_name_of_who_in_surveillance_joined_in():
    set_price = partial(phlx, LOW, tape(), theoretical_price="1.60")
    assert step(set_price(), "signatures").state == "waiting"
    named = step(set_price(surveillance="Official C"), "signatures")
    assert named.state == "answered"
    assert "Official C" in named.because


@pytest.mark.parametrize(
    ("asked", "day"),
    [("15:30:00", 8), ("15:30:00.000000001", 10), ("2004-06-10 09:15:00", 10)],
)
def test_the_panel_sits_that_day_or_for_a_request_after_1530_on_the_next_trading_day(asked, day):
    closed = Calendar(closures=(date(2004, 6, 9),))
    assert phlx(LOW, MARKET, calendar=closed, review_requested=asked).deadlines.panel == date(2004, 6, day)


def test_no_later_deadline_is_given_before_the_time_that_it_runs_from():
    due = phlx(LOW, MARKET).deadlines
    assert (due.agreement, due.remedy, due.review, due.panel) == (None, None, None, None)
