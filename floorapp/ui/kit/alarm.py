"""Calls an official back to a clock that is running out."""

import sys

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QSystemTrayIcon, QWidget

from floorapp.ui.kit.theme import app_icon

_SHOWN_FOR = 10_000  # milliseconds


class Alarm(QObject):
    """A sound that `muted` silences, a flash in the task bar, and a desktop alert where there is a tray."""

    rang = Signal(str, str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.muted = False
        self._window = window
        self._tray: QSystemTrayIcon | None = None

    def ring(self, title: str, text: str) -> None:
        if not self.muted:
            QApplication.beep()
        QApplication.alert(self._window.window())
        if self._tray is None and QSystemTrayIcon.isSystemTrayAvailable():
            self._tray = QSystemTrayIcon(app_icon(), self)
            self._tray.messageClicked.connect(self._window.activateWindow)
            self._tray.show()
        if self._tray:
            # Linux desktops read an alert's body as markup.
            body = text.replace("<", "‹").replace(">", "›") if sys.platform == "linux" else text
            self._tray.showMessage(title, body, app_icon(), _SHOWN_FOR)
        self.rang.emit(title, text)
