"""Drafts of what the parties, the stock's market and the help desk are told, for the case as it stands."""

from collections.abc import Iterator
from dataclasses import dataclass

from floorapp.cases.conduct import error_found
from floorapp.cases.orders import order_fate, order_ticket, orders_ruled, stock_request
from floorapp.cases.review.state import Decision, appeal_fee, review_of, term_for
from floorapp.cases.trade_ruling import to_the_buyer
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.desk.settings import Settings, name_key
from floorapp.market.prices import MULTIPLIER, dollars, show
from floorapp.market.tape import Tape
from floorapp.market.times import Instant, show_time, whole_second
from floorapp.records.document import Document, Paragraph
from floorapp.records.ruling_sections import issuer, right_of_review
from floorapp.rules import fees
from floorapp.rules.determination import Adjust, Bust, Determination, OrderRuling, Outcome, Stands
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.provisions.timing import review_deadline
from floorapp.rules.request import PARTIES, Party, PartyName

STOCK_MARKET = "Stock market"  # where a case does not name it
_Sides = list[tuple[int, PartyName]]  # a party's trades, each with its side in it


@dataclass(frozen=True, slots=True)
class Draft:
    label: str  # for choosing among them
    to: str
    subject: str
    paragraphs: tuple[str, ...]
    firm: str | None = None  # the name under which its addresses are listed, if it goes out
    gets_record: bool = True  # not if it is no party, or the rule keeps the other party's name from it

    @property
    def text(self) -> str:
        return "\n\n".join((f"To: {self.to}\nSubject: {self.subject}", *self.paragraphs))


def decision_of(worked: WorkedCase) -> Decision | None:
    review = review_of(worked.case)
    return review.decision if review.signed else None


def outcomes_in_force(worked: WorkedCase) -> list[Outcome]:
    """What becomes of each trade. A panel's relief takes the place of the officials' ruling."""
    decision = decision_of(worked)
    if not (decision and decision.relief and decision.relief.fates):
        return [row.outcome for row in worked.rows]
    return [
        Adjust(fate.price, fate.contracts)
        if fate.price
        else Bust(fate.contracts)
        if fate.contracts
        else Stands()
        for fate in decision.relief.fates
    ]


def notices(worked: WorkedCase, settings: Settings, now: Instant) -> list[Draft]:
    """One for each party, which tells of its own trades and their orders, and one for the help desk."""
    mark = f"{settings.mark}: " if settings.mark else ""
    subject, drafts = f"{mark}{worked.ruling.exchange} case {worked.number}", []
    writer = _Writer(worked, now)
    for party, sides in _parties(worked):
        member = settings.members.get(name_key(party.firm or ""))
        to = f"{party}, attention {member.contact}" if member and member.contact else str(party)
        names = {name for _, name in sides}
        label = f"The {' and '.join(name for name in PARTIES if name in names)}: {party}"
        gets_record = all(writer.names_the_parties(at) for at, _ in sides)
        drafts.append(Draft(label, to, subject, tuple(writer.to_party(sides)), party.firm, gets_record))
    if not worked.rows:
        ruling = worked.ruling
        said = (f"{ruling.title}: {ruling.ticket}.", *writer.standing(ruling.sentence))
        drafts += [Draft(firm, firm, subject, said, firm) for firm in ruling.firms]
        drafts += [] if ruling.firms else [Draft("The parties", "The parties", subject, said)]
    if asked := tuple(writer.to_stock_market()):
        market = worked.case.basis.request.primary or STOCK_MARKET
        drafts.append(Draft("The stock's market", market, subject, asked, market, gets_record=False))
    return [*drafts, Draft("The help desk", "Help desk", subject, tuple(writer.to_help_desk()))]


