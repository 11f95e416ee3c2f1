"""One trade under every rulebook, and the step at which they part."""

from dataclasses import dataclass, replace

from floorapp.cases.case import Basis
from floorapp.cases.parameters import at_exchange, load_figures
from floorapp.market.tape import Tape
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.rulebooks import RULEBOOKS, decide
from floorapp.rules.trace import Step


@dataclass(frozen=True, slots=True)
class Compared:
    """One question, with each rulebook's step for it, or `None` where a rulebook does not ask it."""

    question: str
    steps: tuple[Step | None, ...]

    @property
    def differs(self) -> bool:
        return len({step.answer for step in self.steps if step}) > 1


@dataclass(frozen=True, slots=True)
class Comparison:
    rulebooks: tuple[str, ...]
    rows: tuple[Compared, ...]

    @property
    def parting(self) -> Compared | None:
        return next((row for row in self.rows if row.differs), None)


def compare(basis: Basis, tape: Tape, index: int) -> Comparison:
    traces = []
    for name in RULEBOOKS:
        figures, profile = load_figures(name), basis.figures.profile
        figures = (
            basis.figures
            if name == basis.figures.name
            else at_exchange(figures, profile)
            if profile
            else figures
        )
        found = decide(CaseFacts(replace(basis.request, rulebook=name), tape, basis.calendar, figures))[index]
        traces.append({_topic(step): step for step in found.steps})
    order: list[tuple[str, str]] = []
    for trace in traces:
        place = 0
        for topic in trace:
            if topic not in order:
                order.insert(place, topic)
            place = order.index(topic) + 1
    rows = []
    for topic in order:
        steps = tuple(trace.get(topic) for trace in traces)
        rows.append(Compared(next(step.question for step in reversed(steps) if step), steps))
    return Comparison(tuple(RULEBOOKS), tuple(rows))


def _topic(step: Step) -> tuple[str, str]:
    """Rulebooks sort the parties by different questions, whose answers cannot be compared."""
    return step.key, step.question if step.key == "parties" else ""
