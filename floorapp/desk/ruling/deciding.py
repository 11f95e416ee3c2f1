"""Deciding a request without storing anything, under a desk's settings or under none."""

from dataclasses import replace
from datetime import date, time
from functools import partial

from floorapp.cases.parameters import at_exchange, load_figures
from floorapp.desk.changes.figures import OwnFigures
from floorapp.desk.changes.profile import OwnProfile
from floorapp.desk.settings import Settings
from floorapp.inputs.case_file import CaseFile
from floorapp.market.calendar import Calendar, calendar_around
from floorapp.market.source import MarketSource
from floorapp.market.tape import StrikesLeftOut, Tape
from floorapp.market.times import day_of, session_day
from floorapp.rules.determination import Determination
from floorapp.rules.figures import Figures
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.profile import Profile
from floorapp.rules.request import Declaration, Request
from floorapp.rules.rulebooks import decide


def profile_for(settings: Settings, day: date) -> Profile:
    return settings.part(OwnProfile).on(settings.exchange or "PHLX", day)


def figures_for(settings: Settings, rulebook: str, day: date = date.max) -> Figures:
    """For a trade on that day, with the exchange's citations and what the administrator has changed."""
    figures = at_exchange(load_figures(rulebook), profile_for(settings, day))
    figures = settings.part(OwnFigures).applied_to(figures, day)
    multipliers = settings.part(OwnProfile).multipliers
    return replace(figures, multipliers=multipliers) if multipliers else figures


def figures_for_request(settings: Settings, request: Request) -> Figures:
    """For its first trade's day, with the multipliers of its own classes alone."""
    figures = figures_for(
        settings, request.rulebook, session_day(min(trade.time for trade in request.trades))
    )
    if not figures.multipliers:
        return figures
    names = {name for trade in request.trades for name in (trade.series.root, trade.series.option_class)}
    return replace(figures, multipliers={name: n for name, n in figures.multipliers.items() if name in names})


def closes_for(settings: Settings, day: date) -> dict[str, time]:
    """The classes whose close the exchange or its desk has set, over the list that the exchanges share."""
    return profile_for(settings, day).late_closes | settings.class_closes


def calendar_for(settings: Settings, request: Request) -> Calendar:
    times = (request.timeline.requested, request.timeline.ruling_announced)
    days = {trade.day for trade in request.trades} | {day_of(time) for time in times if time is not None}
    return calendar_around(days, settings.closures, closes_for(settings, min(days)))


def declarations_for(settings: Settings, request: Request) -> tuple[Declaration, ...]:
    return tuple(made for made in settings.declarations if any(map(made.covers, request.trades)))


def facts_for(request: Request, tape: Tape, settings: Settings | None = None) -> CaseFacts:
    """With no desk, the rule is cited as that of the exchange where the trade was made."""
    settings = settings or Settings(request.exchange)
    request = replace(request, declarations=request.declarations or declarations_for(settings, request))
    return CaseFacts(request, tape, calendar_for(settings, request), figures_for_request(settings, request))


def decide_request(
    request: Request, tape: Tape, settings: Settings | None = None
) -> tuple[Determination, ...]:
    return decide(facts_for(request, tape, settings))


def decide_case_file(
    file: CaseFile, settings: Settings | None = None, *others: MarketSource
) -> tuple[CaseFacts, tuple[Determination, ...]]:
    """Nothing is kept as evidence, so no file is hashed, and other strikes are read only if the rule asks."""
    read = partial(file.market.tape, file.request, *others, hashed=False)
    try:
        facts = facts_for(file.request, read(other_strikes=False), settings)
        return facts, decide(facts)
    except StrikesLeftOut:
        facts = facts_for(file.request, read(), settings)
        return facts, decide(facts)
