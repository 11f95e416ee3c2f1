from decimal import Decimal
from itertools import cycle, islice

import numpy as np
import pytest

from floorapp.cases.evidence import dump_tape
from floorapp.errors import BadInput
from floorapp.market.times import SECOND
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.toml_reading import parse_toml
from floorapp.training.generator.orders import Order, generate, possible
from floorapp.training.marking.debrief import sheet_of
from floorapp.training.scenarios.markets import decided, tape_of
from floorapp.training.scenarios.reading import read_scenario
from floorapp.training.scenarios.writing import scenario_bytes

TRADES = {name: grounds for name, grounds in possible().items() if name in RULEBOOKS}
KINDS = [
    (rulebook, ground, level, outcome)
    for level in (1, 2, 3)
    for rulebook, grounds in TRADES.items()
    for ground, outcomes in grounds.items()
    for outcome in outcomes
]
ORDERS = [
    Order(rulebook, ground, level, seed, outcome)
    for seed, (rulebook, ground, level, outcome) in enumerate(islice(cycle(KINDS), 1000))
]
NAMED = {"catastrophic": ("price",), "agreement": ("price", "agreement")}
NAMED |= dict.fromkeys(("spread", "non-firm", "limit-state", "market-event"), ("price",))


def ruled(order):
    (case,) = generate(order).cases
    return decided(case.agreed(case.calls), tape_of(case))[0 if order.ground == "spread" else -1]


@pytest.mark.parametrize("rulebook", TRADES)
def test_a_thousand_generated_cases_each_meet_the_ground_and_outcome_asked_for(rulebook):
    for order in (order for order in ORDERS if order.rulebook == rulebook):
        found = ruled(order)
        grounds = (
            ()
            if order.outcome == "near-miss" and order.ground != "limit-state"
            else NAMED.get(order.ground, (order.ground,))
        )
        assert found.grounds == grounds, order
        assert found.outcome.name == order.outcome.replace("near-miss", "stands"), order
        assert found.timely == (order.outcome != "stands"), order
        assert found.trade.price > 0, order
        assert found.warnings == (), order
        assert found.market_event == (order.ground == "market-event" and order.outcome == "adjust"), order
        assert (found.order is not None) == (order.ground == "spread"), order


@pytest.mark.parametrize("kind", ["pace", "autom", "widths"])
@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_generated_dispute_shows_a_wrong_just_when_one_was_asked_for(kind, level):
    for seed, outcome in enumerate(["adjust", "near-miss"] * 4):
        scenario = generate(Order("phlx-124", kind, level, seed, outcome))
        assert (sheet_of(scenario.cases[0]).found is not None) == (outcome == "adjust"), seed
        assert read_scenario(parse_toml(scenario_bytes(scenario).decode(), "x")) == scenario


def test_a_non_firm_quote_is_the_best_on_the_screen_and_no_part_of_the_price():
    (case,) = generate(Order("harmonized-2022", "non-firm", 2, 1, "adjust")).cases
    trade, tape = case.request.trades[0], tape_of(case)
    shown = tape.book(trade.series, trade.day).in_force(trade.time)["MIAX"].shown
    price = decided(case.established, tape)[0].theoretical_price
    assert trade.beyond(shown.offer if trade.error == "buy" else shown.bid) > trade.beyond(price)


def test_the_same_seed_gives_the_same_case_and_tape_and_another_seed_does_not():
    first, again, other = (generate(Order("pcx-2004", None, 2, seed)) for seed in (7, 7, 8))
    assert first == again
    assert dump_tape(tape_of(first.cases[0])) == dump_tape(tape_of(again.cases[0]))
    assert first.cases[0].request != other.cases[0].request


@pytest.mark.parametrize("seed", range(4))
def test_a_trap_lies_within_a_tick_of_the_edge(seed):
    past, short = (ruled(Order("phlx-2004", "price", 3, seed, way)) for way in ("bust", "near-miss"))
    assert 0 <= past.distance - past.minimum_amount < Decimal("0.10")
    assert 0 < short.minimum_amount - short.distance <= Decimal("0.10")


@pytest.mark.parametrize(("rulebook", "ticks"), [("phlx-2004", (5, 10)), ("harmonized-2022", (1, 5))])
def test_a_tape_has_several_exchanges_with_legal_increments_and_widths(rulebook, ticks):
    for seed in range(4):
        (case,) = generate(Order(rulebook, "price", 3, seed, "adjust")).cases
        quotes = tape_of(case).tables["option_quotes"]
        bids, asks = (quotes[side].to_numpy("int64") // 10**7 for side in ("bid", "ask"))
        assert quotes["exchange"].nunique() >= 5
        assert all((cents % np.where(cents < 300, *ticks) == 0).all() for cents in (bids, asks))
        widest = np.select([bids < 200, bids < 500, bids < 1000, bids < 2000], [25, 40, 50, 80], 100)
        assert ((asks > bids) & (asks - bids <= widest)).all()


def test_a_call_rises_with_its_stock_and_a_put_falls():
    following = []
    for seed in range(8):
        (case,) = generate(Order("harmonized-2022", "halt", 2, seed)).cases
        trade, tape = case.request.trades[0], tape_of(case)
        times = np.arange(trade.time - 170 * SECOND, trade.time + 170 * SECOND, SECOND)
        deepest = tape.strikes(trade.series)[0 if trade.series.right == "C" else -1]
        option = tape.book(deepest, trade.day).nbbo_stream().at(times)
        stock = tape.primary_quotes(trade.series.root, trade.day, "NYSE").at(times)
        together = np.corrcoef(option.bids + option.asks, stock.bids + stock.asks)[0, 1]
        following.append(together if trade.series.right == "C" else -together)
    assert np.median(following) > 0.5


def test_a_generated_case_can_be_saved_and_shared():
    for order in ORDERS[:111:5]:
        scenario = generate(order)
        assert read_scenario(parse_toml(scenario_bytes(scenario).decode(), "x")) == scenario


def test_a_ground_that_the_rulebook_lacks_is_refused():
    with pytest.raises(BadInput, match='no case on the ground "Halt"'):
        generate(Order("phlx-2004", "halt", 1, 1))
    with pytest.raises(BadInput, match='with the outcome "adjust"'):
        generate(Order("phlx-2004", "frozen-size", 1, 1, "adjust"))
