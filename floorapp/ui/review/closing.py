"""Past cases hold the answers, so their pages close while an exam is being sat."""

from PySide6.QtWidgets import QLayout, QStackedWidget

from floorapp.ui.kit.controls import column, panel
from floorapp.ui.kit.displays import EmptyState
from floorapp.ui.link import DeskLink


class _Shutter(QStackedWidget):
    def __init__(self, link: DeskLink, page: QLayout) -> None:
        super().__init__()
        self._link = link
        self.addWidget(panel(page))
        self.addWidget(EmptyState("Closed during the exam", "Past cases open again when the exam is over."))
        link.exam_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        self.setCurrentIndex(int(self._link.exam))


def closed_in_exams(link: DeskLink, page: QLayout) -> QLayout:
    return column(_Shutter(link, page))
