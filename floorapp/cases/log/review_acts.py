"""What can be done on review. These acts follow the ruling in the case's own log, and never alter it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from floorapp.cases.log import acts
from floorapp.cases.log.acts import Act
from floorapp.market.prices import Price, show
from floorapp.market.times import Instant, show_time
from floorapp.rules.request import PartyName

Choice: TypeAlias = Literal["uphold", "modify", "overturn"]


@dataclass(frozen=True, slots=True)
class Fate:
    """What becomes of one trade. `contracts` are those adjusted or busted."""

    outcome: Literal["adjust", "bust", "stands"]
    contracts: int = 0
    price: Price | None = None

    def __str__(self) -> str:
        if self.outcome == "stands":
            return "the trade stands"
        price = "" if self.price is None else f" to {show(self.price)}"
        return f"{self.outcome} {self.contracts:,} contract{'s' * (self.contracts != 1)}{price}"


@dataclass(frozen=True, slots=True)
class Relief:
    """What takes the ruling's place: a fate for each trade or, in a dispute, a direction in words."""

    fates: tuple[Fate, ...] = ()
    direction: str = ""

    def __str__(self) -> str:
        if len(self.fates) < 2:
            return str(self.fates[0]) if self.fates else self.direction
        names = [fate.outcome for fate in self.fates]
        prices = {show(fate.price) for fate in self.fates if fate.price is not None}
        adjusted = f"adjusted to {prices.pop()}" if len(prices) == 1 else "adjusted"
        words = {"adjust": adjusted, "bust": "busted", "stands": "left standing"}
        counts = (f"{names.count(name):,} {word}" for name, word in words.items() if name in names)
        return f"of {len(names):,} trades, {', '.join(counts)}"


class ReviewAct(Act):
    after_signing = True


@dataclass(frozen=True)
class ReviewRequested(ReviewAct):
    kind = "review-requested"
    party: PartyName
    time: Instant
    deadline: Instant | None  # as it stood when the request was logged
    grounds: str
    form: str  # how it is documented, such as a letter
    who: str = ""

    @property
    def late(self) -> bool:
        return self.deadline is not None and self.time > self.deadline

    def describe(self) -> str:
        late = (
            f" It is late: the deadline was {show_time(self.deadline)}."
            if self.deadline and self.late
            else ""
        )
        who = f" ({self.who})" if self.who else ""
        return (
            f"The {self.party}{who} asked for review at {show_time(self.time)}, by {self.form}.{late}"
            f" Grounds: {self.grounds}"
        )


@dataclass(frozen=True)
class LatenessRuled(ReviewAct):
    kind = "review-lateness-ruled"
    heard: bool
    reason: str

    def describe(self) -> str:
        return f"The late request for review is {'to be heard' if self.heard else 'declined'}: {self.reason}"


@dataclass(frozen=True)
class RequestWithdrawn(ReviewAct):
    kind = "review-withdrawn"
    party: PartyName
    reason: str

    def describe(self) -> str:
        return f"The {self.party} withdrew the request for review: {self.reason}"


@dataclass(frozen=True)
class PanelSeated(ReviewAct):
    """As the first release wrote it, when anyone could seat a panel."""

    kind = "panel-seated"
    members: tuple[str, ...]
    reason: str = ""  # for changing a panel that was already seated

    def describe(self) -> str:
        why = f" It was changed because: {self.reason}" if self.reason else ""
        return f"Seated the panel: {', '.join(self.members)}.{why}"


@dataclass(frozen=True, kw_only=True)
class PanelAppointed(PanelSeated):
    kind = "panel-appointed"
    by: str  # who gave their passphrase for it


@dataclass(frozen=True)
class StoodDown(ReviewAct):
    kind = "stood-down"
    member: str
    reason: str

    def describe(self) -> str:
        return f"{self.member} stood down from the panel: {self.reason}"


