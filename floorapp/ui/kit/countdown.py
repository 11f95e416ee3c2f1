"""The time left until a deadline. An act at the deadline's very instant is in time."""

from typing import Literal, TypeAlias

from PySide6.QtWidgets import QProgressBar, QWidget

from floorapp.cases.case_clock import CaseClock
from floorapp.market.times import MINUTE, SECOND, Instant, day_of, eastern, show_time, whole_second
from floorapp.ui.kit.controls import ElidedLabel, column, label, row
from floorapp.ui.kit.theme import Tone, set_role, set_tone

Urgency: TypeAlias = Literal["calm", "soon", "urgent", "ended"]

_TONES: dict[Urgency, Tone] = {"calm": "", "soon": "warn", "urgent": "bad", "ended": "bad"}
_WORDS: dict[Urgency, str] = {"calm": "", "soon": "ending soon", "urgent": "about to end", "ended": ""}
_SETTLED: dict[str, tuple[str, Tone]] = {
    "met": ("✓", "good"),
    "missed": ("late", "warn"),
    "stopped": ("stopped", ""),
}
_STEPS = 1000


def urgency(start: Instant, deadline: Instant, now: Instant) -> Urgency:
    """Soon in the last 30% and urgent in the last 10%, but not before the last 30 and 10 minutes."""
    left, whole = deadline - now, min(deadline - start, 100 * MINUTE)
    if left < 0:
        return "ended"
    if 10 * left <= whole:
        return "urgent"
    return "soon" if 10 * left <= 3 * whole else "calm"


def face_of(clock: CaseClock, now: Instant) -> tuple[str, str, Tone]:
    """Its figure, its warning in words and its tone. It never shows more time than there is.

    A clock that is hours away has no figure. A window that has closed is no cause for alarm.
    """
    if clock.settled:
        figure, tone = _SETTLED[clock.how]
        return figure, clock.settled, tone
    if now > clock.deadline:
        return (
            ("overdue", "", "bad") if clock.binds else ("ended", "", "bad" if clock.key == "request" else "")
        )
    minutes, seconds = divmod((clock.deadline - now) // SECOND, 60)
    state = urgency(clock.start, clock.deadline, now)
    return f"{minutes:02d}:{seconds:02d}" if clock.is_near(now) else "", _WORDS[state], _TONES[state]


def until(clock: CaseClock, now: Instant) -> str:
    """Such as `until 10:46:15 ET`, or `until Thu 08:30 ET` within the week."""
    deadline, today = clock.deadline, day_of(now)
    word = "until" if clock.settled or now <= deadline else "at" if not clock.binds else "since"
    if 0 < (day_of(deadline) - today).days < 7:
        return f"{word} {eastern(deadline):%a %H:%M} ET"
    return f"{word} {show_time(whole_second(deadline), today)}"


class Countdown(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.remaining = ElidedLabel("", "strong"), label(role="figure")
        self.words, self.until = ElidedLabel("", "small"), ElidedLabel("", "small")
        self.bar = QProgressBar(maximum=_STEPS)
        self.bar.setAccessibleName("Time left")
        words = column(self.title, row(self.until, (self.words, 1), spacing=6), spacing=0)
        self.setLayout(column(row((words, 1), self.remaining), self.bar, spacing=2))

    def show_clock(self, label: str, start: Instant, deadline: Instant, now: Instant) -> None:
        self.show_time_left(CaseClock("request", label, start, deadline), now)

    def show_time_left(self, clock: CaseClock, now: Instant) -> None:
        figure, words, tone = face_of(clock, now)
        self.title.setText(clock.label)
        self.remaining.setText(figure)
        self.words.setText(words)
        self.until.setText(until(clock, now))
        left = (clock.deadline - now) * _STEPS // max(1, clock.deadline - clock.start)
        self.bar.setValue(min(_STEPS, left) if clock.is_near(now) else 0)
        set_role(self.remaining, "figure" if clock.is_near(now) or clock.is_overdue(now) else "strong")
        for part in (self.remaining, self.words, self.bar):
            set_tone(part, tone)
        self.setAccessibleName(f"{clock.label}: {clock.settled or figure}, {self.until.text()}")
