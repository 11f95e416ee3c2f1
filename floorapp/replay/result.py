"""What a replay finds, and the journal in which a system writes it down. Events are numbered from 1."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeAlias

from floorapp.market.prices import Price, dollars, show
from floorapp.replay.log import DayRange, OrderLog, Phase, Quotation, Underlying
from floorapp.rules.trace import Reading

DifferenceKind: TypeAlias = Literal["not executed", "not required", "price", "party", "late"]


@dataclass(frozen=True, slots=True)
class Reason:
    cite: str
    because: str
    readings: tuple[Reading, ...] = ()


@dataclass(frozen=True, slots=True)
class Fill:
    event: int
    order: str
    against: str
    size: int
    price: Price
    reason: Reason

    def __str__(self) -> str:
        return f"{self.order}: {self.size:,} at {show(self.price)} against {self.against}"


@dataclass(frozen=True, slots=True)
class Exercise:
    event: int
    position: str
    contracts: int
    dollars: Decimal
    reason: Reason

    def __str__(self) -> str:
        return f"{self.position}: {self.contracts:,} exercised, for {dollars(self.dollars)}"


@dataclass(frozen=True, slots=True)
class Note:
    """Why `order` did not match or execute. With no order, it is a remark on the event."""

    event: int
    order: str | None
    reason: Reason


@dataclass(frozen=True, slots=True)
class Violation:
    event: int
    allowed: Price
    width: Price
    reason: Reason
    rule: str


@dataclass(frozen=True, slots=True)
class Difference:
    """`event` is where the rule spoke, and `reported` is the `executed` event that departs from it."""

    kind: DifferenceKind
    event: int
    reported: int | None
    order: str
    size: int
    sentence: str
    reason: Reason
    rule: str  # the number alone, as Rule 124(a) lists it


@dataclass(frozen=True, slots=True)
class Best:
    """One side of a market. A size of `None` is not known."""

    price: Price
    size: int | None = None


@dataclass(frozen=True, slots=True)
class Market:
    name: str
    bid: Best | None
    ask: Best | None

    @property
    def width(self) -> Price | None:
        return self.ask.price - self.bid.price if self.bid and self.ask else None

    @property
    def crossed(self) -> bool:
        return self.width is not None and self.width < 0

    def __str__(self) -> str:
        bid = f"{show(self.bid.price)} bid" if self.bid else "no bid"
        return f"{bid}, {f'{show(self.ask.price)} offered' if self.ask else 'no offer'}"


@dataclass(frozen=True, slots=True)
class Midpoint:
    """The Midpoint Price, which rounds in the resting order's favour."""

    resting_buy: Price
    resting_sell: Price


@dataclass(frozen=True, slots=True)
class Scene:
    """All but the book, after an event. `markets` are those that the system works out from the quotes."""

    phase: Phase = "open"
    quotes: tuple[Quotation, ...] = ()
    markets: tuple[Market, ...] = ()
    midpoint: Midpoint | None = None
    day_range: DayRange | None = None
    last_sale: Price | None = None
    underlying: Underlying | None = None
    paused_until: int | None = None  # the instant at which automatic execution resumes
    allowed_width: Price | None = None  # for the latest quote
    multiplier: int | None = None
    settlement_value: Price | None = None


@dataclass(frozen=True, slots=True)
class Moment:
    """What the rule made of one event. `moves` are the changes to the book: an order, and size on or off."""

    scene: Scene
    fills: tuple[Fill, ...] = ()
    notes: tuple[Note, ...] = ()
    moves: tuple[tuple[str, int], ...] = ()
    violation: Violation | None = None
    exercises: tuple[Exercise, ...] = ()


@dataclass(frozen=True, slots=True)
class Replayed:
    log: OrderLog
    title: str
    moments: tuple[Moment, ...]  # one for each event
    left: dict[str, int]
    manual: dict[str, str]
    differences: tuple[Difference, ...]
    reports: dict[int, tuple[int, ...]]  # by event, the `executed` events that answer it
    compared: bool  # the log says what really happened
    warnings: tuple[str, ...]  # what the filing or the log leaves out

    @property
    def fills(self) -> tuple[Fill, ...]:
        return tuple(fill for moment in self.moments for fill in moment.fills)

    @property
    def exercises(self) -> tuple[Exercise, ...]:
        return tuple(each for moment in self.moments for each in moment.exercises)

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(note for moment in self.moments for note in moment.notes)

    @property
    def violations(self) -> tuple[Violation, ...]:
        return tuple(moment.violation for moment in self.moments if moment.violation)

    @property
    def readings(self) -> tuple[Reading, ...]:
        """Each reading that anything relied on, once."""
        found: tuple[Fill | Exercise | Note | Violation, ...]
        found = (*self.fills, *self.exercises, *self.notes, *self.violations)
        return tuple(dict.fromkeys(reading for each in found for reading in each.reason.readings))


NAMED = 3  # passed-over orders explained at one event: naming all would make a long log quadratic


class Journal:
    def __init__(self) -> None:
        self.moments: list[Moment] = []
        self.manual: dict[str, str] = {}
        self.warnings: dict[str, None] = {}
        self.fills: list[Fill] = []
        self.exercises: list[Exercise] = []
        self.violation: Violation | None = None
        self._notes: list[Note] = []
        self._reasons: dict[str, Reason] = {}

    @property
    def event(self) -> int:
        return len(self.moments) + 1

    def fill(self, order: str, against: str, size: int, price: Price, reason: Reason) -> None:
        self.fills.append(Fill(self.event, order, against, size, price, self._shared(reason)))

    def note(self, order: str | None, reason: Reason) -> None:
        self._notes.append(Note(self.event, order, self._shared(reason)))

    def warn(self, warning: str) -> None:
        self.warnings[warning] = None

    def close(self, scene: Scene, moves: list[tuple[str, int]]) -> None:
        self.moments.append(
            Moment(
                scene,
                tuple(self.fills),
                tuple(self._notes),
                tuple(moves),
                self.violation,
                tuple(self.exercises),
            )
        )
        self.fills, self.exercises, self._notes, self.violation = [], [], [], None
        moves.clear()

    def _shared(self, reason: Reason) -> Reason:
        """A long log gives the same few reasons again and again, so one copy of each is kept."""
        known = self._reasons.setdefault(reason.because, reason)
        return known if known == reason else reason
