"""What can be done to a case. Each act is one entry in its log, and none is ever changed."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar, Literal, TypeAlias

from floorapp.cases.log import first_release
from floorapp.market.calendar import Calendar
from floorapp.market.prices import Price, show
from floorapp.market.times import Instant, show_time
from floorapp.rules.determination import Adjust, Bust, Outcome, Undecided
from floorapp.rules.figures import Figures
from floorapp.rules.request import Asker, Claim, ComplexOrder, Declaration, PartyName, Request, Terms, Trade

Subject: TypeAlias = Literal["review", "error", "ruling"]
Direction: TypeAlias = Price | Literal["bust", "stands"]

_FINDING_NAMES = {
    "error_rested": "the wrong price was on display first",
    "late_excused": "excuse for the late request",
    "theoretical_price": "Theoretical Price",
    "surveillance": "joined in for Surveillance",
    "primary": "primary market",
    "limit_state": "the underlying was in a Limit or Straddle State",
    "underlying_notice": "when the underlying's market told of its print",
    "complex.limit": "the order's net limit",
    "complex.contra_limit": "the other order's net limit",
    "complex.nullified": "the stock's market busted its leg",
    "triggered_by": "a stop order, set off by trade",
}


class Act(ABC):
    """`kind` names the act in the log, and its fields are the entry's body. Both are a stored format."""

    kind: ClassVar[str]
    after_signing: ClassVar[bool] = False  # it may follow the ruling
    file_fields: ClassVar[tuple[str, ...]] = ("evidence", "replay", "sha256")

    @abstractmethod
    def describe(self) -> str: ...

    @property
    def files(self) -> tuple[str, ...]:
        """The SHA-256 of each stored file that it names, apart from signed records."""
        return tuple(filter(None, (getattr(self, name, "") for name in self.file_fields)))


def _parties(parties: tuple[PartyName, ...]) -> str:
    return "both parties" if len(parties) > 1 else f"the {parties[0]}"


def _change(was: str, now: str) -> str:
    return f' The outcome changed from "{was}" to "{now}".' if was else ""


def _of_trades(trades: tuple[int, ...]) -> str:
    if len(trades) > 1:
        return f" ({len(trades):,} trades)"
    return f" (trade {trades[0] + 1})" if trades else ""


@dataclass(frozen=True)
class Opened(Act):
    kind = "opened"
    request: Request
    figures: Figures
    calendar: Calendar
    evidence: str  # the SHA-256 of the frozen market data

    def describe(self) -> str:
        return f"Opened the case under {self.figures.title}."


@dataclass(frozen=True)
class EvidenceRenewed(Act):
    kind = "evidence-renewed"
    evidence: str
    was: str = ""  # the outcome before and after, if it changed
    now: str = ""

    def describe(self) -> str:
        return f"Took in the desk's latest market data.{_change(self.was, self.now)}"


@dataclass(frozen=True)
class DataSetAside(Act):
    kind = "data-set-aside"
    evidence: str  # the case's market data with the new rows
    would_give: str  # the digest of the outcome on it
    words: str
    reason: str

    def describe(self) -> str:
        return f'Set aside newer market data, on which the rule gives "{self.words}": {self.reason}'


@dataclass(frozen=True)
class RulebookChanged(Act):
    kind = "rulebook-changed"
    figures: Figures

    def describe(self) -> str:
        return f"Changed the rulebook to {self.figures.title}."


@dataclass(frozen=True)
class SettingsApplied(Act):
    kind = "settings-applied"
    declarations: tuple[Declaration, ...]
    calendar: Calendar
    confirmed: tuple[str, ...] = ()  # keys of figures, as the first release stored them
    figures: Figures | None = None

    def describe(self) -> str:
        return "Applied the desk's halts, unusual markets, calendar and figures."


@dataclass(frozen=True)
class Changed:
    what: str
    was: str
    now: str


