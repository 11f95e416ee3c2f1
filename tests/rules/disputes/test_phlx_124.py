"""Rule 124(a) by itself, with no desk. The leading exchange showed 1.50 bid, 1.60 offered."""

from dataclasses import replace
from decimal import Decimal

import pytest

from floorapp.cases.parameters import load_figures
from floorapp.market.calendar import Calendar
from floorapp.rules.determination import Undecided
from floorapp.rules.disputes import phlx_124
from floorapp.rules.disputes.dispute import Dispute, Hearing, Shortfall
from floorapp.rules.disputes.obvious_error import obvious_error
from floorapp.rules.disputes.official import Waiting
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.request import Party, Role
from floorapp.rules.trace import Step
from tests.rules.brief import option, quoted, request, tape, when

BUYER, SELLER = Party(Role.CUSTOMER, "Firm A"), Party(Role.SPECIALIST, "Firm B")
OPTION = Dispute(option("C25"), when("10:15"), BUYER, SELLER, "buyer", "I was first.", 20, Decimal("1.55"))
STOCK = replace(OPTION, instrument="XYZ")
UNTRADED = replace(STOCK, price=None)
MARKET, TWO = quoted("1.50", "1.60"), Decimal(2)


def error_test(price, complainant="buyer", market=MARKET, **given):
    trades = replace(OPTION, price=Decimal(price), complainant=complainant).option_trades
    asked = request("phlx-2004", trades, **given)
    return obvious_error(CaseFacts(asked, market, Calendar(), load_figures("phlx-2004")))


def heard(dispute=STOCK, test=None, found=(), surveillance=None, **answers):
    hearing = Hearing(**{"agreement": "failed", "vote": "unsettled", "reason": "Fairest."} | answers)
    return phlx_124.decide(dispute, hearing, test, found, load_figures("phlx-124"), surveillance)


def said(decided):
    return f"needs {decided.outcome.key}" if isinstance(decided.outcome, Waiting) else decided.outcome.words


def test_only_an_option_that_traded_is_put_to_the_price_test():
    assert [len(one.option_trades) for one in (OPTION, STOCK)] == [1, 0]
    assert replace(OPTION, price=None).option_trades == replace(OPTION, size=None).option_trades == ()
    assert [one.floor for one in (OPTION, STOCK)] == ["options", "equities"]
    assert (OPTION.day, OPTION.label, STOCK.label) == (
        OPTION.option_trades[0].day,
        option("C25").label,
        "XYZ",
    )


@pytest.mark.parametrize(
    ("price", "complainant", "holds", "side", "theoretical"),
    [
        ("1.85", "buyer", True, "buy", "1.50"),
        ("1.85", "seller", True, "buy", "1.50"),
        ("1.25", "buyer", True, "sell", "1.60"),
        ("1.84", "buyer", False, "buy", "1.50"),
        ("1.26", "seller", False, "sell", "1.60"),
    ],
)
def test_the_complainants_side_is_tested_unless_only_the_other_fails(
    price, complainant, holds, side, theoretical
):
    test = error_test(price, complainant)
    assert (test.holds, test.trade.error, test.theoretical_price) == (holds, side, Decimal(theoretical))
    assert test.minimum_amount == Decimal("0.35")
    assert said(heard(OPTION, test, ruling="stands")) == ("needs move" if holds else "stands")


def test_only_the_side_that_is_claimed_can_hold_the_dispute_up():
    no_offer = quoted("1.50", "-")
    unclaimed, claimed = error_test("1.55", "buyer", no_offer), error_test("1.85", "seller", no_offer)
    assert (unclaimed.holds, "nobody claims" in unclaimed.warnings[-1]) == (False, True)
    assert (claimed.holds, claimed.theoretical_price) == (Undecided("theoretical_price"), None)
    assert said(heard(OPTION, claimed, ruling="stands")) == "needs theoretical_price"
    assert [step.key for step in claimed.steps if step.state == "waiting"] == ["theoretical-price"]


