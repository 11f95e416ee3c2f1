"""Asks what the columns of a table are, and shows what its first rows would then be read as."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import astuple, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QGridLayout, QLayout, QWidget

from floorapp.feeds.layout import FIELDS, Layout
from floorapp.ui.kit.controls import captioned, combo, field, label, panel, row, scrolled
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.market.questions import SKIP

if TYPE_CHECKING:
    from floorapp.feeds.pipeline.preview import Preview

_ACROSS = 7
_READ_AS = ("Line", "Is", "Time", "Series or stock", "Exchange", "Figures", "Remarks")
_SCALES = {
    1: "Dollars",
    100: "Cents",
    1000: "Thousandths",
    10**4: "Ten-thousandths",
    10**6: "Millionths",
    10**9: "Billionths",
}
# By the layout's key: the caption, and the words for each value. The first holds where nothing is known.
_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "kind": (
        "The rows are",
        {
            None: "As marked",
            "option_quotes": "Option quotes",
            "option_trades": "Option trades",
            "underlying_quotes": "Stock quotes",
            "underlying_trades": "Stock trades",
            "volumes": "Volumes",
        },
    ),
    "zone": (
        "Times with no zone are",
        {"ET": "Eastern", "CT": "Central", "MT": "Mountain", "PT": "Pacific", "UTC": "UTC"},
    ),
    "time_of_day": (
        "Times count in",
        {
            "clock": "No unit",
            "s": "Seconds",
            "ms": "Milliseconds",
            "us": "Microseconds",
            "ns": "Nanoseconds",
        },
    ),
    "newest_first": ("Rows run", {False: "Oldest first", True: "Newest first"}),
    "strike_scale": ("Strikes are in", _SCALES),
    "price_scale": ("Prices are in", _SCALES),
    "one_side": ("A quote's row has", {False: "Both sides", True: "One side"}),
    "codes": (
        "Conditions are",
        {"opra": "OPRA's, or words", "cboe": "Cboe's", "polygon": "Polygon's", "thetadata": "ThetaData's"},
    ),
}
_NEEDS = {  # a choice is offered only beside one of these fields
    "strike_scale": {"strike"},
    "one_side": {"bid", "side", "event"},
    "newest_first": {"bid", "side", "event"},
    "codes": {"condition", "quote_condition", "bid_condition", "ask_condition"},
}


class MappingSheet(Sheet):
    """Answer `changed` with `show_reading`. It stays open on `mapped`, so that a lack can be shown here."""

    changed = Signal(object)  # the layout
    mapped = Signal(object, str)  # the layout, and its name
    sheet_chosen = Signal(str)  # of a workbook, or a file of a zip

    def __init__(
        self,
        file: str,
        top: Preview,
        given: Layout,
        name: str | None,
        submit: str = "Import",
        cancel: str = SKIP,
        *,
        in_order: bool = True,
    ) -> None:
        """With no `name`, none is asked for. A database's rows are not `in_order`."""
        super().__init__(f"What is in {file}?", None, submit, cancel, width=1280, fill=True)
        self._top, self._shown, self._given = top, top, given
        self._hidden = set() if in_order else {"newest_first"}
        self._answers: dict[str, Any] = {}  # what the official has changed, by the layout's key
        self._name = field("Remember this mapping as", text=name or "")
        self._cells = TextTable("Preview", sortable=False, empty="The table has no rows under its header")
        self._read = TextTable(
            "As read", _READ_AS, sortable=False, right=[0], empty="Say what the columns hold"
        )
        self._doubts = Banner()
        self.body.setSpacing(6)
        self.body.addWidget(self._column_choices())
        self.body.addWidget(self._cells, 1)
        self.body.addLayout(self._other_choices(name is not None))
        self.body.addWidget(label("Those rows would be read as", "heading"))
        self.body.addWidget(self._read, 1)
        self.body.addWidget(self._doubts)
        self.accepted.connect(self._announce)
        self.show_reading(top)

    def _column_choices(self) -> QWidget:
        guessed = {heading: ours for ours, heading in self._top.columns.items()}
        options = [("Not used", ""), *((words, ours) for ours, words in FIELDS.items())]
        headings = filter(None, self._top.header)
        self._fields = {name: combo(f"Column {name}", options, guessed.get(name, "")) for name in headings}
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for at, (heading, choice) in enumerate(self._fields.items()):
            grid.addLayout(captioned(heading, choice), *divmod(at, _ACROSS))
            choice.currentIndexChanged.connect(self._tell)
        for at in range(_ACROSS):
            grid.setColumnStretch(at, 1)
        columns = scrolled(panel(grid))
        columns.setFixedHeight(min(grid.sizeHint().height() + 6, 120))
        return columns

    def _other_choices(self, named: bool) -> QLayout:
        self._choices, self._values, self._panels = {}, {}, {}
        for key, (caption, known) in _CHOICES.items():
            given = getattr(self._top.layout, key)
            words = known if given is None or given in known else known | {given: str(given)}
            self._values[key], self._choices[key] = list(words), combo(caption, words.values())
            self._choices[key].currentIndexChanged.connect(partial(self._answered, key))
            self._panels[key] = panel(captioned(caption, self._choices[key]))
        if len(self._top.sheets) > 1:
            sheets = combo("Sheet", [("Every one that fits", ""), *self._top.sheets], self._given.sheet or "")
            sheets.activated.connect(lambda: self.sheet_chosen.emit(sheets.currentData()))
            self.buttons.insertLayout(0, row(label("Sheet", "muted"), sheets))
        if named:
            self._name.setMinimumWidth(200)
            self.buttons.insertLayout(0, row(label(self._name.accessibleName(), "muted"), self._name))
        return row(*((each, 1) for each in self._panels.values()))

    def show_reading(self, found: Preview) -> None:
        """A choice that the official has left alone follows the guess."""
        self._shown, chosen = found, dict(self._chosen())
        self._cells.show_rows(found.rows, found.header)
        self._read.show_rows(
            Row((f"{each.line:,}", *astuple(each)[1:]), tone="bad" if each.kind == "Cannot be read" else "")
            for each in found.read
        )
        times = (
            [cells[found.header.index(chosen["time"])] for cells in found.rows] if "time" in chosen else []
        )
        for key, choice in self._choices.items():
            if key not in self._answers:
                value = getattr(found.layout, key)
                with QSignalBlocker(choice):
                    choice.setCurrentIndex(
                        self._values[key].index(value) if value in self._values[key] else 0
                    )
            counted = key != "time_of_day" or any(re.fullmatch(r"[\d.,]+", cell) for cell in times)
            self._panels[key].setVisible(
                counted
                and key not in self._hidden
                and bool(_NEEDS.get(key, chosen.keys() | {""}) & {"", *chosen})
            )
        notes = (re.sub(r" \(--.*\)$", "", words) for words in (*found.guesses.values(), *found.doubts))
        said = [f"{words[0].upper()}{words[1:].removesuffix('.')}." for words in notes]
        if said:
            self._doubts.show_message("warn", " ".join(said[:3]) + " And more." * (len(said) > 3))
        else:
            self._doubts.clear()

    def _chosen(self) -> list[tuple[str, str]]:
        return [(ours, heading) for heading, one in self._fields.items() if (ours := one.currentData())]

    def _answered(self, key: str, at: int) -> None:
        self._answers[key] = self._values[key][at]
        self._tell()

    def layout_given(self) -> Layout:
        layout, chosen = replace(self._given, **self._answers), dict(self._chosen())
        # A known format that was left as it is needs no mapping, which would rule every later file like it.
        if not self._top.recognised or chosen != self._top.columns:
            layout = replace(layout, columns=dict.fromkeys(FIELDS, "") | chosen)
        return layout

    def _tell(self) -> None:
        self.error.clear()
        self.changed.emit(self.layout_given())

    def _announce(self) -> None:
        if twice := [
            ours for ours, count in Counter(ours for ours, _ in self._chosen()).items() if count > 1
        ]:
            self.show_error(f"Two columns are marked “{FIELDS[twice[0]]}”. Mark one of them “Not used”.")
            return
        seen = {key: getattr(self._shown.layout, key) for key in self._shown.guesses if key in _CHOICES}
        confirmed = {key: value for key, value in seen.items() if key not in self._answers}
        self.mapped.emit(replace(self.layout_given(), **confirmed), self._name.text().strip())
