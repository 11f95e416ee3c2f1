"""An unexpected exception: the work is kept, and the report of it holds nothing of any case."""

import logging
import platform
import sys
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path, PurePath

from PySide6 import __version__ as qt_version
from PySide6.QtGui import QGuiApplication

from floorapp import __version__
from floorapp.errors import Refused
from floorapp.files import write_whole
from floorapp.ui.kit.controls import button, column, label, lines
from floorapp.ui.kit.form import choose_path
from floorapp.ui.kit.sheet import Sheet

LOG_FILE = "floorapp.log"
SAID = (
    "Something went wrong inside Floorapp, and that last step may not have been done."
    " What you logged or typed is kept, and the clocks run on."
)


def report_of(error: BaseException) -> str:
    """Versions, types and lines of code alone. A message or a folder could name a firm or a user."""
    said = [f"Floorapp {__version__}, Python {platform.python_version()}, Qt {qt_version}, {sys.platform}"]
    seen: list[BaseException] = []
    cause: BaseException | None = error
    while cause is not None and cause not in seen:
        seen.append(cause)
        said.append(f"{type(cause).__module__}.{type(cause).__qualname__}")
        for frame, line in traceback.walk_tb(cause.__traceback__):
            module = frame.f_globals.get("__name__") or PurePath(frame.f_code.co_filename).name
            said.append(f"  {module}, line {line}, in {frame.f_code.co_name}")
        cause = cause.__cause__ or cause.__context__
    return "\n".join(said)


def log_report(folder: Path, report: str) -> None:
    with suppress(OSError):  # the message on the screen matters more
        folder.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(folder / LOG_FILE, maxBytes=2**20, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        handler.emit(logging.makeLogRecord({"msg": report}))
        handler.close()


class ReportSheet(Sheet):
    def __init__(self, report: str) -> None:
        self.text = lines("The report", text=report)
        self.text.setReadOnly(True)
        said = (
            "This is the whole report. It holds no price, name or other part of a case, and is sent nowhere."
        )
        body = column(label(f"{said} Give it to your administrator.", wrap=True), (self.text, 1))
        super().__init__("What went wrong", body, "Copy", "Close", width=760, fill=True)
        start = str(Path.home() / "floorapp-report.txt")
        save = button("Save…", lambda: choose_path(self, "Save the report", start, "", self._save, "save"))
        self.buttons.insertWidget(0, save)
        self.accepted.connect(self._copy)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.text.toPlainText())
        self.error.show_message("good", "Copied.")

    def _save(self, path: Path) -> None:
        try:
            write_whole(path, self.text.toPlainText().encode())
        except Refused as error:
            self.show_error(error)
        else:
            self.error.show_message("good", f"Saved as {path}.")
