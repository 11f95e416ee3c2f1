"""The few large words, the dollars, and what is said down the phone."""

from dataclasses import replace

import pytest

from floorapp.cases.log import acts
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.slips import doubt_about
from floorapp.desk.ruling.verdict import aloud, headline, money
from floorapp.market.times import MINUTE, parse_time
from floorapp.rules.request import PARTIES
from tests.desks import new_desk, open_case, sign

A = "Official A"


@pytest.fixture
def desk(home):
    with new_desk(home) as made:
        yield made


@pytest.fixture
def adjusted(desk):
    """A market maker sold 30 calls at 2.35 under a bid of 3.40, and the rule's step is 0.30."""
    return casework.record(
        desk, open_case(desk, "3-harmonized-adjust"), A, acts.Answered("buyer.limit", "market")
    )


def test_an_adjustment_gives_its_price_its_dollars_and_the_time_to_appeal(desk, adjusted):
    assert (headline(adjusted), money(adjusted)) == ("ADJUST TO 3.10", ("$2,250", "to the seller"))
    said = aloud(adjusted, desk.now())
    assert said.startswith(
        "Your sale of 30 ABC Apr 80 calls at 2.35 is adjusted to 3.10. You have 30 minutes to "
    )


def test_late_in_the_day_the_time_to_appeal_runs_to_the_next_morning(adjusted):
    assert "You have until 2024-03-13 09:30:00 ET to " in aloud(adjusted, parse_time("2024-03-12 15:31:00"))


def test_once_announced_the_deadline_is_named_and_then_its_end(desk, adjusted):
    desk.clock.instant = now = parse_time("2024-03-12 13:10:00")
    told = casework.record(desk, sign(desk, adjusted, A), A, acts.Told(PARTIES, "ruling", now))
    assert "You have until 13:40:00 ET to " in aloud(told, now + 30 * MINUTE)
    assert aloud(told, now + 31 * MINUTE).endswith("ended at 13:40:00 ET.")


def test_a_remedy_that_waits_for_the_parties_is_not_spoken_of_as_settled(desk):
    worked = open_case(desk, "1-phlx-bust")
    assert aloud(worked, desk.now()).endswith("is busted, unless both sides agree other terms in time.")
    assert money(worked) == ("$2,200", "back to the buyer")


def test_an_undecided_or_withdrawn_case_shows_no_dollars(desk, adjusted):
    undecided = open_case(desk, "4-wide-quote")
    withdrawn = casework.record(desk, adjusted, A, acts.Withdrawn(desk.now(), "Settled"))
    assert [(headline(one), money(one)) for one in (undecided, withdrawn)] == [
        ("UNDECIDED", ("", "")),
        ("WITHDRAWN", ("", "")),
    ]
    assert aloud(withdrawn, desk.now()) == ""


@pytest.mark.parametrize(
    ("typed", "meant"), [("310", "3.10"), ("0.031", "0.31"), ("3.10", ""), ("0", ""), ("bust", "")]
)
def test_only_a_price_far_from_the_trade_and_the_market_is_questioned(adjusted, typed, meant):
    doubt = doubt_about(typed, adjusted.rows[0].computed)
    assert f"Did you mean {meant}?" in doubt if meant else doubt == ""


def test_many_trades_are_counted(desk):
    name = "harmonized-2022/fifty-contracts"
    found = open_case(desk, name).rows[0].computed
    trade, fair = found.trade, replace(found.trade, price=found.theoretical_price)
    assert headline(open_case(desk, name, trades=(trade, fair))) == "ADJUST 1 OF 2"
    assert headline(open_case(desk, name, trades=(fair, fair))) == "ALL 2 STAND"
