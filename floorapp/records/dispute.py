"""What the record of a ruling on a dispute says."""

from collections.abc import Iterator, Mapping

from floorapp.cases.case import Case
from floorapp.cases.disputes.ruling import Heard, findings_of
from floorapp.cases.log.dispute_acts import ReplayFound
from floorapp.cases.ruling import Ruling
from floorapp.market.prices import show
from floorapp.market.tape import Source, Tape
from floorapp.market.times import Instant, show_time, whole_second
from floorapp.records import ruling_sections as sections
from floorapp.records.document import Block, Document, Facts, Heading, Notice, Paragraph, Steps, Table, Tiles
from floorapp.replay.result import Replayed
from floorapp.rules.request import PARTIES

_STAGES = {"agreement": "1. Agreement", "vote": "2. Members' vote", "ruling": "3. Floor Official"}


def dispute_document(
    case: Case,
    ruling: Ruling,
    heard: Heard,
    tape: Tape,
    replays: Mapping[str, Replayed],
    mark: str,
    signers: int,
    made: Instant,
) -> Document:
    timeline, dispute = case.timeline, heard.dispute
    events = [
        (dispute.time, "The trade" if dispute.traded else "The order or quote complained of"),
        (timeline.requested, "The complaint was made"),
        (timeline.ruling_announced, "The ruling was announced"),
        (timeline.review_requested, "Review was asked for"),
        (ruling.deadlines.review, "Deadline to ask for review"),
    ]
    replayed = {
        act.replay: Source(act.source, act.replay, f"replay under {replays[act.replay].title}")
        for act in case.every(ReplayFound)
        if act.replay in replays
    }
    body = (
        Heading("The complaint"),
        Paragraph(dispute.complaint),
        *sections.warnings(ruling),
        Heading("How the rule was applied"),
        Steps(ruling.steps),
        *sections.exhibits(ruling.steps),
        *sections.timeline(case, ruling, events),
        *sections.readings(ruling.steps),
        Heading("Right of review"),
        Paragraph(_right_of_review(ruling, heard.opened.review_minutes)),
        *sections.provenance(case, ruling, (*tape.sources, *replayed.values())),
    )
    return Document(
        title=sections.title(case, "a dispute"),
        number=case.number,
        issuer=sections.issuer(ruling.exchange),
        mark=mark,
        headline=sections.brief(ruling.sentence),
        summary=(*map(Notice, ruling.remarks), *_summary(case, ruling, heard)),
        signers=(f"{ruling.figures.words['signer']}, {ruling.floor}",) * signers,
        body=body,
        made=whole_second(made),
    )


def _summary(case: Case, ruling: Ruling, heard: Heard) -> Iterator[Block]:
    dispute, steps = heard.dispute, {step.key: step for step in ruling.steps}
    order = f"{f'An order of {dispute.size:,} in ' if dispute.size else ''}{dispute.label}. Nothing traded."
    made = show_time(case.timeline.requested, dispute.day)
    facts = [
        ("Order", order)
        if dispute.price is None
        else ("Trade", f"{dispute.size:,} {dispute.label} at {show(dispute.price)}"),
        ("Time", f"{show_time(dispute.time)} on {ruling.exchange}"),
        *((name.capitalize(), str(dispute.party(name))) for name in PARTIES),
        ("Complaint", f"By the {dispute.complainant} at {made}: {dispute.complaint}"),
        ("Rule", f"{ruling.figures.title}, {ruling.floor} floor"),
    ]
    if heard.found:
        first, more = heard.found[0], len(heard.found) - 1
        source = next(iter(findings_of(case).values())).source
        said = f"Of {source}: {first.sentence} [{first.cite}]"
        facts.append(("Replay", f"{said} And {more} more." if more else said))
    if ruling.warnings:
        facts.append(("Warnings", f"{len(ruling.warnings)}, set out on the next page"))
    yield Facts(tuple((label, sections.brief(text)) for label, text in facts))
    yield Tiles(_tiles(ruling, heard))
    because = {key: steps[key].because for key in _STAGES}
    if "reason" in steps:
        because["ruling"] = steps["reason"].because
    rows = tuple(
        (stage, steps[key].answer.capitalize(), sections.brief(because[key]))
        for key, stage in _STAGES.items()
    )
    decisive = {"agreed": 0, "voted": 1}.get(ruling.outcome, 2)
    yield Table(("Stage", "Result", "Why"), rows, (decisive,), (3, 2, 8))


def _tiles(ruling: Ruling, heard: Heard) -> tuple[tuple[str, str], ...]:
    price, required = heard.dispute.price, {found.price for found in heard.found} - {None}
    figures = {
        "Theoretical Price": heard.test.theoretical_price if heard.test else None,
        "The replay required": required.pop() if len(required) == 1 else None,
        "Ruled price": heard.hearing.ruled_price if ruling.outcome in ("adjust", "execute") else None,
    }
    return (
        ("Trade", "None" if price is None else show(price)),
        *((label, show(figure)) for label, figure in figures.items() if figure is not None),
        ("Outcome", ruling.outcome.capitalize()),
    )


def _right_of_review(ruling: Ruling, minutes: int | None) -> str:
    words = ruling.figures.words["review"]
    if ruling.deadlines.review is not None:
        return f"{words} The request is due by {show_time(ruling.deadlines.review)}."
    if minutes is None:
        return f"{words} This desk has set no time limit for the request: see the exchange's Rule 124(d)."
    return f"{words} By this desk's setting, the request is due within {minutes} minutes of the announcement."