@dataclass(frozen=True)
class TicketCorrected(Act):
    kind = "ticket-corrected"
    trades: tuple[Trade, ...]
    claim: Claim
    requested_by: Asker | None
    exchange: str
    primary: str | None
    calendar: Calendar
    evidence: str
    reason: str
    orders: tuple[ComplexOrder, ...] = ()
    changes: tuple[Changed, ...] = ()

    def describe(self) -> str:
        changes = "; ".join(f"{one.what} from {one.was} to {one.now}" for one in self.changes)
        return f"Corrected the ticket{f' ({changes})' if changes else ''}: {self.reason}"


@dataclass(frozen=True)
class CallTimeCorrected(Act):
    kind = "call-time-corrected"
    time: Instant
    reason: str
    was: Instant | None = None

    def describe(self) -> str:
        was = f" from {show_time(self.was)}" if self.was else ""
        return f"Corrected the time of the request{was} to {show_time(self.time)}: {self.reason}"


@dataclass(frozen=True)
class Answered(Act):
    kind = "answered"
    key: str
    value: str
    source: str = ""  # the suggestion that was taken
    trades: tuple[int, ...] = ()  # counted from 0; none means all

    def describe(self) -> str:
        name = _FINDING_NAMES.get(self.key, self.key.replace(".", "'s ").replace("_", " "))
        if not self.value:
            return f"Took back a finding{_of_trades(self.trades)}: {name}."
        value = {"true": "yes", "false": "no"}.get(self.value, self.value)
        source = f" Taken from: {self.source}" if self.source else ""
        return f"Found{_of_trades(self.trades)}, {name}: {value.rstrip('.')}.{source}"


@dataclass(frozen=True)
class Determined(Act):
    kind = "determined"
    time: Instant

    def describe(self) -> str:
        return f"Determined at {show_time(self.time)} that there is an error."


@dataclass(frozen=True)
class Told(Act):
    kind = "told"
    after_signing = True
    parties: tuple[PartyName, ...]
    subject: Subject
    time: Instant
    who: str = ""
    how: str = ""

    def describe(self) -> str:
        detail = ", ".join(part for part in (self.who, self.how) if part)
        said = f"Told {_parties(self.parties)} of the {self.subject} at {show_time(self.time)}"
        return f"{said} ({detail})." if detail else f"{said}."


@dataclass(frozen=True)
class Consented(Act):
    kind = "consented"
    parties: tuple[PartyName, ...]
    terms: Terms
    time: Instant
    who: str = ""

    def describe(self) -> str:
        terms = f"a price of {show(self.terms)}" if isinstance(self.terms, Decimal) else "a bust"
        who = f" ({self.who})" if self.who else ""
        return f"{_parties(self.parties).capitalize()}{who} consented to {terms} at {show_time(self.time)}."


@dataclass(frozen=True)
class Refusal(Act):
    kind = "refusal"
    party: PartyName
    time: Instant
    who: str = ""

    def describe(self) -> str:
        return (
            f"The {self.party}{f' ({self.who})' if self.who else ''} refused to agree at"
            f" {show_time(self.time)}."
        )


@dataclass(frozen=True)
class Withdrawn(Act):
    kind = "withdrawn"
    time: Instant
    reason: str

    def describe(self) -> str:
        return f"The request was withdrawn at {show_time(self.time)}: {self.reason}"


@dataclass(frozen=True)
class Noted(Act):
    kind = "noted"
    after_signing = True
    text: str

    def describe(self) -> str:
        return f"Note: {self.text}"


@dataclass(frozen=True)
class Attached(Act):
    kind = "attached"
    after_signing = True
    name: str
    sha256: str

    def describe(self) -> str:
        return f"Attached {self.name} (SHA-256 {self.sha256[:16]}…)."


@dataclass(frozen=True)
class Computed:
    """An outcome that the rule gave, as it is stored."""

    outcome: Literal["adjust", "bust", "stands"]
    price: Price | None = None
    contracts: int = 0

    @classmethod
    def of(cls, outcome: Outcome) -> "Computed":
        if isinstance(outcome, Adjust):
            return cls("adjust", outcome.price, outcome.contracts)
        return cls("bust", None, outcome.contracts) if isinstance(outcome, Bust) else cls("stands")

    def __str__(self) -> str:
        if self.price is not None:
            return f"adjust to {show(self.price)}"
        return f"bust {self.contracts:,}" if self.contracts else self.outcome


