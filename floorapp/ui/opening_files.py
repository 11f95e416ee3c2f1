"""Which part of the window a file belongs to."""

import re
import zipfile
from pathlib import Path
from typing import Literal

from floorapp.files import read_whole

Purpose = Literal["record", "case", "replay", "training", "market"]

_PEEK = 65536


def purpose_of(path: Path) -> Purpose:
    if path.is_dir():
        return "market"
    start = read_whole(path, _PEEK)
    if start.startswith(b"%PDF") or (start.startswith(b"PK") and _holds_records(path)):
        return "record"
    if path.suffix.lower() != ".toml":
        return "training" if path.suffix.lower() == ".floorclass" else "market"
    if _has_key(start, b"briefing"):
        return "training"
    return "replay" if _has_key(start, b"system") else "case"


def _has_key(start: bytes, key: bytes) -> bool:
    """In UTF-8 or UTF-16, with or without a byte-order mark."""
    return re.search(rb"^[^\w#]*%b\s*=" % key, start.replace(b"\0", b""), re.MULTILINE) is not None


def _holds_records(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.endswith((".pdf", ".pem")) for name in archive.namelist())
    except (zipfile.BadZipFile, OSError):
        return False
