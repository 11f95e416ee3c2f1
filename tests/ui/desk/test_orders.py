"""A complex order, and the rest of today's rule, in the window."""

from decimal import Decimal

import pytest

from floorapp.market.prices import from_billionths
from tests.ui.desk.test_working import take
from tests.ui.driving import enter, key, press, settle
from tests.ui.looks import clipped, unnamed_controls, unreachable_controls


def market(view):
    band = view.chart.plot.picture.nbbo
    return band.label, from_billionths(band.bids[-1]), from_billionths(band.offers[-1])


def test_a_spread_opens_on_its_net_price_and_each_leg_is_one_key_away(window):
    window.resize(1358, 688)
    take(window, "complex/a-customers-leg-is-adjusted")
    view = window.page.view
    assert view.verdict.headline.text() == "ADJUST TO 3.00 NET"
    assert [card.accessibleName() for card in view.legs.cards[1:]] == [
        "XYZ 21 Jun 2019 40 Call: bought 10 at 6.00, adjust to 5.50",
        "XYZ 21 Jun 2019 45 Call: sold 10 at 2.50, stands",
    ]
    assert market(view) == ("Spread market", Decimal("2.30"), Decimal("2.70"))
    assert [view.tiles.figure(name) for name in ("Net price", "Adjusted net")] == ["3.50", "3.00"]
    key(window, "F9")
    assert market(view) == ("NBBO", Decimal("2.50"), Decimal("2.70"))
    key(window, "F8")
    assert (market(view)[2], view.tiles.figure("Off by")) == (Decimal("5.20"), "0.80")
    key(window, "F7")
    assert market(view)[0] == "Spread market"
    assert clipped(window) + unnamed_controls(window) + unreachable_controls(window) == []


@pytest.mark.parametrize("name", ["a-credit-spread", "one-by-two-in-a-wide-market"])
def test_the_chart_draws_the_spread_market_that_the_rule_used(window, name):
    order = take(window, f"complex/{name}").rows[0].computed.order
    assert market(window.page.view)[1:] == (order.spread_bid, order.spread_offer)
    assert window.page.view.chart.plot.scales["option"].price_ticks()


def test_a_buy_write_that_is_busted_says_what_to_ask_of_the_stocks_market(window):
    take(window, "complex/buy-write-past-its-limit")
    assert (
        window.page.view.legs.cards[-1].accessibleName()
        == "XYZ stock: bought 1,000 at 41.20, ask its market to bust"
    )
    assert clipped(window) == []


def test_a_net_limit_is_asked_for_and_answered_in_the_tree(window):
    take(window, "complex/net-limit-is-missing")
    assert window.page.view.verdict.headline.text() == "UNDECIDED"
    press(window, "It was a market order")
    assert window.page.view.verdict.headline.text().endswith(" NET")


@pytest.mark.parametrize(
    ("finding", "typed", "logged"),
    [
        ("limit_state", None, "true"),
        ("frozen_size", "10", "10"),
        ("blocked_update", "The gateway's log", "The gateway's log"),
        ("invalid_quotes", "ISE", "ISE"),
        ("multiplier", "10", "10"),
    ],
)
def test_each_finding_of_todays_rule_can_be_entered(window, finding, typed, logged):
    take(window, "3-harmonized-adjust")
    view = window.page.view
    view.tree.select(next(step.key for step in view.shown.steps for ask in step.asks if ask.key == finding))
    settle(window)
    box = view.tree.box(finding)
    box.stops[0].setFocus()
    key(window, "Ctrl+A")
    enter(window, typed) if typed else key(window, "1")
    act = window.page.in_hand.worked.case.log[-1].act
    assert (act.key, act.value) == (finding, logged)


def test_the_fee_for_a_catastrophic_claim_that_fails_shows_on_the_case(window):
    take(window, "0-todays-rule", claim="catastrophic")
    assert "a fee of $5,000.00" in window.page.view.remarks.text()
