from dataclasses import replace
from itertools import product
from random import Random

import pytest

from floorapp.cases.answers import differ_only_in_answers_on_trades, with_answer
from floorapp.cases.evidence import dump_tape, excerpt, load_tape
from floorapp.cases.parameters import load_figures
from floorapp.cases.result import verdict_json
from floorapp.market.calendar import Calendar
from floorapp.rules.determination import Undecided
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.rulebooks import RULEBOOKS, decide
from tests.rules.brief import decided
from tests.rules.scenes import scene, stamp

seeded = pytest.mark.parametrize("seed", range(25))
ANSWERS = {
    "theoretical_price": ("0", "1.00", "1.60", "9.00"),
    "adjusted_price": ("0.05", "1.50", "9.00"),
    "leading_exchange": ("CBOE", "ISE", "AMEX"),
    "error_rested": ("true", "false"),
    "buyer.limit": ("market", "0.01", "99"),
    "seller.limit": ("market", "0.01", "99"),
}


def under_each_rulebook(case, market=None):
    market = market or case.tape()
    return [found for rulebook in RULEBOOKS for found in decided(case.request(rulebook), market)]


@seeded
def test_the_order_of_the_rows_changes_nothing(seed):
    case = scene(seed)
    shuffled = {kind: Random(seed).sample(rows, len(rows)) for kind, rows in case.rows.items()}
    assert under_each_rulebook(replace(case, rows=shuffled)) == under_each_rulebook(case)


@seeded
def test_later_rows_and_those_of_other_days_and_series_change_no_verdict(seed):
    case, later, yesterday = scene(seed), stamp(122), stamp(-86400)
    others = ("P25", "ABC040717C00025000", "XYZ040821C00020000", "XYZ1040717C00025000")
    noisy = case.with_rows(
        quotes=[f"{stamp(-2)} AMEX 0 9.00 {series}" for series in others]
        + [f"{time} AMEX 0 0.10 {series}" for time in (later, yesterday) for series in ("C25", "C24")],
        stock=[f"{time} NYSE 1 99" for time in (later, yesterday)],
        prints=[f"{time} 99" for time in (later, yesterday)],
        volume=["2004-06-09 AMEX 999", "2004-04-06 AMEX 999"],
    )
    assert list(map(verdict_json, under_each_rulebook(noisy))) == list(
        map(verdict_json, under_each_rulebook(case))
    )


@seeded
def test_frozen_evidence_gives_the_same_determinations_as_the_whole_tape_under_every_rulebook(seed):
    case = scene(seed, count=51 if seed == 0 else None)  # less is kept for many trades
    whole = case.tape()
    frozen = load_tape(dump_tape(excerpt(whole, case.request("phlx-2004"))))
    assert under_each_rulebook(case, frozen) == under_each_rulebook(case, whole)


def endings(asked, market):
    """Each outcome that some run of answers to the waiting questions leads to."""
    (found,) = decided(asked, market)
    if not isinstance(found.outcome, Undecided):
        return {found.outcome}
    key = next(step.asks[0].key for step in found.steps if step.state == "waiting")
    assert key.endswith(found.outcome.needs)
    return set().union(*(endings(with_answer(asked, key, text), market) for text in ANSWERS[key]))


@seeded
def test_answering_what_an_undecided_case_asks_can_end_it_in_more_than_one_way(seed):
    case = scene(seed, count=1)
    case, market = replace(case, given=case.given | {"primary": "NYSE"}), case.tape()
    for asked in map(case.request, RULEBOOKS):
        (found,) = decided(asked, market)
        # An unknown leader is always asked for: see docs/rulebooks.md.
        if isinstance(found.outcome, Undecided) and found.outcome.needs != "leading_exchange":
            assert len(endings(asked, market)) > 1, (asked.rulebook, found.outcome)


@seeded
def test_no_answer_that_was_not_asked_for_changes_a_decided_outcome(seed):
    case = scene(seed, count=1)
    market, trade = case.tape(), case.trades[0]
    given = {
        "error_rested": trade.error_rested,
        "buyer.limit": trade.buyer.limit,
        "seller.limit": trade.seller.limit,
    }
    missing = [key for key in ANSWERS if (case.given | given).get(key) is None]
    for asked in map(case.request, RULEBOOKS):
        (found,) = decided(asked, market)
        if not isinstance(found.outcome, Undecided):
            for key, end in product(missing, (0, -1)):
                (other,) = decided(with_answer(asked, key, ANSWERS[key][end]), market)
                assert other.outcome == found.outcome, (asked.rulebook, key)


@seeded
def test_deciding_again_only_the_answered_trades_equals_deciding_them_all(seed):
    case, dice = scene(seed, count=4), Random(seed)
    stop_order = replace(case.trades[3], time=case.trades[3].time + 2 * 10**9, triggered_by=1)
    case, market = replace(case, trades=(*case.trades[:3], stop_order)), case.tape()
    for before in map(case.request, RULEBOOKS):
        key = dice.choice([key for key in ANSWERS if key != "leading_exchange"])
        after = with_answer(before, key, dice.choice(ANSWERS[key]), [dice.randrange(3)])
        assert differ_only_in_answers_on_trades(before, after)
        facts = CaseFacts(after, market, Calendar(), load_figures(after.rulebook))
        assert decide(facts, decided(before, market)) == decided(after, market)


def test_a_finding_or_a_corrected_ticket_is_more_than_an_answer_on_a_trade():
    asked = scene(1, count=2).request("phlx-2004")
    larger = (replace(asked.trades[0], size=7), asked.trades[1])
    for other in (
        with_answer(asked, "halted", "true"),
        replace(asked, trades=larger),
        replace(asked, trades=asked.trades[:1]),
    ):
        assert not differ_only_in_answers_on_trades(asked, other)


@seeded
def test_every_exhibit_can_be_built_and_marks_rows_that_it_has(seed):
    for found in under_each_rulebook(scene(seed)):
        assert len({step.key for step in found.steps}) == len(found.steps)
        for exhibit in (step.exhibit() for step in found.steps if step.exhibit):
            assert {len(row) for row in exhibit.rows} <= {len(exhibit.columns)}
            assert set(exhibit.marked) <= set(range(len(exhibit.rows)))
