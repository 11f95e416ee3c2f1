"""What the record of a review, or of an appeal, says."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from floorapp.cases.case import Case
from floorapp.cases.log import acts
from floorapp.cases.log.review_acts import Fate, Relief, ReviewRequested, VoteCast, Voted
from floorapp.cases.picturing import picture_of
from floorapp.cases.review.state import (
    SPLIT_READING,
    Decision,
    Review,
    appeal_fee,
    panel_deadline,
    review_of,
    term_for,
)
from floorapp.cases.ruling import Ruling
from floorapp.cases.trade_ruling import Ruled
from floorapp.market.prices import dollars, show
from floorapp.market.tape import Source, Tape
from floorapp.market.times import Instant, day_of, show_time, whole_second
from floorapp.palette import Tone
from floorapp.records import first_page
from floorapp.records import ruling_sections as sections
from floorapp.records.document import (
    Block,
    Card,
    Cards,
    Chart,
    Document,
    Facts,
    Heading,
    Notice,
    Paragraph,
    Table,
    Verdict,
)
from floorapp.rules.determination import Adjust, Bust, Outcome, Stands
from floorapp.rules.trace import Step

_FURTHER = "Whether the panel's decision can be taken further is a matter for the exchange's own rules."


@dataclass(frozen=True, slots=True)
class Trial:
    """What the rule gives on the panel's evidence and findings, beside what it gave the officials."""

    sentence: str
    trade: int
    before: tuple[Step, ...]
    after: tuple[Step, ...]
    changed: frozenset[str]
    sources: tuple[Source, ...]  # those that the officials did not have
    warnings: tuple[str, ...] = ()  # likewise


def _decided(case: Case) -> tuple[Review, Decision, acts.Signed]:
    review = review_of(case)
    if review.decision is None or case.signed is None:
        raise ValueError("a panel's record needs a signed ruling and every member's vote")
    return review, review.decision, case.signed


def panel_sentence(case: Case, ruling: Ruling) -> str:
    _, decision, _ = _decided(case)
    opening = f"On {term_for(ruling)}, the ruling is"
    if decision.split:
        return f"{opening} upheld, because no other result has a majority of the panel."
    against = len(decision.dissents)
    count = f"by {len(decision.majority)} votes to {against}" if against else "unanimously"
    instead = f": {sections.brief(str(decision.relief)).rstrip('.')}" if decision.relief else ""
    return f"{opening} {decision.result} {count}{instead}."


def panel_document(
    case: Case,
    ruling: Ruling,
    rows: Sequence[Ruled],
    trial: Trial,
    mark: str,
    made: Instant,
    tape: Tape | None = None,
) -> Document:
    """`tape` is the officials' own, for the chart."""
    (review, decision, signed), made = _decided(case), whole_second(made)
    # The trades as the panel leaves them.
    relief, after = decision.relief, list(rows)
    if relief and relief.fates:
        after = [_as_decided(row, fate) for row, fate in zip(rows, relief.fates, strict=True)]
    chart = [Chart(picture_of(after[0], case.basis.request, tape))] if tape and len(rows) == 1 else []
    money = (
        first_page.verdict(ruling, after) if rows and not (relief and relief.direction) else Verdict("", "")
    )
    if relief and money.dollars:
        was = dollars(sum((row.dollars for row in rows), Decimal(0)))
        money = replace(money, flow=f"{money.flow}, in place of the ruling's {was}")
    tone: Tone = "good" if decision.result == "upheld" else "warn"
    return Document(
        title=f"Decision on {term_for(ruling)}",
        number=case.number,
        issuer=sections.under_the_rule(ruling),
        mark=mark,
        headline=panel_sentence(case, ruling),
        verdict=replace(money, words=decision.result, tone=tone),
        summary=(*_summary(case, ruling, rows, made), *chart),
        closing=(Cards((Card("Further review", "None at this desk", _FURTHER),), boxed=True),),
        signers=("Panel member",) * len(review.members),
        body=(
            *_requests(review),
            *_reasons(decision),
            *_trial(review, trial, len(rows)),
            *_every_trade(rows, decision.relief),
            *sections.timeline(case, ruling, _events(case, ruling, review)),
            *_provenance(review, trial, signed),
        ),
        made=made,
    )


def _as_decided(row: Ruled, fate: Fate) -> Ruled:
    outcome: Outcome = Bust(fate.contracts) if fate.outcome == "bust" else Stands()
    if fate.price is not None:
        outcome = Adjust(fate.price, fate.contracts)
    return Ruled(replace(row.computed, outcome=outcome))


def _summary(case: Case, ruling: Ruling, rows: Sequence[Ruled], made: Instant) -> Iterator[Block]:
    (review, decision, signed), term = _decided(case), term_for(ruling)
    first = min(review.requests, key=lambda request: request.time)
    asked = f"Asked by the {first.party} at {show_time(first.time)}{', late' * first.late}."
    if (due := panel_deadline(case, ruling)) is not None:
        missed = ", and this record was made after that day" * (made > due)
        asked += f" The panel must decide on {day_of(due).isoformat()}{missed}."
    ruled_by = f"{' and '.join(signed.officials)}, {show_time(whole_second(case.signed_at or made))}"
    facts = [("Ruling", sections.brief(ruling.sentence, 400)), ("Ruled by", ruled_by)]
    facts += [("Its SHA-256", signed.record), (term.capitalize(), asked)]
    seating = [f"Seated by {review.seated_by}."] * bool(review.seated_by)
    seating += [f"{one.member} stood down: {sections.brief(one.reason)}" for one in review.stood_down]
    if len(rows) == 1:
        yield first_page.of_the_trade(case.basis.request, rows[0])
    else:
        parties = Card("Parties", "", sections.brief(ruling.parties or "Not named"))
        yield Cards((Card("Case", ruling.title, sections.brief(ruling.ticket), 1.45), parties))
    if owed := appeal_fee(case, ruling):
        yield Notice(f"{owed[0]}{f' It is owed by {owed[1]}.' if owed[1] else ''}", "info", "Fee due")
    yield Facts((*facts, *[("Panel", " ".join(seating))] * bool(seating)))
    votes = tuple(
        (vote.member, vote.choice.capitalize(), sections.brief(str(vote.relief or "as ruled"), 160), *rest)
        for vote in (*decision.majority, *decision.dissents)
        for rest in [(_side(vote, decision), sections.brief(_tie(vote), 160))]
    )
    marked = () if decision.split else tuple(range(len(decision.majority)))
    yield Table(("Member", "Vote", "Result", "Side", "Ties to the firms"), votes, marked, (3, 2, 4, 2, 4))


