"""What a dispute comes to: its log, its frozen market data and its replays, worked out under Rule 124(a)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from floorapp.cases.case import Case
from floorapp.cases.disputes.answers import HEARING, heard
from floorapp.cases.disputes.replay import replay_exhibit, replay_verdict, shortfalls
from floorapp.cases.log import acts
from floorapp.cases.log.dispute_acts import REPLAY_KEY, DisputeOpened, ReplayFound
from floorapp.cases.result import deadlines_json, step_json
from floorapp.cases.ruling import Ruling
from floorapp.errors import BadInput
from floorapp.market.prices import Price, show
from floorapp.market.series import Series
from floorapp.market.tape import Tape
from floorapp.market.times import MINUTE, show_time
from floorapp.replay.result import Replayed
from floorapp.rules.determination import Deadlines
from floorapp.rules.disputes import phlx_124
from floorapp.rules.disputes.dispute import RULEBOOK, Dispute, Hearing, Shortfall, listed_rules
from floorapp.rules.disputes.obvious_error import ErrorTest, obvious_error
from floorapp.rules.disputes.official import Settled
from floorapp.rules.disputes.phlx_124 import Decided
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.request import PARTIES
from floorapp.rules.trace import Ask, Step

_GROUNDS = {"agreed": "agreement", "voted": "vote", "bust": "rule-broken"}


@dataclass(frozen=True, slots=True)
class Heard:
    """A dispute as it stands."""

    opened: DisputeOpened
    hearing: Hearing
    test: ErrorTest | None
    found: tuple[Shortfall, ...]
    decided: Decided

    @property
    def dispute(self) -> Dispute:
        return self.opened.dispute


def hearing_of(case: Case) -> Hearing:
    hearing = Hearing()
    for act in case.every(acts.Answered):
        if act.key in HEARING:
            hearing = heard(hearing, act.key, act.value)
    return hearing


def findings_of(case: Case) -> dict[int, ReplayFound]:
    """By number, those that have not been taken back."""
    standing = {act.key: bool(act.value) for act in case.every(acts.Answered)}
    numbered = enumerate(case.every(ReplayFound), 1)
    return {number: act for number, act in numbered if standing.get(f"{REPLAY_KEY}{number}", True)}


def hear(case: Case, opened: DisputeOpened, tape: Tape, replays: Mapping[str, Replayed]) -> Heard:
    basis, hearing, test = case.basis, hearing_of(case), None
    if opened.error_figures and basis.request.trades:
        test = obvious_error(
            CaseFacts(basis.request, tape, basis.calendar, case.revised(opened.error_figures))
        )
    found = [_finding(number, act, replays[act.replay]) for number, act in findings_of(case).items()]
    joined = basis.request.findings.surveillance
    decided = phlx_124.decide(opened.dispute, hearing, test, found, basis.figures, joined)
    return Heard(opened, hearing, test, tuple(shortfall for shortfall, _ in found), decided)


def _finding(number: int, act: ReplayFound, replayed: Replayed) -> tuple[Shortfall, Step]:
    """The log's own word for a finding is never trusted: the replay must give it again."""
    found = next((one for one in shortfalls(replayed) if one.identity == act.shortfall.identity), None)
    if found is None:
        raise BadInput(f"Run again, the replay of {act.source} does not show this: {act.shortfall.sentence}")
    return found, Step(
        f"replay-{number}",
        found.cite,
        "What does the replay show?",
        {"price": "wrong price", "party": "wrong party"}.get(found.kind, found.kind),
        f"{found.sentence} {found.because}",
        readings=replayed.readings,
        asks=(Ask(f"{REPLAY_KEY}{number}", "The dispute relies on this finding", "choice", (), "relied on"),),
        holds=True,
        exhibit=partial(replay_exhibit, replayed, found, "Replay" if number == 1 else f"Replay {number}"),
    )


def ticket_words(dispute: Dispute, exchange: str) -> str:
    when = f"{show_time(dispute.time)} on {exchange}"
    if dispute.price is None:
        return f"no trade{f' (order of {dispute.size:,})' if dispute.size else ''}, {when}"
    verb = "bought" if dispute.complainant == "buyer" else "sold"
    return f"{verb} {dispute.size:,} at {show(dispute.price)}, {when}"


