"""Marks on quotes and prints, stamps and trading days; and that no data is never said to be no quote."""

import re
from dataclasses import replace
from functools import partial

import pytest

from floorapp.cases.answers import unknown_exchange
from floorapp.market.calendar import calendar_around
from floorapp.rules.rulebooks import RULEBOOKS
from tests.rules.brief import (
    CUSTOMER,
    DAY,
    buy,
    decided,
    first_revision,
    quoted,
    rule,
    said,
    sell,
    step,
    tape,
    warned,
    when,
)
from tests.rules.scenes import scene

today = partial(rule, "harmonized-2022")
every_rulebook = pytest.mark.parametrize("rulebook", RULEBOOKS)
LOW = sell("1.00", error_rested=True)


@every_rulebook
@pytest.mark.parametrize(("mark", "words"), [("COMPLEX", "leg of a complex"), ("LATE", "reported late")])
@pytest.mark.parametrize("time", ["10:15", "10:15:00.250"])
def test_a_print_that_its_quote_cannot_judge_is_warned_of(rulebook, mark, words, time):
    assert warned(rule(rulebook, LOW, tape(trades=f"{time} 1.00 20 1.50 1.60 !{mark}")), words)
    assert not warned(rule(rulebook, LOW, tape(trades=f"10:15:01 1.00 20 1.50 1.60 !{mark}")), words)


@every_rulebook
def test_one_exchanges_carried_quote_is_no_nbbo_and_is_suggested(rulebook):
    found = rule(rulebook, LOW, tape(trades="10:15 1.00 20 1.50 1.60", carried_from="CBOE"))
    waiting = step(found, "theoretical-price")
    assert (said(found), "only CBOE's own quote" in waiting.because) == ("needs theoretical_price", True)
    assert [choice.value for choice in waiting.asks[0].choices] == [
        "1.60" if rulebook == "phlx-2004" else "1.50"
    ]


def test_a_carried_quote_joins_the_other_exchanges():
    market = tape("10:14 ISE 1.40 1.70", trades="10:15 1.00 20 1.50 1.60", carried_from="PHLX")
    assert said(today(LOW, market)) == "adjust to 1.35"


@every_rulebook
def test_lost_messages_and_samples_are_warned_of_only_in_the_quote_used(rulebook):
    for mark, words in (("LOST", "lost messages"), ("sample", "is a sample, taken 1:00 before")):
        assert warned(rule(rulebook, LOW, tape(f"10:14 CBOE 1.50 1.60 !{mark}")), words)
        assert not warned(rule(rulebook, LOW, tape(f"10:13 CBOE 1 2 !{mark}; 10:14 CBOE 1.50 1.60")), words)


@pytest.mark.parametrize(
    ("one", "quotes", "outcome"),
    [
        (LOW, "10:14 CBOE 1.50 1.60 !BID_OUT|NOT_FIRM", "needs theoretical_price"),
        (buy("2.00"), "10:14 CBOE 1.50 1.60 !BID_OUT|NOT_FIRM", "adjust to 1.75"),
        (
            buy("2.00"),
            "10:14 CBOE 1.50 1.60; 10:14:55 CBOE 1.50 1.60 !BID_OUT|NOT_FIRM",
            "needs theoretical_price",
        ),
        (buy("2.00", opening=True), "10:14 CBOE 0.50 0.74 !BID_OUT|NOT_FIRM", "adjust to 0.89"),
        (buy("2.00", opening=True), "10:14 CBOE 0.50 0.75 !BID_OUT|NOT_FIRM", "needs theoretical_price"),
    ],
)
def test_an_offer_counts_beside_a_bid_that_is_not_firm(one, quotes, outcome):
    found = today(one, tape(quotes))
    assert said(found) == outcome
    assert "non-firm" in step(found, "theoretical-price").exhibit().rows[0][0]


def test_a_bid_that_is_not_firm_is_no_zero_bid():
    market = tape("10:14 CBOE 0.05 0.10 !BID_OUT|NOT_FIRM; 10:14 CBOE 0 0.05 C20")
    assert step(rule("phlx-2004", buy("0.10"), market), "no-bid").state == "not tested"


def test_only_ticks_show_the_look_back():
    assert said(today(buy("5.00"), tape("10:14 NBBO 2 4 !sample"))) == "needs theoretical_price"
    assert said(today(buy("5.00"), tape("10:14 NBBO 2 4 !sample; 10:14:30 CBOE 2 4"))) == "adjust to 4.30"


@pytest.mark.parametrize(
    ("time", "quote", "words"),
    [
        ("10:15", "10:15", "the trade's own stamp"),
        ("10:15", "10:15:00.999", "only to the second"),
        ("10:15:00.123", "10:15:00.123999", "only to the millisecond"),
        ("10:15", "10:15:01", None),
        ("10:15:00.123", "10:15:00.124", None),
        ("10:15:00.123000001", "10:15:00.123000002", None),
    ],
)
@every_rulebook
def test_a_quote_inside_the_trades_stamp_is_warned_of_if_it_would_change_the_outcome(
    rulebook, time, quote, words
):
    one = sell("1.00", time=time, error_rested=True)
    found = rule(rulebook, one, tape(f"10:14 CBOE 1.50 1.60; {quote} CBOE 1.00 1.10"))
    assert [words in text and "would be: stands" in text for text in found.warnings if "stamp" in text] == [
        True
    ] * bool(words)


