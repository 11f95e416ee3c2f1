"""A rule's figures, each with its citation. A case keeps a copy, so a later change cannot move a ruling."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal
from functools import cached_property
from typing import Literal, TypeAlias

from floorapp.market.prices import MULTIPLIER
from floorapp.market.times import MINUTE, SECOND
from floorapp.rules.profile import Profile
from floorapp.rules.request import Trade
from floorapp.rules.revisions import Change

Unit: TypeAlias = Literal[
    "minutes", "seconds", "days", "months", "dollars", "times", "count", "clock", "bands", "clause"
]

_SPELLINGS = {
    **dict.fromkeys(("minutes", "seconds", "days", "months"), r"[0-9]{1,4}"),
    **dict.fromkeys(("dollars", "times", "count"), r"[0-9]{1,12}(\.[0-9]{1,9})?"),
}


@dataclass(frozen=True, slots=True)
class Band:
    """A row of a table. It ends `under` a figure or runs `through` it; the last row has no end."""

    amount: Decimal
    under: Decimal | None = None
    through: Decimal | None = None

    def reaches(self, figure: Decimal | int) -> bool:
        if self.under is not None:
            return figure < self.under
        return self.through is None or figure <= self.through

    def __str__(self) -> str:
        if self.under is not None:
            return f"under {self.under}: {self.amount}"
        return f"otherwise: {self.amount}" if self.through is None else f"to {self.through}: {self.amount}"


@dataclass(frozen=True, slots=True)
class Figure:
    """A number, a table, or a `clause`: a provision with no number, held in words to be checked."""

    label: str
    cite: str
    source: str
    checked: bool  # against the exchange's own text
    unit: Unit
    value: str = ""
    bands: tuple[Band, ...] = ()
    paragraph: str = ""  # the exchange's own text of what is cited
    changed: bool = False  # by the desk's administrator, whose source and reason are in `source`

    def __post_init__(self) -> None:
        """A record brings its own figures, and a vast one would keep its checker busy for ever."""
        if self.unit in _SPELLINGS and not re.fullmatch(_SPELLINGS[self.unit], self.value):
            raise ValueError(f'"{self.value}" is not a usable number for "{self.label}"')

    @property
    def amount(self) -> Decimal:
        return Decimal(self.value)

    @property
    def count(self) -> int:
        return int(self.value)

    @property
    def span(self) -> int:
        return self.count * {"minutes": MINUTE, "seconds": SECOND}[self.unit]

    @property
    def clock(self) -> time:
        return time.fromisoformat(self.value)

    @property
    def least(self) -> Decimal:
        return min(each.amount for each in self.bands or (self,))

    def band(self, figure: Decimal | int) -> Decimal:
        return self.bands[self.row(figure)].amount

    def row(self, figure: Decimal | int) -> int:
        return next(row for row, band in enumerate(self.bands) if band.reaches(figure))

    def __str__(self) -> str:
        if self.unit == "bands":
            return "; ".join(map(str, self.bands))
        bare = self.unit in ("dollars", "count", "clock", "clause")
        unit = self.unit.removesuffix("s") if self.value == "1" else self.unit
        return self.value if bare else f"{self.value} {unit}"


@dataclass(frozen=True)
class Figures:
    name: str
    title: str
    by_key: dict[str, Figure]
    exchanges: tuple[str, ...] = ()  # where the rule applied; none means everywhere
    first_day: date | None = None
    last_day: date | None = None
    words: dict[str, str] = field(default_factory=dict)  # what notices and records say under this rule
    revision: int = 1  # of the rulebook's logic; see `revisions`
    profile: Profile | None = None  # of the exchange, under a rule that the exchanges share
    multipliers: dict[str, int] = field(default_factory=dict)  # by class, where the desk has set one

    def multiplier(self, trade: Trade) -> int:
        of_class = self.multipliers.get(trade.series.root) or self.multipliers.get(trade.series.option_class)
        return trade.multiplier or of_class or MULTIPLIER

    def cite(self, key: str, otherwise: str) -> str:
        """For a paragraph that had no figure in the first revision."""
        return self.by_key[key].cite if key in self.by_key else otherwise

    def row_of(self, table: Figure, figure: Decimal) -> tuple[str, int]:
        return next(key for key, one in self.by_key.items() if one is table), table.row(figure)

    @cached_property
    def paragraphs(self) -> dict[str, str]:
        """The exchange's own text, by citation."""
        return {one.cite: one.paragraph for one in self.by_key.values() if one.paragraph}

    @property
    def changed(self) -> tuple[Figure, ...]:
        return tuple(one for one in self.by_key.values() if one.changed)

    def has(self, change: Change) -> bool:
        return self.revision >= change.revision

    def __getitem__(self, key: str) -> Figure:
        return self.by_key[key]

    @property
    def home(self) -> str:
        """Where a trade was made, if nobody says."""
        return self.exchanges[0] if self.exchanges else "PHLX"

    @property
    def review_term(self) -> Literal["review", "appeal"]:
        """What the rule calls a second look at a ruling. `words` has the right to it under this key."""
        return "appeal" if "appeal" in self.words else "review"

    def in_force(self, day: date) -> bool:
        return (self.first_day or date.min) <= day <= (self.last_day or date.max)

    def confirming(self, keys: Collection[str]) -> "Figures":
        """With the named figures marked as checked."""
        by_key = {key: replace(old, checked=True) if key in keys else old for key, old in self.by_key.items()}
        return replace(self, by_key=by_key)
