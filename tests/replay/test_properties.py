"""What must hold of any log."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pytest
from pydantic import TypeAdapter

from floorapp.cases.parameters import load_figures
from floorapp.replay.frames import Stepper
from floorapp.replay.lines import parse_event, write_event
from floorapp.replay.log import AutomSettings, Cancel, Order, OrderLog, PaceSettings
from floorapp.replay.pace.matching import Search
from floorapp.replay.result import Replayed
from floorapp.replay.run import replay
from tests.replay.synthetic import synthetic_log

SETTINGS = [
    PaceSettings(),
    PaceSettings(auto_size=2000, improvement=Decimal(50), locked_execution=True),
    AutomSettings(disengagement_size=60, wheel=("X", "Y"), wheel_lot=10),
    AutomSettings(streaming=True, book_match=True),
]


@pytest.fixture(scope="module", params=SETTINGS)
def replays(request):
    logs = [synthetic_log(request.param, 100, seed) for seed in range(40)]
    return [replay(log, load_figures(log.system)) for log in logs]


def orders(replayed):
    return {event.act.id: event.act for event in replayed.log.events if isinstance(event.act, Order)}


def traded(fills):
    sizes = Counter()
    for fill in fills:
        assert fill.size > 0
        sizes.update({fill.order: fill.size, fill.against: fill.size})
    return sizes


def test_shares_are_conserved(replays):
    for replayed in replays:
        sizes, cancelled = traded(replayed.fills), Counter()
        for event, moment in zip(replayed.log.events, replayed.moments, strict=True):
            if isinstance(event.act, Cancel):
                cancelled.subtract(dict(moment.moves))
        for name, order in orders(replayed).items():
            assert sizes[name] <= order.size == sizes[name] + cancelled[name] + replayed.left.get(name, 0)


def test_no_limit_is_broken(replays):
    assert sum(len(replayed.fills) for replayed in replays) > 100
    for replayed in replays:
        known = orders(replayed)
        for fill in replayed.fills:
            parties = [known[name] for name in (fill.order, fill.against) if name in known]
            assert len({order.side for order in parties}) == len(parties)
            for order in (order for order in parties if order.limit):
                assert fill.price <= order.limit if order.side == "buy" else fill.price >= order.limit


def test_no_all_or_none_order_is_part_filled(replays):
    for replayed in replays:
        whole = {name: order.size for name, order in orders(replayed).items() if order.all_or_none}
        for moment in replayed.moments:
            assert all(whole.get(name, size) == size for name, size in traded(moment.fills).items())


def test_every_incoming_order_that_rests_is_told_why(replays):
    for replayed in replays:
        for event, moment in zip(replayed.log.events, replayed.moments, strict=True):
            if event.act.kind == "order" and event.act.id in dict(moment.moves):
                assert any(note.order == event.act.id and note.reason.cite for note in moment.notes)


def test_a_replay_and_its_events_survive_json_and_typing(replays):
    first = replays[0]
    for kind, value in ((OrderLog, first.log), (Replayed, first)):
        adapter = TypeAdapter(kind)
        assert adapter.validate_json(adapter.dump_json(value)) == value
    assert tuple(parse_event(write_event(event)) for event in first.log.events) == first.log.events


def test_a_frame_has_the_book_that_the_log_up_to_it_leaves(replays):
    log, stepper = replays[0].log, Stepper(replays[0])
    for number in (100, 30, 31, 75, 5):
        levels = [
            side for rung in stepper.frame(number, 99, 99).ladder for side in (rung.buys, rung.sells) if side
        ]
        book = {each.order.id: each.left for level in levels for each in level.orders}
        assert book == replay(replace(log, events=log.events[:number]), load_figures(log.system)).left


@pytest.mark.parametrize("seed", range(10))
def test_no_match_lies_outside_the_modified_pace_quote(seed):
    replayed = replay(synthetic_log(PaceSettings(), 400, seed), load_figures("pace"))
    matches = [fill for fill in replayed.fills if fill.against != "specialist"]
    assert matches
    for fill in matches:
        plain, modified = replayed.moments[fill.event - 1].scene.markets
        assert modified.bid.price <= fill.price <= modified.ask.price
        assert fill.size % 100 == 0
        assert not plain.crossed


@pytest.mark.parametrize("seed", range(10))
def test_the_index_finds_the_order_that_reading_the_whole_book_would(seed, monkeypatch):
    def by_the_rule(search, size):
        quote = search.quote.modified
        for entry in search.queue():
            resting, price = entry.order, search.price(entry)
            buy, sell = sorted((resting, search.order), key=lambda order: order.side)
            protected = search.day_range and (buy.high_low or sell.high_low)
            if (
                not resting.lay_off
                and entry.left >= 100
                and not (resting.all_or_none and (entry.left > size or entry.left % 100))
                and max(sell.limit or 0, quote.bid.price) <= price <= min(buy.limit or price, quote.ask.price)
                and not (protected and not search.day_range.holds(price))
            ):
                return entry
        return None

    log = synthetic_log(PaceSettings(), 400, seed)
    indexed = replay(log, load_figures("pace"))
    monkeypatch.setattr(Search, "first", by_the_rule)
    assert indexed.fills == replay(log, load_figures("pace")).fills
