"""The fields that narrow the archive."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QWidget

from floorapp.desk.archive.listing import ALL_GROUNDS, ALL_OUTCOMES, read_span
from floorapp.desk.ruling.summary import STATUSES
from floorapp.desk.settings import Settings
from floorapp.rules.disputes.dispute import RULEBOOK as DISPUTES
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.store.entries import Query
from floorapp.ui.kit.controls import STRETCH, Part, button, column, combo, field, label, row

_PAUSE_MS = 250  # after the last key, before the search runs


class Filters(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.text = field("Words", "Series, number or any words")
        self.first, self.last = field("From", "yyyy-mm-dd"), field("To", "yyyy-mm-dd")
        self.option_class, self.firm, self.official = (
            field("Class"),
            field("Firm", "Any part of its name"),
            field("Official"),
        )
        self.rulebook, self.ground = (
            _any_of("Rulebook", (*RULEBOOKS, DISPUTES)),
            _any_of("Ground", ALL_GROUNDS),
        )
        self.outcome, self.status = _any_of("Outcome", ALL_OUTCOMES), _any_of("Status", STATUSES)
        self._lines = (self.text, self.first, self.last, self.option_class, self.firm, self.official)
        self._boxes = (self.rulebook, self.ground, self.outcome, self.status)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.changed)
        for line in self._lines:
            line.textChanged.connect(lambda: self._pause.start())
            line.returnPressed.connect(self._now)
        for box in self._boxes:
            box.currentIndexChanged.connect(self._now)
        days = row(_named(self.first), _named(self.last))
        others = map(_named, (*self._lines[3:], *self._boxes))
        self.setLayout(
            column(_named(self.text), days, *others, button("Clear the search", self.clear), STRETCH)
        )
        self.setFocusProxy(self.text)

    def _now(self) -> None:
        self._pause.stop()
        self.changed.emit()

    def offer_names(self, settings: Settings) -> None:
        """An official is matched whole, so the known names are completed."""
        firms = [member.firm for member in settings.members.values()]
        for line, names in (
            (self.firm, firms),
            (self.official, [one.name for one in settings.officials.values()]),
        ):
            line.setCompleter(
                QCompleter(sorted(names), line, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive)
            )

    def clear(self) -> None:
        self.blockSignals(True)
        for line in self._lines:
            line.clear()
        for box in self._boxes:
            box.setCurrentIndex(0)
        self.blockSignals(False)
        self._now()

    def query(self) -> Query:
        return Query(
            *read_span(self.first.text(), self.last.text()),
            option_class=self.option_class.text().strip() or None,
            firm=self.firm.text().strip() or None,
            official=self.official.text().strip() or None,
            rulebook=self.rulebook.currentData() or None,
            ground=self.ground.currentData() or None,
            outcome=self.outcome.currentData() or None,
            status=self.status.currentData() or None,
            text=self.text.text().strip() or None,
        )


def _any_of(name: str, values: tuple[str, ...]) -> QComboBox:
    return combo(name, [("any", ""), *values])


def _named(control: QWidget) -> Part:
    return column(label(control.accessibleName(), "heading"), control, spacing=2)
