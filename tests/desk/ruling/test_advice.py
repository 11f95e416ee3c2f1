from dataclasses import replace
from datetime import date

import pytest

from floorapp.desk.ruling.compare import compare
from floorapp.desk.ruling.intake import propose_rulebook
from floorapp.desk.ruling.notices import notices
from floorapp.desk.ruling.showing import shown
from tests.desks import new_desk, open_case


@pytest.fixture
def desk(home):
    with new_desk(home) as desk:
        yield desk


@pytest.mark.parametrize(
    ("exchange", "day", "rulebook"),
    [
        ("PHLX", "2004-06-10", "phlx-2004"),
        ("PCX", "2004-09-20", "pcx-2003"),
        ("ARCA", "2004-09-21", "pcx-2004"),
        ("PHLX", "2015-05-08", "harmonized-2015"),
        ("CBOE", "2022-06-30", "harmonized-2015"),
        ("ARCA", "2022-07-01", "harmonized-2022"),
    ],
)
def test_the_rulebook_is_proposed_from_the_exchange_and_the_date(exchange, day, rulebook):
    assert propose_rulebook(exchange, date.fromisoformat(day)) == rulebook


def test_the_rulebooks_part_at_the_theoretical_price_since_phlx_takes_the_other_side(desk):
    worked = open_case(desk, "phlx-2004/rested-offer-adjusts-to-tp")
    parting = compare(worked.case.basis, worked.tape, 0).parting
    assert [step.answer for step in parting.steps] == ["1.575", "1.50", "1.60", "1.55", "1.55"]


def test_the_stakes_are_measured_against_the_theoretical_price(desk):
    """Sold 20 at 2.15, worth 2.55, adjusted to 2.40."""
    rows = shown(open_case(desk, "harmonized-2022/sell-against-the-nbb")).exhibits["remedy"].rows
    assert [row[2:] for row in rows] == [
        ("Buyer", "+$800.00", "+$300.00", "$0.00"),
        ("Seller", "-$800.00", "-$300.00", "$0.00"),
    ]


def test_a_price_left_to_the_officials_comes_with_suggestions_and_what_each_would_mean(desk):
    seen = shown(open_case(desk, "4-wide-quote"), advising=True)
    (ask, *_) = next(step for step in seen.steps if step.state == "waiting").asks
    assert len(ask.choices) >= 4
    assert all(choice.source for choice in ask.choices)
    assert len(seen.exhibits["remedy"].rows) == 2 * len({choice.value for choice in ask.choices})


@pytest.mark.parametrize(
    ("name", "named"), [("no-agreement-without-an-error", False), ("sell-adjusts-to-bid-less-15", True)]
)
def test_under_pcx_2004_a_notice_names_the_other_party_only_once_an_error_is_found(desk, name, named):
    (trade,) = open_case(desk, f"pcx-2004/{name}").case.basis.request.trades
    trade = replace(
        trade, buyer=replace(trade.buyer, firm="Firm A"), seller=replace(trade.seller, firm="Firm B")
    )
    to_buyer, to_seller, to_help_desk = notices(
        open_case(desk, f"pcx-2004/{name}", trades=(trade,)), desk.settings, desk.now()
    )
    assert ("Firm B" in to_buyer.text, "Firm A" in to_seller.text) == (named, named)
    assert "Firm A" in to_help_desk.text
    assert "Take no action" in to_help_desk.text
