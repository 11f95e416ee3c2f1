from dataclasses import replace
from decimal import Decimal

import pytest

from floorapp.cases.log import acts
from floorapp.cases.progress import clocks
from floorapp.desk.identity import roster
from floorapp.desk.review import hearing
from floorapp.desk.ruling import casework, disputes, signing
from floorapp.errors import BadInput, Refused
from floorapp.market.tape import Tape
from floorapp.market.times import MINUTE, parse_time
from floorapp.rules.request import PARTIES, Request, Timeline
from tests import desks, panels
from tests.cases.disputes.floor import (
    EQUITY,
    NO_TRADE,
    STOCK,
    TO_THE_OFFICIAL,
    answer,
    open_option,
    open_stock,
    step,
    waiting,
)

NULLIFY = TO_THE_OFFICIAL | {"ruling": "nullify"}
OPTIONS_RULES = ["1014", "1015", "1017", "1033", "1080"]
EQUITY_RULES = ["110", "111", "118", "119", "120", "126", "203", "218", "229", "232", "455"]


def test_the_order_is_agreement_then_a_vote_then_an_official(desk):
    worked = open_stock(desk, ruling="stands", reason="It was in line.")
    assert waiting(worked) == ["agreement"]
    with pytest.raises(Refused, match="whether the members agreed"):
        desks.sign(desk, worked, EQUITY[0])
    worked = answer(desk, worked, agreement="failed")
    assert waiting(worked) == ["vote"]
    assert answer(desk, worked, vote="unsettled").ruling.outcome == "stands"


def test_an_agreement_settles_it_and_the_later_stages_say_why_they_were_passed_over(desk):
    worked = open_stock(desk, agreement="reached")
    assert waiting(worked) == ["agreed_terms"]
    worked = answer(desk, worked, agreed_terms="Split the difference")
    assert (worked.ruling.outcome, worked.ruling.officials) == ("agreed", 1)
    for key in ("vote", "ruling"):
        assert step(worked, key).answer == "passed over"
        assert "agreement settled it" in step(worked, key).because


def test_a_vote_settles_what_agreement_did_not(desk):
    worked = open_stock(desk, agreement="failed", vote="settled", voted_terms="It stands, by 4 to 1.")
    assert worked.ruling.outcome == "voted"
    assert worked.ruling.sentence.endswith("It stands, by 4 to 1.")
    assert "vote settled it" in step(worked, "ruling").because


def test_a_vote_is_passed_over_only_with_a_reason(desk):
    worked = open_stock(desk, agreement="failed", vote="impracticable")
    assert waiting(worked) == ["why_no_vote"]
    worked = answer(desk, worked, why_no_vote="Nobody else saw it.")
    assert "Nobody else saw it." in step(worked, "vote").because
    assert waiting(worked) == ["ruling"]


def test_one_official_directs_an_execution_where_nothing_traded(desk):
    worked = open_stock(desk, NO_TRADE, **TO_THE_OFFICIAL, ruling="execute", ruled_price="10.53")
    assert waiting(worked) == ["ruled_size"]
    worked = answer(desk, worked, ruled_size="1,500", reason="It was marketable.")
    assert "1,500 XYZ at 10.53, bought by Firm A (customer) from Firm B" in worked.ruling.sentence
    assert desks.sign(desk, worked, EQUITY[0]).case.signed


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("ruled_price", "10.53", "the price becomes 10.53"),
        ("ruled_size", "300", "the size becomes 300"),
        ("ruled_seller", "Firm C", "the seller becomes Firm C"),
    ],
)
def test_one_official_adjusts_the_terms_or_the_participants(desk, key, value, said):
    worked = open_stock(desk, **TO_THE_OFFICIAL, ruling="adjust", **{key: value}, reason="Priority.")
    assert (worked.ruling.outcome, worked.ruling.officials) == ("adjust", 1)
    assert said in worked.ruling.sentence
    assert ("Firm C" in worked.ruling.firms) == (key == "ruled_seller")


