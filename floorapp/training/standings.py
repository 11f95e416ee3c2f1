"""The class's results by trainee and by step, and the cases that would mend a weakness."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from floorapp.desk.settings import name_key
from floorapp.desk.spreadsheets import csv_bytes
from floorapp.market.times import iso, whole_second
from floorapp.rules.rulebook import Rulebook
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.training.classroom import Assignment, Result
from floorapp.training.generator.draft import Dice
from floorapp.training.generator.orders import Order, Wanted, possible
from floorapp.training.marking.debrief import MODES
from floorapp.training.marking.questions import TOPICS

_LATEST = 20  # results, so that a weakness that is mended drops away
_MOST_OFFERED = 3
_BY_OUTCOME: dict[str, tuple[Wanted, ...]] = {
    "timely": ("stands", "adjust"),
    "request-deadline": ("stands", "bust"),
    "price": ("near-miss", "adjust"),
    "minimum-amount": ("near-miss", "adjust"),
    "adjusted-price": ("adjust",),
}


@dataclass(frozen=True, slots=True)
class Tally:
    topic: str
    right: int
    asked: int

    @property
    def label(self) -> str:
        return TOPICS.get(self.topic, self.topic)

    @property
    def percent(self) -> int:
        return 100 * self.right // self.asked

    @property
    def score(self) -> str:
        return f"{self.right} of {self.asked}"


def of_trainee(results: Iterable[Result], trainee: str) -> list[Result]:
    return [result for result in results if name_key(result.trainee) == name_key(trainee)]


def trainees(results: Iterable[Result], assignments: Iterable[Assignment] = ()) -> list[str]:
    names = [*(name for each in assignments for name in each.trainees), *(each.trainee for each in results)]
    return sorted({name_key(name): name for name in names}.values(), key=name_key)


def by_step(results: Iterable[Result]) -> list[Tally]:
    marks = [mark for result in results for mark in result.marks]
    asked, right = Counter(mark.topic for mark in marks), Counter(mark.topic for mark in marks if mark.right)
    return [Tally(topic, right[topic], asked[topic]) for topic in TOPICS | dict(asked) if asked[topic]]


def weakest(results: Sequence[Result], most: int = 3) -> list[Tally]:
    """Among equals the earlier step comes first, since later mistakes follow from it."""
    tallies = [tally for tally in by_step(results[-_LATEST:]) if tally.right < tally.asked]
    return sorted(tallies, key=lambda tally: tally.percent)[:most]


def best(results: Iterable[Result], title: str, assignment: Assignment | None = None) -> Result | None:
    """For an assignment, only a sitting in its mode, or in a stricter one, counts."""
    counting = list(MODES)[list(MODES).index(assignment.mode) if assignment else 0 :]
    tries = (result for result in results if result.scenario == title and result.mode in counting)
    return max(tries, key=lambda result: (result.mode != "guided", result.percent), default=None)


def passed(results: Sequence[Result], assignment: Assignment) -> list[Result]:
    bests = (best(results, title, assignment) for title in assignment.scenarios)
    return [result for result in bests if result and result.percent >= assignment.pass_mark]


def drill(results: Sequence[Result], topic: str, seed: int) -> Order | None:
    """A fresh case that turns on this step, under a rulebook in which the trainee missed it.

    The generator makes no replays and no mass events: those are practised on the course.
    """
    dice = Dice(f"{topic} {seed}")
    missed = [mark for result in results for mark in result.marks if mark.topic == topic and not mark.right]
    missed = [mark for mark in missed if mark.rulebook in possible()]
    if not missed or topic == "market-event":
        return None
    mark = dice.pick(missed)
    fitting = [name for name in possible() if _asks_about(RULEBOOKS[name], topic)]
    rulebook = mark.rulebook if mark.rulebook in fitting else fitting[-1]
    grounds = possible()[rulebook]
    ground = "agreement" if topic in ("signed", "agreement-deadline") else "price"
    if topic in ("grounds", "findings"):
        others = [name for name in grounds if name not in ("price", "catastrophic", "agreement")]
        ground = mark.ground if mark.ground in others else dice.pick(others)
    outcome = dice.pick(_BY_OUTCOME[topic]) if topic in _BY_OUTCOME else None
    return Order(rulebook, ground, 3, seed, outcome)


def _asks_about(rule: Rulebook, topic: str) -> bool:
    if topic.endswith(("-deadline", "-day")):
        return topic.split("-")[0] in rule.clocks
    return {"leader": rule.compares_with == "leader", "signatures": len(rule.signers) > 1}.get(topic, True)


def drillable(results: Sequence[Result]) -> list[Tally]:
    """The weakest steps for which there are more cases."""
    offered = [tally for tally in weakest(results, len(TOPICS)) if drill(results, tally.topic, 0)]
    return offered[:_MOST_OFFERED]


def results_csv(results: Sequence[Result]) -> bytes:
    """A row to a sitting, with the marks earned and possible at each step."""
    topics = [tally.topic for tally in by_step(results)]
    columns = ["Trainee", "Scenario", "Mode", "Finished", "Marks", "Out of", "Percent"]
    columns += [f"{TOPICS.get(topic, topic)} ({part})" for topic in topics for part in ("right", "asked")]
    rows = []
    for result in results:
        tallies = {tally.topic: (tally.right, tally.asked) for tally in by_step([result])}
        counts = [str(count) for topic in topics for count in tallies.get(topic, ("", ""))]
        facts = (result.trainee, result.scenario, result.mode, iso(whole_second(result.time)))
        rows.append([*facts, str(result.earned), str(len(result.marks)), str(result.percent), *counts])
    return csv_bytes(columns, rows)
