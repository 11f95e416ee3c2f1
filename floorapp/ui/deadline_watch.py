"""Raises the alarm as a clock of the real desk nears its end, whatever page is in view."""

from PySide6.QtCore import QObject, Signal

from floorapp.cases.case_clock import CaseClock
from floorapp.market.times import Instant
from floorapp.ui.kit.countdown import Urgency, face_of, until, urgency
from floorapp.ui.link import DeskLink


class DeadlineWatch(QObject):
    rang = Signal(str, str, str)  # a tone, a message and the case's number
    calmed = Signal()  # the clock that last rang no longer matters

    def __init__(self, link: DeskLink) -> None:
        super().__init__(link)
        self._link = link
        self._heard: dict[tuple[str, CaseClock], Urgency] = {}
        self._ringing: tuple[str, CaseClock] | None = None
        link.ticked.connect(self._listen)

    def _listen(self, now: Instant) -> None:
        cases = {one.number: one for one in self._link.queue()}
        clocks = [(number, one.clock) for number, one in cases.items() if one.clock]
        before, self._heard = (
            self._heard,
            {key: urgency(key[1].start, key[1].deadline, now) for key in clocks},
        )
        # A clock that was overdue before this window opened is shown in the queue, and not rung.
        news = [
            key
            for key, state in self._heard.items()
            if state != "calm" and state != before.get(key, "ended" if state == "ended" else "calm")
        ]
        gone = [number for number, clock in before if clock.key == "agreement" and now > clock.deadline]
        closed = [cases[number] for number in gone if number in cases]
        if self._ringing and self._ringing not in self._heard:
            self._ringing = None
            self.calmed.emit()
        pressing = [key for key, state in self._heard.items() if state in ("soon", "urgent")]
        if news or (closed and pressing):
            self._ringing = number, clock = min(pressing or news, key=lambda key: key[1].rank(now))
            _, words, tone = face_of(clock, now)
            others = len({*pressing, *news}) - 1
            more = f" {others} more {'needs' if others == 1 else 'need'} you too." if others else ""
            said = (
                f"{clock.label} {until(clock, now)}: {words}."
                if words
                else f"{clock.label}: overdue {until(clock, now)}."
            )
            self.rang.emit(tone, f"{cases[number].title}. {said}{more}", number)
        elif closed:
            case = closed[0]
            self.rang.emit(
                "info", f"{case.title}: {case.waits_for}. The time to agree has ended.", case.number
            )
