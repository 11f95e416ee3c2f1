"""The manual, read from the pages that ship with the program. It never reaches the network."""

from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QWidget

from floorapp.shipped import manual_folder
from floorapp.ui.kit.controls import column, combo

PAGES = {  # by the page of the window that each is for
    "Desk": "officials.md",
    "Market": "formats.md",
    "Review": "panels.md",
    "Archive": "archive.md",
    "Replay": "replays.md",
    "Training": "trainers.md",
    "Settings": "administrators.md",
    "Record": "records.md",
}
_PICTURE_WIDTH = 700


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource:
            return super().loadResource(kind, name)
        picture, sharpness = (
            QImage(str(manual_folder() / "images" / QUrl(name).fileName())),
            self.devicePixelRatio(),
        )
        if picture.width() > _PICTURE_WIDTH:
            width = round(_PICTURE_WIDTH * sharpness)
            picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(sharpness)
        return picture


class Manual(QWidget):
    def __init__(self, screen: str) -> None:
        super().__init__()
        files = sorted(manual_folder().glob("*.md"))
        titles = sorted(
            (path.read_text("utf-8").partition("\n")[0].lstrip("# "), path.name) for path in files
        )
        self.pages, self.text = combo("Page of the manual", titles), _Browser(openLinks=False)
        self.text.setAccessibleName("The manual")
        self.text.document().setDocumentMargin(12)
        self.setLayout(column(self.pages, (self.text, 1)))
        self.pages.activated.connect(lambda: self._open(QUrl(self.pages.currentData())))
        self.text.anchorClicked.connect(self._open)
        self._open(QUrl(PAGES.get(screen, PAGES["Desk"])))

    def _open(self, link: QUrl) -> None:
        """A link that leaves the manual is not followed."""
        if link.isRelative() and (at := self.pages.findData(link.fileName())) >= 0:
            self.pages.setCurrentIndex(at)
            self.text.setSource(QUrl.fromLocalFile(manual_folder() / link.fileName()))
        if link.isRelative() and link.hasFragment():
            self._scroll_to(link.fragment().replace("-", " "))

    def _scroll_to(self, heading: str) -> None:
        block = self.text.document().begin()
        while block.isValid() and not (
            block.blockFormat().headingLevel() and block.text().lower() == heading
        ):
            block = block.next()
        if block.isValid():
            top = self.text.document().documentLayout().blockBoundingRect(block).top()
            self.text.verticalScrollBar().setValue(round(top))