def _tie(vote: Voted) -> str:
    return vote.tie or "none declared" if isinstance(vote, VoteCast) else "not asked"


def _timing(request: ReviewRequested) -> str:
    if request.deadline is None:
        return "with no deadline running"
    return f"{'late' if request.late else 'in time'}: the deadline was {show_time(request.deadline)}"


def _side(vote: Voted, decision: Decision) -> str:
    return "split" if decision.split else "dissent" if vote in decision.dissents else "majority"


def _requests(review: Review) -> Iterator[Block]:
    for request in review.requests:
        yield Heading(f"The {request.party}'s request")
        who = f" from {request.who}" if request.who else ""
        yield Paragraph(f"Received{who} at {show_time(request.time)}, by {request.form}, {_timing(request)}.")
        yield Paragraph(f"Grounds: {request.grounds}")
    if review.late and review.lateness:
        yield Notice(f"The request was late. It was heard for this reason: {review.lateness.reason}")


def _reasons(decision: Decision) -> Iterator[Block]:
    groups = {"Reasons of the majority": decision.majority, "Dissent": decision.dissents}
    if decision.split:
        groups = {"Reasons of each member": (*decision.majority, *decision.dissents)}
    for heading, votes in groups.items():
        if votes:
            yield Heading(heading)
        for one in votes:
            yield Paragraph(f"{one.member}, to {one.words.rstrip('.')}. {one.reasons}")
            if isinstance(one, VoteCast):
                cites = (f"Cites {it.number}: {it.words} (record SHA-256 {it.record})" for it in one.cites)
                yield from map(Paragraph, (*cites, *[one.declaration] * bool(one.tie)))
    if decision.split:
        yield Notice(f"The panel is split, and the rule's text does not cover that. Reading: {SPLIT_READING}")


def _trial(review: Review, trial: Trial, trades: int) -> Iterator[Block]:
    yield Heading("Other findings and market data")
    if not review.findings and not review.market:
        yield Paragraph("The panel tried no other finding, and added no market data.")
        return
    tried = [act.describe() for act in (review.market, *review.findings) if act]
    yield Table(("What the panel tried",), tuple((one,) for one in tried))
    yield Paragraph(f"On these the rule gives: {trial.sentence} Only the votes decide the review.")
    yield from map(Notice, trial.warnings)
    if not trial.changed:
        return
    was, now = ({step.key: step for step in steps} for steps in (trial.before, trial.after))
    rows = tuple(
        (step.question, _answer(was.get(key)), _answer(now.get(key)))
        for key, step in (now | was).items()
        if key in trial.changed
    )
    yield Heading("Steps that changed" + (f", for trade {trial.trade + 1}" if trades > 1 else ""))
    yield Table(("Step", "As ruled", "As the panel tried it"), rows, widths=(3, 5, 5))


def _answer(step: Step | None) -> str:
    return f"{step.answer}: {step.because} ({step.cite})" if step else "Not reached."


def _every_trade(rows: Sequence[Ruled], relief: Relief | None) -> Iterator[Block]:
    if relief is None or len(rows) < 2:
        return
    cells = (
        (str(number), trade.series.occ, f"{trade.size:,}", show(trade.price), row.words, str(fate))
        for number, (row, fate) in enumerate(zip(rows, relief.fates, strict=True), 1)
        for trade in [row.computed.trade]
    )
    yield Heading("Every trade")
    yield Table(("No.", "Series", "Size", "Price", "As ruled", "As decided"), tuple(cells))


def _events(case: Case, ruling: Ruling, review: Review) -> list[tuple[Instant | None, str]]:
    term = term_for(ruling)
    return [
        (ruling.began, "The trade"),
        (case.timeline.requested, "Relief was asked for"),
        (whole_second(case.signed_at) if case.signed_at else None, "The ruling was signed"),
        (case.timeline.ruling_announced, "The ruling was announced"),
        (ruling.deadlines.review, f"Deadline to ask for {term}"),
        *((request.time, f"The {request.party} asked for {term}") for request in review.requests),
        (panel_deadline(case, ruling), "The panel's day to decide ends"),
    ]


def _provenance(review: Review, trial: Trial, signed: acts.Signed) -> Iterator[Block]:
    files = [("The ruling under review", "signed record", signed.record)]
    files += [(act.name, "document", act.sha256) for act in review.documents]
    files += [(source.name, source.format, source.sha256) for source in trial.sources]
    yield Heading("Evidence, and how to check this record")
    yield Paragraph(
        "The signed ruling is attached to this PDF unchanged, with the case's log and all that was put before"
        " the panel. The command “floorapp verify RECORD.pdf --trust root.pem” checks the signatures of both"
        " records, works the ruling out again, and counts the votes again."
    )
    yield Table(("Source", "Read as", "SHA-256"), tuple(files), widths=(4, 3, 5))
