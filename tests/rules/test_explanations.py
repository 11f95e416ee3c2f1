"""What the steps say: an official acts on their citations, sums and offered answers."""

from decimal import Decimal
from functools import partial

import pytest

from floorapp.rules import readings
from floorapp.rules.request import Party, Role
from tests.rules.brief import (
    CUSTOMER,
    FIRM,
    buy,
    limited,
    quoted,
    rule,
    rule_all,
    said,
    sell,
    step,
    tape,
    warned,
    when,
)

phlx, old, today = (partial(rule, name) for name in ("phlx-2004", "pcx-2003", "harmonized-2022"))
around = partial(quoted, "1.50", "1.60")
MARKET = around()
LOW = sell("1.00", error_rested=True)
STOCK = "10:12:59 NYSE 20.00 20.01; 10:16:59 NYSE 20.00 20.03"


@pytest.mark.parametrize(
    ("ruled", "one", "given", "key", "cite"),
    [
        (phlx, LOW, {}, "adjusted-price", "1092(d)(i)"),
        (phlx, sell("1.00", error_rested=False), {}, "adjusted-price", "1092(d)(ii), .03"),
        (phlx, LOW, {}, "remedy", "1092(e)(ii)(A)"),
        (phlx, sell("1.00", buyer=FIRM), {}, "remedy", "1092(e)(ii)(B)"),
        (today, LOW, {}, "remedy", "20(c)(4)"),
        (today, LOW, {"requested": "12:00"}, "remedy", "20(c)(2)"),
        (today, sell("0.50"), {"claim": "catastrophic"}, "remedy", "20(d)(3)"),
        (today, LOW, {"claim": "catastrophic", "requested": "2004-06-10 12:00"}, "remedy", "20(d)(2)"),
        (today, sell("0.50", size=400_000), {}, "remedy", "20(e)"),
    ],
)
def test_a_step_cites_the_paragraph_of_the_way_taken(ruled, one, given, key, cite):
    assert step(ruled(one, MARKET, **given), key).cite == cite


@pytest.mark.parametrize(
    ("ruled", "one", "given", "relied_on"),
    [
        (phlx, LOW, {}, {readings.ONE_GROUND}),
        (old, LOW, {}, {readings.CUSTOMER}),
        (old, sell("1.00", buyer=limited(FIRM, "2")), {}, {readings.CUSTOMER, readings.EACH_LIMIT}),
        (today, LOW, {"requested": "12:00"}, {readings.CUSTOMER}),
        (today, sell("1.25", size=51), {}, {readings.CUSTOMER}),
        (today, LOW, {"agreed": ("11:00", "bust")}, {readings.CUSTOMER}),
    ],
)
def test_a_ruling_names_no_reading_that_it_did_not_rest_on(ruled, one, given, relied_on):
    assert set(ruled(one, MARKET, **given).readings) == {readings.DIRECTION, *relied_on}


@pytest.mark.parametrize(
    ("ticket", "wrong", "met"),
    [(partial(buy, "2.10"), "bid", "offer"), (partial(sell, "1.00"), "offer", "bid")],
)
def test_the_two_ways_that_a_wrong_price_can_trade_are_offered_in_the_floors_words(ticket, wrong, met):
    rested, hit = f"The wrong {wrong} was on display first", f"The wrong {wrong} hit a resting {met}"
    unknown, yes, no = (
        step(phlx(ticket(error_rested=how), MARKET), "error-rested") for how in (None, True, False)
    )
    assert {choice.value: choice.label for choice in unknown.asks[0].choices} == {
        "true": rested,
        "false": hit,
    }
    assert [one.asks[0].current for one in (unknown, yes, no)] == ["", "true", "false"]
    ways = [f"wrong {wrong}: to the Theoretical Price", f"the {met}: to the best {met}"]
    assert (yes.answer, no.answer) == (f"the wrong {wrong}", f"the {met}")
    assert [list(map(str, one.branches)) for one in (unknown, yes, no)] == [ways, ways[1:], ways[:1]]


def test_an_absent_nbbo_never_passes_for_the_theoretical_price():
    assert said(phlx(buy("2.10"), quoted("1.00", "-"))) == "needs error_rested"


@pytest.mark.parametrize(
    ("one", "key", "shown"),
    [
        (sell("1.00", buyer=CUSTOMER), "buyer-limit", ("waiting", "official says", "")),
        (sell("1.00", buyer=limited(CUSTOMER, "1.4")), "buyer-limit", ("answered", "1.40", "1.40")),
        (buy("2.00", seller=limited(CUSTOMER, "market")), "seller-limit", ("answered", "market", "market")),
    ],
)
def test_a_limit_is_asked_for_and_then_shown(one, key, shown):
    found = step(today(one, MARKET), key)
    assert (found.state, found.answer, found.asks[0].current) == shown


