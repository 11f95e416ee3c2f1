"""How fresh the desk's market data is, for the top bar."""

from PySide6.QtWidgets import QPushButton

from floorapp.market.times import HOUR, MINUTE, Instant, day_of, show_time, wall_time, whole_second
from floorapp.ui.kit.controls import literal, plain_tip
from floorapp.ui.kit.theme import Tone, set_role, set_tone
from floorapp.ui.link import DeskLink
from floorapp.ui.market.watching import Watching

STALE_AFTER = MINUTE


def freshness(latest: Instant | None, now: Instant) -> tuple[str, Tone]:
    if latest is None:
        return "no market data", ""
    if (age := now - latest) < STALE_AFTER and day_of(latest) == day_of(now):
        return f"data {wall_time(whole_second(latest))}", ""
    if day_of(latest) != day_of(now):
        return f"data of {day_of(latest)}", "warn"
    return f"data {f'{age // MINUTE} min' if age < 2 * HOUR else f'{age // HOUR} h'} old", "warn"


class Freshness(QPushButton):
    def __init__(self, link: DeskLink, watching: Watching) -> None:
        super().__init__()
        self._link, self._watching, self._shown = link, watching, ("", "")
        self.setAccessibleName("How fresh the market data is")
        set_role(self, "quiet")
        self.clicked.connect(lambda: link.page_wanted.emit("Market", None))
        link.ticked.connect(self._show)
        watching.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        watching = self._watching
        text, tone = freshness(watching.latest, self._link.now()) if watching.looked else ("data …", "")
        tip = "" if watching.latest is None else f"The newest quote is of {show_time(watching.latest)}."
        if watching.has_databases:
            tip += " Each case asks the desk's databases afresh."
            text, tone = (text, tone) if watching.is_live else ("data: database", "")
        if watching.problems:
            text, tone, tip = f"{text}: a fault", "warn", next(iter(watching.problems.values()))
        if (text, tip) != self._shown:
            self._shown = text, tip
            self.setText(literal(text))
            self.setToolTip(plain_tip(tip.strip()))
            set_tone(self, tone)
