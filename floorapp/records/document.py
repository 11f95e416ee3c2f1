"""What a record or a notice says, apart from how it is laid out. All text is plain, never markup."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from floorapp.errors import BadInput
from floorapp.market.picture import Picture
from floorapp.market.times import Instant
from floorapp.palette import Tone
from floorapp.rules.trace import Step

MOST_SIGNERS = 9


@dataclass(frozen=True, slots=True)
class Heading:
    text: str


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str


@dataclass(frozen=True, slots=True)
class Notice:
    """A boxed warning, or in another tone a boxed remark."""

    text: str
    tone: Tone = "warn"
    label: str = ""


@dataclass(frozen=True, slots=True)
class Card:
    label: str
    lead: str  # in bold
    detail: str = ""
    share: float = 1  # of the width


@dataclass(frozen=True, slots=True)
class Cards:
    """Side by side."""

    cards: tuple[Card, ...]
    boxed: bool = False


@dataclass(frozen=True, slots=True)
class Facts:
    """Labels, each beside its value."""

    pairs: tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True)
class Tiles:
    """Big figures in a row, each under its label."""

    pairs: tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True)
class Table:
    """`marked` indexes the rows that decide. `widths` are shares, or else the text decides."""

    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    marked: tuple[int, ...] = ()
    widths: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class Steps:
    steps: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class Chart:
    picture: Picture


Block: TypeAlias = Heading | Paragraph | Notice | Cards | Facts | Tiles | Table | Steps | Chart


@dataclass(frozen=True, slots=True)
class Verdict:
    """The largest text of a record: the outcome in a few words, beside the dollars that it moves."""

    words: str
    tone: Tone
    dollars: str = ""
    flow: str = ""  # where they go


@dataclass(frozen=True, slots=True)
class Document:
    """Page one has the verdict, the headline, the summary, the closing and a box for each of `signers`.

    What of the summary does not fit goes overleaf, last block first, and the body follows it.
    With no signers it is a notice, which simply runs on from page to page.
    """

    title: str
    number: str
    issuer: str
    mark: str
    headline: str
    summary: tuple[Block, ...]
    signers: tuple[str, ...]
    body: tuple[Block, ...]
    made: Instant
    verdict: Verdict | None = None
    closing: tuple[Block, ...] = ()

    def __post_init__(self) -> None:
        if len(self.signers) > MOST_SIGNERS:
            raise BadInput(f"A record has room for {MOST_SIGNERS} signatures, not {len(self.signers)}.")
