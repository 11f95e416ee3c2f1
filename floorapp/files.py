"""Writing a file so that a crash leaves the old one or the new one, never a part."""

import os
import secrets
import time
from contextlib import suppress
from pathlib import Path

from floorapp.errors import Refused

_PAUSES = (0.02, 0.05, 0.1, 0.3, 0.5)  # seconds


def write_whole(path: Path, content: bytes, *, private: bool = False) -> None:
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
    try:
        descriptor = os.open(partial, flags, 0o600 if private else 0o666)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            _replace(partial, path, content)
        finally:
            partial.unlink(missing_ok=True)
        _flush_folder(path.parent)
    except OSError as error:
        raise Refused(f"{path} could not be written: {error.strerror}.") from error


def _replace(partial: Path, path: Path, content: bytes) -> None:
    """Windows will not replace a file that is open: briefly in a virus scanner, or in a PDF reader."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            partial.replace(path)
            return
        with suppress(OSError):
            if path.read_bytes() == content:
                return
        time.sleep(pause)
    partial.replace(path)


def _flush_folder(folder: Path) -> None:
    """Makes the rename survive a power cut. Windows cannot open a folder, and has no need to."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
