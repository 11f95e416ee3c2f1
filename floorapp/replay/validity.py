"""Finds what makes no sense in a log, before it is replayed."""

from collections.abc import Iterator
from decimal import Decimal

from floorapp.market.times import day_of, show_time
from floorapp.replay.log import (
    SPECIALIST,
    Act,
    AutomSettings,
    Cancel,
    DayRange,
    Event,
    Executed,
    Fixed,
    Multiplier,
    Order,
    OrderLog,
    PaceSettings,
    Position,
    Quotation,
    WidthSettings,
    YieldSettings,
)
from floorapp.rules.figures import Figures


def problems(log: OrderLog, figures: Figures) -> list[str]:
    """Every problem, each with its place."""
    lead = f"{log.source}, " if log.source else ""
    return [f"{lead}{problem}." for problem in (*_settings(log, figures), *_events(log))]


def place(number: int, line: int | None) -> str:
    return f"event {number:,}" if line is None else f"line {line:,} (event {number:,})"


def _settings(log: OrderLog, figures: Figures) -> Iterator[str]:
    match log.settings:
        case PaceSettings(improvement=Decimal() as percentage):
            if not 0 < percentage <= (most := figures["improvement.most"].count):
                yield f"settings.improvement: a percentage must be above 0 and at most {most}"
        case WidthSettings(widths=widths):
            if len(widths) not in (0, 1, bands := len(figures["widths.table"].bands)):
                yield f"settings.widths: give one amount, or {bands}, one for each band of the table"
        case AutomSettings(wheel=wheel):
            if len(set(wheel)) < len(wheel):
                yield "settings.wheel: a participant is named twice. Name each once"
        case YieldSettings() as settings:
            yield from _settlement(log, settings)


def _settlement(log: OrderLog, settings: YieldSettings) -> Iterator[str]:
    if settings.expiry is None:
        yield "settings.expiry: give the date on which the series expires"
        return
    settled = ""
    for number, event in enumerate(log.events, 1):
        here = place(number, event.line)
        if settled and isinstance(event.act, Position | Multiplier | Fixed):
            yield f"{here}: nothing can follow the settlement at {settled}. Move it or remove it"
        elif isinstance(event.act, Fixed):
            settled = here
            if settings.ordinary_threshold is None and not settings.is_after_expiry(event.act.date):
                yield (
                    f"settings.ordinary_threshold: the value at {here} was fixed by the expiry, so OCC's"
                    " ordinary threshold decides. The filing does not give it. Set it, in dollars a contract"
                )


def _events(log: OrderLog) -> Iterator[str]:
    people = {SPECIALIST, *(log.settings.wheel if isinstance(log.settings, AutomSettings) else ())}
    entered: dict[str, int] = {}
    cancelled: dict[str, int] = {}
    latest: Event | None = None

    def at(number: int) -> str:
        return place(number, log.events[number - 1].line)

    for number, event in enumerate(log.events, 1):
        if event.time is not None:
            if latest and latest.time is not None and event.time < latest.time:
                day = day_of(latest.time)
                yield (
                    f"{at(number)}: time runs backwards, from {show_time(latest.time, day)} to "
                    f"{show_time(event.time, day)}. Correct the time, or put the events in order"
                )
            latest = event
        if cause := _impossible(act := event.act):
            yield f"{at(number)}: {cause}"
        if isinstance(act, Order | Position):
            if (first := entered.setdefault(act.id, number)) != number:
                yield f'{at(number)}: the id "{act.id}" was already used at {at(first)}. Give it another'
            if act.id in people:
                yield f'{at(number)}: "{act.id}" names a participant. Give the order another id'
        elif isinstance(act, Cancel):
            if act.id not in entered:
                yield f'{at(number)}: it cancels "{act.id}", an unknown order. Correct the id, or add it'
            elif (first := cancelled.setdefault(act.id, number)) != number:
                yield f'{at(number)}: "{act.id}" was already cancelled at {at(first)}. Remove one of the two'
        elif isinstance(act, Executed) and act.order not in entered:
            yield f'{at(number)}: it executes "{act.order}", an unknown order. Correct the id, or add it'


def _impossible(act: Act) -> str:
    match act:
        case Order() | Executed() if act.size <= 0:
            return "the size must be 1 or more"
        case Order() if act.limit is not None and act.limit <= 0:
            return "the limit must be above zero. Leave it out for a market order"
        case Position() if act.contracts <= 0 or act.strike <= 0:
            return "the strike and the contracts must be above zero"
        case Multiplier() if act.to <= 0:
            return "the multiplier must be 1 or more"
        case Executed() if act.against == act.order:
            return f'"{act.order}" cannot execute against itself'
        case DayRange() if act.low > act.high:
            return "the low of the range is above its high"
        case Quotation() if (act.bid is None and act.bid_size) or (act.ask is None and act.ask_size):
            return "a side of the quote has a size and no price"
    return ""