@dataclass(frozen=True)
class DocumentAdded(ReviewAct):
    kind = "panel-document"
    name: str
    sha256: str

    def describe(self) -> str:
        return f"Put {self.name} before the panel (SHA-256 {self.sha256[:16]}…)."


@dataclass(frozen=True)
class MarketAdded(ReviewAct):
    kind = "panel-market"
    evidence: str  # the SHA-256 of the case's market data with the panel's added
    sources: tuple[str, ...]

    def describe(self) -> str:
        return f"Put more market data before the panel, from {', '.join(self.sources) or 'the desk'}."


@dataclass(frozen=True)
class FindingTried(ReviewAct):
    kind = "panel-finding"
    finding: acts.Answered

    def describe(self) -> str:
        return f"Tried on review. {self.finding.describe()}"


@dataclass(frozen=True)
class FindingsCleared(ReviewAct):
    kind = "panel-findings-cleared"

    def describe(self) -> str:
        return "Went back to the officials' own findings."


@dataclass(frozen=True)
class Voted(ReviewAct):
    """As the first release wrote it, with no word on ties."""

    kind = "voted"
    member: str
    choice: Choice
    reasons: str
    relief: Relief | None = None  # none to uphold

    @property
    def words(self) -> str:
        return f"{self.choice}: {self.relief}" if self.relief else self.choice

    def describe(self) -> str:
        return f"{self.member} voted to {self.words.rstrip('.')}. Reasons: {self.reasons}"


@dataclass(frozen=True, slots=True)
class Citation:
    number: str
    record: str  # the SHA-256 of its last signed record
    words: str  # what it was about, and how it ended


@dataclass(frozen=True, kw_only=True)
class VoteCast(Voted):
    kind = "vote-cast"
    tie: str  # the member's tie to either firm. Empty declares that there is none
    cites: tuple[Citation, ...] = ()

    @property
    def declaration(self) -> str:
        return f"Declares a tie: {self.tie}" if self.tie else "Declares no tie to either firm."

    def describe(self) -> str:
        cited = f" Cites {', '.join(one.number for one in self.cites)}." if self.cites else ""
        return f"{super().describe()}{cited} {self.declaration}"


@dataclass(frozen=True)
class PanelSigned(ReviewAct):
    kind = "panel-signed"
    members: tuple[str, ...]  # all who have signed this record so far
    needed: int
    decision: str  # the digest of what they signed
    record: str  # the SHA-256 of the PDF as it now stands

    @property
    def complete(self) -> bool:
        return len(self.members) >= self.needed

    def describe(self) -> str:
        count = f"{len(self.members)} of {self.needed}"
        return f"The panel's record is signed by {', '.join(self.members)} ({count})."


@dataclass(frozen=True)
class DecisionTold(ReviewAct):
    kind = "decision-told"
    time: Instant
    how: str = ""

    def describe(self) -> str:
        how = f" ({self.how})" if self.how else ""
        return f"Told both parties of the panel's decision at {show_time(self.time)}{how}."


def standing_requests(log: Iterable[Act]) -> tuple[ReviewRequested, ...]:
    """Those that their party has not withdrawn."""
    requests: list[ReviewRequested] = []
    for act in log:
        if isinstance(act, ReviewRequested):
            requests.append(act)
        elif isinstance(act, RequestWithdrawn):
            requests = [request for request in requests if request.party != act.party]
    return tuple(requests)


def requested_at(log: Iterable[Act]) -> Instant | None:
    return min((request.time for request in standing_requests(log)), default=None)


KINDS: tuple[type[Act], ...] = (
    ReviewRequested,
    LatenessRuled,
    RequestWithdrawn,
    PanelSeated,
    PanelAppointed,
    StoodDown,
    DocumentAdded,
    MarketAdded,
    FindingTried,
    FindingsCleared,
    Voted,
    VoteCast,
    PanelSigned,
    DecisionTold,
)
