"""Starts the window."""

from __future__ import annotations

import builtins
import importlib
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from floorapp import garbage
from floorapp.errors import Refused
from floorapp.home import desk_folder
from floorapp.market.clock import WallClock
from floorapp.ui.system_libraries import advice

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

# What the first case will need. They load in the background once the desk is ready for typing.
_WANTED_SOON = (
    "floorapp.desk.ruling.showing",
    "floorapp.feeds.library.library",
    "floorapp.desk.ruling.signing",
    "exchange_calendars",
)
_SETTLED_MS = 2000


def open_window(path: Path | None) -> int:
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"} & os.environ.keys():
        raise Refused(
            "There is no display to open the window on. `floorapp --help` lists the commands that need none."
        )
    garbage.collect_by_hand(True)  # as the window will. Starting makes many objects and no garbage
    try:
        from PySide6.QtCore import QTimer

        # PySide reads the source of every module imported after it, for `__feature__`, which we do not use.
        # Stopping that and the collector takes start-up from 1.72 times a bare window's to 1.48.
        builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
        from floorapp.ui.kit.theme import apply_theme
        from floorapp.ui.window import Window
    except ImportError as error:
        if not (error.name or "").startswith(("Qt", "PySide6", "Shiboken")):
            raise
        raise Refused(advice(str(error))) from error

    app = _application()
    app.setApplicationName("Floorapp")
    app.setDesktopFileName("floorapp")
    apply_theme(app)
    window = Window(desk_folder(), WallClock())
    sys.excepthook = lambda _, error, __: window.survive(error)
    window.show_on_screen()
    if path:
        QTimer.singleShot(0, window, lambda: window.open_files([path]))
    QTimer.singleShot(
        _SETTLED_MS,
        window,
        lambda: window.worker.run(lambda: [importlib.import_module(name) for name in _WANTED_SOON]),
    )
    return app.exec()


def _application() -> QApplication:
    """Qt aborts if it cannot reach a display, so its last message is met with advice and a plain exit."""
    from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    said: list[str] = []

    def listen(kind: QtMsgType, _: QMessageLogContext, text: str) -> None:
        said.append(text)
        if kind == QtMsgType.QtFatalMsg:
            print(advice(said[0]), file=sys.stderr, flush=True)
            os._exit(1)

    qInstallMessageHandler(listen)
    app = QApplication(sys.argv[:1])
    qInstallMessageHandler(None)
    return app
