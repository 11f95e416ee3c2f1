"""The window's pages. Each is imported and built when it is first shown, so that the desk is ready sooner."""

from PySide6.QtWidgets import QWidget

from floorapp.ui.desk.page import DeskPage
from floorapp.ui.link import Post

NAMES = ("Desk", "Market", "Review", "Archive", "Replay", "Training", "Settings", "Record")
RECORD = NAMES.index("Record")  # its tab shows once a record has been opened


def build_page(name: str, post: Post) -> QWidget:
    match name:
        case "Market":
            from floorapp.ui.market.page import MarketPage

            return MarketPage(post)
        case "Review":
            from floorapp.ui.review.page import ReviewPage

            return ReviewPage(post)
        case "Archive":
            from floorapp.ui.archive.page import ArchivePage

            return ArchivePage(post)
        case "Replay":
            from floorapp.ui.replay.page import ReplayPage

            return ReplayPage(post)
        case "Settings":
            from floorapp.ui.settings.page import SettingsPage

            return SettingsPage(post)
    return DeskPage(post)


def build_training(real: Post | None) -> QWidget:
    from floorapp.ui.training.page import TrainingPage

    return TrainingPage(real)


class Pages:
    """Those built so far, each for the post that it was built on."""

    def __init__(self) -> None:
        self._built: dict[tuple[Post | None, str], QWidget] = {}

    def get(self, post: Post | None, name: str) -> QWidget | None:
        return self._built.get((post, name))

    def put(self, post: Post | None, name: str, page: QWidget) -> QWidget:
        self.drop(post, name)
        self._built[post, name] = page
        return page

    def drop(self, post: Post | None, name: str | None = None) -> None:
        """Shuts down one page of a post, or all of them."""
        for key in [key for key in self._built if key[0] is post and name in (None, key[1])]:
            page = self._built.pop(key)
            if shut_down := getattr(page, "shut_down", None):
                shut_down()
            page.hide()
            page.deleteLater()
