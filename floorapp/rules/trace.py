"""The steps of a determination. The tree, the commands, the record and the debrief all render these."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from floorapp.market.picture import Light
from floorapp.market.quotes import QuoteSide

State: TypeAlias = Literal["answered", "waiting", "not tested", "not reached"]
AskKind: TypeAlias = Literal["choice", "price", "limit", "count", "text", "time", "exchange", "exchanges"]


@dataclass(frozen=True, slots=True)
class Choice:
    """An answer on offer. `value` is its spelling in a case file, and `source` says where it came from."""

    label: str
    value: str
    source: str = ""


@dataclass(frozen=True, slots=True)
class Ask:
    """A question that only an official can answer.

    A `choice` takes one of `choices`; for other kinds they are suggestions beside a field. `exchanges`
    takes several codes, joined by commas. An empty answer takes the finding back.
    """

    key: str  # the case-file key, such as `error_rested` or `buyer.limit`
    prompt: str
    kind: AskKind
    choices: tuple[Choice, ...] = ()
    current: str = ""
    side: QuoteSide | None = None  # of the market that the price stands in for, to suggest from


@dataclass(frozen=True, slots=True)
class Exhibit:
    """The evidence behind a step, with its sums. With `bars`, one to a row, it is also a bar chart."""

    tab: str  # a word or two
    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    marked: tuple[int, ...] = ()  # the rows that decide
    sums: str = ""
    bars: tuple[int, ...] = ()
    lights: tuple[Light, ...] = ()


@dataclass(frozen=True, slots=True)
class Reading:
    """Our choice where the rule is silent or unclear."""

    name: str
    text: str


@dataclass(frozen=True, slots=True)
class Branch:
    """A way not taken, in a few words. A step that waits gives every way that it may go."""

    answer: str
    leads_to: str

    def __str__(self) -> str:
        return f"{self.answer}: {self.leads_to}"


@dataclass(frozen=True, slots=True)
class Step:
    key: str  # the same question has the same key under every rulebook
    cite: str
    question: str
    answer: str  # a word or a figure
    because: str
    state: State = "answered"
    figures: tuple[tuple[str, str], ...] = ()
    branches: tuple[Branch, ...] = ()
    readings: tuple[Reading, ...] = ()
    unchecked: tuple[str, ...] = ()  # figures used here that nobody has confirmed against the rulebook
    asks: tuple[Ask, ...] = ()  # needed if the step is waiting, and otherwise optional
    group: str = ""  # neighbouring steps of one group may be folded under its name
    holds: bool = False  # the step found a ground
    lights: tuple[Light, ...] = ()
    short: str = ""  # the question in a few words, for a node of the tree
    paragraph: str = ""  # the exchange's own text of what is cited, if the desk has pasted it
    table_row: tuple[str, int] | None = None  # the key of the table that gave the answer, and its row
    # Built on demand: a batch decides thousands of trades and shows the evidence of a few.
    exhibit: Callable[[], Exhibit] | None = field(default=None, compare=False)
