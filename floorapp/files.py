"""Reading a file, and writing one so that a crash leaves the old one or the new one, never a part."""

import filecmp
import ntpath
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from floorapp.errors import BadInput, Refused

_PAUSES = (0.02, 0.05, 0.1, 0.3, 0.5)  # seconds
_LONGEST_FOLDER, _EXTENDED = 248, "\\\\?\\"


def in_reach(path: Path, room: int = 30) -> Path:
    """Windows takes a long path only in its extended form. `room` is for the names that will be added."""
    if os.name != "nt":
        return path
    full = ntpath.abspath(path)
    if len(full) + room < _LONGEST_FOLDER or full.startswith(_EXTENDED):
        return path
    return Path(f"{_EXTENDED}UNC{full[1:]}" if full.startswith("\\\\") else _EXTENDED + full)


def read_whole(path: Path, most: int = -1) -> bytes:
    """With `most`, no more than that many bytes."""
    try:
        with in_reach(path).open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise BadInput(f"{path}: it cannot be read: {error.strerror}.") from error


def write_whole(path: Path, content: bytes, *, private: bool = False) -> None:
    with writing_whole(path, private=private) as file:
        file.write(content)


@contextmanager
def writing_whole(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """What is written takes the place of `path` only if the block ends without an error."""
    partial = in_reach(path).with_name(f".{secrets.token_hex(8)}.partial")
    flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
    try:
        with os.fdopen(os.open(partial, flags, 0o600 if private else 0o666), "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        move_into_place(partial, in_reach(path))
    except OSError as error:
        raise Refused(f"{path} could not be written: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            partial.unlink()


def move_into_place(partial: Path, path: Path) -> None:
    """Windows will not replace a file that is open: briefly in a virus scanner, or in a PDF reader."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            partial.replace(path)
            break
        with suppress(OSError):
            if filecmp.cmp(partial, path, shallow=False):
                partial.unlink()
                break
        time.sleep(pause)
    else:
        partial.replace(path)
    if os.name == "posix":  # so that the rename survives a power cut. Windows cannot open a folder.
        descriptor = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
