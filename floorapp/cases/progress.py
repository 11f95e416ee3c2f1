"""Where a case stands in its procedure: its clocks, what it waits for, and what bars a signature."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from floorapp.cases.case import Case
from floorapp.cases.case_clock import CaseClock
from floorapp.cases.log import acts
from floorapp.cases.log.review_acts import RequestWithdrawn
from floorapp.cases.review.state import Review, panel_deadline, review_of, term_for
from floorapp.cases.ruling import Ruling
from floorapp.market.times import Instant, show_time

How: TypeAlias = Literal["met", "missed", "stopped"]
ReviewStage: TypeAlias = Literal["request", "hear", "seat", "vote", "decide", "report"]
Stage: TypeAlias = (
    Literal["answer", "tell", "agree", "sign", "countersign", "announce", "review", "closed"] | ReviewStage
)


@dataclass(frozen=True, slots=True)
class Progress:
    stage: Stage
    waits_for: str


def pending_signatures(case: Case) -> acts.Signed | None:
    """A record that is signed in part. Its signatures lapse when what they were given for changes."""
    last = case.last(acts.Signed)
    if last is None or last.complete:
        return None
    count = next(at for at, logged in enumerate(case.log, 1) if logged.act is last)
    return last if case.unchanged_since(count) else None


def clocks(case: Case, ruling: Ruling) -> tuple[CaseClock, ...]:
    timeline, due, found = case.timeline, ruling.deadlines, []
    over = "Withdrawn" if case.withdrawn else "Ruled" if case.signed else ""

    def add(key: str, label: str, start: Instant, end: Instant, settled: str, at: Instant | None) -> None:
        """`at` is when what the clock waited for was done. With none, the clock was only stopped."""
        how: How = "stopped" if at is None else "met" if at <= end else "missed"
        found.append(CaseClock(key, label, start, end, settled or "Superseded" * bool(case.superseded), how))

    if due.request is not None:
        asked = f"Asked {'in time' if timeline.requested <= due.request else 'late'}"
        notice = timeline.underlying_notice if "underlying-print" in ruling.grounds else None
        start = notice if notice and ruling.began < notice < due.request else ruling.began
        label = "Request, from the underlying's notice" if start == notice else "Request for relief"
        add("request", label, start, due.request, asked, timeline.requested)
    if due.agreement is not None:
        agreement = case.basis.request.agreement if "agreement" in ruling.grounds else None
        settled = "Agreed" if agreement else "Refused" if timeline.refused else over
        start = timeline.parties_notified or timeline.requested
        add(
            "agreement",
            "Parties may agree",
            start,
            due.agreement,
            settled,
            agreement.time if agreement else None,
        )
    if due.remedy is not None and timeline.determined is not None:
        settled = f"Ruled in {case.corrects.number}" if case.corrects else over
        ruled_at = None if case.corrects else case.signed_at
        add("remedy", "Remedy is due", timeline.determined, due.remedy, settled, ruled_at)
    if due.review is not None and (announced := timeline.ruling_announced) is not None:
        asked = "Review asked" if timeline.review_requested else ""
        add("review", "Review may be asked", announced, due.review, asked, timeline.review_requested)
    if case.signed and timeline.review_requested and (deadline := panel_deadline(case, ruling)):
        review = review_of(case)
        settled = "Decided" if review.signed else "Declined" if review.declined else ""
        add("panel", "Panel must decide", timeline.review_requested, deadline, settled, review.signed_at)
    return tuple(found)


def progress(case: Case, ruling: Ruling, now: Instant) -> Progress:
    timeline, due = case.timeline, ruling.deadlines
    if case.withdrawn:
        return Progress("closed", "withdrawn")
    if case.superseded:
        return Progress("closed", f"superseded by {case.superseded.by}")
    if case.signed:
        review = review_of(case)
        if timeline.ruling_announced is None and not (review.pending or review.signed):
            return Progress("announce", "announce the ruling")
        if review.requests:
            return _on_review(review, term_for(ruling))
        if timeline.review_requested is not None and not ruling.final and not case.last(RequestWithdrawn):
            # A case file gave only the request's time.
            return Progress("request", f"log the {term_for(ruling)} request")
        if due.review is not None and now <= due.review and timeline.review_requested is None:
            return Progress("review", "review may be asked")
        return Progress("closed", "ruled")
    if ruling.needs or ruling.unnamed:
        return Progress("answer", f"needs {ruling.needs or ruling.unnamed}")
    if waiting := _for_the_parties(case, ruling, now):
        return waiting
    if pending_signatures(case):
        return Progress("countersign", "needs another signature")
    return Progress("sign", "ready to sign")


def _on_review(review: Review, term: str) -> Progress:
    if review.signed and review.decision:
        result = f"{review.decision.result} on {term}"
        return Progress("closed", result) if review.told else Progress("report", "announce the decision")
    if review.declined:
        return Progress("closed", f"{term} declined as late")
    if not review.heard:
        return Progress("hear", f"{term} asked late")
    if not review.full:
        return Progress("seat", "seat the panel")
    if review.yet_to_vote:
        return Progress("vote", f"panel votes: {len(review.votes)} of {len(review.members)}")
    return Progress("decide", f"panel signs: {len(review.signed_by)} of {len(review.members)}")


def _for_the_parties(case: Case, ruling: Ruling, now: Instant) -> Progress | None:
    """An agreement at the very instant of the deadline counts, so the window closes only after it."""
    if not ruling.awaits_agreement or case.timeline.refused is not None:
        return None
    if ruling.deadlines.agreement is None:
        return Progress("tell", "tell the parties")
    return Progress("agree", "parties may agree") if now <= ruling.deadlines.agreement else None


def bar_to_signing(case: Case, ruling: Ruling, now: Instant) -> str:
    """Why nobody may sign yet, or nothing."""
    if case.withdrawn:
        return "The request was withdrawn, so there is nothing to sign."
    if case.signed:
        return "This ruling is already signed."
    if ruling.needs:
        return f"The case is undecided, and cannot be signed: it needs {ruling.needs}."
    if _for_the_parties(case, ruling, now) is None:
        return ""
    if ruling.deadlines.agreement is None:
        return (
            "The parties have not both been notified of the error, so their window to agree has not begun."
            " Record that they were told, or that one has refused."
        )
    return (
        f"The parties' window to agree runs until {show_time(ruling.deadlines.agreement)},"
        " unless one refuses."
    )