@pytest.mark.parametrize(
    ("ruled", "one", "key", "words"),
    [
        (phlx, LOW, "timely", "The seller (market maker) asked at 10:16:00 ET, 1:00 after the trade."),
        (phlx, LOW, "price", "1.00 is 0.60 below 1.60, which reaches the minimum of 0.35."),
        (phlx, buy("1.60"), "price", "1.60 is 0.10 above 1.50, which is short of the minimum of 0.35."),
        (phlx, buy("1.40"), "price", "1.40 is 0.10 below 1.50, which is in the buyer's favour."),
        (phlx, LOW, "adjusted-price", "It is the Theoretical Price just prior."),
        (phlx, sell("1.00", error_rested=False), "adjusted-price", "It is the national best bid just prior."),
        (today, buy("3.00"), "adjusted-price", "1.60 plus 0.15 is 1.75."),
        (
            today,
            sell("0.50", size=300),
            "adjusted-price",
            "1.50 less 0.15, times 2.5 for 300 contracts, is 1.125, rounded to 1.12.",
        ),
        (today, sell("1.00", buyer=limited(CUSTOMER, "1.40")), "buyer-limit", "pay at most 1.40"),
        (today, buy("2.00", seller=limited(CUSTOMER, "1.40")), "seller-limit", "take no less than 1.40"),
    ],
)
def test_a_step_gives_its_sums(ruled, one, key, words):
    assert words in step(ruled(one, MARKET), key).because


@pytest.mark.parametrize(
    ("series", "sums"), [("C25", "27.10 less 25.00, or 2.10"), ("P30", "30.00 less 27.00, or 3.00")]
)
def test_parity_is_worked_out_in_the_open(series, sums):
    found = step(phlx(sell("2.00", series=series), tape(stock="10:14 NYSE 27.00 27.10")), "below-parity")
    assert sums in found.because
    assert found.exhibit().rows[-1] == ("Below parity by", "0.10" if series == "C25" else "1.00")


def test_a_cancelled_print_shows_its_averages_and_draws_the_average_trade():
    market = around(stock=STOCK, prints="10:14 20.00; 10:15 20.01; 10:14:59 25 cancelled")
    found = step(phlx(LOW, market, underlying_print="10:14:59"), "underlying-print")
    assert [value for _, value in found.figures] == ["20.005", "0.02"]
    assert found.lights[1].price == Decimal("20.005")
    assert found.exhibit().rows == (("10:14:59", "1 s", "yes", "20.005", "0.02"),)
    assert found.readings == (readings.CANCELLED_PRINTS,)


def test_of_quotes_with_one_stamp_the_widest_is_in_question_and_its_sums_are_shown():
    market = around(stock="10:14:59 NYSE 20 21; 10:14:59 NYSE 30 30.10; 10:17 NYSE 20 20.10")
    found = phlx(LOW, market, underlying_quote="10:14:59")
    assert (
        "was 1.00 wide. The rule needs 1.00, and 5 average widths, or 0.50"
        in step(found, "underlying-quote").because
    )
    assert readings.SAMPLES not in found.readings


def test_the_average_ends_on_its_last_nanosecond():
    found = phlx(
        LOW,
        around(stock=f"{STOCK}; 10:14:59 NYSE 20 21; 10:16:59.000000001 BSE 1 9"),
        underlying_quote="10:14:59",
    )
    assert (step(found, "underlying-quote").answer, warned(found, "mixed")) == ("yes", False)


def test_the_opening_shields_no_trade_made_after_its_ten_seconds():
    market = tape("10:00 CBOE 2.50 2.70; 10:14:45 CBOE 2.00 4.00")
    assert said(today(buy("5.00", buyer=CUSTOMER, opened_at="10:14:40"), market)) == "adjust to 4.30"


def test_the_look_back_is_lit_over_the_ten_seconds_before_the_trade():
    (span,) = step(today(buy("5.00"), quoted("2.00", "4.00")), "wide-quote").lights
    assert (span.start, span.end) == (when("10:14:50"), when("10:15"))


def test_a_party_is_named_by_its_firm_where_it_has_one():
    assert (str(Party(Role.ROT, "Firm B")), str(Party(Role.ROT))) == ("Firm B (ROT)", "ROT")


@pytest.mark.parametrize(
    ("ruled", "market", "key", "answer"),
    [
        (phlx, around(), "unusual_market", "true"),
        (phlx, quoted("3.00", "3.20"), "allowed_spread", "0.80"),
        (phlx, around(), "frozen_size", "5"),
        (phlx, around(), "blocked_update", "Log 7"),
        (phlx, around(volume=""), "leading_exchange", "CBOE"),
        (phlx, tape(), "theoretical_price", "1.60"),
        (today, around(), "halted", "true"),
        (today, around(), "invalid_quotes", "ISE"),
    ],
)
def test_a_finding_is_offered_and_then_shown_with_its_answer(ruled, market, key, answer):
    typed = {"true": True, "5": 5, "ISE": ("ISE",)}.get(answer, answer)
    before, after = (
        [ask.current for one in found.steps for ask in one.asks if ask.key == key]
        for found in (ruled(LOW, market), ruled(LOW, market, **{key: typed}))
    )
    assert (before, after) == (["false" if typed is True else ""], [answer])


