"""Pages of a document, fitted to the width and drawn as they come into view."""

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QImage, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from floorapp.ui.kit.theme import colours, set_role

_GAP = 12
_WIDEST = 1000
_KEPT = 4  # pages held in memory


class PdfView(QAbstractScrollArea):
    """The arrows, Page Up, Page Down, Home and End scroll it. All pages have the shape of the first."""

    def __init__(self, name: str = "Document") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)
        set_role(self, "pages")
        self.show_lazily(0, lambda _: QImage())

    def show_lazily(self, count: int, render: Callable[[int], QImage]) -> None:
        """`render` takes a page's index. It is sharpest at `pixels_wide()`."""
        self.count, self._render = count, render
        self._pages: dict[int, QImage] = {}
        first = render(0)
        self._shape = max(1, first.height()) / max(1, first.width())
        self.setAccessibleDescription(f"{count} page{'' if count == 1 else 's'}")
        self._measure()
        self.verticalScrollBar().setValue(0)
        self.viewport().update()

    def pixels_wide(self) -> int:
        return round(self._place(0).width() * self.devicePixelRatioF())

    def _place(self, index: int) -> QRect:
        width = max(1, min(_WIDEST, self.viewport().width() - 2 * _GAP))
        height = round(width * self._shape)
        return QRect((self.viewport().width() - width) // 2, _GAP + index * (height + _GAP), width, height)

    def _measure(self) -> None:
        self.verticalScrollBar().setRange(0, max(0, self._place(self.count).top() - self.viewport().height()))
        self.verticalScrollBar().setPageStep(self.viewport().height())

    def _page(self, index: int) -> QImage:
        page = self._pages.pop(index, None)
        if page is None or page.width() != self.pixels_wide():
            page = self._render(index).scaledToWidth(
                self.pixels_wide(), Qt.TransformationMode.SmoothTransformation
            )
        self._pages = dict([*self._pages.items(), (index, page)][-_KEPT:])
        return page

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._measure()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        bar = self.verticalScrollBar()
        if event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            bar.setValue(0 if event.key() == Qt.Key.Key_Home else bar.maximum())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(colours().line))
            for index in range(self.count):
                place = self._place(index).translated(0, -self.verticalScrollBar().value())
                if place.intersects(event.rect()):
                    painter.fillRect(place, Qt.GlobalColor.white)
                    painter.drawImage(place, self._page(index))
