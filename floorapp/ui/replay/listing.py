"""A replay made ready to step through. That is slow for a long log, and may be done on any thread."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from typing import Any

from floorapp.cases.disputes.replay import shortfalls
from floorapp.replay.frames import Stepper
from floorapp.replay.lines import write_event
from floorapp.replay.log import Act, Event
from floorapp.replay.report import first_day
from floorapp.replay.result import Replayed
from floorapp.rules.disputes.dispute import Shortfall
from floorapp.ui.kit.table import Row


class _EventCells(Sequence[str]):
    """Written only when shown, since a log may have 100,000 events."""

    __slots__ = ("day", "event", "lead")

    def __init__(self, lead: str, event: Event, day: date) -> None:
        self.lead, self.event, self.day = lead, event, day

    def __len__(self) -> int:
        return 2

    def __getitem__(self, at: Any) -> Any:
        return (self.lead, write_event(self.event, self.day))[at]


class Listing:
    def __init__(self, replayed: Replayed) -> None:
        self.replayed, self.stepper, self.day = replayed, Stepper(replayed), first_day(replayed.log)
        self.shortfalls = shortfalls(replayed)
        self.found: dict[int, list[Shortfall]] = {}  # by each event that it concerns
        for one in self.shortfalls:
            for number in {one.event, one.reported or one.event}:
                self.found.setdefault(number, []).append(one)
        self._stops = sorted({one.event for one in self.shortfalls})
        self._answered = {report: event for event, reports in replayed.reports.items() for report in reports}
        self.readings = replayed.readings
        self.rows = [
            self._row(number, number in self.found) for number in range(1, len(replayed.moments) + 1)
        ]

    def _row(self, number: int, marked: bool) -> Row:
        cells = _EventCells(f"{'≠ ' * marked}{number:,}", self.replayed.log.events[number - 1], self.day)
        return Row(cells, number, marked=marked)

    def unmarked_rows(self) -> list[Row]:
        return [self._row(row.payload, False) if row.marked else row for row in self.rows]

    def answered_by(self, number: int) -> int:
        """The event at which the rule spoke of this one, if it reports an execution, and otherwise itself."""
        return self._answered.get(number, number)

    def wrong_reports(self, number: int) -> list[Act]:
        events = self.replayed.log.events
        return [events[one.reported - 1].act for one in self.found.get(number, ()) if one.reported]

    def difference_after(self, number: int) -> int | None:
        """After the last comes the first again."""
        return self._stops[bisect_right(self._stops, number) % len(self._stops)] if self._stops else None

    def first_of_note(self) -> int:
        """The first difference, or with none the settlement, or the first event that the rule spoke of."""
        spoken = (number for number, one in enumerate(self.replayed.moments, 1) if one.fills or one.notes)
        settled = (each.event for each in self.replayed.exercises)
        return self.difference_after(0) or next(settled, 0) or next(spoken, 1)
