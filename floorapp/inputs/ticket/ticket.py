"""What a call says of a trade, or of an order and its legs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from datetime import time as wall_clock

from floorapp.inputs.ticket.times import is_date, monthly_expiry, on_the_clock
from floorapp.inputs.ticket.words import Span
from floorapp.market.prices import Price, show
from floorapp.market.series import MONTHS, Right, Series
from floorapp.market.times import HOUR, MINUTE, SECOND, Instant, at, day_of
from floorapp.rules.request import Role, Side

EXPIRY = ("expiry_year", "expiry_month", "expiry_day")

_YEARS_TO_A_LEAP_DAY = 5


@dataclass(frozen=True, slots=True)
class Ticket:
    """What a line says, with `None` where it does not. `today` is only what a missing date counts from."""

    today: date
    root: str | None = None
    expiry_year: int | None = None
    expiry_month: int | None = None
    expiry_day: int | None = None
    right: Right | None = None
    strike: Price | None = None
    price: Price | None = None
    size: int | None = None
    time: int | None = None  # on an Eastern wall clock, in nanoseconds from 00:00; see `instant`
    precision: int | None = None  # the span that `time` stands for: MINUTE, SECOND or less
    day: date | None = None
    error: Side | None = None
    exchange: str | None = None
    buyer: Role | None = None
    seller: Role | None = None
    buyer_firm: str | None = None
    seller_firm: str | None = None
    is_order: bool = False  # then `error` is what the caller did with the spread, or with its first leg
    legs: tuple["Ticket", ...] = ()  # the `error` of each is what the caller did in it
    nets: tuple[Price, ...] = ()  # what one unit paid; both signs where the line does not say which
    details: Mapping[str, str] = field(default_factory=dict)  # see `Clauses`
    unread: tuple[str, ...] = ()
    guesses: tuple[str, ...] = ()  # how words that could mean two things were taken
    notes: tuple[str, ...] = ()  # how the usual meaning filled in a time or a year
    problems: tuple[str, ...] = ()  # the line must change
    line: str = ""
    places: Mapping[str, tuple[Span, ...]] = field(default_factory=dict)  # in `line`, by the field's name
    figures: tuple[Span, ...] = ()  # where in `line` each price stands

    def reworded(self, spans: tuple[Span, ...], words: str) -> str:
        """The line with these places taken out, and other words in the first of them."""
        line = self.line
        for start, end in sorted(set(spans), reverse=True):
            line = f"{line[:start]}{words * (start == min(spans)[0])}{line[end:]}"
        return " ".join(line.split())

    @property
    def series(self) -> Series | None:
        """The series, where the line spells all of it."""
        return self.proposed_series() if self.expiry_year and self.expiry_day else None

    def proposed_series(self) -> Series | None:
        """With no day, the standard monthly expiry; with no year, the next one. `assumed` says so."""
        expiry = self._proposed_expiry()
        if self.root is None or self.right is None or self.strike is None or expiry is None:
            return None
        return Series(self.root, expiry, self.right, self.strike)

    def _proposed_expiry(self) -> date | None:
        if self.expiry_month is None:
            return None
        traded, month, day = self.day or self.today, self.expiry_month, self.expiry_day
        years = (
            [self.expiry_year] if self.expiry_year else range(traded.year, traded.year + _YEARS_TO_A_LEAP_DAY)
        )
        for year in years:
            if is_date(year, month, day or 1):
                expiry = date(year, month, day) if day else monthly_expiry(year, month)
                if self.expiry_year or expiry >= traded:
                    return expiry
        return None

    def instant(self) -> Instant | None:
        """The start of the time given, on the day given or else today."""
        if self.time is None:
            return None
        wall = wall_clock(self.time // HOUR, self.time // MINUTE % 60)
        return at(self.day or self.today, wall) + self.time % MINUTE

    def assumed(self) -> tuple[str, ...]:
        """A sentence for each thing that was read into the line, or that `proposed_series` adds to it."""
        expiry = self._proposed_expiry()
        if expiry is None or (self.expiry_day and self.expiry_year):
            return (*self.guesses, *self.notes)
        which = "the next such date" if self.expiry_day else "the standard monthly one"
        return (*self.guesses, *self.notes, f"The expiry is taken as {which}, {expiry}.")

    def __str__(self) -> str:
        """`sold 20 XYZ Jul 25 calls at 1.10`, or as much of that as the line says."""
        month = self.expiry_month and MONTHS[self.expiry_month - 1]
        parts = (
            self.error and {"buy": "bought", "sell": "sold"}[self.error],
            self.size and f"{self.size:,}",
            *(self.root, self.expiry_day, month, self.expiry_year),
            self.strike and f"{self.strike.normalize():f}",
            self.right and {"C": "calls", "P": "puts"}[self.right],
            self.price is not None and f"at {show(self.price)}",
        )
        return " ".join(str(part) for part in parts if part)

    def time_as_said(self) -> str | None:
        if self.time is None or self.precision is None:
            return None
        text = f"{self.time // HOUR:02d}:{self.time // MINUTE % 60:02d}"
        if self.precision <= SECOND:
            text += f":{self.time // SECOND % 60:02d}"
        if self.precision < SECOND:
            text += "." + f"{self.time % SECOND:09d}"[: len(str(SECOND // self.precision)) - 1]
        return f"{text} ET"

    def missing(self) -> tuple[str, ...]:
        """What the line must still say to stand for a trade with no row of the tape behind it."""
        needed = {
            "root": self.root,
            "expiry": self.expiry_month,
            "strike": self.strike,
            "call or put": self.right,
            "size": self.size,
            "price": self.price,
            "time": self.time,
        }
        return tuple(name for name, value in needed.items() if value is None)

    def matches(self, series: Series, time: Instant, price: Price, size: int | None) -> bool:
        """Whether a trade fits all that the line says. Nothing is assumed, and an unknown size fits."""
        return (
            self.strike in (None, series.strike)
            and self.right in (None, series.right)
            and self.root in (None, series.root, series.option_class)
            and self.price in (None, price)
            and (size is None or self.size in (None, size))
            and self._expires_with(series)
            and (self.day is None or self.day == day_of(time))
            and (self.time is None or 0 <= on_the_clock(time) - self.time < (self.precision or 1))
        )

    def _expires_with(self, series: Series) -> bool:
        first = series.identity.expiry
        return any(
            self.expiry_year in (None, expiry.year)
            and self.expiry_month in (None, expiry.month)
            and self.expiry_day in (None, expiry.day)
            for expiry in (first, first + timedelta(days=1))[
                : len(series.spellings) if self.expiry_day else 1
            ]
        )