def test_a_quote_inside_the_stamp_that_changes_only_a_figure_is_not_warned_of():
    market = tape("10:14 CBOE 1.50 1.60; 10:15 CBOE 1.55 1.65; 10:15:00.5 CBOE 1.45 1.60")
    assert not warned(today(sell("1.50"), market), "stamp")
    assert not warned(rule("harmonized-2015", sell("1.00", buyer=CUSTOMER), market), "stamp")


def test_the_one_quote_that_matters_is_found_in_a_busy_second():
    rows = [f"10:15:00.{at:03} CBOE 1.{at % 40 + 10} 1.60" for at in range(1, 200)]
    market = tape(
        ";".join(["10:14 CBOE 1.50 1.60", *rows, "10:15:00.5 CBOE 1.95 2", "10:15:00.6 CBOE 1.50 1.60"])
    )
    assert warned(today(sell("1.50"), market), "only to the second")


@pytest.mark.parametrize(
    ("traded", "due", "first"),
    [
        ("2004-06-08 19:59:59", "2004-06-09", "2004-06-09"),
        ("2004-06-08 20:00", "2004-06-10", "2004-06-09"),
        ("2004-06-09 21:00", "2004-06-14", "2004-06-10"),  # the markets closed on the 11th
        ("2004-06-13 21:00", "2004-06-15", "2004-06-14"),
    ],
)
def test_a_trade_from_2000_belongs_to_the_next_trading_day(traded, due, first):
    ruled = partial(
        today, sell("1.00", time=traded), tape(), calendar=calendar_around([DAY]), claim="catastrophic"
    )
    found = ruled()
    assert (found.deadlines.request, found.deadlines.agreement) == (when(f"{due} 08:30"),) * 2
    assert not warned(found, "not a trading day")
    assert ruled(figures=first_revision("harmonized-2022")).deadlines.request == when(f"{first} 08:30")


def test_an_evenings_quote_is_in_force_after_midnight():
    assert (
        said(today(sell("1.00", time="00:03"), tape("2004-06-07T20:00 CBOE 1.50 1.60"))) == "adjust to 1.35"
    )


@pytest.mark.parametrize(("root", "due"), [("SPY", "17:00"), ("SPXW", "16:45"), ("XYZ", "16:45")])
def test_a_catastrophic_claim_on_the_last_day_runs_from_the_series_own_close(root, due):
    one = sell("1.00", series=f"{root} 2004-06-08 C 25")
    assert today(
        one, tape(), calendar=calendar_around([DAY]), claim="catastrophic"
    ).deadlines.request == when(due)


def test_a_mistyped_exchange_is_named_with_the_nearest():
    market = quoted("1.50", "1.60", volume="", stock="10:14 NYSE 20 20.10")
    assert warned(today(LOW, market, invalid_quotes=("CBEO",)), "Did you mean CBOE?")
    assert warned(rule("phlx-2004", LOW, market, leading_exchange="CBEO"), "Did you mean CBOE?")
    assert warned(rule("phlx-2004", LOW, market, leading_exchange="ISE"), "no quote from it. Check the code.")
    assert warned(rule("phlx-2004", LOW, market, primary="NYES"), "Did you mean NYSE?")
    assert not rule("phlx-2004", LOW, market, leading_exchange="CBOE", primary="NYSE").warnings
    assert unknown_exchange("invalid_quotes", "ise, cbeo", market).startswith('"CBEO" is no exchange')
    assert (
        unknown_exchange("leading_exchange", "ise", market) == unknown_exchange("primary", "", market) == ""
    )


@every_rulebook
@pytest.mark.parametrize("one", [LOW, buy("2.00", error_rested=False)])
def test_with_no_data_no_sentence_says_what_the_market_lacked(rulebook, one):
    given = {"theoretical_price": "1.50", "underlying_print": "10:14:59", "underlying_quote": "10:14:59"}
    found = rule(rulebook, replace(one, adjusted_price=one.price), tape(volume=""), **given)
    exhibits = [each.exhibit().sums for each in found.steps if each.exhibit]
    for text in (*(each.because for each in found.steps), *exhibits, *found.warnings):
        for sentence in re.split(r"(?<=\.) ", text):
            if re.search(
                r"\b(no|never|absent)\b.*\b(bid|offer|quote|NBBO|print|market)|is absent", sentence, re.I
            ):
                assert re.search("data|declared|found|limit", sentence), sentence


@pytest.mark.parametrize("seed", range(15))
@every_rulebook
def test_each_node_and_branch_of_the_tree_fits_its_box(seed, rulebook):
    case = scene(seed)
    for found in decided(case.request(rulebook), case.tape()):
        for one in found.steps:
            assert one.key == "remedy" or 0 < len(one.short) <= 26, one
            assert all(len(way.answer) <= 12 and len(way.leads_to) <= 26 for way in one.branches), one


@pytest.mark.parametrize(
    ("given", "timely", "price"),
    [
        ({}, "late: stands", "no: stands"),
        ({"blocked_update": "Log 7"}, "late: stands", "no: another ground remains"),
        ({"halted": True}, "late: same outcome", "no: same outcome"),
        ({"requested": "12:00"}, "excused: the request is heard", "no: same outcome"),
    ],
)
def test_a_branch_says_where_it_would_lead_in_this_case(given, timely, price):
    found = today(LOW, quoted("1.50", "1.60"), **given)
    assert [str(*step(found, key).branches) for key in ("timely", "price")] == [timely, price]
