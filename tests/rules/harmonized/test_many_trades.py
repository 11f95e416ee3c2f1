from dataclasses import replace
from decimal import Decimal

import pytest

from floorapp.cases.parameters import load_figures
from floorapp.market.times import MINUTE
from floorapp.rules import readings
from floorapp.rules.harmonized.many_trades import event_meter, in_a_firms_flood
from floorapp.rules.request import EventCounts
from tests.rules.brief import CUSTOMER, MAKER, buy, limited, quoted, request, rule, rule_all, said, step

FIGURES = load_figures("harmonized-2022")
MARKET = quoted("2.50", "2.70")
FIRM_A = replace(CUSTOMER, firm="Firm A")
ONE = buy("4.00", buyer=FIRM_A, size=10)
EVENT = {"other_exchanges": EventCounts(penalty=Decimal(30_000_000))}


def later(span, **changes):
    return replace(ONE, time=ONE.time + span, **changes)


@pytest.mark.parametrize(
    ("last", "count"),
    [
        ([], 0),
        ([later(2 * MINUTE)], 200),
        ([later(2 * MINUTE + 1)], 0),
        ([later(3 * MINUTE, order_received=ONE.time)], 200),
        ([later(0, buyer=replace(FIRM_A, firm="Firm B"))], 0),
        ([later(0, buyer=replace(FIRM_A, firm="FIRM A"))], 200),
        ([later(0, buyer=replace(MAKER, firm="Firm A"))], 0),
        ([later(0, buyer=replace(MAKER, firm="Firm A"), seller=CUSTOMER)], 200),
        ([ONE, later(5 * MINUTE)], 200),
        ([later(MINUTE)] * 199 + [later(3 * MINUTE)], 399),
    ],
)
def test_a_flood_is_200_customer_trades_of_one_firm_from_orders_within_two_minutes(last, count):
    assert len(in_a_firms_flood(request("harmonized-2022", [ONE] * 199 + last), FIGURES)) == count


@pytest.mark.parametrize(("asker", "count"), [("buyer", 200), ("official", 200), ("seller", 0)])
def test_a_flood_counts_for_the_firm_that_asks(asker, count):
    trades = [replace(ONE, seller=replace(MAKER, firm=f"Firm {n % 2}")) for n in range(200)]
    assert len(in_a_firms_flood(request("harmonized-2022", trades, requested_by=asker), FIGURES)) == count


@pytest.mark.parametrize("rulebook", ["harmonized-2015", "harmonized-2022"])
def test_in_a_flood_only_a_trade_between_two_customers_keeps_its_protection(rulebook):
    at_its_limit = limited(CUSTOMER, "4.00")
    odd = [later(0, seller=at_its_limit), later(0, buyer=replace(MAKER, firm="Firm A"), seller=at_its_limit)]
    found = rule_all(rulebook, odd + [ONE] * 198, MARKET)
    assert list(map(said, found)) == ["bust"] + ["adjust to 2.85"] * 199
    assert readings.UNDER_REVIEW in step(found[1], "parties").readings


def test_a_flood_does_not_lift_a_customers_limit_from_a_catastrophic_claim():
    trades = [later(0, buyer=MAKER, seller=limited(CUSTOMER, "4.00"))] * 200
    assert said(rule_all("harmonized-2022", trades, MARKET, claim="catastrophic")[0]) == "bust"


def test_the_meter_counts_penalty_contracts_notional_and_trades():
    meter = event_meter(request("harmonized-2022", [buy("4.00", size=50), buy("2.00", size=1000)]), FIGURES)
    assert [gauge.reading for gauge in meter.gauges] == ["$76,500.00", "1,050", "$220,000.00", "2"]
    assert [row[-1] for row in meter.exhibit().rows] == ["0.2%", "0.2%", "0.2%", "0.0%"]


@pytest.mark.parametrize(
    ("penalty", "contracts", "notional", "trades", "is_event"),
    [
        (30_000_000, 10, 4000, 1, True),
        (29_999_999, 10, 4000, 1, False),
        (300, 5_000_000, 4000, 1, False),
        (7_500_000, 375_000, 25_000_000, 2500, True),
        (7_500_000, 375_000, 24_999_999, 2500, False),
        (7_500_000, 374_999, 74_000_000, 7400, False),
        (7_500_000, 125_000, 75_000_000, 2500, True),
        (7_500_000, 125_000, 25_000_000, 7500, True),
        (300, 10, 900_000_000, 4999, False),
        (300, 10, 900_000_000, 5000, True),
    ],
)
def test_an_event_is_the_whole_penalty_or_150_percent_in_all_with_one_count_at_75(
    penalty, contracts, notional, trades, is_event
):
    elsewhere = EventCounts(Decimal(penalty - 300), contracts - 10, Decimal(notional - 4000), trades - 1)
    assert (
        event_meter(request("harmonized-2022", [ONE], other_exchanges=elsewhere), FIGURES).is_event
        == is_event
    )


@pytest.mark.parametrize("rulebook", ["harmonized-2015", "harmonized-2022"])
@pytest.mark.parametrize(
    ("one", "claim", "ruling"),
    [
        (ONE, "obvious", "adjust to 2.85"),
        (buy("4.00", size=51), "catastrophic", "adjust to 3.00"),
        (buy("4.00", seller=limited(CUSTOMER, "4.00")), "obvious", "bust"),
        (buy("2.80"), "obvious", "stands"),
    ],
)
def test_in_an_event_errors_are_adjusted_by_size_but_for_a_customers_limit_and_no_review_lies(
    rulebook, one, claim, ruling
):
    found = rule(rulebook, one, MARKET, claim=claim, ruling_announced="11:00", **EVENT)
    assert (said(found), found.final, found.deadlines.review) == (ruling, True, None)
    assert step(found, "review").answer == "no"


@pytest.mark.parametrize(("one", "asked"), [(buy("3.15", size=1001), "10:16"), (ONE, "12:00")])
def test_an_event_neither_forces_a_worse_price_nor_excuses_a_late_request(one, asked):
    found = rule("harmonized-2022", one, MARKET, requested=asked, **EVENT)
    assert said(found) == "stands"
    assert readings.EVENT_KEEPS_BARS in found.readings


@pytest.mark.parametrize(
    ("trades", "answers"), [([ONE], []), ([ONE, ONE], ["no"]), ([later(0, size=333_334)], ["yes"])]
)
def test_the_meter_is_shown_unless_there_is_just_one_ordinary_trade(trades, answers):
    found = rule_all("harmonized-2022", trades, MARKET)[0]
    assert [one.answer for one in found.steps if one.key == "market-event"] == answers


def test_in_an_event_a_customers_limit_holds_even_within_a_firms_flood():
    trades = [later(0, buyer=MAKER, seller=limited(CUSTOMER, "4.00"))] * 200
    assert said(rule_all("harmonized-2022", trades, MARKET, **EVENT)[0]) == "bust"
