"""PCX Rule 6.37(b)(1)."""

from decimal import Decimal

import pytest

from floorapp.rules.provisions.widths import TOP_BAND
from tests.replay.typed import widths

WIDE = "quote PCX bid 1.00 ask 9.00"
INVERTED, SOUND = "underlying 25.10 25.00", "underlying 25.00 25.10"


def allowed(*lines, **settings):
    return [str(each.allowed) for each in widths(*lines, **settings).violations]


@pytest.mark.parametrize(
    "row",
    [
        "0 0.25",
        "1.99 0.25",
        "2 0.40",
        "5 0.40",
        "5.01 0.50",
        "10 0.50",
        "10.01 0.80",
        "20 0.80",
        "20.05 1.00",
    ],
)
def test_a_quote_may_be_as_wide_as_its_bids_band_and_no_wider(row):
    bid, width = map(Decimal, row.split())
    quotes = (f"quote PCX bid {bid} ask {bid + width + over}" for over in (0, Decimal("0.01")))
    assert [(each.event, each.allowed) for each in widths(*quotes).violations] == [(2, width)]


def test_the_reading_is_named_only_in_the_gap_that_the_text_leaves():
    assert widths("quote PCX bid 20.05 ask 21").readings == (TOP_BAND,)
    assert not widths("quote PCX bid 20.10 ask 21").readings


def test_the_exchanges_own_amounts_replace_the_table():
    amounts = tuple(map(Decimal, ("0.50", "0.80", "1.00", "1.60", "2.00")))
    assert allowed(WIDE, "quote PCX bid 6 ask 9", widths=amounts) == ["0.50", "1.00"]
    assert allowed(WIDE, "quote PCX bid 6 ask 9", widths=(Decimal("2.00"),)) == ["2.00", "2.00"]


def test_five_dollars_is_for_electronic_quotes_after_the_rotation():
    lines = ("closed", WIDE, "rotation", WIDE, "open", WIDE, f"{WIDE} outcry")
    assert allowed(*lines, pcx_plus=True) == ["0.25", "0.25", "5.00", "0.25"]


def test_double_width_lasts_only_while_its_condition_does():
    lines = (INVERTED, WIDE, SOUND, WIDE, "last sale 25.11", WIDE, "last sale 25.10", WIDE)
    assert allowed(*lines, double_width=True) == ["0.50", "0.25", "0.50", "0.25"]
    assert allowed(INVERTED, WIDE) == ["0.25"]


def test_double_width_is_for_automated_quotes_with_a_bid_under_two():
    assert allowed(INVERTED, f"{WIDE} not-automated", "quote PCX bid 2 ask 3", double_width=True) == [
        "0.25",
        "0.40",
    ]


def test_another_exchanges_quote_and_one_with_no_offer_are_not_tested():
    assert not allowed("quote CBOE bid 1 ask 9", "quote PCX bid 1")