def _warnings(case: Case, state: Heard, replays: Mapping[str, Replayed]) -> Iterator[str]:
    figures, exchange = case.basis.figures, case.basis.request.exchange
    if exchange not in figures.exchanges:
        yield f"{figures.title} is not a rule of {exchange}."
    yield from state.test.warnings if state.test else ()
    for act in findings_of(case).values():
        yield from replays[act.replay].warnings
        if act.shortfall.rule not in listed_rules(figures, state.dispute.floor):
            yield (
                f"The replay applies {replays[act.replay].title}, which Rule 124(a) does not list. Its"
                " breach alone cannot nullify a trade."
            )


def _price(price: Price | None) -> str | None:
    return None if price is None else show(price)


def _verdict(state: Heard, deadlines: Deadlines) -> dict[str, Any]:
    """In the keys that every rulebook gives, and then a dispute's own."""
    outcome, hearing, test, dispute = state.decided.outcome, state.hearing, state.test, state.dispute
    name = outcome.outcome if isinstance(outcome, Settled) else "undecided"
    terms = hearing if name in ("adjust", "execute") else Hearing()
    moved = {"bust": dispute.size, "adjust": dispute.size, "execute": hearing.ruled_size}
    return {
        "outcome": name,
        "grounds": [*(["replay"] if state.found else []), *([_GROUNDS[name]] if name in _GROUNDS else [])],
        "timely": None,
        "theoretical_price": _price(test.theoretical_price) if test else None,
        "minimum_amount": _price(test.minimum_amount) if test else None,
        "adjusted_price": _price(terms.ruled_price) if name == "adjust" else None,
        "contracts": moved.get(name) or 0,
        "officials": state.decided.officials,
        "needs": [] if isinstance(outcome, Settled) else [outcome.key],
        "deadlines": deadlines_json(deadlines),
        "floor": dispute.floor,
        "obvious_error": test.holds if test and isinstance(test.holds, bool) else None,
        "rule_broken": hearing.rule_broken if name == "bust" else None,
        "terms": {
            "price": _price(terms.ruled_price),
            "size": terms.ruled_size,
            "buyer": terms.ruled_buyer,
            "seller": terms.ruled_seller,
        },
    }


def ruling_on_dispute(case: Case, state: Heard, replays: Mapping[str, Replayed]) -> Ruling:
    dispute, outcome = state.dispute, state.decided.outcome
    announced, minutes = case.timeline.ruling_announced, state.opened.review_minutes
    deadlines = Deadlines(
        review=None if announced is None or minutes is None else announced + minutes * MINUTE
    )
    verdict, instrument = _verdict(state, deadlines), dispute.instrument
    settled = outcome if isinstance(outcome, Settled) else None
    needs = "" if isinstance(outcome, Settled) else outcome.needs
    standing = "is an Obvious Error" if verdict["obvious_error"] else "is undecided"
    firms = (dispute.buyer.firm, dispute.seller.firm, verdict["terms"]["buyer"], verdict["terms"]["seller"])
    exchange = case.basis.request.exchange
    relied_on = findings_of(case).values()
    return Ruling(
        figures=case.basis.figures,
        exchange=exchange,
        day=dispute.day,
        began=dispute.time,
        title=f"Dispute in {dispute.label}",
        ticket=ticket_words(dispute, exchange),
        parties="  ·  ".join(
            f"{name.capitalize()}{' (complains)' * (name == dispute.complainant)}: {dispute.party(name)}"
            for name in PARTIES
        ),
        classes=(instrument.option_class if isinstance(instrument, Series) else instrument,),
        firms=tuple(sorted({firm for firm in firms if firm})),
        outcome=verdict["outcome"],
        words=settled.words if settled else "undecided",
        sentence=settled.sentence if settled else f"{dispute.subject} {standing}: it needs {needs}.",
        grounds=tuple(verdict["grounds"]),
        steps=state.decided.steps,
        warnings=tuple(dict.fromkeys(_warnings(case, state, replays))),
        officials=state.decided.officials,
        floor=dispute.floor,
        needs=needs,
        unnamed=state.decided.unnamed,
        awaits_agreement=False,
        deadlines=deadlines,
        final=False,
        departs=False,
        verdict={
            "rulebook": RULEBOOK,
            "trades": [verdict],
            "replays": [
                replay_verdict(replays[act.replay])
                | {"sha256": act.replay, "finding": list(act.shortfall.identity)}
                for act in relied_on
            ],
        },
    )


def dispute_json(ruling: Ruling) -> dict[str, Any]:
    """As `decide --json` prints it."""
    traced = {"steps": [step_json(step) for step in ruling.steps], "warnings": list(ruling.warnings)}
    return ruling.verdict | {"trades": [ruling.verdict["trades"][0] | traced]}
