"""What a case comes to, in the terms that the queue, the signing and the archive need of any case."""

from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from floorapp.market.times import Instant
from floorapp.rules.determination import Deadlines, OrderRuling
from floorapp.rules.fees import Fee
from floorapp.rules.figures import Figures
from floorapp.rules.trace import Step

Floor = Literal["options", "equities"]


@dataclass(frozen=True)
class Ruling:
    figures: Figures
    exchange: str
    day: date
    began: Instant  # the trade, or the first of them
    title: str  # XYZ 17 Jul 2004 25 Call
    ticket: str  # sold 20 at 1.10, 10:15:00 ET on PHLX
    parties: str
    classes: tuple[str, ...]
    firms: tuple[str, ...]
    outcome: str  # one word, for the archive
    words: str  # adjust to 1.60
    sentence: str
    grounds: tuple[str, ...]
    steps: tuple[Step, ...]  # of the first trade
    warnings: tuple[str, ...]
    officials: int | None
    floor: Floor
    needs: str  # what must be answered before anyone may sign, or nothing
    unnamed: str  # what the record should name and cannot yet, or nothing
    awaits_agreement: bool
    deadlines: Deadlines  # of many trades: the first request deadline, and the last of the others
    final: bool  # no review lies
    departs: bool
    verdict: dict[str, Any]  # JSON that must come out the same whenever the ruling is worked out again
    no_review: str = ""  # why it is final
    fee: Fee | None = None  # for a claim that fails
    orders: tuple[OrderRuling, ...] = ()  # as ruled, with any departure
    remarks: tuple[str, ...] = ()  # for the first page: other rulings, a typed quote, data that was set aside
    revisions: str = ""  # those of the rulebook and of tape reading, in a sentence for the record
