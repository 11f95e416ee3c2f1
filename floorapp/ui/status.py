"""What stays in view above every page: the time, the next deadline, the link to the store, practice."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QFrame, QLayout, QWidget

from floorapp.desk.ruling.queue import next_due
from floorapp.market.clock import Clock, ShiftedClock
from floorapp.market.times import SECOND, show_span, whole_second
from floorapp.ui.desk.likely_errors import LikelyErrors
from floorapp.ui.desk.queue_pane import QUEUE_WIDTH
from floorapp.ui.kit.controls import ElidedLabel, button, column, row
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.theme import apply_theme, set_role, set_tone
from floorapp.ui.kit.worker import every
from floorapp.ui.link import DeskLink
from floorapp.ui.top_bar import TopBar

_TOLERATED_DRIFT = 2 * SECOND


class Status(QObject):
    case_wanted = Signal(object, str)  # a `DeskLink` and a number

    def __init__(self, bar: TopBar, clock: Clock) -> None:
        super().__init__(bar)
        self.store_banner = Banner("bad", stacked=True)
        self._bar, self._clock, self._theme = bar, clock, "system"
        self._due: tuple[DeskLink, str] | None = None
        self._link: DeskLink | None = None
        self._real: DeskLink | None = None
        bar.deadline.clicked.connect(lambda: self._due and self.case_wanted.emit(*self._due))
        bar.official.textActivated.connect(lambda name: self._link and self._link.prefer(official=name))
        every(self, 250, self.refresh)

    def follow(self, real: DeskLink) -> None:
        self._real = real
        real.link_changed.connect(self.refresh)
        real.ticked.connect(self.refresh)
        real.settings_changed.connect(self._show_officials)

    def work_at(self, link: DeskLink | None) -> None:
        self._link = link
        if link and link is not self._real:
            link.ticked.connect(self.refresh)
        self._show_officials()
        self.refresh()

    def forget(self, link: DeskLink) -> None:
        if self._real is link:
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
        self._show_deadline()
        self._show_link()

    def _show_deadline(self) -> None:
        """In practice, a real clock comes first unless it is hours away."""
        self._due = None
        for link in filter(None, (self._real, self._link)):
            if (due := next_due(link.queue(), link.now())) and due.clock:
                self._due = link, due.number
                real = "Real case: " * (link is not self._link)
                self._bar.deadline.show_clock(real + due.title, due.clock, link.now())
                if link is self._link or due.clock.is_near(link.now()):
                    break
        self._bar.deadline.setVisible(self._due is not None)

    def _show_link(self) -> None:
        trouble, drift = (self._real.trouble, self._real.desk.clock_offset) if self._real else ("", 0)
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
        said = "PRACTICE: a synthetic market and practice signers. Nothing here is a real ruling."
        set_role(self, "banner")
        set_tone(self, "warn")
        tip = "Moves the clock to ten seconds before the next deadline"
        self.skip = button("Skip to the deadline", self._skip, "quiet", tip=tip)
        # It is greyed once pressed, which would pass the focus to the next button.
        self.skip.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        another = button("Other samples…", self.another_wanted.emit, "quiet")
        leave = button("Leave practice", self.left.emit, "quiet")
        self.setLayout(
            row((ElidedLabel(said, "strong", "warn"), 1), self.skip, another, leave, margins=(10, 1, 8, 1))
        )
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


class Messages(QWidget):
    """Floats over the foot of the left-hand list, so that a message moves nothing and hides no clock."""

    def __init__(self, window: QWidget, *banners: Banner) -> None:
        super().__init__(window)
        self._window, self._banners = window, banners
        self._box = column(*banners, spacing=6)
        self._box.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setLayout(self._box)
        set_role(self, "floating")
        for banner in banners:
            banner.changed.connect(self.place)
        every(
            self, 500, lambda: self.place() if self.isVisible() else None
        )  # what it stands on may come and go
        self.hide()

    def place(self) -> None:
        under = (one.height() for one in self._window.findChildren(LikelyErrors) if one.isVisible())
        width, foot = QUEUE_WIDTH - 8, 12 + sum(under)
        self._box.invalidate()
        if self._box.totalHeightForWidth(width) > self._window.height() // 2:
            width, foot = 560, max(foot, 72)  # clear of the strip of clocks
        height = min(self._box.totalHeightForWidth(width), self._window.height() - foot - 48)
        self.setGeometry(12, self._window.height() - foot - height, width, height)
        self.setVisible(any(banner.text() for banner in self._banners))
        self.raise_()
