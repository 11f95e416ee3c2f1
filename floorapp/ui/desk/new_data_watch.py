"""Finds, for each open case, the market data that has arrived since it froze its own."""

import time
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from floorapp.desk.ruling import casework
from floorapp.desk.ruling.new_data import News, news
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import FloorappError
from floorapp.ui.link import DeskLink

_QUIET_AT_START = 2  # seconds, so that the first case is drawn before the library is loaded
_SLOW = 3  # seconds. A look that takes longer is followed by a rest, or live data would keep a core busy


class NewDataWatch(QObject):
    changed = Signal()

    def __init__(self, link: DeskLink, parent: QObject) -> None:
        super().__init__(parent)
        self.found: dict[str, News] = {}  # by the case's number
        self._link, self._wanted, self._looking, self._rests_until = link, True, False, 0.0
        self._quiet_until = time.monotonic() + _QUIET_AT_START
        self._cases: dict[str, WorkedCase] = {}
        link.market_changed.connect(self._market_changed)
        link.cases_changed.connect(self.look)
        link.ticked.connect(self._look_if_due)

    def hold(self, worked: WorkedCase) -> None:
        """Saves working the case out again. What was found for other evidence no longer holds."""
        held = self._cases.get(worked.number)
        self._cases[worked.number] = worked
        if held is None or len(held.entries) != len(worked.entries):
            self.found.pop(worked.number, None)
            self.look()

    def _market_changed(self) -> None:
        self._quiet_until = 0
        self.look()

    def look(self) -> None:
        self._wanted = True
        self._look_if_due()

    def _look_if_due(self) -> None:
        if not self._wanted or self._looking or time.monotonic() < max(self._rests_until, self._quiet_until):
            return
        self._wanted, self._looking = False, True
        desk, held = self._link.desk, dict(self._cases)
        numbers = [one.number for one in self._link.queue() if not one.signed and not one.superseded_by]

        def job() -> tuple[dict[str, WorkedCase], dict[str, News], float]:
            began, cases, found = time.monotonic(), {}, {}
            for number in numbers:
                with suppress(FloorappError):  # signing looks again, and says what is wrong
                    cases[number] = casework.load(desk, number, held.get(number))
                    if arrived := news(desk, cases[number]):
                        found[number] = arrived
            return cases, found, time.monotonic() - began

        self._link.run(job, self._seen, owner=self, slow=True)

    def _seen(self, seen: tuple[dict[str, WorkedCase], dict[str, News], float]) -> None:
        cases, found, took = seen
        stale = {
            n for n, one in self._cases.items() if n in cases and len(one.entries) > len(cases[n].entries)
        }
        self._cases = cases | {number: self._cases[number] for number in stale}
        self.found = {number: one for number, one in found.items() if number not in stale}
        self._looking, self._rests_until = False, time.monotonic() + (4 * took if took > _SLOW else 0)
        self.changed.emit()
        self._look_if_due()