def _parties(worked: WorkedCase) -> list[tuple[Party, _Sides]]:
    """With no firm, a party is known only by its side and role, or as the owner of its order."""
    request, found = worked.case.basis.request, dict[object, tuple[Party, _Sides]]()
    for at, row in enumerate(worked.rows):
        order = row.computed.order
        for name in PARTIES:
            party, place = row.computed.trade.party(name), str(name)
            if order and (order.order.side_in(at) == "buy") == (name == "buyer"):
                party, place = order.order.owner(request.trades), f"order {order.number}"
            key = name_key(party.firm or ""), "" if party.firm else place, party.role
            found.setdefault(key, (Party(party.role, party.firm), []))[1].append((at, name))
    return list(found.values())


def _trade(found: Determination) -> str:
    trade, shares = found.trade, f" (multiplier {found.multiplier})" * (found.multiplier != MULTIPLIER)
    return f"{trade.size:,} {trade.series.label}{shares} at {show(trade.price)}, {show_time(trade.time)}"


class _Writer:
    def __init__(self, worked: WorkedCase, now: Instant) -> None:
        self.case, self.ruling, self.now = worked.case, worked.ruling, now
        self.request, self.decision = worked.case.basis.request, decision_of(worked)
        self.found, self.outcomes = [row.computed for row in worked.rows], outcomes_in_force(worked)
        self.orders = orders_ruled(self.found, self.outcomes)
        self.in_force = bool(self.case.signed) and not self.case.superseded
        proposed = error_found(self.ruling) and not self.ruling.needs and not self.case.withdrawn
        self.tells_outcomes = self.in_force or (proposed and not self.case.signed)

    def names_the_parties(self, at: int) -> bool:
        found = self.found[at]
        warranted = found.outcome.name in ("adjust", "bust") and bool(set(found.grounds) - {"agreement"})
        return warranted or "anonymous" not in self.ruling.figures.words

    def _words(self, at: int) -> str:
        return outcome_words(self.outcomes[at], self.found[at].trade.size)

    def _order(self, order: OrderRuling) -> str:
        trades = self.request.trades
        said = f"The order {order_ticket(order, trades)}."
        if not self.tells_outcomes:
            return said
        asked = stock_request(order, trades, self.request.underlying) if self.in_force else ""
        return f"{said} It {order_fate(order, trades, self.outcomes)}. {asked}".rstrip()

    def to_party(self, sides: _Sides) -> Iterator[str]:
        lines, many = [], len(self.found) > 1
        for at, name in sides:
            found = self.found[at]
            other = found.trade.seller if name == "buyer" else found.trade.buyer
            line = f"You {'bought' if name == 'buyer' else 'sold'} {_trade(found)}."
            line += f" The other party is {other}." if self.names_the_parties(at) else ""
            lines.append(line + (f" Outcome: {self._words(at)}." if many and self.tells_outcomes else ""))
        yield "\n".join(lines)
        own = {order.number for at, _ in sides if (order := self.found[at].order)}
        yield from (self._order(self.orders[number - 1]) for number in sorted(own))
        if not all(self.names_the_parties(at) for at, _ in sides):
            yield self.ruling.figures.words["anonymous"]
        yield from self.standing("as listed above." if many else self.ruling.sentence, sides)

    def _money(self, sides: _Sides) -> Iterator[str]:
        net = sum(
            to_the_buyer(self.found[at], self.outcomes[at]) * (1 if name == "buyer" else -1)
            for at, name in sides
        )
        if net:
            yield f"As a result you {'receive' if net > 0 else 'pay'} {dollars(abs(net))} of premium."

    def standing(self, outcome: str, sides: _Sides | None = None) -> Iterator[str]:
        case, ruling = self.case, self.ruling
        if case.withdrawn:
            yield "The request for review has been withdrawn, and nothing is changed."
        elif case.superseded:
            yield f"The ruling in this case no longer stands. {case.superseded.describe()}"
        elif self.decision:
            yield from self._decided(self.decision, outcome)
        elif case.signed:
            if case.corrects:
                yield f"This replaces the ruling in case {case.corrects.number}: {case.corrects.reason}"
            yield f"The ruling under {ruling.figures.title}: {outcome}"
            yield from self._money(sides or [])
            if ruling.fee and (not sides or any(name == ruling.fee.payer for _, name in sides)):
                yield f"A fee is due. {ruling.fee}"
            signed_at = whole_second(case.signed_at or self.now)
            facts = CaseFacts(self.request, Tape(), case.basis.calendar, case.basis.figures)
            yield right_of_review(ruling, review_deadline(facts, signed_at), signed_at)
            if not ruling.final and (fee := fees.for_appeal(ruling.figures)):
                yield str(fee)
        elif not self.tells_outcomes:
            yield f"This is under review under {ruling.figures.title}. No ruling has been made."
        else:
            yield from self._proposed(outcome)

    def _decided(self, decision: Decision, outcome: str) -> Iterator[str]:
        decided = f"On {term_for(self.ruling)}, the ruling under {self.ruling.figures.title} is"
        if len(self.found) > 1:
            yield f"{decided} {decision.result}. The outcomes listed above are the panel's."
        else:
            yield f"The officials had ruled: {outcome}"
            yield f"{decided} {decision.words.rstrip('.')}."
        if charged := appeal_fee(self.case, self.ruling):
            yield f"A fee is due. {charged[0]}"

    def _proposed(self, outcome: str) -> Iterator[str]:
        ruling = self.ruling
        yield f"A ground for relief holds under {ruling.figures.title}."
        yield f"The ruling proposed, and not yet signed: {outcome}"
        if "agreement" in ruling.grounds or self.case.timeline.refused is not None:
            return
        if ruling.deadlines.agreement is not None:
            yield f"The parties may agree other terms until {show_time(ruling.deadlines.agreement)}."
        elif ruling.awaits_agreement:
            yield "The parties may agree other terms. Their time runs from when both have been told."

    def to_stock_market(self) -> Iterator[str]:
        for order in self.orders if self.in_force else ():
            if order.bust_stock:
                leg = self.request.trades[order.order.indexes[0]]
                yield (
                    f"Under {self.ruling.figures.title}, a stock-option order of"
                    f" {order.order.owner(self.request.trades)}, made at {show_time(leg.time)}, is busted."
                )
                yield self._order(order)

    def to_help_desk(self) -> Iterator[str]:
        case, ruling, decision = self.case, self.ruling, self.decision
        relief = decision.relief if decision else None
        if case.withdrawn:
            yield "The request was withdrawn. Take no action."
        elif case.superseded:
            yield f"Do not carry out this ruling. Case {case.superseded.by} has the one that replaces it."
        elif decision and relief:
            yield (
                f"The ruling was {decision.result} on {term_for(ruling)}."
                " Please carry out the panel's decision in its place."
            )
        elif case.signed:
            first = f"First undo the ruling in case {case.corrects.number}. " if case.corrects else ""
            yield f"{first}Please carry out this ruling, signed by {' and '.join(case.signed.officials)}."
        else:
            yield "This is under review. Take no action until the ruling is signed."
        lines = (
            f"{_trade(found)} ({found.trade.series.occ}). Buyer: {found.trade.buyer}."
            f" Seller: {found.trade.seller}." + (f" Ruling: {self._words(at)}." if self.in_force else "")
            for at, found in enumerate(self.found)
        )
        said = relief or (ruling.sentence if self.in_force else ruling.ticket)
        yield "\n".join(lines) or f"{ruling.title}: {said}"
        yield from map(self._order, self.orders)


def printable(draft: Draft, worked: WorkedCase, mark: str, now: Instant) -> Document:
    lines = (line for paragraph in draft.paragraphs for line in paragraph.splitlines())
    body, sender = tuple(map(Paragraph, lines)), issuer(worked.ruling.exchange)
    return Document("Notice", worked.number, sender, mark, f"To: {draft.to}", body, (), (), whole_second(now))
