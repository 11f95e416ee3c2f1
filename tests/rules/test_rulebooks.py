import json
from dataclasses import asdict, replace
from datetime import date
from decimal import Decimal

import pytest

from floorapp.cases.parameters import load_figures, newest
from floorapp.cases.result import outcome_from_json, outcome_json
from floorapp.errors import Refused
from floorapp.market.calendar import Calendar
from floorapp.rules.determination import Adjust, Bust, Stands, Undecided
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.rulebooks import RULEBOOKS, decide
from tests.rules import made_up
from tests.rules.brief import decided, quoted, request, said, sell, tape
from tests.rules.scenes import scene


def under(figures):
    asked = request(made_up.NAME, [sell("1.50")])
    return said(decide(CaseFacts(asked, quoted("1.60", "1.70"), Calendar(), figures))[0])


def test_a_new_revision_leaves_the_old_one_as_it_was(monkeypatch):
    made_up.add_rulebook(monkeypatch)
    frozen = load_figures(made_up.NAME)
    made_up.add_rulebook(monkeypatch, revision=2)
    assert (under(frozen), under(newest(frozen))) == ("adjust to 1.60", "bust")


def test_a_revision_newer_than_the_program_is_refused(monkeypatch):
    made_up.add_rulebook(monkeypatch)
    with pytest.raises(Refused, match=r"revision 2 of toy-2030.* is 1\. Upgrade"):
        newest(replace(load_figures(made_up.NAME), revision=2))


def test_a_rulebook_that_the_program_lacks_is_refused():
    with pytest.raises(Refused, match='no rulebook "toy-2031"'):
        newest(replace(load_figures("pcx-2003"), name="toy-2031"))


def test_old_figures_gain_the_keys_added_since_and_keep_their_own_values(monkeypatch):
    made_up.add_rulebook(monkeypatch, revision=2)
    shipped = load_figures(made_up.NAME)
    own = replace(shipped["notice"], value="20")
    brought = newest(replace(shipped, by_key={"notice": own}, revision=1))
    assert brought == replace(shipped, by_key=shipped.by_key | {"notice": own})


@pytest.mark.parametrize("outcome", [Adjust(Decimal("1.600"), 20), Bust(5), Stands(), Undecided("limit")])
def test_an_outcome_is_stored_as_data(outcome):
    assert outcome_from_json(json.loads(json.dumps(outcome_json(outcome)))) == outcome


@pytest.mark.parametrize("rulebook", RULEBOOKS.values(), ids=RULEBOOKS)
def test_a_rulebook_does_only_what_it_says_of_itself(rulebook):
    figures = load_figures(rulebook.name)
    assert {key for keys in rulebook.clocks.values() for key in keys} <= figures.by_key.keys()
    for one in map(scene, range(25)):
        asked = one.request(rulebook.name)
        for found in decided(asked, one.tape()):
            keys = {ask.key for step in found.steps for ask in step.asks}
            assert keys <= {*rulebook.findings, "primary", "multiplier", "buyer.limit", "seller.limit"}
            assert set(found.grounds) <= set(rulebook.grounds)
            assert found.officials in (*rulebook.signers, None)
            assert {name for name, due in asdict(found.deadlines).items() if due} <= rulebook.clocks.keys()
            assert (found.minimum_amount or 99) >= rulebook.least_minimum(figures, asked.claim)
            assert rulebook.waits_for_agreement or not found.awaits_agreement


def test_the_figures_of_a_determination_follow_from_its_outcome():
    (priced,) = decided(request("harmonized-2022", [sell("1.00")]), quoted("1.60", "1.70"))
    (unpriced,) = decided(request("harmonized-2022", [sell("1.00")]), tape())
    assert (priced.distance, priced.threshold, priced.adjusted_price) == tuple(
        map(Decimal, ("0.60", "1.35", "1.45"))
    )
    assert (unpriced.distance, unpriced.threshold, unpriced.adjusted_price, unpriced.contracts) == (
        None,
        None,
        None,
        0,
    )
    assert priced.step("minimum-amount").table_row == ("minimum.obvious", 0)


def test_the_figures_say_when_a_rule_was_in_force_and_what_it_calls_a_review():
    assert load_figures("harmonized-2022").in_force(date(2100, 1, 1))
    assert load_figures("phlx-124").in_force(date(1980, 1, 1))
    assert [load_figures(name).review_term for name in ("phlx-2004", "pcx-2004")] == ["review", "appeal"]
    with pytest.raises(ValueError, match="not a usable number"):
        replace(load_figures("phlx-2004")["notice.other"], value="1e9999")