@dataclass(frozen=True)
class Departed(Act):
    """It lapses if the computed outcome becomes other than `instead_of`. No `direction` takes it back."""

    kind = "departed"
    trade: int
    instead_of: Computed | str  # the first release stored its display text
    direction: Direction | None
    reason: str

    def is_from(self, outcome: Outcome, size: int) -> bool:
        if isinstance(self.instead_of, str):
            return first_release.outcome_in(self.instead_of, size) == outcome
        return not isinstance(outcome, Undecided) and Computed.of(outcome) == self.instead_of

    def describe(self) -> str:
        if self.direction is None:
            return f"Took back the departure on trade {self.trade + 1}: {self.reason}"
        words = f"adjust to {show(self.direction)}" if isinstance(self.direction, Decimal) else self.direction
        return f'Departed on trade {self.trade + 1} from "{self.instead_of}" to "{words}": {self.reason}'


@dataclass(frozen=True)
class Revised(Act):
    """An unsigned case moved to the newest revisions. `was` and `now` are given if its outcome changed."""

    kind = "revised"
    figures: tuple[Figures, ...]  # the case's own first, then those of a dispute's test and replays
    tape_revision: int
    evidence: str
    was: str = ""
    now: str = ""

    def describe(self) -> str:
        parts = [f"revision {one.revision} of {one.title}" for one in self.figures]
        parts += [f"revision {self.tape_revision} of tape reading"] if self.evidence else []
        result = _change(self.was, self.now) or " No outcome changed."
        return f"Moved the case to {' and '.join(dict.fromkeys(parts))}.{result}"


@dataclass(frozen=True)
class Corrects(Act):
    kind = "corrects"
    file_fields = ()
    number: str
    sha256: str  # of the old record
    reason: str
    signers: int  # how many signed it
    ruled: str  # its sentence
    carried: int = 0  # how many entries before this one were copied from the old case
    took_part: tuple[str, ...] = ()  # in the old ruling, and so cannot review this one

    def describe(self) -> str:
        copied = " The log begins with a copy of that case's entries." if self.carried else ""
        return (
            f"This corrects the ruling in case {self.number} (record SHA-256 {self.sha256}), which was:"
            f" {self.ruled}{copied} The reason: {self.reason}"
        )


@dataclass(frozen=True)
class Superseded(Act):
    kind = "superseded"
    file_fields = ()
    after_signing = True
    by: str  # the number of the case that corrects this one
    sha256: str  # of that case's record
    reason: str

    def describe(self) -> str:
        return f"This ruling is superseded by case {self.by}. The reason: {self.reason}"


@dataclass(frozen=True)
class Signed(Act):
    kind = "signed"
    officials: tuple[str, ...]  # all who have signed this record so far
    needed: int
    ruling: str  # the digest of the outcome. The record, and not this, is what a case is checked against
    record: str  # the SHA-256 of the PDF as it now stands

    @property
    def complete(self) -> bool:
        return len(self.officials) >= self.needed

    def describe(self) -> str:
        return f"Signed by {' and '.join(self.officials)} ({len(self.officials)} of {self.needed})."


@dataclass(frozen=True)
class Delivered(Act):
    kind = "delivered"
    after_signing = True
    identifier: str  # of the message
    of_record: str  # the SHA-256 of the ruling or the decision that it tells of
    what: str
    to: str
    way: Literal["mail", "fix", "hand", "nothing"]
    detail: str = ""  # the addresses, the file, or how it was done by hand
    last: bool = False  # nothing more waits for that record

    def describe(self) -> str:
        if self.way == "nothing":
            return "The outbox has nothing more to send."
        verb = {"mail": "Mailed to", "fix": "Written for", "hand": "Delivered by hand to"}[self.way]
        return f"{verb} {self.to} ({self.detail}): {self.what}. Its id is {self.identifier}."


KINDS: tuple[type[Act], ...] = (
    *(Opened, EvidenceRenewed, RulebookChanged, SettingsApplied, Revised, TicketCorrected, CallTimeCorrected),
    *(Answered, Determined, Told, Consented, Refusal, Withdrawn, Noted, Attached, Departed),
    *(DataSetAside, Signed, Corrects, Superseded, Delivered),
)
