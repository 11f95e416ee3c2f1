"""The entries that only a dispute's log has."""

from dataclasses import dataclass, fields

from floorapp.cases.log.acts import Act
from floorapp.market.calendar import Calendar
from floorapp.rules.disputes.dispute import Dispute, Hearing, Shortfall
from floorapp.rules.figures import Figures
from floorapp.rules.request import Request

REPLAY_KEY = "replay "  # and the finding's number: an empty answer takes that finding back


def is_disputes_own(key: str) -> bool:
    return key in {field.name for field in fields(Hearing)} or key.startswith(REPLAY_KEY)


@dataclass(frozen=True)
class DisputeOpened(Act):
    """`request` has the timeline, and the trade if an option traded. A `correction` opens it afresh."""

    kind = "dispute-opened"
    dispute: Dispute
    request: Request
    figures: Figures
    error_figures: Figures | None  # of Rule 1092, if an option traded
    calendar: Calendar
    evidence: str  # the SHA-256 of the frozen market data. Empty if no option traded and there is none
    review_minutes: int | None
    correction: str = ""

    def describe(self) -> str:
        if self.correction:
            return f"Corrected the complaint: {self.correction}"
        return f"Opened a dispute under {self.figures.title}: {self.dispute.complaint}"


@dataclass(frozen=True)
class ReplayFound(Act):
    kind = "replay-found"
    replay: str  # the SHA-256 of the frozen order log
    source: str
    shortfall: Shortfall

    def describe(self) -> str:
        return f"Found by replaying {self.source}: {self.shortfall.sentence} [{self.shortfall.cite}]"


DISPUTE_ACTS: tuple[type[Act], ...] = (DisputeOpened, ReplayFound)
