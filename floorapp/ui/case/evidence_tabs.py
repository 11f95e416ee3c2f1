"""The tabs under the chart: each step's evidence, the warnings and the log."""

from collections.abc import Mapping

from PySide6.QtWidgets import QTabWidget, QWidget

from floorapp.desk.ruling.showing import Shown
from floorapp.ui.kit.controls import literal
from floorapp.ui.kit.exhibit import ExhibitView
from floorapp.ui.kit.table import Row
from floorapp.ui.kit.wrapped import WrappedTable


class EvidenceTabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Evidence")
        self.tabBar().setAccessibleName("Evidence")
        self.setDocumentMode(True)
        self.exhibits: dict[str, ExhibitView] = {}  # by the key of their step, kept from case to case
        self.warnings = WrappedTable("Warnings", ("Warning",))
        self.log = WrappedTable("The case's log", ("Entered", "By", "Entry"))

    def show_tabs(self, shown: Shown, first: Mapping[str, QWidget], last: Mapping[str, QWidget]) -> None:
        """The tab in view stays in view if it is still there."""
        tabs = dict(first)
        for key, exhibit in shown.exhibits.items():
            if key not in self.exhibits:
                self.exhibits[key] = ExhibitView()
            self.exhibits[key].show_exhibit(exhibit)
            tabs.setdefault(exhibit.tab, self.exhibits[key])
        if shown.warnings:
            self.warnings.show_rows(Row((text,)) for text in shown.warnings)
            tabs[f"Warnings ({len(shown.warnings)})"] = self.warnings
        self.log.show_rows(reversed(shown.log))
        tabs |= {"Log": self.log, **last}
        if [(self.tabText(at), self.widget(at)) for at in range(self.count())] != list(tabs.items()):
            in_view = self.currentWidget()
            self.clear()
            for title, widget in tabs.items():
                self.addTab(widget, literal(title))
            self.bring_forward(in_view)

    def bring_forward(self, widget: QWidget | None) -> None:
        if widget is not None and self.indexOf(widget) >= 0:
            self.setCurrentWidget(widget)
