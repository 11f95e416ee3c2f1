"""Two workings of a trade beside each other: then and now, ruled and tried, or a case and its precedent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from floorapp.cases.case import Logged
from floorapp.cases.log import acts
from floorapp.cases.review.state import review_of
from floorapp.desk.desk import Desk
from floorapp.desk.review.hearing import Hearing, changed_steps
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.revising import is_behind, move_to_newest
from floorapp.desk.ruling.showing import Shown, shown
from floorapp.desk.ruling.worked_case import WorkedCase, work_out
from floorapp.market.picture import Picture
from floorapp.market.quotes import nbbo
from floorapp.rules.trace import Step


@dataclass(frozen=True, slots=True)
class Line:
    what: str
    left: str
    right: str
    differs: bool


@dataclass(frozen=True, eq=False)
class SideBySide:
    captions: tuple[str, str]
    pictures: tuple[Picture | None, Picture | None]
    lines: tuple[Line, ...]
    summary: str


def step_lines(before: Sequence[Step], after: Sequence[Step]) -> list[Line]:
    """Only the steps that changed."""
    was, now = ({step.key: step for step in steps} for steps in (before, after))
    changed = changed_steps(before, after)
    return [
        Line(step.question, _answer(was.get(key)), _answer(now.get(key)), True)
        for key, step in (now | was).items()
        if key in changed
    ]


def _answer(step: Step | None) -> str:
    return f"{step.answer}: {step.because}" if step else "Not reached."


def then_and_now(desk: Desk, heard: Hearing, row: int) -> SideBySide:
    """The officials' findings are kept. The rest is today's: all the market data, and the newest revision."""
    ruled = heard.ruled.afresh
    request, now = ruled.case.basis.request, ruled
    if request.trades:
        evidence = casework.latest_evidence(desk, heard.tried, request)
        renewed = acts.EvidenceRenewed(casework.sha256(evidence))

        def blobs(digest: str) -> bytes:
            return evidence if digest == renewed.evidence else desk.store.blob(digest)

        now = work_out(ruled.case.then(Logged(desk.now(), "", renewed)), ruled.entries, blobs, ruled)
        now = move_to_newest(now, blobs).worked if is_behind(now, blobs) else now
    sides = shown(heard.ruled, row), shown(now, row)
    left, right = ({**_prices(one), **_market(one.worked, row), **_sources(one)} for one in sides)
    lines = [*_lines(left, right, "no quote"), *step_lines(shown(ruled, row).steps, sides[1].steps)]
    if not now.rules_as(ruled):
        summary = f"On what is known now the rule gives another outcome: {now.ruling.words}."
    elif any(line.differs for line in lines):
        summary = "More is known now, and the outcome is the same."
    else:
        summary = "The desk knows nothing now that the officials did not have."
    lines.sort(key=lambda line: not line.differs)
    pictures = sides[0].picture, sides[1].picture
    return SideBySide(("What the officials saw", "What is known now"), pictures, tuple(lines), summary)


def beside_precedent(worked: WorkedCase, row: int, precedent: WorkedCase) -> SideBySide:
    sides = shown(worked, row), shown(precedent)
    left, right = (_particulars(one) for one in sides)
    for said, one in zip((left, right), sides, strict=True):
        said |= {step.question: step.answer for step in one.steps if step.state != "not reached"}
    captions = f"This case, {worked.number}", f"The precedent, {precedent.number}"
    lines = sorted(_lines(left, right, "—"), key=lambda line: not line.differs)
    return SideBySide(
        captions, (sides[0].picture, sides[1].picture), tuple(lines), "What differs comes first."
    )


def _lines(left: Mapping[str, str], right: Mapping[str, str], missing: str) -> list[Line]:
    pairs = ((what, left.get(what, missing), right.get(what, missing)) for what in {**left, **right})
    return [Line(what, one, other, one != other) for what, one, other in pairs]


def _prices(one: Shown) -> dict[str, str]:
    rows = one.worked.rows
    return {"Outcome": rows[one.row].words if rows else one.worked.ruling.words, **dict(one.tiles)}


def _market(worked: WorkedCase, row: int) -> dict[str, str]:
    """Each quote in force just before the trade."""
    if not (trades := worked.case.basis.request.trades):
        return {}
    trade = trades[min(row, len(trades) - 1)]
    quotes = worked.tape.book(trade.series, trade.day).in_force(trade.time)
    best = str(nbbo(quotes.values()) or "no quote in the data")
    return {"NBBO just before": best} | {f"{name}'s quote": str(one) for name, one in quotes.items()}


def _sources(one: Shown) -> dict[str, str]:
    names = dict.fromkeys(source.name for source in one.worked.tape.sources)
    return {"Market data": ", ".join(names) or "none", "Warnings": " ".join(one.warnings) or "none"}


def _particulars(one: Shown) -> dict[str, str]:
    review = review_of(one.worked.case)
    decision = review.decision if review.signed else None
    reasons = " ".join(f"{vote.member}: {vote.reasons}" for vote in decision.majority) if decision else ""
    return {
        "Ticket": f"{one.title}, {one.ticket}",
        "Parties": one.parties,
        "Rule": one.worked.ruling.figures.title,
        **_prices(one),
        "On review": decision.words if decision else "pending" if review.pending else "not reviewed",
        **({"The panel's reasons": reasons} if reasons else {}),
    }
