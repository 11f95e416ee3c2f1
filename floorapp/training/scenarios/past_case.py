"""Turns a past case into a scenario. It is built up from what is safe, so nothing private comes along."""

from dataclasses import replace
from typing import Any

from floorapp.cases.answers import FINDINGS
from floorapp.cases.evidence import dump_tape
from floorapp.cases.log.review_acts import Fate
from floorapp.cases.review.state import review_of
from floorapp.desk.review.hearing import hearing
from floorapp.desk.ruling.worked_case import Blobs, WorkedCase
from floorapp.errors import Refused
from floorapp.market.prices import show
from floorapp.market.tables import COLUMNS, Kind, table
from floorapp.market.tape import Tape
from floorapp.market.times import SECOND
from floorapp.rules.request import PARTIES, Findings, Request, Timeline, Trade
from floorapp.training.scenarios import wording
from floorapp.training.scenarios.reading import spelled
from floorapp.training.scenarios.scenario import Call, Incident, RecordedMarket, Scenario
from floorapp.training.scenarios.writing import written

_PRIVATE_COLUMNS = ("buyer", "seller", "order", "source", "line")
_OF_A_TRADE = ("error_rested", "theoretical_price", "adjusted_price")
_IN_PLACE_OF_TEXT = {
    "late_excused": "An unusual circumstance was found.",
    "surveillance": "Surveillance",
    "blocked_update": "The exchange's records show the attempt.",
}
_SECONDS_BETWEEN_CALLS = 10


def scenario_from(worked: WorkedCase, blobs: Blobs) -> Scenario:
    """Firms, people, notes, attachments, file names, free text and the case's number are all left behind.

    A case that a panel changed has the panel's findings and market data, and the panel's answer.
    """
    review = review_of(worked.case)
    decision = review.decision if review.signed else None
    fates = decision.relief.fates if decision and decision.relief else ()
    lesson = ""
    if decision and fates:
        lesson = f"The officials ruled: {worked.ruling.words}. On review that was {decision.words}."
        tried = hearing(worked, blobs).tried
        worked = worked if tried.ruling.needs else tried
    if not worked.rows:
        raise Refused("Only a review of trades can be turned into a scenario, and this is a dispute.")
    if worked.ruling.needs:
        raise Refused(f"{worked.number} is undecided: it needs {worked.ruling.needs}. Choose a decided case.")
    real, timeline = worked.case.basis.request, worked.case.timeline
    found = _findings(real)
    trades = _without_firms(real)
    for key in _OF_A_TRADE:
        values = {getattr(trade, key) for trade in trades}
        if len(values) == 1 and None not in values:
            found[key] = _spelled(key, values.pop())
            trades = tuple(replace(trade, **{key: None}) for trade in trades)  # type: ignore[arg-type]
    request = Request(
        real.rulebook,
        real.exchange,
        trades,
        Timeline(timeline.requested, timeline.requested_by, underlying_notice=timeline.underlying_notice),
        real.claim,
        Findings(other_exchanges=real.findings.other_exchanges),
        primary=real.primary,
        underlying=real.underlying,
        orders=real.orders,
    )
    first, asker = trades[0], real.asker(trades[0])
    calls = [] if asker == "official" else [wording.opening_call(request, asker)]
    calls += [
        wording.finding_call(first, key, value, at * _SECONDS_BETWEEN_CALLS)
        for at, (key, value) in enumerate(found.items(), 1)
    ]
    market = RecordedMarket(dump_tape(_bare(worked.tape)))
    panel = tuple(map(_ruling, fates))
    return Scenario(
        f"From the floor: {worked.ruling.title}",
        "A case that came before this exchange, with its real market. Decide it, and see it through.",
        (Incident(request, market, (*calls, *_parties_calls(real)), panel=panel),),
        lesson,
        level=2,
    )


def _ruling(fate: Fate) -> str:
    if fate.price is not None:
        return f"adjust to {show(fate.price)}"
    return f"bust {fate.contracts}" if fate.outcome == "bust" else "stands"


def _findings(real: Request) -> dict[str, str]:
    """A halt or an unusual market that the desk had declared becomes a finding."""
    declared = {made.kind for made in real.declarations if all(map(made.covers, real.trades))}
    findings = replace(
        real.findings,
        halted=real.findings.halted or "halt" in declared,
        unusual_market=real.findings.unusual_market or "unusual-market" in declared,
    )
    given = {key: getattr(findings, key) for key in FINDINGS}
    return {
        key: _IN_PLACE_OF_TEXT.get(key) or _spelled(key, value)
        for key, value in given.items()
        if value is not getattr(Findings(), key) and value != ()
    }


def _spelled(key: str, value: object) -> str:
    return ", ".join(value) if isinstance(value, tuple) else spelled(written(key, value))


def _without_firms(real: Request) -> tuple[Trade, ...]:
    """Each firm gets a number, since a rule can turn on whether two trades were one firm's."""
    aliases: dict[str, str] = {}

    def alias(firm: str | None) -> str | None:
        return firm and aliases.setdefault(firm.casefold(), f"Firm {len(aliases) + 1}")

    return tuple(
        replace(
            trade,
            buyer=replace(trade.buyer, firm=alias(trade.buyer.firm)),
            seller=replace(trade.seller, firm=alias(trade.seller.firm)),
        )
        for trade in real.trades
    )


def _bare(tape: Tape) -> Tape:
    def public(kind: Kind) -> dict[str, Any]:
        return {name: tape.tables[kind][name].array for name in COLUMNS[kind] if name not in _PRIVATE_COLUMNS}

    return Tape({kind: table(kind, public(kind)) for kind, rows in tape.tables.items() if len(rows)})


def _parties_calls(real: Request) -> list[Call]:
    """They come as long after the parties are told as they really did."""
    timeline, agreement = real.timeline, real.agreement
    told = timeline.parties_notified
    if agreement is not None:
        terms = "bust" if agreement.terms == "bust" else show(agreement.terms)
        after = max(-((told or timeline.requested) - agreement.time) // SECOND, 0)
        calls = (wording.consent_call(name, terms, min(after, 24 * 3600)) for name in PARTIES)
        return [call if told else replace(call, cue="request") for call in calls]
    if timeline.refused is not None and told is not None:
        after = min(max((timeline.refused - told) // SECOND, 0), 24 * 3600)
        return [wording.refusal_call(real.trades[0].contra, after)]
    return []
