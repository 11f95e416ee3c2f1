"""Where a system writes down what it makes of the event in hand."""

from floorapp.market.prices import Price
from floorapp.replay.result import Fill, Moment, Note, Reason, Scene, Violation

NAMED = 3  # passed-over orders explained at one event: naming all would make a long log quadratic


class Journal:
    def __init__(self) -> None:
        self.moments: list[Moment] = []
        self.manual: dict[str, str] = {}
        self.warnings: dict[str, None] = {}
        self.fills: list[Fill] = []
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
            Moment(scene, tuple(self.fills), tuple(self._notes), tuple(moves), self.violation)
        )
        self.fills, self._notes, self.violation = [], [], None
        moves.clear()

    def _shared(self, reason: Reason) -> Reason:
        """A long log gives the same few reasons again and again, so one copy of each is kept."""
        known = self._reasons.setdefault(reason.because, reason)
        return known if known == reason else reason
