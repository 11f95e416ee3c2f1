from dataclasses import replace
from datetime import date, time

import pytest

from floorapp.market.calendar import Calendar
from floorapp.market.times import MINUTE
from floorapp.rules import readings
from floorapp.rules.request import Party, Role
from floorapp.rules.rulebooks import RULEBOOKS
from tests.rules.brief import CUSTOMER, FIRM, quoted, rule, said, sell, step, when

MARKET = quoted("1.50", "1.60")
LOW = sell("1.00", error_rested=True)
MINUTES = {  # for a market maker, a customer and anyone else
    "phlx-2004": (5, 15, 15),
    "pcx-2004": (5, 20, 20),
    "pcx-2003": (5, 20, 5),
    "harmonized-2015": (15, 30, 15),
    "harmonized-2022": (15, 30, 15),
}
COLUMN = {"specialist": 0, "rot": 0, "market-maker": 0, "customer": 1, "professional": 2, "broker-dealer": 2}


@pytest.mark.parametrize("rulebook", RULEBOOKS)
@pytest.mark.parametrize("role", Role)
def test_a_request_is_in_time_up_to_the_last_nanosecond_of_the_askers_minutes(rulebook, role):
    one = replace(LOW, seller=Party(role))
    deadline = one.time + MINUTES[rulebook][COLUMN[role]] * MINUTE
    found = rule(rulebook, one, MARKET, requested=deadline)
    assert (found.timely, found.deadlines.request) == (True, deadline)
    assert not rule(rulebook, one, MARKET, requested=deadline + 1).timely


@pytest.mark.parametrize("rulebook", RULEBOOKS)
def test_the_clock_is_that_of_whoever_asks(rulebook):
    found = rule(rulebook, replace(LOW, buyer=CUSTOMER), MARKET, requested_by="buyer")
    assert found.deadlines.request == LOW.time + MINUTES[rulebook][1] * MINUTE


@pytest.mark.parametrize("rulebook", RULEBOOKS)
def test_a_late_request_is_still_tested_and_stands_unless_it_is_excused(rulebook):
    late = rule(rulebook, LOW, MARKET, requested="12:00")
    assert (said(late), late.grounds, late.contracts) == ("stands", ("price",), 0)
    assert [ask.key for ask in step(late, "timely").asks] == ["late_excused"]
    excused = rule(rulebook, LOW, MARKET, requested="12:00", late_excused="The phones were down")
    assert (excused.outcome.name, excused.timely) == ("adjust", False)
    assert "The phones were down" in step(excused, "timely").because


@pytest.mark.parametrize(("seller", "deadline"), [(CUSTOMER, "11:00"), (FIRM, "10:45")])
def test_a_routed_trade_has_45_minutes_for_a_customer_and_30_for_others(seller, deadline):
    found = rule("harmonized-2022", sell("1.00", seller=seller, routed=True), MARKET)
    assert found.deadlines.request == when(deadline)
    assert step(found, "timely").unchecked


@pytest.mark.parametrize("claim", ["obvious", "catastrophic"])
@pytest.mark.parametrize(("acted", "timely"), [("08:30", True), ("08:30:00.000000001", False)])
def test_an_official_may_act_unasked_until_the_next_morning_under_the_harmonized_rule(claim, acted, timely):
    expiring = sell("1.00", series="XYZ 2004-06-08 C 25")
    given = {"requested_by": "official", "requested": f"2004-06-09 {acted}", "claim": claim}
    found = rule("harmonized-2022", expiring, MARKET, **given)
    assert (found.timely, found.deadlines.request) == (timely, when("2004-06-09 08:30"))


@pytest.mark.parametrize("rulebook", list(RULEBOOKS)[:3])
def test_under_the_older_rules_an_unasked_official_has_the_time_of_the_party_in_error(rulebook):
    one = replace(LOW, buyer=CUSTOMER)
    found = rule(rulebook, one, MARKET, requested_by="official")
    assert found.deadlines.request == when("10:20")
    assert readings.UNASKED in found.readings
    assert readings.UNASKED not in rule(rulebook, one, MARKET).readings


@pytest.mark.parametrize(
    ("expiry", "calendar", "deadline"),
    [
        ("2004-06-09", Calendar(), "2004-06-09 08:30"),
        ("2004-07-17", Calendar(closures=(date(2004, 6, 9),)), "2004-06-10 08:30"),
        ("2004-06-08", Calendar(), "16:45"),
        ("2004-06-09", Calendar(closures=(date(2004, 6, 9),)), "16:45"),
        ("2004-06-08", Calendar(early_closes={date(2004, 6, 8): time(13)}), "13:45"),
        ("2004-06-08", Calendar(class_closes={"XYZ": time(16, 15)}), "17:00"),
    ],
)
def test_a_catastrophic_claim_has_until_morning_or_on_the_last_day_45_minutes_past_the_close(
    expiry, calendar, deadline
):
    one = sell("1.00", series=f"XYZ {expiry} C 25")
    found = rule("harmonized-2022", one, MARKET, claim="catastrophic", calendar=calendar)
    assert found.deadlines.request == when(deadline)


@pytest.mark.parametrize("rulebook", ["phlx-2004", "harmonized-2015", "harmonized-2022"])
@pytest.mark.parametrize(
    ("announced", "deadline"),
    [
        ("10:50", "11:20"),
        ("15:30", "16:00"),
        ("15:30:00.000000001", "2004-06-09 09:30"),
        ("2004-06-09 10:00", "2004-06-09 10:30"),
        ("2004-06-11 15:45", "2004-06-14 09:30"),
    ],
)
def test_review_may_be_asked_for_30_minutes_or_after_1530_until_the_next_opening(
    rulebook, announced, deadline
):
    assert rule(rulebook, LOW, MARKET, ruling_announced=announced).deadlines.review == when(deadline)


def test_the_harmonized_review_clock_shows_its_three_unchecked_figures():
    review = step(rule("harmonized-2022", LOW, MARKET, ruling_announced="10:50"), "review")
    assert len(review.unchecked) == 3
    assert "11:20:00" in review.because


@pytest.mark.parametrize(("agreed", "outcome"), [("08:29:59.999999999", "bust"), ("08:30", "stands")])
def test_harmonized_parties_must_agree_before_0830_on_the_next_trading_day(agreed, outcome):
    given = {"requested": "12:00", "agreed": (f"2004-06-09 {agreed}", "bust")}
    found = rule("harmonized-2022", sell("1.55"), MARKET, **given)
    assert (said(found), found.deadlines.agreement) == (outcome, when("2004-06-09 08:30"))
    assert not rule("harmonized-2022", LOW, MARKET).awaits_agreement


def test_a_refusal_is_shown_and_leaves_the_rule_to_decide():
    found = rule("phlx-2004", LOW, MARKET, parties_notified="10:20", refused="10:22")
    assert (said(found), step(found, "agreement").answer) == ("adjust to 1.60", "refused")
