"""The window's pages. Each is imported and built when it is first shown, so that the desk is ready sooner."""

from PySide6.QtWidgets import QWidget

from floorapp.ui.desk.page import DeskPage
from floorapp.ui.link import DeskLink

NAMES = ("Desk", "Market", "Review", "Archive", "Replay", "Training", "Settings", "Record")
RECORD = NAMES.index("Record")  # its tab shows once a record has been opened


def build_page(name: str, link: DeskLink) -> QWidget:
    match name:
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


def build_training(real: DeskLink | None) -> QWidget:
    from floorapp.ui.training.page import TrainingPage

    return TrainingPage(real)


class Pages:
    """Those built so far, each for the link that it was built on."""

    def __init__(self) -> None:
        self._built: dict[tuple[DeskLink | None, str], QWidget] = {}

    def get(self, link: DeskLink | None, name: str) -> QWidget | None:
        return self._built.get((link, name))

    def put(self, link: DeskLink | None, name: str, page: QWidget) -> QWidget:
        self.drop(link, name)
        self._built[link, name] = page
        return page

    def drop(self, link: DeskLink | None, name: str | None = None) -> None:
        """Shuts down one page of a link, or all of them."""
        for key in [key for key in self._built if key[0] is link and name in (None, key[1])]:
            page = self._built.pop(key)
            if shut_down := getattr(page, "shut_down", None):
                shut_down()
            page.hide()
            page.deleteLater()
