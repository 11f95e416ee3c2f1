"""Marks for a trainee's answers, and for what they then did with the case."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from floorapp.cases.answers import terms, with_answer
from floorapp.cases.log import acts
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.prices import show
from floorapp.market.times import show_time, whole_second
from floorapp.rules.determination import Adjust
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.trace import Step
from floorapp.training.marking.questions import NONE, Question, read_ruling, yes_or_no
from floorapp.training.marking.worksheet import GROUND_NAMES, Worksheet
from floorapp.training.scenarios.scenario import CONSENT, REFUSAL, Call, Heard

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


def conduct_marks(sheet: Worksheet, heard: Sequence[Heard], worked: WorkedCase | None) -> Iterator[Mark]:
    """What the trainee recorded, logged, signed and announced. Each reason has the sitting's own times."""
    right = sheet.after(tuple(one.call for one in heard))
    for call in sheet.incident.calls:
        if call.is_finding:
            yield _finding(sheet, call, worked)
    remedy = next(step for step in right[0].steps if step.key == "remedy")
    cite = (right[0].step("agreement") or remedy).cite
    if any(call.cue == "told" for call in sheet.incident.calls) or sheet.determinations[0].awaits_agreement:
        told = worked.case.both_told("error") if worked else None
        because = "Their time to agree runs only from then, and they cannot answer what they have not heard."
        when = f" You told them at {show_time(whole_second(told), right[0].trade.day)}." if told else ""
        yield _done("told", "Were both parties told of the error?", told is not None, cite, because + when)
    spoken = [one for one in heard if one.call.gives in (CONSENT, REFUSAL)]
    for one in spoken:
        yield _logged(one, worked, cite, right[0].trade.day)
    signed = worked if worked and worked.case.signed else None
    outcomes = [row.outcome for row in signed.rows] if signed else []
    wrong = (at for at, (found, own) in enumerate(zip(right, outcomes, strict=False)) if found.outcome != own)
    index = next(wrong, 0)
    found = right[index]
    steps = tuple(step for step in found.steps if step.key == "remedy")
    if "agreement" in found.grounds:
        agreed = f"Both parties had agreed by {show_time(whole_second(spoken[-1].time), found.trade.day)}."
        steps = (replace(remedy, cite=cite, because=f"{agreed} Their terms replace the rule's own remedy."),)
    yield Mark(
        "signed",
        "signed",
        f"Which ruling was signed{f' on trade {index + 1}' if len(right) > 1 else ''}?",
        outcome_words(outcomes[index], found.trade.size) if outcomes else "none signed",
        outcome_words(found.outcome, found.trade.size),
        outcomes == [each.outcome for each in right],
        steps,
        index,
    )
    for question in sheet.questions:
        if question.key == "remedy-deadline":
            yield _remedy_kept(question, signed)
    yield announced_mark(signed, remedy.cite)


def _done(topic: str, prompt: str, done: bool, cite: str, because: str) -> Mark:
    return Mark(
        topic, topic, prompt, yes_or_no(done), "yes", done, (Step(topic, cite, prompt, "yes", because),)
    )


def _logged(heard: Heard, worked: WorkedCase | None, cite: str, day: date) -> Mark:
    call, logged = heard.call, False
    if worked and call.gives == REFUSAL:
        logged = any(act.party == call.caller for act in worked.case.every(acts.Refusal))
    elif worked:
        consents = worked.case.every(acts.Consented)
        logged = any(call.caller in act.parties and act.terms == terms(call.value) for act in consents)
    when = show_time(whole_second(heard.time), day)
    because = f'At {when} the {call.caller} said: "{call.says}" The record must show each {call.gives}.'
    mark = _done("calls", f"Was the {call.caller}'s {call.gives} logged?", logged, cite, because)
    return replace(mark, key=f"{call.gives}-{call.caller}")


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
    yours = f" In your sitting it was due by {show_time(whole_second(due), question.day)}." if due else ""
    steps = tuple(replace(step, because=step.because + yours) for step in question.steps)
    return Mark("remedy-kept", question.topic, prompt, given, "in time", kept, steps)


def announced_mark(signed: WorkedCase | None, cite: str) -> Mark:
    told = signed is not None and signed.case.both_told("ruling") is not None
    because = "A ruling is not finished until both parties have it: any time for review runs from then."
    return _done("announced", "Were both parties told of the ruling?", told, cite, because)


def with_own_deadline(mark: Mark, worked: WorkedCase | None) -> Mark:
    """A question on a deadline supposes a time. This adds the deadline that the sitting really had."""
    clock = mark.key.removesuffix("-deadline")
    due = worked and clock in ("agreement", "remedy", "review") and getattr(worked.ruling.deadlines, clock)
    if not worked or not due:
        return mark
    until = show_time(whole_second(due), worked.ruling.day)
    yours = f"The question only supposes its time. In the sitting itself this ran until {until}."
    return replace(mark, steps=(*mark.steps, replace(mark.steps[0], because=yours)))
