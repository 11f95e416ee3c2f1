"""What stays in view above every page: the time, the next deadline, the link to the store, practice."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QFrame

from floorapp.market.clock import Clock, ShiftedClock
from floorapp.market.times import SECOND, show_span, whole_second
from floorapp.ui.deadline_watch import DeadlineWatch
from floorapp.ui.kit.controls import Banner, button, row, set_button_text
from floorapp.ui.kit.countdown import remaining_text
from floorapp.ui.kit.theme import apply_theme
from floorapp.ui.kit.worker import every
from floorapp.ui.link import DeskLink
from floorapp.ui.top_bar import TopBar

_TOLERATED_DRIFT = 2 * SECOND


class Status(QObject):
    case_wanted = Signal(str)

    def __init__(self, bar: TopBar, clock: Clock) -> None:
        super().__init__(bar)
        self.store_banner = Banner("bad")
        self.at_the_desk = True  # where the queue already shows every clock
        self._bar, self._clock, self._theme, self._due = bar, clock, "system", ""
        self._link: DeskLink | None = None
        self._real: tuple[DeskLink, DeadlineWatch] | None = None
        bar.deadline.clicked.connect(lambda: self.case_wanted.emit(self._due))
        bar.official.textActivated.connect(lambda name: self._link and self._link.prefer(official=name))
        every(self, 250, self.refresh)

    def follow(self, real: DeskLink, watch: DeadlineWatch) -> None:
        self._real = real, watch
        real.link_changed.connect(self.refresh)
        real.ticked.connect(self.refresh)
        real.settings_changed.connect(self._show_officials)

    def work_at(self, link: DeskLink | None) -> None:
        self._link = link
        self._show_officials()
        self.refresh()

    def forget(self, link: DeskLink) -> None:
        if self._real and self._real[0] is link:
            self._real = None
        if self._link is link:
            self._link = None

    def use_theme(self, name: str) -> None:
        app = QApplication.instance()
        if name != self._theme and isinstance(app, QApplication):
            self._theme = name
            apply_theme(app, name)

    def _show_officials(self) -> None:
        link = self._link
        self._bar.show_officials(
            [one.name for one in link.desk.settings.serving()] if link and not link.desk.guarded else [],
            link.actor if link else "",
        )

    def refresh(self) -> None:
        self._bar.show_time((self._link or self._clock).now())
        due = self._real[1].next_due() if self._real and not self.at_the_desk else None
        self._bar.deadline.setVisible(due is not None)
        if self._real and due and due.clock:
            self._due = due.number
            set_button_text(
                self._bar.deadline,
                f"Next deadline in {remaining_text(due.clock.deadline, self._real[0].now())}",
            )
        self._show_link()

    def _show_link(self) -> None:
        trouble, drift = (self._real[0].trouble, self._real[0].desk.clock_offset) if self._real else ("", 0)
        said = ""
        if trouble:
            said = (
                f"{trouble} The clocks run on, and what you type is kept: log it again when this notice goes."
            )
        elif abs(drift) > _TOLERATED_DRIFT:
            way = "behind" if drift > 0 else "ahead of"
            said = (
                f"This workstation's clock is {show_span(whole_second(abs(drift)))} {way} the"
                " server's. The server's time is used."
            )
        if said != self.store_banner.text():
            self.store_banner.show_message("bad" if trouble else "warn", said)


class PracticeBar(QFrame):
    left = Signal()
    another_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._link: DeskLink | None = None
        banner = Banner(
            "warn", "PRACTICE: a synthetic market and practice signers. Nothing here is a real ruling."
        )
        tip = "Moves the clock to ten seconds before the next deadline"
        self.skip = button("Skip to the deadline", self._skip, "quiet", tip=tip)
        # It is greyed once pressed, which would pass the focus to the next button.
        self.skip.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        another = button("Other samples…", self.another_wanted.emit, "quiet")
        leave = button("Leave practice", self.left.emit)
        self.setLayout(row((banner, 1), self.skip, another, leave, margins=(8, 6, 8, 0)))
        self.hide()

    def follow(self, practice: DeskLink | None) -> None:
        if practice and practice is not self._link:
            practice.ticked.connect(self._offer_to_skip)
        self._link = practice
        self.setVisible(practice is not None)
        self._offer_to_skip()

    def _next_stop(self) -> int | None:
        if self._link is None:
            return None
        stops = (one.clock.deadline - 10 * SECOND for one in self._link.queue() if one.clock)
        return min((stop for stop in stops if stop > self._link.now()), default=None)

    def _offer_to_skip(self) -> None:
        self.skip.setEnabled(self._next_stop() is not None)

    def _skip(self) -> None:
        stop = self._next_stop()
        if self._link and stop is not None and isinstance(self._link.desk.clock, ShiftedClock):
            self._link.desk.clock.shift_to(stop)
            self._link.tick()
