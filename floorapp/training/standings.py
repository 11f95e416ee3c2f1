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
from floorapp.training.marking.worksheet import GROUND_NAMES
from floorapp.training.scenarios.scenario import Complaint

_LATEST = 20  # results, so that a weakness that is mended drops away
_TO_MEND = 2
_BY_GROUND = {
    **dict.fromkeys(("signed", "agreement-deadline", "told", "calls"), "agreement"),
    "market-event": "market-event",
    "net-price": "spread",
}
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
    """For a set, only a sitting in its mode or a stricter one counts, and for an exam only a signed one."""
    counting = list(MODES)[list(MODES).index(assignment.mode) if assignment else 0 :]
    tries = (result for result in results if result.scenario == title and result.mode in counting)
    tries = (result for result in tries if result.signer or counting != ["exam"])
    return max(tries, key=lambda result: (result.mode != "guided", result.percent), default=None)


def passed(results: Sequence[Result], assignment: Assignment) -> list[Result]:
    bests = (best(results, title, assignment) for title in assignment.scenarios)
    return [result for result in bests if result and result.percent >= assignment.pass_mark]


def due(results: Sequence[Result]) -> list[Tally]:
    """A step that was got wrong comes back until it has been right in two sittings running."""
    running: dict[str, int] = {}
    for result in results:
        for tally in by_step([result]):
            if tally.right < tally.asked:
                running[tally.topic] = 0
            elif tally.topic in running:
                running[tally.topic] += 1
    tallies = [tally for tally in by_step(results) if running.get(tally.topic, _TO_MEND) < _TO_MEND]
    return sorted(tallies, key=lambda tally: (running[tally.topic], tally.percent))


def drill(results: Sequence[Result], topic: str, seed: int) -> Order:
    """A fresh case that turns on a step that the trainee missed, under a rulebook in which they missed it."""
    dice, offered = Dice(f"{topic} {seed}"), possible()
    mark = dice.pick(
        [mark for one in results for mark in one.marks if mark.topic == topic and not mark.right]
    )
    if topic == "replay" or mark.rulebook == Complaint.rulebook:
        return Order(Complaint.rulebook, None, 3, seed)
    fitting = [name for name in offered if name in RULEBOOKS and _asks_about(RULEBOOKS[name], topic)]
    rulebook = mark.rulebook if mark.rulebook in fitting else fitting[0]
    ground = _BY_GROUND.get(topic, "price")
    if topic in ("grounds", "findings"):
        others = [name for name in offered[rulebook] if name in GROUND_NAMES.keys() - {"price", "agreement"}]
        ground = mark.ground if mark.ground in others else dice.pick(others)
    outcome = dice.pick(_BY_OUTCOME[topic]) if topic in _BY_OUTCOME else None
    return Order(rulebook, ground, 3, seed, outcome)


def _asks_about(rule: Rulebook, topic: str) -> bool:
    if topic.endswith(("-deadline", "-day")):
        return topic.split("-")[0] in rule.clocks
    asks = {
        "leader": rule.compares_with == "leader",
        "signatures": len(rule.signers) > 1,
        "market-event": "other_exchanges" in rule.findings,
        "net-price": rule.decide_order is not None,
    }
    return asks.get(topic, True)


def results_csv(results: Sequence[Result]) -> bytes:
    """A row to a sitting, with the marks earned and possible at each step."""
    topics = [tally.topic for tally in by_step(results)]
    columns = ["Trainee", "Scenario", "Mode", "Finished", "Marks", "Out of", "Percent", "Signed by"]
    columns += [f"{TOPICS.get(topic, topic)} ({part})" for topic in topics for part in ("right", "asked")]
    rows = []
    for result in results:
        tallies = {tally.topic: (tally.right, tally.asked) for tally in by_step([result])}
        counts = [str(count) for topic in topics for count in tallies.get(topic, ("", ""))]
        facts = (result.trainee, result.scenario, result.mode, iso(whole_second(result.time)))
        score = map(str, (result.earned, len(result.marks), result.percent))
        rows.append([*facts, *score, result.signer, *counts])
    return csv_bytes(columns, rows)
