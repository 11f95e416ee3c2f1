"""Multipliers, Limit States, faults, later clocks, open outcry and fees. The market is 2.50 to 2.70."""

from dataclasses import replace
from decimal import Decimal
from functools import partial

import pytest

from floorapp.cases.parameters import at_exchange, load_figures, shipped_profile
from floorapp.rules import fees
from floorapp.rules.determination import Adjust, Bust, Stands
from floorapp.rules.harmonized.many_trades import event_meter
from tests.rules.brief import (
    CUSTOMER,
    buy,
    decided,
    first_revision,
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

NAME = "harmonized-2022"
today, until_2022 = partial(rule, NAME), partial(rule, "harmonized-2015")
MARKET, PRINTED = quoted("2.50", "2.70"), quoted("2.50", "2.70", prints="10:14:59.5 51 cancelled")
LOW, NEAR, FAIR = sell("1.00"), sell("2.20"), sell("2.50")  # NEAR is no error, but 2.35 would help it


def at(exchange):
    return at_exchange(load_figures(NAME), shipped_profile(exchange))


@pytest.mark.parametrize(
    ("own", "of_class", "dollars"),
    [
        (None, {}, 2700),
        (10, {}, 270),
        (None, {"XYZ": 10}, 270),
        (100, {"XYZ": 10}, 2700),
        (None, {"ABC": 10}, 2700),
    ],
)
def test_dollars_are_at_the_trades_multiplier_or_else_its_classes(own, of_class, dollars):
    found = today(replace(LOW, multiplier=own), MARKET, figures=replace(at("PHLX"), multipliers=of_class))
    assert (found.dollars, found.dollars_for(Stands())) == (dollars, 0)
    assert found.dollars_for(Bust(5)) == 5 * found.multiplier
    assert found.dollars_for(Adjust(Decimal("0.50"), 20)) == 10 * found.multiplier


def test_a_minis_root_has_its_own_multiplier():
    figures = replace(at("PHLX"), multipliers={"XYZ7": 10, "XYZ": 50})
    roots = [sell("1", series=f"{root} 2004-07-17 C 25") for root in ("XYZ7", "XYZ1", "XYZ")]
    assert list(map(figures.multiplier, roots)) == [10, 50, 50]


def test_the_event_meter_counts_each_trade_at_its_multiplier():
    meter = event_meter(
        request(NAME, [sell("2.00", size=100, multiplier=10), sell("2.00", size=10)]), at("PHLX")
    )
    assert [gauge.reading for gauge in meter.gauges] == ["$900.00", "110", "$4,000.00", "2"]


@pytest.mark.parametrize(
    ("one", "market", "given", "outcome"),
    [
        (LOW, MARKET, {}, "stands"),
        (LOW, MARKET, {"claim": "catastrophic"}, "stands"),
        (LOW, tape(), {}, "stands"),
        (LOW, MARKET, {"requested_by": "official"}, "adjust to 2.35"),
        (LOW, MARKET, {"halted": True}, "bust"),
        (LOW, MARKET, {"agreed": ("11:00", "2")}, "adjust to 2.00"),
        (LOW, MARKET, {"blocked_update": "Log 7"}, "adjust to 2.35"),
        (LOW, MARKET, {"frozen_size": 15}, "bust 5 of 20"),
        (LOW, PRINTED, {"underlying_print": "10:14:59.5"}, "adjust to 2.35"),
    ],
)
def test_a_limit_state_bars_only_a_partys_request_on_price(one, market, given, outcome):
    assert said(today(one, market, limit_state=True, **given)) == outcome


def test_a_limit_state_comes_before_a_customers_bust():
    assert said(until_2022(sell("1.00", seller=CUSTOMER), MARKET, limit_state=True)) == "stands"


@pytest.mark.parametrize(
    ("ruled", "one", "market", "given", "outcome"),
    [
        (today, FAIR, MARKET, {"frozen_size": 20}, "stands"),
        (today, FAIR, MARKET, {"frozen_size": 19}, "bust 1 of 20"),
        (today, FAIR, MARKET, {"frozen_size": 5, "requested": "12:00"}, "stands"),
        (today, FAIR, MARKET, {"frozen_size": 5, "claim": "catastrophic"}, "stands"),
        (today, LOW, MARKET, {"frozen_size": 5}, "adjust to 2.35"),
        (today, LOW, tape(), {"frozen_size": 0}, "needs theoretical_price"),
        (today, buy("0.10"), tape(), {"frozen_size": 5}, "bust 15 of 20"),
        (today, buy("0.40", size=2000), tape(), {"frozen_size": 5}, "needs theoretical_price"),
        (until_2022, sell("1.00", buyer=CUSTOMER), tape(), {"frozen_size": 0}, "bust"),
        (until_2022, sell("1.00", buyer=CUSTOMER), tape(), {"frozen_size": 1}, "needs theoretical_price"),
        (today, NEAR, MARKET, {"blocked_update": "Log 7"}, "adjust to 2.35"),
        (today, NEAR, MARKET, {"blocked_update": "Log 7", "claim": "catastrophic"}, "stands"),
        (today, FAIR, MARKET, {"blocked_update": "Log 7"}, "stands"),
        (today, NEAR, tape(), {"blocked_update": "Log 7"}, "needs theoretical_price"),
        (today, sell("2.20", buyer=limited(CUSTOMER, "2.30")), MARKET, {"blocked_update": "Log 7"}, "bust"),
        (until_2022, sell("2.50", buyer=CUSTOMER), tape(), {"blocked_update": "Log 7"}, "bust"),
    ],
)
def test_an_exchange_fault_is_a_ground_for_an_obvious_claim(ruled, one, market, given, outcome):
    assert said(ruled(one, market, **given)) == outcome


@pytest.mark.parametrize(
    ("one", "given", "deadline"),
    [
        (NEAR, {}, "11:05"),
        (sell("2.20", seller=CUSTOMER), {}, "11:20"),
        (sell("2.20", routed=True), {}, "11:20"),
        (NEAR, {"underlying_notice": None}, "10:30"),
        (NEAR, {"underlying_notice": "10:14:59.9"}, "10:30"),
        (NEAR, {"underlying_print": None}, "10:30"),
        (sell("1.00", time="10:15:01"), {}, "10:30:01"),
        (NEAR, {"requested_by": "official"}, "2004-06-09 08:30"),
    ],
)
def test_the_clock_runs_from_the_notice_only_where_a_cancelled_print_is_a_ground(one, given, deadline):
    given = {"underlying_print": "10:14:59.5", "underlying_notice": "10:50", "requested": "11:05"} | given
    found = today(one, PRINTED, **given)
    assert (found.deadlines.request, found.timely) == (when(deadline), deadline[:2] != "10")


@pytest.mark.parametrize(("asked", "outcome"), [("11:15", "bust"), ("11:15:01", "stands")])
def test_a_stop_order_in_a_later_request_has_its_time_from_the_announcement(asked, outcome):
    found = today(sell("2.50", trigger_announced="11:00"), MARKET, requested=asked)
    assert (said(found), found.grounds, found.deadlines.request) == (outcome, ("stop-order",), when("11:15"))


def test_a_stop_order_whose_trigger_stands_keeps_its_own_clock():
    trades = [FAIR, sell("1.00", time="10:15:01", triggered_by=1)]
    _, stop = rule_all(NAME, trades, MARKET, requested="12:00")
    assert (said(stop), stop.timely) == ("stands", False)


def test_an_officials_choice_not_to_act_has_no_review_but_an_act_has():
    given = {"requested_by": "official", "ruling_announced": "11:00"}
    left, changed = today(FAIR, MARKET, **given), today(LOW, MARKET, **given)
    assert (left.final, left.deadlines.review, left.review_due) == (True, None, when("11:30"))
    assert (changed.final, changed.deadlines.review, left.no_review(Bust(20))) == (False, when("11:30"), "")
    assert today(FAIR, MARKET, ruling_announced="11:00").deadlines.review == when("11:30")


@pytest.mark.parametrize(
    ("count", "self_help", "left_out", "warns"),
    [(25, False, 25, False), (26, False, 25, False), (26, True, 26, False), (26, None, 26, True)],
)
def test_a_partys_own_quotes_are_left_out_in_at_most_25_series(count, self_help, left_out, warns):
    strikes = [f"C{strike}" for strike in range(1, count + 1)]
    market = tape(";".join(f"10:14 CBOE 2.50 2.70 {one}; 10:14 ISE 2.60 2.70 {one}" for one in strikes))
    trades = [sell("1.00", series=one, time=f"10:15:{59 - at}") for at, one in enumerate(strikes)]
    found = rule_all(NAME, [*trades, trades[-1]], market, invalid_quotes=("ISE",), self_help=self_help)
    assert list(map(said, found)) == ["adjust to 2.45"] * (count - left_out) + ["adjust to 2.35"] * (
        left_out + 1
    )
    assert warned(found[-1], "at most 25 series") == warns


@pytest.mark.parametrize(
    ("exchange", "given", "outcome"),
    [
        ("PHLX", {}, "adjust to 2.35"),
        ("ISE", {}, "adjust to 2.35"),
        ("ARCA", {}, "stands"),
        ("CBOE", {"requested_by": "official"}, "stands"),
        ("CBOE", {"halted": True}, "bust"),
        ("CBOE", {"blocked_update": "Log 7"}, "adjust to 2.35"),
    ],
)
def test_open_outcry_has_no_price_test_where_the_exchange_says_so(exchange, given, outcome):
    found = today(replace(LOW, automatic=False), MARKET, figures=at(exchange), **given)
    assert (said(found), warned(found, "open outcry")) == (outcome, True)
    assert not warned(electronic := today(LOW, MARKET, figures=at(exchange)), "open outcry")
    assert said(electronic) == "adjust to 2.35"


@pytest.mark.parametrize(
    ("exchange", "begins"), [("CBOE", "6.5"), ("ARCA", "6.87-O"), ("PCX", "6.87-O"), ("ISE", "Rule")]
)
def test_every_step_cites_the_exchanges_own_rule(exchange, begins):
    figures = at(exchange)
    for given in (
        {},
        {"halted": True},
        {"requested": "12:00"},
        {"claim": "catastrophic"},
        {"limit_state": True},
    ):
        assert all(one.cite.startswith(begins) for one in today(LOW, MARKET, figures=figures, **given).steps)
    assert "Section 20" not in figures.title + figures.words["review"]
    assert figures.profile.panel in step(today(LOW, MARKET, figures=figures), "review").because


@pytest.mark.parametrize(
    ("exchange", "trades", "given", "charged"),
    [
        ("PHLX", [FAIR, NEAR], {}, True),
        ("CBOE", [FAIR], {}, False),
        ("PHLX", [FAIR], {"claim": "obvious"}, False),
        ("PHLX", [FAIR, LOW], {}, False),
        ("PHLX", [sell("1.50")], {}, False),  # a Catastrophic Error, which no adjustment would help
        ("PHLX", [FAIR, sell("1.50")], {}, False),
        ("PHLX", [FAIR], {"requested": "2004-06-10 12:00"}, False),
        ("PHLX", [FAIR], {"requested_by": "official"}, False),
        ("PHLX", [FAIR], {"limit_state": True}, False),
        ("PHLX", [FAIR], {"agreed": ("11:00", "bust")}, False),
    ],
)
def test_a_catastrophic_claim_costs_one_fee_if_no_error_is_found(exchange, trades, given, charged):
    asked, figures = request(NAME, trades, **{"claim": "catastrophic"} | given), at(exchange)
    found = decided(asked, MARKET, figures=figures)
    assert fees.for_claim(asked, figures, found) == (
        fees.Fee("catastrophic", 5000, "seller", False) if charged else None
    )
    assert fees.for_claim(asked, figures, found, [Stands()] * (len(trades) - 1) + [Bust(20)]) is None
    assert fees.for_claim(asked, load_figures(NAME), found) is fees.for_claim(asked, figures, ()) is None


def test_an_appeal_that_fails_costs_what_the_exchange_says():
    assert (
        str(fees.for_appeal(at("PHLX"), "buyer")) == "An appeal that fails costs the buyer a fee of $500.00."
    )
    assert str(fees.for_appeal(at("ARCA"))).endswith("the party that makes it a fee of $500.00 †.")
    assert fees.for_appeal(at("CBOE")) is fees.for_appeal(load_figures("phlx-2004")) is None


@pytest.mark.parametrize(
    ("one", "given", "first", "newest"),
    [
        (FAIR, {"agreed": ("2004-06-09 08:30", "bust")}, "bust", "stands"),
        (LOW, {"requested_by": "official", "requested": "11:15:01"}, "stands", "adjust to 2.35"),
        (LOW, {"requested_by": "official", "requested": "11:15"}, "adjust to 2.35", "adjust to 2.35"),
        (FAIR, {"frozen_size": 5}, "stands", "bust 15 of 20"),
        (NEAR, {"blocked_update": "Log 7"}, "stands", "adjust to 2.35"),
    ],
)
def test_the_first_revision_rules_as_it_did(one, given, first, newest):
    old = today(one, MARKET, figures=first_revision(NAME), **given)
    assert (said(old), said(today(one, MARKET, **given))) == (first, newest)


def test_the_first_revision_keeps_its_clocks():
    old = {"figures": first_revision(NAME), "ruling_announced": "13:00", "requested": "10:40"}
    assert today(FAIR, MARKET, requested_by="official", **old).deadlines.review == when("13:30")
    trades = [sell("1.00", seller=CUSTOMER), sell("2.50", time="10:15:01", triggered_by=1)]
    _, stop = rule_all(NAME, trades, MARKET, **old)
    assert (said(stop), stop.timely) == ("bust", False)


def test_a_minis_root_with_no_multiplier_is_warned_of():
    mini = sell("1.00", series="XYZ7 2004-07-17 C 25")
    assert warned(today(mini, MARKET), "usually a mini's")
    assert not warned(today(replace(mini, multiplier=10), MARKET), "usually a mini's")


def test_a_trade_of_another_exchange_than_the_desks_is_warned_of():
    assert warned(
        today(LOW, MARKET, figures=at("CBOE")), "traded on PHLX, but it is judged under this desk's rule"
    )
    assert not warned(today(LOW, MARKET, figures=at("ARCA"), exchange="PCX"), "this desk's rule")


def test_the_later_clocks_are_asked_for_where_they_can_bear():
    def asked(**given):
        return {ask.key for one in today(NEAR, PRINTED, **given).steps for ask in one.asks}

    assert asked() & {"underlying_notice", "trigger_announced"} == {"trigger_announced"}
    assert "underlying_notice" in asked(underlying_print="10:14:59.5") & asked(underlying_notice="10:50")
    first = asked(underlying_print="10:14:59.5", figures=first_revision(NAME))
    assert not first & {"underlying_notice", "trigger_announced"}


def test_a_stop_order_that_waits_for_its_trigger_is_not_yet_in_time():
    trades = [sell("1.00", seller=CUSTOMER, buyer=CUSTOMER), sell("2.50", time="10:15:01", triggered_by=1)]
    _, stop = rule_all(NAME, trades, MARKET, requested="10:40")
    assert (said(stop), stop.timely) == ("needs limit", False)


def test_a_trade_that_stands_says_what_barred_its_price():
    assert "Limit or Straddle State" in today(LOW, MARKET, limit_state=True).reason
    assert today(FAIR, MARKET, limit_state=True).reason == "No ground for relief holds."


def test_a_claim_that_open_outcry_bars_costs_no_fee():
    one = replace(FAIR, automatic=False)
    assert not today(one, MARKET, figures=at("ARCA"), claim="catastrophic").found_no_error


def test_a_market_event_has_no_review_whatever_the_officials_rule():
    assert today(sell("1.00", size=400_000), MARKET, ruling_announced="11:00").review_due is None


def test_a_frozen_quote_settles_an_unpriced_trade_only_if_a_customer_would_be_busted_anyway():
    assert said(until_2022(LOW, tape(), frozen_size=0)) == "needs theoretical_price"
    assert said(until_2022(buy("0.40", size=2000), tape())) == "stands"
    flood = rule_all("harmonized-2015", [sell("1.00", seller=CUSTOMER)] * 200, tape(), frozen_size=0)
    assert said(flood[0]) == "needs theoretical_price"
