"""The time left until a deadline. An act at the deadline's very instant is in time."""

from typing import Literal, TypeAlias

from PySide6.QtWidgets import QProgressBar, QWidget

from floorapp.market.times import MINUTE, SECOND, Instant, day_of, show_time
from floorapp.ui.kit.controls import ElidedLabel, column, label, row
from floorapp.ui.kit.theme import Tone, set_tone

Urgency: TypeAlias = Literal["calm", "soon", "urgent", "ended"]

TONES: dict[Urgency, Tone] = {"calm": "", "soon": "warn", "urgent": "bad", "ended": "bad"}
WORDS: dict[Urgency, str] = {
    "calm": "",
    "soon": "ending soon",
    "urgent": "about to end",
    "ended": "time is up",
}
ASKED_LATE = "Asked late"
_STEPS = 1000


def remaining_text(deadline: Instant, now: Instant) -> str:
    """`08:53`, `2 h 05 min`, `3 d 4 h` or `ended`. It never shows more time than there is."""
    if now > deadline:
        return "ended"
    minutes, seconds = divmod((deadline - now) // SECOND, 60)
    hours, minutes = divmod(minutes, 60)
    if hours >= 24:
        return f"{hours // 24} d {hours % 24} h"
    return f"{hours} h {minutes:02d} min" if hours else f"{minutes:02d}:{seconds:02d}"


def urgency(start: Instant, deadline: Instant, now: Instant) -> Urgency:
    """Soon in the last 30% and urgent in the last 10%, but not before the last 30 and 10 minutes."""
    left, whole = deadline - now, min(deadline - start, 100 * MINUTE)
    if left < 0:
        return "ended"
    if 10 * left <= whole:
        return "urgent"
    return "soon" if 10 * left <= 3 * whole else "calm"


class Countdown(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.remaining = ElidedLabel("", "strong"), label(role="figure")
        self.words, self.until = ElidedLabel("", "small"), label(role="small")
        self.bar = QProgressBar()
        self.bar.setRange(0, _STEPS)
        self.bar.setAccessibleName("Time left")
        head, foot = row((self.title, 1), self.remaining), row((self.words, 1), self.until)
        self.setLayout(column(head, self.bar, foot, spacing=3))

    def show_clock(
        self, label: str, start: Instant, deadline: Instant, now: Instant, settled: str = ""
    ) -> None:
        """`settled` says why the clock no longer matters, such as "agreed at 10:24:10"."""
        state = urgency(start, deadline, now)
        late = settled == ASKED_LATE
        tone: Tone = "warn" if late else "good" if settled else TONES[state]
        self.title.setText(label)
        self.remaining.setText("late" if late else "✓" if settled else remaining_text(deadline, now))
        self.words.setText(settled or WORDS[state])
        self.until.setText(
            f"{'at' if state == 'ended' and not settled else 'till'} {show_time(deadline, day_of(now))}"
        )
        left = 0 if settled else (deadline - now) * _STEPS // max(1, deadline - start)
        self.bar.setValue(max(0, min(_STEPS, left)))
        for part in (self.remaining, self.words, self.bar):
            set_tone(part, tone)
        self.setAccessibleName(f"{label}: {settled or self.remaining.text()}, {self.until.text()}")
