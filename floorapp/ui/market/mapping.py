"""Asks what the columns of an unrecognised table are, over a preview of its first rows."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLayout, QWidget

from floorapp.feeds.layout import FIELDS, Layout
from floorapp.ui.kit.controls import captioned, combo, field, label, panel, row, scrolled
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.table import TextTable
from floorapp.ui.market.questions import SKIP

if TYPE_CHECKING:
    from floorapp.feeds.pipeline.preview import Preview

_ACROSS = 5
_ZONES = {"ET": "Eastern", "CT": "Central", "MT": "Mountain", "PT": "Pacific", "UTC": "UTC"}
_KINDS = {
    "": "As the columns suggest",
    "option_quotes": "Option quotes",
    "option_trades": "Option trades",
    "underlying_quotes": "Underlying quotes",
    "underlying_trades": "Underlying trades",
    "volumes": "Volume by exchange",
}


class MappingSheet(Sheet):
    """Stays open on `mapped`, which carries the layout and its name, so that a lack can be shown here."""

    mapped = Signal(object, str)
    sheet_chosen = Signal(str)  # of a workbook, or a file of a zip

    def __init__(self, file: str, top: Preview, given: Layout, name: str) -> None:
        super().__init__(f"What is in {file}?", None, "Import", SKIP, width=1000, fill=True)
        self._top, self._given = top, given
        guessed = {heading: ours for ours, heading in top.columns.items()}
        options = [("Not used", ""), *((words, ours) for ours, words in FIELDS.items())]
        self._fields = {
            heading: combo(f"Column {heading}", options, guessed.get(heading, ""))
            for heading in top.header
            if heading
        }
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for at, (heading, choice) in enumerate(self._fields.items()):
            grid.addLayout(captioned(heading, choice), *divmod(at, _ACROSS))
            choice.currentIndexChanged.connect(self._show_preview)
        for at in range(_ACROSS):
            grid.setColumnStretch(at, 1)
        columns = scrolled(panel(grid))
        columns.setFixedHeight(min(grid.sizeHint().height() + 6, 190))
        self._preview = TextTable("Preview", sortable=False, empty="The file has no rows under its header")
        advice = (
            "Say what each column holds. A series may be one column, or four: root, expiry, right, strike."
        )
        for part in (label(advice, wrap=True), columns, label("The first rows", "heading")):
            self.body.addWidget(part)
        self.body.addWidget(self._preview, 1)
        self.body.addLayout(self._options(name))
        self.accepted.connect(self._announce)
        self._show_preview()

    def _options(self, name: str) -> QLayout:
        given = self._given
        zones = _ZONES | ({given.zone: given.zone} if given.zone and given.zone not in _ZONES else {})
        named_by_heading = self._top.columns.get("time", "").lower().rstrip(") ]").endswith("utc")
        self._zone_shown = given.zone or ("UTC" if named_by_heading else "ET")
        self._kind = combo("The rows are", [(words, key) for key, words in _KINDS.items()], given.kind or "")
        self._zone = combo("Times with no zone are", [(w, key) for key, w in zones.items()], self._zone_shown)
        self._name = field("Remember this mapping as", text=name)
        entries: list[QWidget] = [self._kind, self._zone]
        if len(self._top.sheets) > 1:
            sheets = combo("Sheet", [("Every one that fits", ""), *self._top.sheets], given.sheet or "")
            sheets.activated.connect(lambda: self.sheet_chosen.emit(sheets.currentData()))
            entries.append(sheets)
        entries_shown = (captioned(entry.accessibleName(), entry) for entry in entries)
        return row(*entries_shown, (captioned(self._name.accessibleName(), self._name), 1), spacing=12)

    def _chosen(self) -> list[tuple[str, str]]:
        return [(ours, heading) for heading, one in self._fields.items() if (ours := one.currentData())]

    def _show_preview(self) -> None:
        parts = {heading: FIELDS[ours] for ours, heading in self._chosen()}
        headings = [f"{name} → {parts[name]}" if name in parts else name for name in self._top.header]
        self._preview.show_rows(self._top.rows, headings)

    def _announce(self) -> None:
        chosen = self._chosen()
        if twice := [ours for ours, count in Counter(ours for ours, _ in chosen).items() if count > 1]:
            self.show_error(f"Two columns are marked “{FIELDS[twice[0]]}”. Mark one of them “Not used”.")
            return
        layout = replace(self._given, kind=self._kind.currentData() or None)
        if self._zone.currentData() != self._zone_shown:
            layout = replace(layout, zone=self._zone.currentData())
        # A known format that was left as it is needs no mapping, which would rule every later file like it.
        if not self._top.recognised or dict(chosen) != self._top.columns:
            layout = replace(layout, columns=dict.fromkeys(FIELDS, "") | dict(chosen))
        self.mapped.emit(layout, self._name.text().strip())
