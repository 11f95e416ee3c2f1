"""Covers the real desk's pages until someone signs in, and again when the window has been idle."""

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QLineEdit, QMenu, QStackedWidget, QWidget
from shiboken6 import isValid

from floorapp.desk.identity.unlocking import sign_out
from floorapp.market.times import MINUTE, Instant
from floorapp.ui.identity.lock_screen import LockScreen
from floorapp.ui.kit.controls import button, set_button_text, shortcut
from floorapp.ui.link import DeskLink

_INPUT = (QEvent.Type.KeyPress, QEvent.Type.KeyRelease, QEvent.Type.MouseButtonPress, QEvent.Type.Wheel)
_LONGEST_NAME = 24


class Guard(QStackedWidget):
    """Holds the window's pages. The window places `who`, the button that names whoever is signed in."""

    unlocked = Signal()

    def __init__(self, pages: QWidget) -> None:
        super().__init__()
        self._pages, self._private, self._active, self._warned = pages, False, 0, 0
        self._link: DeskLink | None = None
        self._resume: QWidget | None = None
        self.lock_screen: LockScreen | None = None
        self.addWidget(pages)
        self.who = button("", role="quiet", name="Who is signed in")
        menu = QMenu(self.who)
        menu.addAction(shortcut(self, "Lock", "Ctrl+Shift+L", self.lock))
        menu.addAction("Sign out", self.sign_out)
        self.who.setMenu(menu)
        self.who.hide()

    @property
    def locked(self) -> bool:
        desk = self._link.desk if self._link else None
        return desk is not None and (desk.keyring.locked or desk.signed_in is None)

    def follow(self, real: DeskLink | None) -> None:
        """Call it with None before the link closes. A desk that guards nothing is never locked."""
        if self.lock_screen:
            self.removeWidget(self.lock_screen)
            self.lock_screen.deleteLater()
        self._link, self.lock_screen, self._warned = real if real and real.desk.guarded else None, None, 0
        if link := self._link:
            self.lock_screen = LockScreen(link)
            self.addWidget(self.lock_screen)
            self.lock_screen.signed_in.connect(self._signed_in)
            link.ticked.connect(self._lock_if_idle)
            link.settings_changed.connect(self._show)
        self._show()

    def cover(self, private: bool) -> None:
        """Says whether the page now in view is the real desk's. Training and practice are never covered."""
        self._private = private
        self._show()

    def lock(self) -> None:
        if self._link:
            self._link.desk.keyring.locked = True
            self._show()

    def sign_out(self) -> None:
        if link := self._link:
            link.run(lambda: sign_out(link.desk), lambda _: self._show(), owner=self)

    def _signed_in(self) -> None:
        self._stir()
        self._show()
        self.unlocked.emit()

    def _stir(self) -> None:
        self._active = self._link.desk.clock.now() if self._link else 0

    def _lock_if_idle(self, _: Instant) -> None:
        desk = self._link.desk if self._link else None
        if (
            desk
            and not self.locked
            and desk.clock.now() - self._active >= desk.settings.idle_minutes * MINUTE
        ):
            self.lock()

    def _show(self) -> None:
        name = (self._link and self._link.desk.signed_in) or ""
        set_button_text(self.who, name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…")
        self.who.setVisible(bool(name))
        was_covered = self.currentWidget() is not self._pages
        if self.lock_screen and self.locked and self._private:
            if not was_covered:
                self._resume = self._pages.focusWidget()
                self._clear_passphrases()
            self.lock_screen.offer()
            self.setCurrentWidget(self.lock_screen)
            self.lock_screen.setFocus()
        elif was_covered:
            self.setCurrentWidget(self._pages)
            self._give_focus_back()
        self._watch_input()
        self._warn_of_forgery()

    def _clear_passphrases(self) -> None:
        """One that was typed and not sent must not be left for whoever signs in next."""
        for line in self._pages.findChildren(QLineEdit):
            if line.echoMode() == QLineEdit.EchoMode.Password:
                line.setText("")

    def _give_focus_back(self) -> None:
        pages = self._pages
        page = pages.currentWidget() if isinstance(pages, QStackedWidget) else pages
        if self._resume and isValid(self._resume) and self._resume.isVisible():
            self._resume.setFocus()
        elif page:
            page.setFocus()

    def _watch_input(self) -> None:
        """A filter on the window's own handle sees its keys and clicks, and few other events."""
        if handle := self.window().windowHandle():
            handle.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _INPUT:
            self._stir()
        return False

    def _warn_of_forgery(self) -> None:
        if self._link and len(forged := self._link.desk.log.forged) > self._warned:
            self._warned = len(forged)
            self._link.said.emit(
                "bad",
                "The desk's log holds a forged change, which is not obeyed. Tell the administrator.",
            )
