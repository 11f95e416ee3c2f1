"""A replay as the command prints it, and as its JSON."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from floorapp.market.prices import show
from floorapp.market.times import day_of
from floorapp.replay.lines import UNDATED, write_event
from floorapp.replay.log import OrderLog, WidthSettings, YieldSettings
from floorapp.replay.result import Difference, Moment, Reason, Replayed


def first_day(log: OrderLog) -> date:
    return next((day_of(event.time) for event in log.events if event.time is not None), UNDATED)


def as_json(replayed: Replayed) -> dict[str, object]:
    return {
        "system": replayed.log.system,
        "fills": [
            {"event": fill.event, "order": fill.order, "against": fill.against, "size": fill.size}
            | {"price": show(fill.price), **_reason(fill.reason)}
            for fill in replayed.fills
        ],
        "exercised": [
            {"event": each.event, "position": each.position, "contracts": each.contracts}
            | {"dollars": show(each.dollars), **_reason(each.reason)}
            for each in replayed.exercises
        ],
        "left": replayed.left,
        "manual": replayed.manual,
        "violations": [
            {
                "event": each.event,
                "allowed": show(each.allowed),
                "width": show(each.width),
                **_reason(each.reason),
            }
            for each in replayed.violations
        ],
        "differences": [
            {"event": each.event, "reported": each.reported, "kind": each.kind, "order": each.order}
            | {"size": each.size, "sentence": each.sentence, "rule": each.rule, **_reason(each.reason)}
            for each in replayed.differences
        ],
        "notes": [
            {"event": note.event, "order": note.order, **_reason(note.reason)} for note in replayed.notes
        ],
        "readings": {reading.name: reading.text for reading in replayed.readings},
        "warnings": list(replayed.warnings),
    }


def _reason(reason: Reason) -> dict[str, object]:
    return {
        "cite": reason.cite,
        "because": reason.because,
        "readings": [each.name for each in reason.readings],
    }


def as_text(replayed: Replayed) -> Iterator[str]:
    day = first_day(replayed.log)
    differences: dict[int, list[Difference]] = defaultdict(list)
    for difference in replayed.differences:
        differences[difference.event].append(difference)
    yield replayed.title if day == UNDATED else f"{replayed.title}, {day}"
    yield ""
    for number, (event, moment) in enumerate(zip(replayed.log.events, replayed.moments, strict=True), 1):
        yield f"{number:>4}  {write_event(event, day)}"
        yield from (f"        {line}" for line in _required(moment))
        yield from (
            f"        DIFFERENCE {each.sentence} [{each.reason.cite}]" for each in differences[number]
        )
    yield ""
    yield from _summary(replayed)
    yield from (f"Reading: {reading.name}. {reading.text}" for reading in replayed.readings)
    yield from (f"Note: {warning}" for warning in replayed.warnings)


def _required(moment: Moment) -> Iterator[str]:
    yield from (f"FILL {fill}. {_cited(fill.reason)}" for fill in moment.fills)
    yield from (_cited(note.reason) for note in moment.notes)
    yield from (f"EXERCISE {each}. {_cited(each.reason)}" for each in moment.exercises)
    if moment.violation:
        yield f"TOO WIDE {_cited(moment.violation.reason)}"


def _cited(reason: Reason) -> str:
    relied = "".join(f"; reading: {each.name}" for each in reason.readings)
    return f"{reason.because} [{reason.cite}{relied}]"


def _summary(replayed: Replayed) -> Iterator[str]:
    if isinstance(replayed.log.settings, WidthSettings):
        yield f"Quotes too wide: {len(replayed.violations):,}"
        return
    left = ", ".join(f"{name} {size:,}" for name, size in replayed.left.items())
    if isinstance(replayed.log.settings, YieldSettings):
        yield f"Not exercised: {left or 'nothing'}"
        yield f"Left to OCC: {', '.join(replayed.manual) or 'nothing'}"
        return
    yield f"Left on the book: {left or 'nothing'}"
    if replayed.manual:
        yield "Handled by hand: " + ", ".join(f"{name} ({why})" for name, why in replayed.manual.items())
    yield f"Differences: {len(replayed.differences):,}" if replayed.compared else "No executions to compare."
