"""The Settings page: a list of sections, and the one that is picked."""

from PySide6.QtWidgets import QListWidget, QStackedWidget, QWidget

from floorapp.ui.kit.controls import column, divider, panel, row
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.theme import set_role
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.calendar import CalendarSection
from floorapp.ui.settings.declarations import DeclarationsSection
from floorapp.ui.settings.exchange import ExchangeSection
from floorapp.ui.settings.figures import FiguresSection
from floorapp.ui.settings.history import HistorySection
from floorapp.ui.settings.members import MembersSection
from floorapp.ui.settings.officials import OfficialsSection
from floorapp.ui.settings.profile import ProfileSection
from floorapp.ui.settings.section import Section
from floorapp.ui.settings.sending import SendingSection
from floorapp.ui.settings.sources import SourcesSection
from floorapp.ui.settings.storage import StorageSection
from floorapp.ui.settings.timestamps import TimestampsSection
from floorapp.ui.settings.workstation import WorkstationSection

# Halts come first: they are the one thing here that is needed while a clock runs.
SECTIONS: dict[str, type[Section]] = {
    "declarations": DeclarationsSection,
    "officials": OfficialsSection,
    "members": MembersSection,
    "sending": SendingSection,
    "sources": SourcesSection,
    "calendar": CalendarSection,
    "profile": ProfileSection,
    "figures": FiguresSection,
    "exchange": ExchangeSection,
    "timestamps": TimestampsSection,
    "storage": StorageSection,
    "workstation": WorkstationSection,
    "history": HistorySection,
}


class SettingsPage(QWidget):
    def __init__(self, link: DeskLink) -> None:
        super().__init__()
        self.link = link
        self._built: dict[str, Section] = {}
        self._stack = QStackedWidget()
        self.contents = QListWidget()
        self.contents.setAccessibleName("Sections of the settings")
        self.contents.addItems([section.title for section in SECTIONS.values()])
        self.contents.setFixedWidth(220)
        self.contents.setStyleSheet("QListView { padding-top: 10px; } QListView::item { padding: 8px 14px; }")
        set_role(self.contents, "flat")
        self.host = SheetHost(
            panel(row(self.contents, divider(upright=True), (self._stack, 1), spacing=0)), link.drafts
        )
        self.setLayout(column(self.host))
        self.setFocusProxy(self.contents)
        self.contents.currentRowChanged.connect(self._show)
        self.contents.setCurrentRow(0)
        link.settings_changed.connect(self._refresh)
        link.workstation_changed.connect(self._refresh)

    @property
    def section(self) -> Section:
        return self._built[list(SECTIONS)[self.contents.currentRow()]]

    def receive(self, key: str) -> None:
        """Shows one of the `SECTIONS`."""
        self.contents.setCurrentRow(list(SECTIONS).index(key))

    def shut_down(self) -> None:
        for section in self._built.values():
            section.shut_down()

    def _show(self, at: int) -> None:
        key = list(SECTIONS)[at]
        if key not in self._built:
            self._built[key] = SECTIONS[key](self.link, self.host)
            self._stack.addWidget(self._built[key])
        self._stack.setCurrentWidget(self._built[key])
        self._built[key].refresh()

    def _refresh(self) -> None:
        self.section.refresh()
