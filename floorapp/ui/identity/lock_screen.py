"""What a locked window shows: who may sign in, and every clock that is running."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from floorapp.desk.identity.unlocking import sign_in
from floorapp.errors import FloorappError
from floorapp.market.times import Instant
from floorapp.ui.kit.controls import (
    STRETCH,
    ElidedLabel,
    button,
    captioned,
    card,
    column,
    combo,
    field,
    label,
    panel,
    row,
)
from floorapp.ui.kit.countdown import Countdown
from floorapp.ui.kit.displays import Banner
from floorapp.ui.link import DeskLink

_MOST_CLOCKS = 5


class LockScreen(QWidget):
    signed_in = Signal()

    def __init__(self, link: DeskLink) -> None:
        super().__init__()
        self._link, self._busy = link, False
        self._title, self._about = label(role="title"), label(role="muted", wrap=True)
        self.who, self.passphrase = combo("Who is signing in"), field("Your passphrase")
        self.passphrase.setEchoMode(QLineEdit.EchoMode.Password)
        self.passphrase.returnPressed.connect(self._submit)
        self.who.activated.connect(lambda _: self.passphrase.setFocus())
        self._error, self._enter = Banner("bad"), button("Sign in", self._submit, "primary")
        asked = captioned("Name", self.who), captioned("Passphrase, or your token's PIN", self.passphrase)
        form = card(self._title, self._about, *asked, self._error, self._enter, spacing=12, margins=20)
        form.setFixedWidth(400)
        self._lines = [(ElidedLabel("", "muted"), Countdown()) for _ in range(_MOST_CLOCKS)]
        self._clocks = [panel(column(*line, spacing=2)) for line in self._lines]
        self._rest = label(role="muted", wrap=True)
        clocks = card(label("Clocks", "title"), *self._clocks, self._rest, spacing=12, margins=20)
        clocks.setFixedWidth(460)
        side_by_side = row(STRETCH, form, clocks, STRETCH, spacing=20)
        for one in (form, clocks):
            side_by_side.setAlignment(one, Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(STRETCH, side_by_side, STRETCH, margins=12))
        self.setFocusProxy(self.passphrase)
        link.ticked.connect(self._show_clocks)

    def offer(self) -> None:
        """Lists who may sign in, with whoever last worked here picked."""
        settings, present = self._link.desk.settings, self._link.desk.signed_in
        picked = self.who.currentData() if self.isVisible() and self.passphrase.text() else self._link.actor
        self.who.clear()
        for official in settings.serving():
            self.who.addItem(official.name, official.name)
        self.who.addItem(f"{settings.administrator} (the administrator)", "")
        at = self.who.findData(picked)
        self.who.setCurrentIndex(at if at >= 0 else self.who.count() - 1)
        self._title.setText("Locked" if present else "Sign in")
        self._about.setText(
            f"{present} is signed in, and the work is as it was left."
            if present
            else "What you do on this shift is signed in your name. Training and the samples need no sign-in."
        )
        self._show_clocks(self._link.now())

    def _show_clocks(self, now: Instant) -> None:
        running = [(one, one.clock) for one in self._link.queue() if one.clock]
        running.sort(key=lambda pair: pair[1].deadline < now)  # those that have ended come last
        for at, (title, countdown) in enumerate(self._lines):
            self._clocks[at].setVisible(at < len(running))
            if at < len(running):
                case, clock = running[at]
                title.setText(f"{case.number}  {case.title}")
                countdown.show_time_left(clock, now)
        more = len(running) - _MOST_CLOCKS
        self._rest.setText(f"And {more} more." if running else "No clock is running.")
        self._rest.setVisible(more > 0 or not running)

    def _submit(self) -> None:
        name, passphrase = self.who.currentData() or None, self.passphrase.text()
        if self._busy:
            return
        if not passphrase:
            self._error.show_message("bad", "Type your passphrase.")
            return

        def done(_: None) -> None:
            self._set_busy(False)
            if name:
                self._link.prefer(official=name)
            self.signed_in.emit()

        def failed(error: FloorappError) -> None:
            self._set_busy(False)
            self._error.show_message("bad", str(error))

        self._set_busy(True)
        self._link.run(lambda: sign_in(self._link.desk, name, passphrase), done, failed=failed, owner=self)

    def _set_busy(self, busy: bool) -> None:
        self._busy = busy
        self._error.clear()
        self._enter.setEnabled(not busy)
        self.passphrase.setReadOnly(busy)
        if not busy:
            self.passphrase.setText("")
            self.passphrase.setFocus()
