"""A trade as people say or paste it: `sold 20 XYZ Jul 25 calls at 1.10 10:15`."""

import unicodedata
from dataclasses import dataclass
from datetime import date, timedelta
from datetime import time as wall_clock

from floorapp.inputs.ticket.reading import Reading
from floorapp.inputs.ticket.rows import as_one_line
from floorapp.inputs.ticket.times import is_date, monthly_expiry, on_the_clock
from floorapp.inputs.ticket.words import words_of
from floorapp.market.prices import Price, show
from floorapp.market.series import MONTHS, Right, Series
from floorapp.market.times import HOUR, MINUTE, SECOND, Instant, at, day_of
from floorapp.rules.request import Role, Side

_PLAIN_SIGNS = str.maketrans("’‘–—\ufeff\u200b", "''--  ")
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
    unread: tuple[str, ...] = ()
    guesses: tuple[str, ...] = ()  # how words that could mean two things were taken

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
            return self.guesses
        which = "the next such date" if self.expiry_day else "the standard monthly one"
        return (*self.guesses, f"The expiry is taken as {which}, {expiry}.")

    def understood(self) -> tuple[tuple[str, str], ...]:
        """Labels and plain text for all that the line says, then what was assumed and what was not read."""
        month = self.expiry_month and MONTHS[self.expiry_month - 1]
        shown = {
            "Error": self.error and {"buy": "bought too high", "sell": "sold too low"}[self.error],
            "Size": self.size and f"{self.size:,}",
            "Root": self.root,
            "Expiry": " ".join(str(part) for part in (self.expiry_day, month, self.expiry_year) if part),
            "Strike": self.strike and f"{self.strike.normalize():f}",
            "Type": self.right and {"C": "Call", "P": "Put"}[self.right],
            "Price": None if self.price is None else show(self.price),
            "Day": self.day,
            "Time": self._time_as_said(),
            "Exchange": self.exchange,
            "Buyer": self.buyer and self.buyer.label,
            "Seller": self.seller and self.seller.label,
            "Assumed": " ".join(self.assumed()),
            "Not read": " ".join(self.unread),
        }
        return tuple((label, str(text)) for label, text in shown.items() if text)

    def _time_as_said(self) -> str | None:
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
            "bought or sold": self.error,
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


def parse_ticket(text: str, today: date) -> Ticket:
    """Reads whatever it can of any text, however little has been typed, and never raises."""
    spaced = "".join(" " if unicodedata.category(sign) == "Zs" else sign for sign in text)
    line, further = as_one_line(spaced.translate(_PLAIN_SIGNS))
    reading = Reading(words_of(line), today)
    return Ticket(today, **reading.said, unread=reading.unread + further, guesses=tuple(reading.assumed))
