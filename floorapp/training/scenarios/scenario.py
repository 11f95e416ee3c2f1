"""A scenario: the cases that a trainee meets, the calls that come, and the answer that its author intends."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import ClassVar, Literal, TypeAlias

from floorapp.cases.answers import terms, with_answer
from floorapp.cases.ruling import Floor
from floorapp.market.prices import Price
from floorapp.market.times import MINUTE, SECOND, Instant, whole_second
from floorapp.replay.log import OrderLog
from floorapp.rules.disputes.dispute import RULEBOOK, Dispute
from floorapp.rules.request import PARTIES, Agreement, Request, Timeline

Caller: TypeAlias = Literal["buyer", "seller", "operations", "surveillance"]
Cue: TypeAlias = Literal["request", "told"]
PlantKind: TypeAlias = Literal[
    "nbbo", "quote", "non-firm", "wide", "no-bid", "stock-quote", "cancelled-print"
]

LEVELS = {1: "Plain", 2: "Harder", 3: "Trap"}
CONSENT, REFUSAL = "consent", "refusal"


@dataclass(frozen=True, slots=True)
class Call:
    """It comes `after` so many seconds from its cue: the request, or both parties being told of the error.

    `gives` is the case-file key of a finding, or `consent` or `refusal`. `value` is spelled as it is there.
    """

    caller: Caller
    says: str
    after: int = 0
    cue: Cue = "request"
    gives: str = ""
    value: str = ""

    @property
    def is_finding(self) -> bool:
        return self.gives not in ("", CONSENT, REFUSAL)


@dataclass(frozen=True, slots=True)
class Heard:
    time: Instant
    number: str  # of the case
    call: Call


@dataclass(frozen=True, slots=True)
class Planted:
    """A fact in a synthetic market. Times are seconds from the first trade; a print's price is its `bid`."""

    kind: PlantKind
    bid: Price = Decimal(0)
    offer: Price = Decimal("0.05")
    start: Decimal = Decimal(-12)
    end: Decimal = Decimal(5)
    exchange: str | None = None  # by default the leader
    strike: Price | None = None  # by default the first trade's


@dataclass(frozen=True, slots=True)
class SyntheticMarket:
    """The stock stands at `stock`, or else wherever the series is `worth` that much."""

    seed: int
    worth: Price | None = None
    stock: Price | None = None
    leader: str = "CBOE"
    strike_step: Price = Decimal("2.5")
    minutes: int = 6  # of tape on each side of the trade
    planted: tuple[Planted, ...] = ()


@dataclass(frozen=True, slots=True)
class RecordedMarket:
    tape: bytes  # as `evidence.dump_tape` writes it


@dataclass(frozen=True)
class Incident:
    """One request for review. The later times of its timeline are only supposed, to ask about deadlines."""

    request: Request
    market: SyntheticMarket | RecordedMarket
    calls: tuple[Call, ...] = ()
    answer: dict[str, str] = field(default_factory=dict)  # by the key of a question
    panel: tuple[str, ...] = ()  # each trade's ruling, where a panel put its own in place of the rule's

    floor: ClassVar[Floor] = "options"

    @property
    def begins(self) -> Instant:
        return self.request.timeline.requested

    @property
    def rulebook(self) -> str:
        return self.request.rulebook

    @property
    def exchange(self) -> str:
        return self.request.exchange

    @property
    def ticket(self) -> Request:
        """The request as it reaches the desk."""
        timeline = self.request.timeline
        return replace(self.request, timeline=Timeline(timeline.requested, timeline.requested_by))

    @property
    def told(self) -> Instant:
        return self.request.timeline.parties_notified or whole_second(self.begins) + 2 * MINUTE

    @property
    def established(self) -> Request:
        """The request with every finding that the calls give, and no agreement."""
        request, given = self.request, self.request.timeline
        for call in self.calls:
            if call.is_finding:
                request = with_answer(request, call.gives, call.value)
        timeline = replace(
            given,
            determined=given.determined or self.told,
            parties_notified=self.told,
            ruling_announced=given.ruling_announced or self.told + 31 * MINUTE,
        )
        return replace(request, timeline=timeline, agreement=None)

    def agreed(self, calls: tuple[Call, ...]) -> Request:
        """The established request, once the parties have made these calls."""
        consents: dict[Caller, Agreement] = {}
        for time, call in sorted(((self._supposed(call), call) for call in calls), key=lambda pair: pair[0]):
            if call.gives == CONSENT:
                consents[call.caller] = Agreement(time, terms(call.value))
            elif call.gives == REFUSAL:
                consents.pop(call.caller, None)
        given = list(consents.values())
        if len(given) < len(PARTIES) or given[0].terms != given[1].terms:
            return self.established
        return replace(self.established, agreement=max(given, key=lambda consent: consent.time))

    def _supposed(self, call: Call) -> Instant:
        return (self.told if call.cue == "told" else self.begins) + call.after * SECOND


@dataclass(frozen=True)
class Complaint:
    """A dispute under Rule 124(a), with the order log that shows what the system owed."""

    dispute: Dispute
    begins: Instant
    log: OrderLog
    calls: tuple[Call, ...] = ()
    answer: dict[str, str] = field(default_factory=dict)

    rulebook: ClassVar[str] = RULEBOOK
    exchange: ClassVar[str] = "PHLX"

    @property
    def floor(self) -> Floor:
        return self.dispute.floor


@dataclass(frozen=True)
class Scenario:
    title: str
    briefing: str
    cases: tuple[Incident | Complaint, ...]
    lesson: str = ""  # read in the debrief
    level: int = 1

    @property
    def begins(self) -> Instant:
        return min(case.begins for case in self.cases)

    @property
    def rulebooks(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(case.rulebook for case in self.cases))
