"""The tabs under the chart: each step's evidence, the warnings and the log."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from floorapp.desk.ruling.showing import Shown
from floorapp.ui.kit.controls import button, literal, set_button_text, shortcut
from floorapp.ui.kit.exhibit import ExhibitView
from floorapp.ui.kit.table import Row
from floorapp.ui.kit.wrapped import WrappedTable


class EvidenceTabs(QTabWidget):
    """They fold down to their titles, to leave the chart the room."""

    folded_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Evidence")
        self.tabBar().setAccessibleName("Evidence")
        self.setDocumentMode(True)
        self.exhibits: dict[str, ExhibitView] = {}  # by the key of their step, kept from case to case
        self.warnings = WrappedTable("Warnings", ("Warning",))
        self.remarks = WrappedTable("Remarks", ("Remark",))
        self.log = WrappedTable("The case's log", ("Entered", "By", "Entry"))
        self.folded = False
        self._wanted = False  # by the user, from case to case
        self._fold_button = button("Hide", self._toggle, "quiet", tip="Ctrl+J")
        self.setCornerWidget(self._fold_button)
        self.setMinimumHeight(self.tabBar().sizeHint().height())
        shortcut(self, "Show or hide the evidence", "Ctrl+J", self._toggle)
        self.tabBarClicked.connect(lambda _: self._fold(False))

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
        if shown.remarks:
            self.remarks.show_rows(Row((text,)) for text in shown.remarks)
            tabs["Remarks"] = self.remarks
        self.log.show_rows(reversed(shown.log))
        tabs |= {"Log": self.log, **last}
        if [(self.tabText(at), self.widget(at)) for at in range(self.count())] != list(tabs.items()):
            in_view = self.currentWidget()
            self.clear()
            for title, widget in tabs.items():
                self.addTab(widget, literal(title))
            self.bring_forward(in_view, unfold=False)

    def bring_forward(self, widget: QWidget | None, unfold: bool = True) -> None:
        if widget is not None and self.indexOf(widget) >= 0:
            self.setCurrentWidget(widget)
            self._fold(self.folded and not unfold)

    def fold_unless(self, needed: bool) -> None:
        self._fold(not (needed or self._wanted))

    def _toggle(self) -> None:
        self._wanted = self.folded
        self._fold(not self.folded)

    def _fold(self, folded: bool) -> None:
        if folded != self.folded:
            self.folded = folded
            set_button_text(self._fold_button, "Show" if folded else "Hide")
            for pages in self.findChildren(QStackedWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
                pages.setVisible(not folded)
            self.folded_changed.emit()
