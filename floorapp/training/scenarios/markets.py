"""The tape of a scenario's case: made from a seed and planted facts, or recorded."""

import hashlib
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

from floorapp.cases.evidence import load_tape
from floorapp.cases.parameters import load_figures
from floorapp.errors import BadInput
from floorapp.market.calendar import Calendar, calendar_around
from floorapp.market.exchanges import code_on
from floorapp.market.tape import Source, Tape
from floorapp.market.times import MINUTE, SECOND
from floorapp.rules.determination import Determination
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.request import Request
from floorapp.rules.rulebooks import decide
from floorapp.synthetic import plants
from floorapp.synthetic.markets import synthetic_tape
from floorapp.synthetic.scene import Scene
from floorapp.training.scenarios.scenario import Incident, Planted, RecordedMarket, SyntheticMarket

_STRIKES_EACH_SIDE = 2


@cache
def calendar_of(year: int) -> Calendar:
    """It reaches back into the year before, for the volume window."""
    return calendar_around([date(year, 1, 1) - timedelta(days=80), date(year, 12, 31)])


def decided(request: Request, tape: Tape) -> tuple[Determination, ...]:
    """By the engine that rules real cases, under no desk's own settings."""
    calendar = calendar_of(request.trades[0].day.year)
    return decide(CaseFacts(request, tape, calendar, load_figures(request.rulebook)))


def scene_of(request: Request, market: SyntheticMarket) -> Scene:
    trade = request.trades[0]
    scene = Scene(
        market.seed,
        trade.series,
        trade.time,
        market.stock or trade.series.strike,
        before=market.minutes * MINUTE,
        after=market.minutes * MINUTE,
        strike_step=market.strike_step,
        strikes_each_side=_STRIKES_EACH_SIDE,
        leader=market.leader,
        primary=request.primary or "NYSE",
        home=request.exchange,
        closures=calendar_of(trade.day.year).closures,
    )
    return scene.worth(market.worth) if market.worth else scene


def tape_of(incident: Incident) -> Tape:
    """It names a source, since a case that renews its evidence keeps only rows that have one."""
    market = incident.market
    if isinstance(market, RecordedMarket):
        name, recipe, tape = "A past case's market", market.tape, load_tape(market.tape)
    else:
        name, recipe, tape = "A synthetic market", repr(market).encode(), _synthetic(incident.request, market)
    return Tape(tape.tables, [Source(name, hashlib.sha256(recipe).hexdigest(), "training scenario")])


def _synthetic(request: Request, market: SyntheticMarket) -> Tape:
    scene = scene_of(request, market)
    for number, trade in enumerate(request.trades, 1):
        if trade.series not in scene.ladder or not scene.start < trade.time < scene.end:
            raise BadInput(
                f"Trade {number} lies outside the synthetic market, which has the first trade's series and"
                f" {_STRIKES_EACH_SIDE} strikes on each side, for {market.minutes} minutes each way."
            )
    facts = [_plant(scene, planted, number) for number, planted in enumerate(market.planted, 1)]
    return synthetic_tape(scene, *facts, *map(plants.disputed_trade, request.trades))


def _plant(scene: Scene, planted: Planted, number: int) -> plants.Plant:
    start, end = (scene.time + int(seconds * SECOND) for seconds in (planted.start, planted.end))
    series = replace(scene.series, strike=planted.strike or scene.series.strike)
    exchange, quote = planted.exchange or scene.leader, (planted.bid, planted.offer, start, end)
    if series not in scene.ladder:
        strikes = ", ".join(f"{each.strike.normalize():f}" for each in scene.ladder)
        raise BadInput(f"Planted fact {number}: the market's strikes are {strikes}. Choose one of them.")
    if code_on(exchange, scene.day) not in scene.exchanges:
        raise BadInput(
            f"Planted fact {number}: the market's exchanges are {', '.join(scene.exchanges)}. Choose one."
        )
    if not scene.start + SECOND <= start < scene.end:
        raise BadInput(f"Planted fact {number} starts outside the tape. Move it, or make the tape longer.")
    match planted.kind:
        case "nbbo":
            return plants.pinned_nbbo(exchange, *quote, series)
        case "quote":
            return plants.pinned_quote(exchange, *quote, series)
        case "non-firm":
            return plants.non_firm_quote(exchange, *quote, series)
        case "wide":
            return plants.wide_spell(*quote)
        case "no-bid":
            return plants.zero_bids(series, offer=planted.offer)
        case "stock-quote":
            return plants.underlying_quote(*quote)
        case "cancelled-print":
            return plants.cancelled_print(start, planted.bid, 500)