def test_a_price_that_officials_set_takes_two_of_them_and_surveillance():
    test = error_test("1.55", market=tape(), theoretical_price="1.55")
    unnamed, named = (heard(OPTION, test, surveillance=who, ruling="stands") for who in (None, "Officer S"))
    assert (unnamed.officials, bool(unnamed.unnamed), named.officials, named.unnamed) == (2, True, 2, "")
    assert heard(OPTION, error_test("1.55"), ruling="stands").officials == 1


@pytest.mark.parametrize(
    ("dispute", "answers", "outcome", "officials"),
    [
        (STOCK, {"agreement": None}, "needs agreement", None),
        (STOCK, {"agreement": "reached"}, "needs agreed_terms", None),
        (STOCK, {"agreement": "reached", "agreed_terms": "Split it"}, "as agreed", 1),
        (STOCK, {"vote": None}, "needs vote", None),
        (STOCK, {"vote": "settled"}, "needs voted_terms", None),
        (STOCK, {"vote": "settled", "voted_terms": "It stands."}, "as voted", 1),
        (STOCK, {"vote": "impracticable"}, "needs why_no_vote", None),
        (STOCK, {"vote": "impracticable", "why_no_vote": "They left"}, "needs ruling", None),
        (STOCK, {"ruling": "stands", "reason": None}, "needs reason", None),
        (STOCK, {"ruling": "stands"}, "stands", 1),
        (UNTRADED, {"ruling": "stands"}, "deny", 1),
        (UNTRADED, {"ruling": "nullify", "rule_broken": "229"}, "needs ruling", None),
        (STOCK, {"ruling": "nullify", "rule_broken": "229"}, "nullify", 2),
        (STOCK, {"ruling": "nullify", "rule_broken": "1014", "reason": None}, "needs rule_broken", None),
        (STOCK, {"ruling": "execute", "ruled_size": 5}, "needs ruled_price", None),
        (STOCK, {"ruling": "execute", "ruled_price": TWO}, "needs ruled_size", None),
        (STOCK, {"ruling": "execute", "ruled_price": TWO, "ruled_size": 5}, "execute 5 at 2.00", 1),
        (
            STOCK,
            {"ruling": "adjust", "ruled_price": TWO, "ruled_size": 20, "ruled_buyer": "Firm A"},
            "adjust to 2.00",
            1,
        ),
        (STOCK, {"ruling": "adjust", "ruled_size": 5, "ruled_buyer": "Firm B"}, "adjust the size, buyer", 1),
        (STOCK, {"ruling": "adjust", "ruled_seller": "Firm B"}, "needs ruled_price", None),
        (STOCK, {"ruling": "adjust", "ruled_price": STOCK.price}, "needs ruled_price", None),
    ],
)
def test_each_stage_waits_for_its_answer_and_is_in_the_record_once(dispute, answers, outcome, officials):
    decided = heard(dispute, **answers)
    assert (said(decided), decided.officials) == (outcome, officials)
    stages = [step.key for step in decided.steps if step.key in ("agreement", "vote", "ruling")]
    assert stages == ["agreement", "vote", "ruling"]


def test_an_execution_may_name_another_firm():
    decided = heard(ruling="execute", ruled_price=TWO, ruled_size=5, ruled_seller="Firm C")
    assert decided.outcome.sentence.endswith("bought by Firm A (customer) from Firm C.")


@pytest.mark.parametrize(
    ("ruling", "prices", "sizes"), [("execute", ["1.55", "2.00"], ["5", "20"]), ("adjust", ["2.00"], ["5"])]
)
def test_the_terms_on_offer_are_those_that_the_replay_found(ruling, prices, sizes):
    fills = [(5, STOCK.price), (5, TWO), (None, None)]
    found = [
        (Shortfall("fill", 1, None, "I1", "", "229", "", "229", *fill), Step("replay", "", "", "", ""))
        for fill in fills
    ]
    (terms,) = (step for step in heard(found=found, ruling=ruling).steps if step.key == "terms")
    offered = {ask.key: [choice.value for choice in ask.choices] for ask in terms.asks}
    assert (offered["ruled_price"], offered["ruled_size"]) == (prices, sizes)
