"""Runs a log through its system."""

from floorapp.errors import BadInput
from floorapp.garbage import uncollected
from floorapp.market.times import Instant
from floorapp.replay.autom.system import Autom
from floorapp.replay.differences import Comparison
from floorapp.replay.log import (
    Act,
    Cancel,
    Executed,
    Fixed,
    OrderLog,
    PaceSettings,
    WidthSettings,
    YieldSettings,
)
from floorapp.replay.occ_yield import NOT_FIXED, YieldOptions
from floorapp.replay.pace.system import Pace
from floorapp.replay.quote_widths import QuoteWidths
from floorapp.replay.result import Journal, Reason, Replayed
from floorapp.replay.validity import problems
from floorapp.rules.figures import Figures


@uncollected()
def replay(log: OrderLog, figures: Figures) -> Replayed:
    """`figures` are those named `log.system`. A log that makes no sense is `BadInput`."""
    if found := problems(log, figures):
        raise BadInput(*found)
    journal, times = Journal(), times_of(log)
    for remark in log.remarks:
        journal.warn(remark)
    if isinstance(log.settings, WidthSettings):
        return _without_a_book(log, QuoteWidths(log.settings, figures, journal), {}, [])
    if isinstance(log.settings, YieldSettings):
        options = YieldOptions(log.settings, figures, journal)
        if not any(isinstance(event.act, Fixed) for event in log.events):
            journal.warn(NOT_FIXED)
        return _without_a_book(log, options, options.left, options.moves)
    rule = "229" if isinstance(log.settings, PaceSettings) else "1080"
    system = (
        Pace(log.settings, log.events, figures, journal)
        if isinstance(log.settings, PaceSettings)
        else Autom(log.settings, log.events, figures, journal)
    )
    for event, now in zip(log.events, times, strict=True):
        if now is not None:
            system.advance(now)
        _apply(event.act, system, rule)
        journal.close(system.view(), system.book.moves)
    comparison = Comparison(log, journal.moments, times, rule)
    return Replayed(
        log=log,
        title=figures.title,
        moments=tuple(journal.moments),
        left=system.book.left(),
        manual=journal.manual,
        differences=tuple(comparison.differences),
        reports={event: tuple(sorted(reports)) for event, reports in comparison.answers.items()},
        compared=comparison.made,
        warnings=tuple(journal.warnings),
    )


def _without_a_book(
    log: OrderLog, system: QuoteWidths | YieldOptions, left: dict[str, int], moves: list[tuple[str, int]]
) -> Replayed:
    """No orders meet, so there are no executions to compare."""
    journal = system.journal
    for event in log.events:
        if not system.apply(event.act):
            _no_bearing(event.act, journal, system.figures.title)
        journal.close(system.scene, moves)
    moments, warnings = tuple(journal.moments), tuple(journal.warnings)
    return Replayed(log, system.figures.title, moments, left, journal.manual, (), {}, False, warnings)


def times_of(log: OrderLog) -> list[Instant | None]:
    """An event with no time takes that of the one before it, and those at the start take the first given."""
    given = [event.time for event in log.events]
    latest = next((time for time in given if time is not None), None)
    times: list[Instant | None] = []
    for time in given:
        latest = latest if time is None else time
        times.append(latest)
    return times


def _apply(act: Act, system: Pace | Autom, rule: str) -> None:
    entries = system.book.entries
    if isinstance(act, Cancel):
        if (entry := entries[act.id]).left:
            system.take(entry, entry.left)
        else:
            because = f"The cancel comes too late: under the rule {act.id} had already executed in full."
            system.journal.note(None, Reason(rule, because))
    elif isinstance(act, Executed):
        for name in (act.order, act.against) if act.by_hand else ():
            if name in entries and (size := min(act.size, entries[name].left)):
                system.take(entries[name], size)
    elif not system.apply(act):
        _no_bearing(act, system.journal, f"Rule {rule}")


def _no_bearing(act: Act, journal: Journal, rule: str) -> None:
    journal.warn(f'The log\'s "{act.kind}" events have no bearing on {rule}, and were passed over.')