@pytest.mark.parametrize(
    ("buyer", "both_makers", "customer"), [(LOW.buyer, "yes", "no"), (CUSTOMER, "no", "yes")]
)
def test_the_step_on_the_parties_answers_its_own_rulebooks_question(buyer, both_makers, customer):
    one = sell("1.00", buyer=buyer)
    assert step(phlx(one, MARKET), "parties").answer == both_makers
    assert step(today(one, MARKET), "parties").answer == customer


@pytest.mark.parametrize(("one", "side"), [(buy("2.00"), "offer"), (LOW, "bid")])
def test_a_2003_price_is_suggested_from_the_side_that_the_party_would_have_met(one, side):
    (ask,) = step(old(one, tape()), "theoretical-price").asks
    assert (ask.prompt, ask.side) == ("Set the Theoretical Price", side)


def test_the_quotes_that_set_the_price_are_marked_and_leaving_one_out_is_unchecked():
    market = tape("10:14 AMEX 1.50 1.70; 10:14 CBOE 1.50 1.60; 10:14 ISE 1.40 1.60")
    whole, less = (
        step(today(LOW, market, invalid_quotes=out), "theoretical-price") for out in ((), ("AMEX",))
    )
    assert (whole.exhibit().marked, bool(whole.unchecked)) == ((0, 1), False)
    assert (less.exhibit().marked, bool(less.unchecked)) == ((1,), True)
    assert step(phlx(LOW, market), "theoretical-price").exhibit().marked == (1,)


def test_one_contract_beyond_a_frozen_size_is_a_ground():
    assert phlx(sell("1.55"), MARKET, frozen_size=19).grounds == ("frozen-size",)


def test_a_leader_is_not_looked_for_when_no_other_exchange_quotes():
    assert "leader" not in [one.key for one in phlx(LOW, tape("10:14 PHLX 1.50 1.60")).steps]


def test_any_trade_but_the_first_may_be_found_a_stop_order_and_waits_with_its_trigger():
    trades = [sell("1.00", buyer=CUSTOMER), sell("1.50", triggered_by=1), sell("1.50")]
    steps = [
        [(one.answer, ask.current) for one in found.steps for ask in one.asks if ask.key == "triggered_by"]
        for found in rule_all("harmonized-2022", trades, MARKET)
    ]
    assert steps == [[], [("not tested", "1")], [("no", "")]]


def test_an_unasked_official_has_the_buyers_time_when_the_buyer_is_in_error():
    found = phlx(buy("2.10", buyer=CUSTOMER), MARKET, requested_by="official")
    assert found.deadlines.request == when("10:30")


def test_the_tree_shows_which_steps_are_answered_and_which_not_yet_reached():
    error, fair, waiting = phlx(LOW, MARKET), phlx(sell("1.55"), MARKET), phlx(LOW, tape())
    assert [step(found, "price").answer for found in (error, fair)] == ["yes", "no"]
    assert [step(found, "remedy").state for found in (error, waiting)] == ["answered", "not reached"]
    assert step(error, "no-bid").state == "answered"


def test_only_two_sided_quotes_are_candidates_the_latest_first_with_the_named_one_shown():
    market = around(stock="10:14 NYSE 20 21; 10:14:30 NYSE - 21; 10:14:59 NYSE 20 21")
    (ask,) = step(phlx(LOW, market, underlying_quote="10:14"), "underlying-quote").asks
    assert [choice.label for choice in ask.choices] == ["10:14:59", "10:14:00"]
    assert ask.current == "2004-06-08T10:14:00-04:00"


def test_a_rule_that_has_ended_is_warned_of():
    assert warned(phlx(sell("1.00", time="2006-06-29 10:15"), tape()), "not in force")


@pytest.mark.parametrize(
    ("given", "key", "answer"),
    [
        ({}, "timely", "yes"),
        ({"requested": "12:00"}, "timely", "no"),
        ({"requested": "12:00", "late_excused": "A fire drill"}, "timely", "late, excused"),
        ({}, "agreement", "no"),
        ({"agreed": ("10:25", "1.40")}, "agreement", "yes"),
        ({"agreed": ("10:35", "1.40")}, "agreement", "does not count"),
    ],
)
def test_the_steps_on_time_give_their_answers_in_a_word(given, key, answer):
    found = step(phlx(LOW, MARKET, parties_notified="10:20", **given), key)
    assert found.answer == answer
    assert ("a price of 1.40" in found.because) == ("agreed" in given)


def test_a_tie_is_warned_of_when_it_is_the_only_quote():
    assert warned(today(LOW, tape("10:15 CBOE 1.50 1.60")), "own stamp")
