"""What can be done to a case. Each act is one entry in its log, and none is ever changed."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar, Literal, TypeAlias

from floorapp.market.calendar import Calendar
from floorapp.market.prices import Price, show
from floorapp.market.times import Instant, show_time
from floorapp.rules.figures import Figures
from floorapp.rules.request import Asker, Claim, Declaration, PartyName, Request, Terms, Trade

Subject: TypeAlias = Literal["review", "error", "ruling"]
Direction: TypeAlias = Price | Literal["bust", "stands"]

_FINDING_NAMES = {
    "error_rested": "the wrong price was on display first",
    "late_excused": "excuse for the late request",
    "theoretical_price": "Theoretical Price",
    "surveillance": "joined in for Surveillance",
    "primary": "primary market",
    "triggered_by": "a stop order, set off by trade",
}


class Act(ABC):
    """`kind` names the act in the log, and its fields are the entry's body. Both are a stored format."""

    kind: ClassVar[str]
    after_signing: ClassVar[bool] = False  # it may follow the ruling

    @abstractmethod
    def describe(self) -> str: ...


def _parties(parties: tuple[PartyName, ...]) -> str:
    return "both parties" if len(parties) > 1 else f"the {parties[0]}"


def _of_trades(trades: tuple[int, ...]) -> str:
    return (
        ""
        if not trades
        else f" (trade {trades[0] + 1})"
        if len(trades) == 1
        else f" ({len(trades):,} trades)"
    )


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

    def describe(self) -> str:
        return "Took in the desk's latest market data."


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
    confirmed: tuple[str, ...]  # keys of figures

    def describe(self) -> str:
        return "Applied the desk's halts, unusual markets, calendar and confirmed figures."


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

    def describe(self) -> str:
        return f"Corrected the ticket: {self.reason}"


@dataclass(frozen=True)
class CallTimeCorrected(Act):
    kind = "call-time-corrected"
    time: Instant
    reason: str

    def describe(self) -> str:
        return f"Corrected the time of the request to {show_time(self.time)}: {self.reason}"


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
class Departed(Act):
    """It lapses if the computed outcome becomes other than `instead_of`. No `direction` takes it back."""

    kind = "departed"
    trade: int
    instead_of: str
    direction: Direction | None
    reason: str

    def describe(self) -> str:
        if self.direction is None:
            return f"Took back the departure on trade {self.trade + 1}: {self.reason}"
        words = f"adjust to {show(self.direction)}" if isinstance(self.direction, Decimal) else self.direction
        return f'Departed on trade {self.trade + 1} from "{self.instead_of}" to "{words}": {self.reason}'


@dataclass(frozen=True)
class Signed(Act):
    kind = "signed"
    officials: tuple[str, ...]  # all who have signed this record so far
    needed: int
    ruling: str  # the digest of what they signed
    record: str  # the SHA-256 of the PDF as it now stands

    @property
    def complete(self) -> bool:
        return len(self.officials) >= self.needed

    def describe(self) -> str:
        return f"Signed by {' and '.join(self.officials)} ({len(self.officials)} of {self.needed})."


KINDS: tuple[type[Act], ...] = (
    Opened,
    EvidenceRenewed,
    RulebookChanged,
    SettingsApplied,
    TicketCorrected,
    CallTimeCorrected,
    Answered,
    Determined,
    Told,
    Consented,
    Refusal,
    Withdrawn,
    Noted,
    Attached,
    Departed,
    Signed,
)
