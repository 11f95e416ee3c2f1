"""A complex order through a case, and the rest of today's rule: multipliers, fees and the later clock."""

import csv
import io
from dataclasses import replace
from decimal import Decimal as D

import pytest

from floorapp.cases.log import acts
from floorapp.cases.progress import clocks
from floorapp.desk.archive.verifying import verify
from floorapp.desk.batches.exports import changes_as_csv
from floorapp.desk.batches.totals import open_questions, totals_by_firm
from floorapp.desk.ruling import casework, departures, signing
from floorapp.desk.ruling.notices import notices
from floorapp.desk.ruling.summary import summary_of
from floorapp.market.times import parse_time
from floorapp.rules.determination import Adjust, Bust, Stands
from tests.desks import new_desk, open_case, sign

A = "Official A"
SPREAD = "complex/a-customers-leg-is-adjusted"  # bought 10 at 6.00, which goes to 5.50, and sold 10 at 2.50
BUY_WRITE = "complex/buy-write-past-its-limit"


@pytest.fixture
def desk(home):
    with new_desk(home) as desk:
        yield desk


def exported(worked):
    return list(csv.DictReader(io.StringIO(changes_as_csv(worked).decode("utf-8-sig"))))


def drafts(desk, worked):
    return {draft.label: draft.text for draft in notices(worked, desk.settings, desk.now())}


def test_an_order_gets_one_ruling_and_one_notice_to_its_owner(desk):
    worked = sign(desk, open_case(desk, SPREAD), A)
    assert (worked.ruling.outcome, worked.ruling.words) == ("adjust", "adjust to 3.00 net")
    assert "at a net price of 3.50, is adjusted to a net price of 3.00" in worked.ruling.sentence
    said = drafts(desk, worked)["The buyer and seller: customer"]
    assert all(part in said for part in ("You bought 10", "You sold 10", "you receive $500.00"))
    assert verify(signing.record_of(desk, worked), desk.settings.roots).valid


def test_an_export_has_every_leg_of_an_order_that_changes(desk):
    rows = exported(open_case(desk, SPREAD))
    columns = ("Ruling", "Order", "Net price", "Adjusted net price", "Party in error")
    assert [[row[name] for name in columns] for row in rows] == [
        ["adjust", "1", "3.50", "3.00", "buyer"],
        ["stands", "1", "3.50", "3.00", ""],
    ]


def test_a_departure_that_busts_a_leg_busts_the_order(desk):
    worked = departures.depart(desk, open_case(desk, SPREAD), A, 1, "bust", "", "A reason.")
    assert [row.outcome for row in worked.rows] == [Bust(10), Bust(10)]
    worked = departures.depart(desk, worked, A, 0, "adjust", "5.40", "Another.")
    assert [row.outcome for row in worked.rows] == [Adjust(D("5.40"), 10), Stands()]
    assert worked.ruling.orders[0].adjusted_net_price == D("2.90")
    assert verify(signing.record_of(desk, sign(desk, worked, A)), desk.settings.roots).valid


def test_the_departures_on_an_order_lapse_together(desk):
    worked = departures.depart(desk, open_case(desk, SPREAD), A, 0, "bust", "", "A reason.")
    request = worked.case.basis.request
    trades = (replace(request.trades[0], price=D("5.25")), request.trades[1])
    worked = casework.correct_ticket(desk, worked, A, replace(request, trades=trades), "Misheard")
    assert [row.outcome for row in worked.rows] == [Stands(), Stands()]
    assert "trade 1, price from 6.00 to 5.25" in worked.case.log[-1].act.describe()
    assert worked.case.basis.request.orders == request.orders


def test_the_stocks_market_is_asked_to_bust_its_leg_once_the_bust_is_signed(desk):
    worked = open_case(desk, BUY_WRITE)
    assert "The stock's market" not in drafts(desk, worked)
    asked = "asked to bust the stock leg: the purchase of 1,000 shares of XYZ at 41.20"
    signed = sign(desk, worked, A)
    assert asked in drafts(desk, signed)["The stock's market"]
    assert asked in exported(signed)[0]["Stock leg"]
    spared = departures.depart(desk, open_case(desk, BUY_WRITE), A, 0, "stands", "", "A reason.")
    assert "The stock's market" not in drafts(desk, sign(desk, spared, A))


def test_a_net_limit_is_asked_once_for_its_order(desk):
    worked = open_case(desk, "complex/net-limit-is-missing")
    (question,) = open_questions(worked.rows)
    assert question.needed == "The order's net limit"
    answer = acts.Answered(question.ask.key, "market", trades=question.answer_for)
    assert casework.record(desk, worked, A, answer).ruling.outcome == "adjust"


def test_every_sum_of_dollars_is_at_the_trades_multiplier(desk):
    worked = sign(desk, open_case(desk, "rest-of-the-rule/a-mini-moves-a-tenth"), A)
    (row,) = exported(worked)
    assert (row["Dollars to the buyer"], row["Multiplier"]) == ("50.00", "10")
    assert (summary_of(worked).facts["dollars"], totals_by_firm(worked.rows)[0].trades) == ("50.00", 1)
    assert "you pay $50.00" in drafts(desk, worked)["The seller: market maker"]


def test_the_time_to_ask_runs_from_the_underlying_markets_notice(desk):
    worked = open_case(desk, "rest-of-the-rule/the-clock-runs-from-the-notice")
    clock = clocks(worked.case, worked.ruling)[0]
    assert (clock.start, clock.deadline) == (parse_time("2025-03-07 10:50"), parse_time("2025-03-07 11:05"))


@pytest.mark.parametrize(
    ("exchange", "rule", "fee"), [("PHLX", "Section 20", "5000.00"), ("CBOE", "6.5", None)]
)
def test_a_notice_cites_the_desks_own_rule_and_names_its_fee(tmp_path, exchange, rule, fee):
    with new_desk(tmp_path / exchange, exchange=exchange) as desk:
        request = open_case(desk, "harmonized-2022/catastrophic-next-morning").case.basis.request
        trades = (replace(request.trades[0], price=D("3.00")),)
        worked = open_case(
            desk, "harmonized-2022/catastrophic-next-morning", trades=trades, exchange=exchange
        )
        worked = sign(desk, worked, A)
        to_buyer, to_seller, _ = drafts(desk, worked).values()
    assert rule in to_buyer
    assert summary_of(worked).facts.get("claim_fee") == fee
    assert ("$5,000" in to_buyer, "$5,000" in to_seller) == (bool(fee), False)
