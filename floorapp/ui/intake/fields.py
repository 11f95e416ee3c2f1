"""The intake's form. Each field stays folded away until the call wants it, or the official unfolds it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QLineEdit, QWidget

from floorapp.desk.intake.form import ROWS, YES, Field, leg_fields
from floorapp.ui.kit.controls import (
    STRETCH,
    ElidedLabel,
    check,
    clear,
    column,
    combo,
    field,
    label,
    panel,
    read_input,
    row,
    write_input,
)

_WIDEST = 220
_OF_ONE_TRADE = ("bid", "offer")


class TicketFields(QWidget):
    edited = Signal(str, str)  # a field's key, and what the official put in it

    def __init__(self, firms: Sequence[str]) -> None:
        super().__init__()
        self.inputs: dict[str, QWidget] = {}
        self.unfolded = False
        self._firms, self._writing = firms, False
        self._cells: dict[str, QWidget] = {}
        self._wanted: set[str] = set()
        self._leg_names: Sequence[str] = ()
        self._rows = [(one, panel(row(*((self._cell(each), 9) for each in one), STRETCH))) for one in ROWS]
        self._legs = column(spacing=3)
        self.setLayout(column(self._legs, *(line for _, line in self._rows), STRETCH, spacing=5))
        self._fold()

    def _input(self, spec: Field) -> QWidget:
        made: QCheckBox | QComboBox | QLineEdit
        if spec.is_check:
            made = check(spec.label)
            changed = made.toggled
        elif spec.choices or spec.key == "rulebook":
            made = combo(spec.label, spec.choices)
            made.setMinimumWidth(110)
            changed = made.currentIndexChanged
        else:
            made = field(spec.label, spec.hint, choices=self._firms if spec.key.endswith(".firm") else ())
            if completer := made.completer():
                completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            changed = made.textChanged
        changed.connect(lambda *_: self._changed(spec.key))
        self.inputs[spec.key] = made
        return made

    def _cell(self, spec: Field) -> QWidget:
        caption = ElidedLabel("" if spec.is_check else spec.label, "small")
        cell = self._cells[spec.key] = panel(column(caption, self._input(spec), spacing=2))
        cell.setMaximumWidth(_WIDEST)
        return cell

    def _changed(self, key: str) -> None:
        if not self._writing:
            value = read_input(self.inputs[key])
            self.edited.emit(key, YES * value if isinstance(value, bool) else value)

    def offer_rulebooks(self, titles: Iterable[tuple[str, str]]) -> None:
        box, self._writing = self.inputs["rulebook"], True
        assert isinstance(box, QComboBox)
        for title, name in titles:
            box.addItem(title, name)
        self._writing = False

    def show_legs(self, names: Sequence[str]) -> None:
        if names == self._leg_names:
            return
        self._leg_names = names
        self.inputs = {key: one for key, one in self.inputs.items() if not key.startswith("leg")}
        clear(self._legs)
        for number, name in enumerate(names, 1):
            side, *others = (self._input(spec) for spec in leg_fields(number))
            parts = (side, 2), (ElidedLabel(name, "strong"), 5), *((one, 2) for one in others)
            line = panel(row(label(f"Leg {number}", "muted"), *parts))
            self._legs.addWidget(line)
            line.show()  # at once, or the form is measured without it
        self._fold()

    def show_values(self, texts: Mapping[str, str]) -> None:
        """The field that is being typed in is left alone."""
        self._writing = True
        for key, entry in self.inputs.items():
            text = texts.get(key, "")
            if not (
                isinstance(entry, QLineEdit)
                and (entry.text() == text or (entry.isModified() and entry.hasFocus()))
            ):
                write_input(entry, text)
        self._writing = False

    def want(self, keys: Collection[str]) -> None:
        """A field that the official has reached stays, so that nothing moves under their hands."""
        in_use = any(entry.hasFocus() for entry in self.inputs.values())
        self._wanted = {*keys, *(self._wanted if in_use else ())}
        self._fold()

    def unfold(self, unfolded: bool) -> None:
        self.unfolded = unfolded
        self._fold()

    def go_to(self, key: str) -> None:
        self._wanted.add(key)
        self._fold()
        self.inputs[key].setFocus(Qt.FocusReason.TabFocusReason)

    def _fold(self) -> None:
        for specs, line in self._rows:
            for spec in specs:
                has_a_use = not (self._leg_names and spec.key in _OF_ONE_TRADE)
                self._cells[spec.key].setVisible(has_a_use and (self.unfolded or spec.key in self._wanted))
            line.setVisible(any(not self._cells[spec.key].isHidden() for spec in specs))
