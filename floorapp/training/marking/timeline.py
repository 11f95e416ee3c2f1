"""What a trainee did and when, beside what a model official would have done."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from floorapp.cases.log import acts
from floorapp.desk.ruling.worked_case import Blobs, WorkedCase, work_out
from floorapp.market.times import SECOND, Instant
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.training.marking.dispute_sheet import DisputeSheet
from floorapp.training.marking.worksheet import Worksheet
from floorapp.training.scenarios.scenario import CONSENT, Call, Heard

_PACE = 15 * SECOND  # the model takes this long over each act


@dataclass(frozen=True, slots=True)
class Moment:
    """A stored format. `verdict` is what the case came to just after one of the trainee's acts."""

    time: Instant
    who: Literal["caller", "trainee", "model"]
    words: str
    verdict: str = ""


def of_the_trainee(
    worked: WorkedCase | None, heard: Sequence[Heard], committed: Instant | None, blobs: Blobs
) -> Iterator[Moment]:
    for one in heard:
        yield Moment(one.time, "caller", f'{one.call.caller.capitalize()} called: "{one.call.says}"')
    if committed is not None:
        yield Moment(committed, "trainee", "Committed the answers.")
    if worked is None:
        return
    then = worked
    for count, logged in enumerate(worked.case.log, 1):
        if not isinstance(logged.act, acts.Opened) and count > 1:
            then = work_out(worked.case.until(count), worked.entries[:count], blobs, then)
            yield Moment(logged.time, "trainee", logged.act.describe(), then.ruling.sentence)


def of_the_model(sheet: Worksheet | DisputeSheet) -> Iterator[Moment]:
    """The model acts as soon as it can."""
    begins, calls = sheet.incident.begins, sorted(sheet.incident.calls, key=lambda call: call.after)
    now = begins
    for call in (call for call in calls if call.cue == "request"):
        now = begins + call.after * SECOND + _PACE
        if call.gives:
            yield Moment(now, "model", _recording(call))
    ruling = "Rules by what the replay shows, and signs."
    if isinstance(sheet, Worksheet):
        later, final = [call for call in calls if call.cue == "told"], sheet.after(tuple(calls))
        if later or any(found.awaits_agreement for found in sheet.determinations):
            told = now = now + _PACE
            yield Moment(told, "model", "Tells both parties of the error.")
            for call in (call for call in later if call.gives):
                now = told + call.after * SECOND + _PACE
                yield Moment(now, "model", _recording(call))
            due = final[0].deadlines.agreement
            if (
                due
                and final[0].awaits_agreement
                and not any(call.gives and call.gives != CONSENT for call in later)
            ):
                now = told + due - sheet.incident.told
                yield Moment(now, "model", "Has waited out the parties' time to agree.")
        outcomes = dict.fromkeys(outcome_words(found.outcome, found.trade.size) for found in final)
        ruling = f"Signs: {'; '.join(outcomes)}."
    yield Moment(now + _PACE, "model", ruling)
    yield Moment(now + 2 * _PACE, "model", "Tells both parties of the ruling.")


def _recording(call: Call) -> str:
    if call.is_finding:
        name = call.gives.replace("_", " ").replace(".", " ")
        return f"Records the finding ({name}: {call.value.rstrip('.')})."
    return f"Logs the {call.caller}'s {call.gives}."
