"""Drafts of what the parties and the help desk are told, for the case as it stands."""

from collections.abc import Iterator
from dataclasses import dataclass

from floorapp.cases.conduct import error_found
from floorapp.cases.review.state import Decision, review_of, term_for
from floorapp.cases.trade_ruling import Ruled
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.desk.settings import Settings, name_key
from floorapp.market.prices import show
from floorapp.market.times import Instant, show_time, whole_second
from floorapp.records.document import Document, Paragraph
from floorapp.records.ruling_sections import issuer, right_of_review
from floorapp.rules.request import PARTIES, Party, PartyName


@dataclass(frozen=True, slots=True)
class Draft:
    label: str  # for choosing among them
    to: str
    subject: str
    paragraphs: tuple[str, ...]

    @property
    def text(self) -> str:
        return "\n\n".join((f"To: {self.to}\nSubject: {self.subject}", *self.paragraphs))


def notices(worked: WorkedCase, settings: Settings, now: Instant) -> list[Draft]:
    """One for each party, which tells of its own trades alone, and one for the help desk."""
    mark = f"{settings.mark}: " if settings.mark else ""
    subject = f"{mark}{worked.ruling.exchange} case {worked.number}"
    own_trades: dict[tuple[PartyName, Party], list[tuple[Ruled, str]]] = {}
    for row, outcome in zip(worked.rows, _outcomes(worked), strict=True):
        for name in PARTIES:
            party = row.computed.trade.party(name)
            own_trades.setdefault((name, Party(party.role, party.firm)), []).append((row, outcome))
    drafts = []
    for (name, party), rows in own_trades.items():
        member = settings.members.get(name_key(party.firm or ""))
        to = f"{party}, attention {member.contact}" if member and member.contact else str(party)
        drafts.append(Draft(f"The {name}: {party}", to, subject, tuple(_to_party(worked, name, rows, now))))
    if not worked.rows:
        ruling = worked.ruling
        said = (f"{ruling.title}: {ruling.ticket}.", *_standing(worked, ruling.sentence, now))
        drafts += [Draft(to, to, subject, said) for to in ruling.firms or ("The parties",)]
    return [*drafts, Draft("The help desk", "Help desk", subject, tuple(_to_help_desk(worked)))]


def _trade(row: Ruled) -> str:
    trade = row.computed.trade
    return f"{trade.size:,} {trade.series.label} at {show(trade.price)}, {show_time(trade.time)}"


def _decision(worked: WorkedCase) -> Decision | None:
    review = review_of(worked.case)
    return review.decision if review.signed else None


def _outcomes(worked: WorkedCase) -> list[str]:
    """What becomes of each trade. A panel's relief takes the place of the officials' ruling."""
    decision = _decision(worked)
    if decision and decision.relief and decision.relief.fates:
        return [str(fate) for fate in decision.relief.fates]
    return [row.words for row in worked.rows]


def _to_party(
    worked: WorkedCase, name: PartyName, rows: list[tuple[Ruled, str]], now: Instant
) -> Iterator[str]:
    ruling, lines, hidden = worked.ruling, [], False
    for row, outcome in rows:
        found = row.computed
        warranted = found.outcome.name in ("adjust", "bust") and bool(set(found.grounds) - {"agreement"})
        other = found.trade.seller if name == "buyer" else found.trade.buyer
        named = warranted or "anonymous" not in ruling.figures.words
        hidden |= not named
        line = f"You {'bought' if name == 'buyer' else 'sold'} {_trade(row)}."
        line += f" The other party is {other}." if named else ""
        lines.append(line + (f" Outcome: {outcome}." if len(worked.rows) > 1 and not ruling.needs else ""))
    yield "\n".join(lines)
    if hidden:
        yield ruling.figures.words["anonymous"]
    yield from _standing(worked, ruling.sentence if len(worked.rows) == 1 else "as listed above.", now)


def _standing(worked: WorkedCase, outcome: str, now: Instant) -> Iterator[str]:
    case, ruling = worked.case, worked.ruling
    if case.withdrawn:
        yield "The request for review has been withdrawn, and nothing is changed."
    elif decision := _decision(worked):
        decided = f"On {term_for(ruling)}, the ruling under {ruling.figures.title} is"
        if len(worked.rows) > 1:
            yield f"{decided} {decision.result}. The outcomes listed above are the panel's."
        else:
            yield f"The officials had ruled: {outcome}"
            yield f"{decided} {decision.words.rstrip('.')}."
    elif case.signed:
        yield f"The ruling under {ruling.figures.title}: {outcome}"
        yield right_of_review(ruling, None, now)
    elif ruling.needs or not error_found(ruling):
        yield f"This is under review under {ruling.figures.title}. No ruling has been made."
    else:
        yield f"A ground for relief holds under {ruling.figures.title}."
        yield f"The ruling proposed, and not yet signed: {outcome}"
        if "agreement" in ruling.grounds or case.timeline.refused is not None:
            return
        if ruling.deadlines.agreement is not None:
            yield f"The parties may agree other terms until {show_time(ruling.deadlines.agreement)}."
        elif ruling.awaits_agreement:
            yield "The parties may agree other terms. Their time runs from when both have been told."


def _to_help_desk(worked: WorkedCase) -> Iterator[str]:
    signed, ruling, decision = worked.case.signed, worked.ruling, _decision(worked)
    relief = decision.relief if decision else None
    if worked.case.withdrawn:
        yield "The request was withdrawn. Take no action."
    elif decision and relief:
        yield (
            f"The ruling was {decision.result} on {term_for(ruling)}."
            " Please carry out the panel's decision in its place."
        )
    elif signed:
        yield f"Please carry out this ruling, signed by {' and '.join(signed.officials)}."
    else:
        yield "This is under review. Take no action until the ruling is signed."
    lines = (
        f"{_trade(row)} ({row.computed.trade.series.occ}). Buyer: {row.computed.trade.buyer}."
        f" Seller: {row.computed.trade.seller}." + (f" Ruling: {outcome}." if signed else "")
        for row, outcome in zip(worked.rows, _outcomes(worked), strict=True)
    )
    yield "\n".join(lines) or f"{ruling.title}: {relief or (ruling.sentence if signed else ruling.ticket)}"


def printable(draft: Draft, worked: WorkedCase, mark: str, now: Instant) -> Document:
    lines = (line for paragraph in draft.paragraphs for line in paragraph.splitlines())
    return Document(
        "Notice",
        worked.number,
        issuer(worked.ruling.exchange),
        mark,
        f"To: {draft.to}",
        tuple(map(Paragraph, lines)),
        (),
        (),
        whole_second(now),
    )