def test_an_adjustment_must_change_something(desk):
    worked = open_stock(desk, **TO_THE_OFFICIAL, ruling="adjust", ruled_price="10.560", reason="None.")
    assert worked.ruling.outcome == "undecided"


def test_a_change_of_ruling_clears_its_terms_and_its_reason(desk):
    worked = open_stock(desk, **TO_THE_OFFICIAL, ruling="adjust", ruled_price="10.53", reason="Too dear.")
    assert waiting(answer(desk, worked, ruling="stands")) == ["reason"]


@pytest.mark.parametrize("action", ["adjust", "nullify"])
def test_only_a_trade_is_adjusted_or_nullified(desk, action):
    with pytest.raises(Refused, match="Nothing traded"):
        open_stock(desk, NO_TRADE, **TO_THE_OFFICIAL, ruling=action)


def test_nullifying_takes_a_rule_listed_for_the_trades_own_floor(desk):
    for worked, own, other in (
        (open_stock(desk, **NULLIFY), EQUITY_RULES, "1080"),
        (open_option(desk, "1.55", **NULLIFY), OPTIONS_RULES, "229"),
    ):
        assert waiting(worked) == ["rule_broken"]
        assert [choice.value for choice in step(worked, "rule-broken").asks[0].choices] == own
        with pytest.raises(Refused, match=f"does not list Rule {other}"):
            answer(desk, worked, rule_broken=other)


def test_nullifying_takes_two_officials_of_the_right_floor(desk):
    stock = open_stock(desk, **NULLIFY, rule_broken="218", reason="A customer was ahead.")
    option = open_option(desk, "1.55", **NULLIFY, rule_broken="1014", reason="Out of turn.")
    for worked, own, other in ((stock, EQUITY, "Official A"), (option, desks.OFFICIALS, "Official E")):
        assert [one.name for one in signing.eligible(desk.settings, worked.ruling)] == [*own[:2]]
        worked = desks.sign(desk, worked, own[0])
        assert not worked.case.signed
        with pytest.raises(Refused, match="floor"):
            desks.sign(desk, worked, other)
        assert desks.sign(desk, worked, own[1]).case.signed


def test_an_obvious_error_is_tested_first_and_cannot_be_ruled_on_as_a_dispute(desk):
    worked = open_option(desk, "1.25", agreement="reached", agreed_terms="It stands.")
    assert step(worked, "price").holds  # exactly 0.35 under the leader's offer
    assert waiting(worked) == ["move"]
    with pytest.raises(Refused, match="Rule 1092"):
        desks.sign(desk, worked, "Official A")


def test_a_cent_short_of_an_obvious_error_stays_a_dispute(desk):
    worked = open_option(desk, "1.26")
    assert waiting(worked) == ["agreement"]
    with pytest.raises(Refused, match="Only an options trade that is an Obvious Error"):
        disputes.move_to_1092(desk, worked, "Official A")


def test_an_obvious_error_moves_to_rule_1092_with_its_number_and_its_history(desk):
    worked = casework.record(desk, open_option(desk, "1.10"), "Official A", acts.Noted("Heard both sides."))
    moved = casework.load(desk, disputes.move_to_1092(desk, worked, "Official A").number)
    assert (moved.number, moved.case.log[:2]) == (worked.number, worked.case.log)
    assert (moved.ruling.figures.name, moved.ruling.outcome, moved.ruling.officials) == (
        "phlx-2004",
        "bust",
        2,
    )
    assert moved.case.timeline.requested == parse_time("2004-06-10 10:17:00")
    with pytest.raises(Refused, match="not a dispute"):
        answer(desk, moved, agreement="failed")


def test_an_obvious_error_against_the_other_party_moves_too(desk):
    moved = disputes.move_to_1092(desk, open_option(desk, "1.10", "buyer"), "Official A")
    assert (moved.rows[0].computed.trade.error, moved.case.timeline.requested_by) == ("sell", "buyer")


