"""Raises the alarm as a clock of the real desk nears its end, whatever page is in view."""

from PySide6.QtCore import QObject, Signal

from floorapp.desk.ruling.queue import Queued
from floorapp.market.times import Instant, show_time
from floorapp.ui.kit.countdown import TONES, WORDS, Urgency, urgency
from floorapp.ui.link import DeskLink


class DeadlineWatch(QObject):
    rang = Signal(str, str, str)  # a tone, a message and the case's number

    def __init__(self, link: DeskLink) -> None:
        super().__init__(link)
        self._link = link
        self._heard: dict[tuple[str, Instant], Urgency] = {}
        link.ticked.connect(self._listen)

    def next_due(self) -> Queued | None:
        now = self._link.now()
        return next((one for one in self._link.queue() if one.clock and one.clock.runs_at(now)), None)

    def _listen(self, now: Instant) -> None:
        heard = {}
        for queued in self._link.queue():
            if clock := queued.clock:
                key = queued.number, clock.deadline
                state = heard[key] = urgency(clock.start, clock.deadline, now)
                # A clock that had ended before this window opened is shown in the queue, and not rung.
                if state != self._heard.get(key, "ended" if state == "ended" else "calm") and state != "calm":
                    said = f"{queued.title}. {clock.label} until {show_time(clock.deadline)}: {WORDS[state]}."
                    self.rang.emit(TONES[state], said, queued.number)
        self._heard = heard
