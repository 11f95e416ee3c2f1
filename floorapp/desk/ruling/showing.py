"""All that the screen shows of one trade of a case, worked out away from the window's thread."""

import textwrap
from dataclasses import dataclass, replace

from floorapp.cases.disputes.picture import dispute_picture
from floorapp.cases.picturing import picture_of
from floorapp.cases.progress import pending_signatures
from floorapp.cases.review.state import review_of, term_for
from floorapp.cases.trade_ruling import Ruled, party_words, sentence, ticket_words, tiles
from floorapp.desk.ruling.advice import stakes, with_suggestions
from floorapp.desk.ruling.showing_orders import ShownOrder, shown_order
from floorapp.desk.ruling.verdict import changed_on_review, headline, money, one_order
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.market.picture import Picture
from floorapp.market.times import show_time, whole_second
from floorapp.rules.trace import Exhibit, Step


@dataclass(frozen=True, eq=False)
class Shown:
    worked: WorkedCase
    row: int
    title: str
    ticket: str
    parties: str
    outcome: str
    sentence: str
    steps: tuple[Step, ...]
    exhibits: dict[str, Exhibit]  # by the key of their step
    warnings: tuple[str, ...]
    log: tuple[tuple[str, str, str], ...]  # when, who, what
    tiles: tuple[tuple[str, str], ...] = ()
    picture: Picture | None = None
    order: ShownOrder | None = None  # of which the trade is a leg
    departure: Step | None = None  # where the tree ends, if the officials rule otherwise than its steps
    headline: str = ""
    dollars: tuple[str, str] = ("", "")  # the sum, and where it goes
    signers: str = ""
    signed: bool = False
    concealed: bool = False  # from a trainee: the view gives away nothing but what this holds

    @property
    def remarks(self) -> list[str]:
        """Such as a fee, a typed quote, or the ruling that this one corrects."""
        return [one.text for one in self.worked.alerts if one.tone == "info" and not self.concealed]


def shown(worked: WorkedCase, row: int = 0, *, advising: bool = False) -> Shown:
    """With `advising`, a question about a price comes with suggestions."""
    case, ruling = worked.case, worked.ruling
    log = tuple(
        (show_time(whole_second(one.time), ruling.day), one.actor, one.act.describe()) for one in case.log
    )
    whole = Shown(
        worked,
        0,
        ruling.title,
        ruling.ticket,
        ruling.parties,
        ruling.outcome,
        ruling.sentence,
        ruling.steps,
        {},
        ruling.warnings,
        log,
        headline=headline(worked),
        dollars=money(worked),
        signers=_signers(worked),
        signed=case.signed is not None,
    )
    if worked.rows:
        whole = _of_a_trade(whole, min(row, len(worked.rows) - 1), advising)
    if worked.heard:
        complaint = textwrap.shorten(worked.heard.dispute.complaint, 200, placeholder="…")
        picture = dispute_picture(worked.heard, worked.tape)
        whole = replace(whole, parties=f"{ruling.parties}  ·  “{complaint}”", picture=picture)
    if (review := review_of(case)).signed and review.decision:
        decided = f"Decided on {term_for(ruling)}: {review.decision.words.rstrip('.')}."
        outcome = "reviewed" if changed_on_review(worked) else whole.outcome
        whole = replace(
            whole, outcome=outcome, sentence=f"{decided} The officials had ruled: {whole.sentence}"
        )
    if case.withdrawn:
        whole = replace(
            whole, outcome="withdrawn", sentence="The request was withdrawn, so nothing is changed."
        )
    return replace(
        whole, exhibits={step.key: step.exhibit() for step in whole.steps if step.exhibit} | whole.exhibits
    )


def first_row(worked: WorkedCase) -> int:
    """The trade to show first. Of an order, that is a leg in which an error is claimed."""
    return next((at for at, row in enumerate(worked.rows) if row.computed.trade.claimed), 0)


def _signers(worked: WorkedCase) -> str:
    case, departs = worked.case, "Departs from the rule" * worked.ruling.departs
    if case.signed and case.signed_at:
        when = show_time(whole_second(case.signed_at), worked.ruling.day)
        signed = f"{' and '.join(case.signed.officials)}, {when}"
    else:
        begun = pending_signatures(case)
        signed = f"{len(begun.officials)} of {begun.needed} signatures" if begun else ""
    return "\n".join(filter(None, (signed, departs)))


def _departure(ruled: Ruled) -> Step | None:
    if ruled.departure is None:
        return None
    because = f"The officials depart from the rule's outcome. Their reason: {ruled.departure.reason}"
    return Step("departure", "", "What do the officials rule?", f"departure: {ruled.words}", because)


def _of_a_trade(whole: Shown, row: int, advising: bool) -> Shown:
    worked = whole.worked
    basis, ruled = worked.case.basis, worked.rows[row]
    found = ruled.computed
    steps = with_suggestions(found, basis, worked.tape) if advising else found.steps
    at_stake = stakes(row, found, steps, basis, worked.tape)
    which = (
        f"{'Leg' if one_order(worked) else 'Trade'} {row + 1:,} of {len(worked.rows):,}: "
        if len(worked.rows) > 1
        else ""
    )
    return replace(
        whole,
        row=row,
        title=found.trade.series.label,
        ticket=which + ticket_words(found.trade, basis.request.exchange),
        parties=party_words(basis.request, found.trade),
        sentence=whole.sentence if one_order(worked) else sentence(ruled),
        steps=steps,
        exhibits={"remedy": at_stake} if at_stake else {},
        warnings=found.warnings,
        tiles=tiles(ruled),
        departure=_departure(ruled),
        picture=picture_of(ruled, basis.request, worked.tape),
        order=next(
            (shown_order(worked, one) for one in worked.ruling.orders if row in one.order.indexes), None
        ),
    )
