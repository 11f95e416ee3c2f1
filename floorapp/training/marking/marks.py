"""Marks for a trainee's answers, and for what they then did with the case."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from floorapp.cases.answers import with_answer
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.prices import show
from floorapp.market.times import show_time
from floorapp.rules.determination import Adjust
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.trace import Step
from floorapp.training.marking.questions import NONE, Question, read_ruling
from floorapp.training.marking.worksheet import GROUND_NAMES, Worksheet
from floorapp.training.scenarios.scenario import Call

UNANSWERED = "no answer"
_FREE_TEXT = ("late_excused", "surveillance", "blocked_update")


@dataclass(frozen=True)
class Mark:
    """`steps` are the engine's reasons, the one that decides coming first."""

    key: str
    topic: str
    prompt: str
    given: str
    expected: str
    right: bool
    steps: tuple[Step, ...]
    trade: int = 0

    @property
    def ground(self) -> str:
        """Of a mark on the other grounds, the one that it turned on."""
        return self.steps[0].key if self.topic == "grounds" else ""


def marks_for(question: Question, answers: Mapping[str, str]) -> Iterator[Mark]:
    key, expected, steps = question.key, question.expected, question.steps
    given = answers.get(key, UNANSWERED)
    mark = Mark(
        key, question.topic, question.prompt, given, expected, given == expected, steps, question.trade
    )
    if question.kind == "several":
        missed = set(given.split(", ")) ^ set(expected.split(", "))
        ranked = sorted(steps, key=lambda step: (step.key not in missed, not step.holds))
        yield replace(mark, given=_named(given), expected=_named(expected), steps=tuple(ranked[:1]))
    elif question.kind == "ruling":
        yield from _outcome_and_price(mark, question.size)
    else:
        yield mark


def _named(grounds: str) -> str:
    return ", ".join(GROUND_NAMES.get(ground, ground).lower() for ground in grounds.split(", "))


def _outcome_and_price(mark: Mark, size: int) -> Iterator[Mark]:
    right = read_ruling(mark.expected, size)
    given = None if mark.given == UNANSWERED else read_ruling(mark.given, size)
    if not isinstance(right, Adjust):
        yield mark
        return
    adjusted = isinstance(given, Adjust)
    yield replace(mark, given=Adjust.name if adjusted else mark.given, expected=Adjust.name, right=adjusted)
    pricing = [step for step in mark.steps if step.key in ("adjusted-price", "error-rested")]
    yield replace(
        mark,
        key=mark.key.replace("outcome", "adjusted-price"),
        topic="adjusted-price",
        prompt="What is the adjusted price?",
        given=show(given.price) if isinstance(given, Adjust) else NONE,
        expected=show(right.price),
        steps=tuple(reversed(pricing)) or mark.steps,
    )


def conduct_marks(sheet: Worksheet, heard: tuple[Call, ...], worked: WorkedCase | None) -> Iterator[Mark]:
    """The findings were recorded, the right ruling was signed, in time, and the parties were told of it."""
    right = sheet.after(heard)
    for call in sheet.incident.calls:
        if call.is_finding:
            yield _finding(sheet, call, worked)
    signed = worked if worked and worked.case.signed else None
    outcomes = [row.outcome for row in signed.rows] if signed else []
    wrong = (at for at, (found, own) in enumerate(zip(right, outcomes, strict=False)) if found.outcome != own)
    index = next(wrong, 0)
    found = right[index]
    yield Mark(
        "signed",
        "signed",
        f"Which ruling was signed{f' on trade {index + 1}' if len(right) > 1 else ''}?",
        outcome_words(outcomes[index], found.trade.size) if outcomes else "none signed",
        outcome_words(found.outcome, found.trade.size),
        outcomes == [each.outcome for each in right],
        tuple(step for key in ("remedy", "agreement") for step in found.steps if step.key == key),
        index,
    )
    for question in sheet.questions:
        if question.key == "remedy-deadline":
            yield _remedy_kept(question, signed)
    yield announced_mark(signed, next(step.cite for step in found.steps if step.key == "remedy"))


def _finding(sheet: Worksheet, call: Call, worked: WorkedCase | None) -> Mark:
    request = worked.case.basis.request if worked else sheet.incident.ticket
    if call.gives in _FREE_TEXT:
        recorded = getattr(request.findings, call.gives) is not None
    else:
        recorded = with_answer(request, call.gives, call.value) == request
    steps = [step for found in sheet.determinations for step in found.steps]
    asking = [step for step in steps if call.gives in (ask.key for ask in step.asks)]
    return finding_mark(call, recorded, (asking or [step for step in steps if step.key == "remedy"])[0])


def finding_mark(call: Call, recorded: bool, step: Step) -> Mark:
    because = f'{call.caller.capitalize()} called: "{call.says}" That goes into the tree as a finding.'
    prompt = f"Was the finding recorded ({call.gives.replace('_', ' ').replace('.', ' ')})?"
    given, steps = "recorded" if recorded else "missing or wrong", (replace(step, because=because),)
    return Mark(f"finding-{call.gives}", "findings", prompt, given, "recorded", recorded, steps)


def _remedy_kept(question: Question, signed: WorkedCase | None) -> Mark:
    due, at = (signed.ruling.deadlines.remedy, signed.case.signed_at) if signed else (None, None)
    kept = at is not None and (due is None or at <= due)
    given = "in time" if kept else "none signed" if at is None else f"late, at {show_time(at, question.day)}"
    prompt = "Was the remedy signed in time?"
    return Mark("remedy-kept", question.topic, prompt, given, "in time", kept, question.steps)


def announced_mark(signed: WorkedCase | None, cite: str) -> Mark:
    told = signed is not None and signed.case.both_told("ruling") is not None
    prompt = "Were both parties told of the ruling?"
    because = "A ruling is not finished until both parties have it: any time for review runs from then."
    step = Step("announced", cite, prompt, "yes", because)
    return Mark("announced", "announced", prompt, "yes" if told else "no", "yes", told, (step,))
