"""What the record of a ruling on a dispute says."""

from collections.abc import Iterator, Mapping

from floorapp.cases.case import Case
from floorapp.cases.disputes.picture import dispute_picture
from floorapp.cases.disputes.ruling import Heard, findings_of
from floorapp.cases.log.dispute_acts import ReplayFound
from floorapp.cases.ruling import Ruling
from floorapp.market.prices import dollars, show
from floorapp.market.tape import Source, Tape
from floorapp.market.times import Instant, show_time, whole_second
from floorapp.palette import OUTCOME_TONES
from floorapp.records import ruling_sections as sections
from floorapp.records.document import (
    Block,
    Card,
    Cards,
    Chart,
    Document,
    Facts,
    Heading,
    Paragraph,
    Steps,
    Table,
    Tiles,
    Verdict,
)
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
        *sections.own_figures(ruling.figures),
        *sections.provenance(case, ruling, (*tape.sources, *replayed.values())),
    )
    return Document(
        title=sections.title(case, "a dispute"),
        number=case.number,
        issuer=f"{sections.under_the_rule(ruling)}, {ruling.floor} floor",
        mark=mark,
        headline=sections.brief(ruling.sentence),
        summary=tuple(_summary(case, ruling, heard, tape)),
        signers=(f"{ruling.figures.words['signer']}, {ruling.floor}",) * signers,
        body=body,
        made=whole_second(made),
        verdict=_verdict(ruling, heard),
        closing=(_appeal(ruling, heard.opened.review_minutes),),
    )


def _verdict(ruling: Ruling, heard: Heard) -> Verdict:
    """Dollars are given where the ruling itself fixes them: an options trade that is busted or repriced."""
    dispute, price, tone = heard.dispute, heard.hearing.ruled_price, OUTCOME_TONES.get(ruling.outcome, "")
    words, trades = sections.brief(ruling.words, 60), heard.opened.request.trades
    if dispute.price is None or dispute.size is None or ruling.outcome not in ("adjust", "bust"):
        return Verdict(words, tone)
    if ruling.outcome == "bust":
        back = dispute.price
    elif price is not None and heard.hearing.ruled_size in (None, dispute.size):
        back = dispute.price - price
    else:
        return Verdict(words, tone)
    each = ruling.figures.multiplier(trades[0]) if trades else 1
    names = PARTIES if back < 0 else PARTIES[::-1]
    payer, payee = (sections.brief(dispute.party(one).firm or f"the {one}", 90) for one in names)
    return Verdict(words, tone, dollars(abs(back) * dispute.size * each), f"from {payer} to {payee}")


def _summary(case: Case, ruling: Ruling, heard: Heard, tape: Tape) -> Iterator[Block]:
    dispute, steps = heard.dispute, {step.key: step for step in ruling.steps}
    when = f"{show_time(dispute.time)} on {ruling.exchange}"
    if dispute.price is None:
        size = f"{dispute.size:,} " if dispute.size else ""
        subject = Card("Order", f"{size}{dispute.label}", f"{when}\nNothing traded.", 1.45)
    else:
        subject = Card("Trade", f"{dispute.size:,} {dispute.label} at {show(dispute.price)}", when, 1.45)
    made = f"Complained at {show_time(case.timeline.requested, dispute.day)}"
    parties = (
        sections.party_card(one, dispute.party(one), *[made] * (one == dispute.complainant))
        for one in PARTIES
    )
    yield Cards((subject, *parties))
    yield from sections.remarks(ruling)
    facts = [("Complaint", dispute.complaint)]
    if heard.found:
        first, more = heard.found[0], len(heard.found) - 1
        source = next(iter(findings_of(case).values())).source
        said = f"Of {source}: {first.sentence} [{first.cite}]"
        facts.append(("Replay", f"{said} And {more} more." if more else said))
    yield Facts(tuple((label, sections.brief(text)) for label, text in facts))
    because = {key: steps[key].because for key in _STAGES}
    if "reason" in steps:
        because["ruling"] = steps["reason"].because
    rows = tuple(
        (stage, steps[key].answer.capitalize(), sections.brief(because[key]))
        for key, stage in _STAGES.items()
    )
    decisive = {"agreed": 0, "voted": 1}.get(ruling.outcome, 2)
    yield Table(("Stage", "Result", "Why"), rows, (decisive,), (3, 2, 8))
    if len(tiles := _tiles(ruling, heard)) > 1:
        yield Tiles(tiles)
    if picture := dispute_picture(heard, tape):
        yield Chart(picture)
    else:
        yield Paragraph(f"The case holds no quotes of {dispute.label}, so there is no chart.")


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
    )


def _appeal(ruling: Ruling, minutes: int | None) -> Cards:
    if minutes is None:
        return sections.appeal(ruling, "This desk has set no time limit", "See the exchange's Rule 124(d).")
    return sections.appeal(ruling, f"{minutes} minutes from the announcement", "That is this desk's setting.")
