"""An unexpected exception: a calm message, and a log that holds no secret."""

import logging
import traceback
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from floorapp import __version__

LOG_FILE = "floorapp.log"

Hook = Callable[[type[BaseException], BaseException, TracebackType | None], None]


def where_it_happened(error: BaseException) -> str:
    """Types and lines of code alone. A message or a variable could hold a passphrase or a firm's business."""
    lines, seen = [], set()
    cause: BaseException | None = error
    while cause is not None and id(cause) not in seen:
        seen.add(id(cause))
        lines.append(f"{type(cause).__module__}.{type(cause).__qualname__}")
        lines += [
            f"  {frame.filename}, line {frame.lineno}, in {frame.name}"
            for frame in traceback.extract_tb(cause.__traceback__)
        ]
        cause = cause.__cause__ or cause.__context__
    return "\n".join(lines)


def calm_hook(folder: Path, say: Callable[[str], object]) -> Hook:
    def hook(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
        with suppress(OSError):  # the message matters more than the log
            folder.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(folder / LOG_FILE, maxBytes=2**20, backupCount=1, encoding="utf-8")
            handler.setFormatter(logging.Formatter(f"%(asctime)s Floorapp {__version__}: %(message)s"))
            handler.emit(logging.makeLogRecord({"msg": where_it_happened(error)}))
            handler.close()
        say(
            "Something went wrong inside Floorapp, and that last step may not have been done. All that was"
            " logged is safe, and the clocks run on. If it happens again,"
            f" give your administrator {folder / LOG_FILE}."
        )

    return hook
