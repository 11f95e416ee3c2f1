"""A replay as a dispute's evidence: frozen with its rule's figures, run again, and shown."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from floorapp.cases.parameters import newest
from floorapp.cases.spelling import from_json, to_json
from floorapp.errors import BadInput, Refused
from floorapp.market.prices import show
from floorapp.replay.lines import write_event
from floorapp.replay.log import Executed, OrderLog, Quotation
from floorapp.replay.report import first_day
from floorapp.replay.result import Difference, Moment, Replayed, Violation
from floorapp.replay.run import replay
from floorapp.rules.disputes.dispute import Shortfall
from floorapp.rules.figures import Figures
from floorapp.rules.trace import Exhibit

FORMAT = 1
_BEFORE, _AFTER = 20, 8  # events of an exhibit, either side of the finding


@dataclass(frozen=True)
class FrozenReplay:
    format: int
    log: OrderLog
    figures: Figures


def dump_replay(log: OrderLog, figures: Figures) -> bytes:
    return to_json(FrozenReplay(FORMAT, log, figures)).encode()


def _thawed(content: bytes) -> FrozenReplay:
    try:
        newer = json.loads(content)["format"] > FORMAT
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise BadInput(f"The case's replay cannot be read: {error}.") from error
    if newer:
        raise Refused("This case's replay was stored by a newer Floorapp. Upgrade to open it.")
    return from_json(FrozenReplay, content)


def frozen_figures(content: bytes) -> Figures:
    return _thawed(content).figures


def run_frozen(content: bytes, revise: Callable[[Figures], Figures] = lambda figures: figures) -> Replayed:
    frozen = _thawed(content)
    newest(frozen.figures)  # refuses a revision that this program does not have
    return replay(frozen.log, revise(frozen.figures))


def shortfalls(replayed: Replayed) -> tuple[Shortfall, ...]:
    """Each difference, and each quote that was too wide, in the log's order."""
    return (
        *(_of_difference(replayed, each) for each in replayed.differences),
        *(_of_violation(replayed, each) for each in replayed.violations),
    )


def _of_difference(replayed: Replayed, found: Difference) -> Shortfall:
    fills = replayed.moments[found.event - 1].fills
    prices = {fill.price for fill in fills if found.order in (fill.order, fill.against)}
    return Shortfall(
        found.kind,
        found.event,
        found.reported,
        found.order,
        found.sentence,
        found.reason.cite,
        found.reason.because,
        found.rule,
        found.size,
        prices.pop() if len(prices) == 1 else None,
    )


def _of_violation(replayed: Replayed, found: Violation) -> Shortfall:
    quote = replayed.log.events[found.event - 1].act
    whose = f"{quote.exchange}'s quote" if isinstance(quote, Quotation) else "The quote"
    sentence = f"{whose} was {show(found.width)} wide, and the rule allowed {show(found.allowed)}."
    return Shortfall(
        "too wide", found.event, None, "", sentence, found.reason.cite, found.reason.because, found.rule
    )


def replay_verdict(replayed: Replayed) -> dict[str, Any]:
    """The whole result but its wording. The digest keeps the record of a long log small."""
    fills = [(one.event, one.order, one.against, one.size, show(one.price)) for one in replayed.fills]
    differences = [(one.kind, one.event, one.reported, one.order, one.size) for one in replayed.differences]
    violations = [(one.event, show(one.allowed), show(one.width)) for one in replayed.violations]
    result = json.dumps([fills, replayed.left, replayed.manual, differences, violations], sort_keys=True)
    return {
        "system": replayed.log.system,
        "events": len(replayed.log.events),
        "fills": len(fills),
        "differences": len(differences),
        "violations": len(violations),
        "result": hashlib.sha256(result.encode()).hexdigest(),
    }


def required_words(moment: Moment) -> str:
    """What the rule made of an event, in brief."""
    if moment.violation:
        return f"At most {show(moment.violation.allowed)} wide [{moment.violation.reason.cite}]"
    if moment.fills:
        return "; ".join(f"{fill} [{fill.reason.cite}]" for fill in moment.fills)
    return " ".join(f"{note.reason.because} [{note.reason.cite}]" for note in moment.notes[-1:])


def executed_words(done: Executed) -> str:
    against = f" against {done.against}" if done.against else ""
    return f"{done.order}: {done.size:,} at {show(done.price)}{against}{', by hand' * done.by_hand}"


def replay_exhibit(replayed: Replayed, found: Shortfall, tab: str) -> Exhibit:
    events, day = replayed.log.events, first_day(replayed.log)
    marked = {found.event, found.reported or found.event}
    near = range(max(1, found.event - _BEFORE), min(len(events), found.event + _AFTER) + 1)
    numbers = sorted({*near, *marked})
    rows = tuple(
        (f"{number:,}", write_event(events[number - 1], day), required_words(replayed.moments[number - 1]))
        for number in numbers
    )
    part = f" {len(rows)} of its {len(events):,} events are shown." if len(rows) < len(events) else ""
    return Exhibit(
        tab,
        f"Replay of {source_of(replayed.log)} under {replayed.title}",
        ("No.", "What happened", "What the rule required"),
        rows,
        tuple(at for at, number in enumerate(numbers) if number in marked),
        f"{found.sentence} {found.because}{part}",
    )


def source_of(log: OrderLog) -> str:
    return log.source or "typed orders"
