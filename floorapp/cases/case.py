"""A case: its log, and the state that follows from it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from floorapp.cases.answers import with_answer
from floorapp.cases.log import acts
from floorapp.cases.log.acts import Act, Subject
from floorapp.cases.log.dispute_acts import DisputeOpened, ReplayFound, is_disputes_own
from floorapp.cases.log.review_acts import requested_at
from floorapp.market.calendar import Calendar
from floorapp.market.times import Instant
from floorapp.rules.figures import Figures
from floorapp.rules.request import PARTIES, Agreement, PartyName, Request, Timeline

A = TypeVar("A", bound=Act)
_BEAR_ON_THE_RULING = (
    acts.Answered,
    acts.Departed,
    acts.Revised,
    acts.DataSetAside,
    DisputeOpened,
    ReplayFound,
)


@dataclass(frozen=True, slots=True)
class Logged:
    time: Instant
    actor: str
    act: Act


@dataclass(frozen=True, slots=True)
class Basis:
    """What the rule is applied to. `evidence` is the SHA-256 of the frozen market data."""

    request: Request
    figures: Figures
    calendar: Calendar
    evidence: str


@dataclass(frozen=True)
class Case:
    number: str
    log: tuple[Logged, ...]

    def then(self, *logged: Logged) -> "Case":
        return Case(self.number, (*self.log, *logged))

    def until(self, count: int) -> "Case":
        """The case as it stood after that many entries."""
        return Case(self.number, self.log[:count])

    def every(self, kind: type[A]) -> Iterator[A]:
        return (logged.act for logged in self.log if isinstance(logged.act, kind))

    def last(self, kind: type[A]) -> A | None:
        return next((logged.act for logged in reversed(self.log) if isinstance(logged.act, kind)), None)

    @property
    def signed(self) -> acts.Signed | None:
        """The signing that completed the ruling."""
        last = self.last(acts.Signed)
        return last if last and last.complete else None

    @property
    def signed_at(self) -> Instant | None:
        return next((logged.time for logged in self.log if logged.act is self.signed), None)

    @property
    def withdrawn(self) -> bool:
        return self.last(acts.Withdrawn) is not None

    @property
    def corrects(self) -> acts.Corrects | None:
        return self.last(acts.Corrects)

    @property
    def superseded(self) -> acts.Superseded | None:
        return self.last(acts.Superseded)

    @property
    def departures(self) -> list[acts.Departed]:
        """The latest on each trade, unless it was taken back."""
        latest = {act.trade: act for act in self.every(acts.Departed)}
        return [act for act in latest.values() if act.direction is not None]

    def revised(self, figures: Figures) -> Figures:
        """Those figures, under the revision that the case has moved to."""
        for act in self.every(acts.Revised):
            figures = _revised(figures, act)
        return figures

    def unchanged_since(self, count: int) -> bool:
        """Whether nothing that the ruling rests on has changed after that many entries."""
        later = (logged.act for logged in self.log[count:])
        if any(isinstance(act, _BEAR_ON_THE_RULING) for act in later):
            return False
        return count == len(self.log) or self.until(count).basis == self.basis

    def told(self, subject: Subject) -> dict[PartyName, Instant]:
        """When each party was first told."""
        times: dict[PartyName, Instant] = {}
        for act in sorted(self.every(acts.Told), key=lambda act: -act.time):
            if act.subject == subject:
                times |= dict.fromkeys(act.parties, act.time)
        return times

    def both_told(self, subject: Subject) -> Instant | None:
        times = self.told(subject)
        return max(times.values()) if len(times) == len(PARTIES) else None

    @property
    def consents(self) -> dict[PartyName, Agreement]:
        """Each party's standing consent. A refusal takes it back; repeating it does not make it later."""
        standing: dict[PartyName, Agreement] = {}
        for act in (logged.act for logged in self.log):
            if isinstance(act, acts.Refusal):
                standing.pop(act.party, None)
            elif isinstance(act, acts.Consented):
                for party in act.parties:
                    if party not in standing or standing[party].terms != act.terms:
                        standing[party] = Agreement(act.time, act.terms)
        return standing

    @property
    def agreement(self) -> Agreement | None:
        consents = list(self.consents.values())
        agreed = len(consents) == len(PARTIES) and consents[0].terms == consents[1].terms
        return max(consents, key=lambda consent: consent.time) if agreed else None

    @cached_property
    def _opening(self) -> tuple[int, acts.Opened | DisputeOpened]:
        log = enumerate(logged.act for logged in self.log)
        return [(at, act) for at, act in log if isinstance(act, acts.Opened | DisputeOpened)][-1]

    @property
    def dispute(self) -> DisputeOpened | None:
        """`None` unless the case is a dispute, and has not moved to Rule 1092."""
        _, opened = self._opening
        return opened if isinstance(opened, DisputeOpened) else None

    @cached_property
    def basis(self) -> Basis:
        """The latest opening, with every later act applied. Of a dispute, it holds only an options trade."""
        start, opened = self._opening
        basis = Basis(opened.request, opened.figures, opened.calendar, opened.evidence)
        for logged in self.log[start + 1 :]:
            basis = _after(basis, logged.act)
        return replace(basis, request=self._with_procedure(basis.request))

    @property
    def timeline(self) -> Timeline:
        return self.basis.request.timeline

    def _with_procedure(self, request: Request) -> Request:
        given = request.timeline
        found = [act.time for act in self.every(acts.Determined)] + list(self.told("error").values())
        timeline = replace(
            given,
            determined=given.determined or min(found, default=None),
            parties_notified=given.parties_notified or self.both_told("error"),
            refused=given.refused or min((act.time for act in self.every(acts.Refusal)), default=None),
            ruling_announced=given.ruling_announced or self.both_told("ruling"),
            review_requested=requested_at(logged.act for logged in self.log) or given.review_requested,
        )
        spoke_since = self.last(acts.Consented) or self.last(acts.Refusal)
        return replace(
            request, timeline=timeline, agreement=self.agreement if spoke_since else request.agreement
        )


def _revised(figures: Figures, act: acts.Revised) -> Figures:
    newer = (one for one in act.figures if one.name == figures.name and one.revision > figures.revision)
    return next(newer, figures)


def _after(basis: Basis, act: Act) -> Basis:
    request = basis.request
    match act:
        case acts.Answered() if not is_disputes_own(act.key):
            return replace(basis, request=with_answer(request, act.key, act.value, act.trades))
        case acts.EvidenceRenewed():
            return replace(basis, evidence=act.evidence)
        case acts.Revised():
            return replace(basis, figures=_revised(basis.figures, act), evidence=act.evidence)
        case acts.RulebookChanged():
            return replace(basis, request=replace(request, rulebook=act.figures.name), figures=act.figures)
        case acts.SettingsApplied():
            request = replace(request, declarations=act.declarations)
            figures = act.figures or basis.figures.confirming(act.confirmed)
            return Basis(request, figures, act.calendar, basis.evidence)
        case acts.CallTimeCorrected():
            return replace(
                basis, request=replace(request, timeline=replace(request.timeline, requested=act.time))
            )
        case acts.TicketCorrected():
            request = replace(
                request,
                trades=act.trades,
                orders=act.orders,
                claim=act.claim,
                exchange=act.exchange,
                primary=act.primary,
                timeline=replace(request.timeline, requested_by=act.requested_by),
            )
            return Basis(request, basis.figures, act.calendar, act.evidence)
    return basis
