"""Deciding a request without storing anything, under a desk's settings or under none."""

from dataclasses import replace
from functools import partial

from floorapp.cases.parameters import load_figures
from floorapp.desk.settings import Settings
from floorapp.inputs.case_file import CaseFile
from floorapp.market.calendar import Calendar, calendar_around
from floorapp.market.tape import StrikesLeftOut, Tape
from floorapp.market.times import day_of
from floorapp.rules.determination import Determination
from floorapp.rules.figures import Figures
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.request import Declaration, Request
from floorapp.rules.rulebooks import decide


def figures_for(settings: Settings, rulebook: str) -> Figures:
    return load_figures(rulebook).confirming(settings.confirmed.get(rulebook, ()))


def calendar_for(settings: Settings, request: Request) -> Calendar:
    times = (request.timeline.requested, request.timeline.ruling_announced)
    days = {trade.day for trade in request.trades} | {day_of(time) for time in times if time is not None}
    return calendar_around(days, settings.closures, settings.class_closes)


def declarations_for(settings: Settings, request: Request) -> tuple[Declaration, ...]:
    return tuple(made for made in settings.declarations if any(map(made.covers, request.trades)))


def decide_request(
    request: Request, tape: Tape, settings: Settings | None = None
) -> tuple[Determination, ...]:
    settings = settings or Settings()
    request = replace(request, declarations=request.declarations or declarations_for(settings, request))
    return decide(
        CaseFacts(request, tape, calendar_for(settings, request), figures_for(settings, request.rulebook))
    )


def decide_case_file(file: CaseFile) -> tuple[Determination, ...]:
    """Nothing is kept as evidence, so no file is hashed, and other strikes are read only if the rule asks."""
    read = partial(file.market.tape, file.request, hashed=False)
    try:
        return decide_request(file.request, read(other_strikes=False))
    except StrikesLeftOut:
        return decide_request(file.request, read())
