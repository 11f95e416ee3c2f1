"""Starts the window."""

import importlib
import os
import sys
from pathlib import Path

from floorapp.errors import Refused
from floorapp.home import desk_folder
from floorapp.market.clock import WallClock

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
    # Before Qt, because PySide reads the source of every module that is imported after it.
    importlib.import_module("floorapp.desk.ruling.intake")
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from floorapp.ui.kit.theme import apply_theme
    from floorapp.ui.mishaps import calm_hook
    from floorapp.ui.window import Window

    app = QApplication(sys.argv[:1])
    app.setApplicationName("Floorapp")
    app.setDesktopFileName("floorapp")
    apply_theme(app)
    window = Window(desk_folder(), WallClock())
    sys.excepthook = calm_hook(window.folder, lambda text: window.say("bad", text))
    window.show_on_screen()
    if path:
        QTimer.singleShot(0, window, lambda: window.open_files([path]))
    QTimer.singleShot(
        _SETTLED_MS,
        window,
        lambda: window.worker.run(lambda: [importlib.import_module(name) for name in _WANTED_SOON]),
    )
    return app.exec()