def test_with_no_quotes_two_officials_and_surveillance_set_the_price_for_the_test(desk):
    worked = open_option(desk, "1.55", market=False, **TO_THE_OFFICIAL, ruling="stands", reason="In line.")
    assert waiting(worked) == ["theoretical_price"]
    worked = answer(desk, worked, theoretical_price="1.60")
    assert (worked.ruling.officials, waiting(worked)) == (2, ["surveillance"])


def test_the_review_deadline_is_the_desks_setting_as_it_stood_at_the_opening(desk):
    def announced(minutes):
        settings = replace(desk.settings, dispute_review_minutes=minutes)
        request = Request("phlx-124", "PHLX", (), Timeline(desk.now()))
        opened, blobs = disputes.opening(settings, STOCK, request, Tape())
        worked = casework.start(desk, casework.try_out(desk, "Official E", [opened], blobs), blobs)
        worked = desks.sign(desk, answer(desk, worked, agreement="reached", agreed_terms="Done."), EQUITY[0])
        casework.record(desk, worked, "Official E", acts.Told(PARTIES, "ruling", desk.now()))
        return casework.load(desk, worked.number)

    worked = announced(15)
    assert [one.deadline for one in clocks(worked.case, worked.ruling)] == [desk.now() + 15 * MINUTE]
    assert announced(None).ruling.deadlines.review is None


def test_the_acts_of_an_obvious_error_are_refused_in_a_dispute(desk):
    with pytest.raises(Refused, match="belongs to an obvious error"):
        casework.record(desk, open_stock(desk), "Official E", acts.Consented(PARTIES, "bust", desk.now()))


def test_a_correction_is_a_new_entry_and_keeps_the_answers(desk):
    worked = open_stock(desk, agreement="failed")
    right = replace(STOCK, price=Decimal("10.57"))
    worked = disputes.correct_dispute(desk, worked, "Official E", right, desk.now(), "Misheard.")
    assert "10.57" in worked.ruling.ticket
    assert (len(worked.case.log), waiting(worked)) == (3, ["vote"])


@pytest.mark.parametrize(
    "changes", [{"complaint": " "}, {"size": None}, {"time": parse_time("2005-01-10 12:00:01")}]
)
def test_a_complaint_that_makes_no_sense_opens_nothing(desk, changes):
    with pytest.raises(BadInput):
        open_stock(desk, replace(STOCK, **changes))
    assert disputes.open_disputes(desk) == []


def test_review_is_by_the_same_panel_which_can_try_another_ruling(desk):
    for name in ("Official G", "Official H", "Official I"):
        roster.enrol(desk, desks.ADMIN, name, desks.passphrase(name), floor="equities")
    worked = open_stock(desk, **NULLIFY, rule_broken="218", reason="A customer was ahead.")
    worked = desks.sign(desk, worked, *EQUITY)
    worked = casework.record(desk, worked, EQUITY[0], acts.Told(PARTIES, "ruling", desk.now()))
    worked = hearing.log_request(desk, worked, EQUITY[0], "seller", desk.now(), "Nobody was ahead.", "letter")
    with pytest.raises(Refused, match=EQUITY[0]):
        panels.seat(desk, worked, [EQUITY[0], "Official G", "Official H"], by="Official G")
    worked = panels.seat(desk, worked, ["Official G", "Official H", "Official I"], by="Official G")
    for finding in (acts.Answered("ruling", "stands"), acts.Answered("reason", "Nobody was ahead.")):
        worked = hearing.try_finding(desk, hearing.hearing(worked, desk.store.blob), "Official G", finding)
    heard = hearing.hearing(worked, desk.store.blob)
    assert (heard.ruled.ruling.outcome, heard.tried.ruling.outcome) == ("bust", "stands")
