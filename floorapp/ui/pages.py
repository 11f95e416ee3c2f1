"""The window's pages. Each is imported and built when it is first shown, so that the desk is ready sooner."""

import re
import zipfile
from pathlib import Path

from PySide6.QtWidgets import QWidget

from floorapp.files import read_whole
from floorapp.ui.desk.page import DeskPage
from floorapp.ui.link import DeskLink

NAMES = ("Desk", "Market", "Review", "Archive", "Replay", "Training", "Settings", "Record")
RECORD = NAMES.index("Record")  # its tab shows once a record has been opened


def build_page(name: str, link: DeskLink | None) -> QWidget | None:
    """Only training needs no desk."""
    match name:
        case "Training":
            from floorapp.ui.training.page import TrainingPage

            return TrainingPage(link)
        case _ if link is None:
            return None
        case "Market":
            from floorapp.ui.market.page import MarketPage

            return MarketPage(link)
        case "Review":
            from floorapp.ui.review.page import ReviewPage

            return ReviewPage(link)
        case "Archive":
            from floorapp.ui.archive.page import ArchivePage

            return ArchivePage(link)
        case "Replay":
            from floorapp.ui.replay.page import ReplayPage

            return ReplayPage(link)
        case "Settings":
            from floorapp.ui.settings.page import SettingsPage

            return SettingsPage(link)
    return DeskPage(link)


class Pages:
    """Those built so far, each for the link that it was built on."""

    def __init__(self) -> None:
        self._built: dict[tuple[DeskLink | None, str], QWidget] = {}

    def get(self, link: DeskLink | None, name: str) -> QWidget | None:
        return self._built.get((link, name))

    def put(self, link: DeskLink | None, name: str, page: QWidget) -> None:
        self.drop(link, name)
        self._built[link, name] = page

    def drop(self, link: DeskLink | None, name: str | None = None) -> None:
        """Shuts down one page of a link, or all of them."""
        for key in [key for key in self._built if key[0] is link and name in (None, key[1])]:
            page = self._built.pop(key)
            if shut_down := getattr(page, "shut_down", None):
                shut_down()
            page.hide()
            page.deleteLater()


def page_for(path: Path) -> str:
    """The page that opens a file."""
    start, suffix = b"" if path.is_dir() else read_whole(path, 2**16), path.suffix.lower()
    if start.startswith(b"%PDF") or (start.startswith(b"PK") and _holds_records(path)):
        return "Record"
    if suffix == ".floorclass" or (suffix == ".toml" and _has_key(start, b"briefing")):
        return "Training"
    return "Market" if suffix != ".toml" else "Replay" if _has_key(start, b"system") else "Desk"


def _has_key(start: bytes, key: bytes) -> bool:
    """In UTF-8 or UTF-16, with or without a byte-order mark."""
    return re.search(rb"^[^\w#]*%b\s*=" % key, start.replace(b"\0", b""), re.MULTILINE) is not None


def _holds_records(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.endswith((".pdf", ".pem")) for name in archive.namelist())
    except (zipfile.BadZipFile, OSError):
        return False
