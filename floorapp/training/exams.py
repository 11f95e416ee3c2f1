"""What makes an exam worth passing: a title that tells nothing, a fresh case, and a signed result."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal

from floorapp.errors import BadInput
from floorapp.market.times import day_of, parse_time
from floorapp.training.course import Listed
from floorapp.training.generator.draft import Dice
from floorapp.training.marking.debrief import sheet_of
from floorapp.training.marking.dispute_sheet import DisputeSheet
from floorapp.training.marking.questions import Question, read_ruling
from floorapp.training.marking.worksheet import Worksheet
from floorapp.training.scenarios.fresh import ROOTS, Move, moved
from floorapp.training.scenarios.scenario import Scenario

_TRIES = 4  # of each way of moving


def papers(scenarios: Sequence[Listed], trainee: str, sittings: int) -> list[tuple[str, Listed]]:
    """Neutral titles, in an order that is new for each trainee and after each sitting."""
    shuffled = sorted(scenarios, key=lambda one: Dice(f"{one.title} {trainee} {sittings}").between(0, 10**9))
    return [(f"Paper {number}", one) for number, one in enumerate(shuffled, 1)]


def freshened(scenario: Scenario, seed: int | None = None) -> Scenario:
    """The same point, on another series and at other prices and times. The engine checks that it is the same.

    A case that only works on its own day keeps its day, and one that only works at its prices keeps those.
    """
    point = [_point(sheet_of(case)) for case in scenario.cases]
    for move in _moves(Dice(str(secrets.randbits(64) if seed is None else seed))):
        with suppress(BadInput):
            cases = tuple(moved(case, move) for case in scenario.cases)
            if all(_point(sheet_of(case)) == own for case, own in zip(cases, point, strict=True)):
                return replace(scenario, cases=cases)
    raise BadInput(f'"{scenario.title}" cannot be moved to another series and time, so it cannot be an exam.')


def _moves(dice: Dice) -> Iterator[Move]:
    """The boldest first."""
    for days, prices, market in ((1, 1, 1), (1, 1, 0), (0, 1, 1), (1, 0, 1), (0, 0, 0)):
        for _ in range(_TRIES):
            yield Move(
                dice.between(1, len(ROOTS) - 1),
                days * dice.pick((-8, -4, 4, 8)),
                dice.pick((-1, 1) if days else (1,)) * dice.between(61, 1200 if market else 600),
                Decimal(5 * dice.between(1, 3) * market),
                prices * dice.pick((-3, -2, -1, 1, 2, 3, 4, 5)) * Decimal("0.10"),
                market * dice.between(1, 10**6),
            )


def _point(sheet: Worksheet | DisputeSheet) -> object:
    """What the case teaches: each answer, but for the prices and times in it."""
    answers = [(question.key, _kind_of_answer(question)) for question in sheet.questions]
    if isinstance(sheet, DisputeSheet):
        return answers
    final = sheet.after(sheet.incident.calls)
    return answers, [(one.outcome.name, one.grounds, one.distance, len(one.warnings)) for one in final]


def _kind_of_answer(question: Question) -> object:
    if question.kind == "ruling":
        return read_ruling(question.expected, question.size).name
    if question.kind == "deadline":
        return day_of(parse_time(question.expected, question.day)) - question.day
    if question.key == "panel-day":
        return date.fromisoformat(question.expected) - question.day
    return question.expected if question.kind != "price" or question.key == "minimum-amount" else None
