"""A sheet of labelled fields, made from a list of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFileDialog, QLayout, QLineEdit, QWidget

from floorapp.ui.kit import controls
from floorapp.ui.kit.controls import button, column, label, read_input, row, write_input
from floorapp.ui.kit.sheet import Sheet


@dataclass(frozen=True, slots=True)
class Field:
    """One line of a form. `choices` fill a `choice`, and complete a `text`. A `note` only shows its label."""

    key: str
    label: str
    kind: Literal["text", "lines", "passphrase", "choice", "check", "file", "save", "folder", "note"] = "text"
    value: str | bool = ""
    choices: Sequence[str | tuple[str, str]] = ()
    placeholder: str = ""
    hint: str = ""
    required: bool = False
    filter: str = ""  # for a file, such as "Records (*.pdf)"
    chooses: tuple[str, str] | None = None  # typing here gives that field this value


class Form(Sheet):
    """Emits `submitted` with each field's value by its key. In a `lines` field, Ctrl+Enter submits."""

    submitted = Signal(object)

    def __init__(
        self,
        title: str,
        fields: Sequence[Field],
        submit: str = "OK",
        cancel: str = "Cancel",
        *,
        width: int = 480,
        danger: bool = False,
    ) -> None:
        super().__init__(title, None, submit, cancel, width=width, danger=danger)
        self._fields = [spec for spec in fields if spec.kind != "note"]
        self.inputs = {spec.key: make_input(spec) for spec in self._fields}
        for spec in fields:
            self.body.addLayout(self._line(spec))
            if spec.chooses and isinstance(entry := self.inputs[spec.key], QLineEdit):
                entry.textEdited.connect(partial(self._choose, *spec.chooses))
        self.body.addStretch(1)
        self.accepted.connect(self._check)

    def _choose(self, key: str, value: str, typed: str) -> None:
        if typed.strip():
            self.set_value(key, value)

    def _line(self, spec: Field) -> QLayout:
        if spec.kind == "note":
            return column(label(spec.label, wrap=True))
        entry = row((self.inputs[spec.key], 1))
        if spec.kind in ("file", "save", "folder"):
            entry.addWidget(button("Browse…", lambda: self._browse(spec), name=f"Browse for {spec.label}"))
        caption = [] if spec.kind == "check" else [label(spec.label, "muted", wrap=True)]
        hint = [label(spec.hint, "small", wrap=True)] if spec.hint else []
        return column(*caption, entry, *hint, spacing=3)

    def _browse(self, spec: Field) -> None:
        start = str(self.values()[spec.key])
        choose_path(
            self, spec.label, start, spec.filter, lambda path: self.set_value(spec.key, str(path)), spec.kind
        )

    def values(self) -> dict[str, str | bool]:
        """Text is trimmed, but for a passphrase."""
        found = {key: read_input(entry) for key, entry in self.inputs.items()}
        for spec in self._fields:
            if isinstance(text := found[spec.key], str) and spec.kind in ("text", "lines"):
                found[spec.key] = text.strip()
        return found

    def set_value(self, key: str, value: str | bool) -> None:
        write_input(self.inputs[key], value)

    def show_error(self, problem: object, key: str = "") -> None:
        super().show_error(problem)
        if key:
            self.inputs[key].setFocus()

    def _check(self) -> None:
        values = self.values()
        if missing := next((spec for spec in self._fields if spec.required and not values[spec.key]), None):
            self.show_error(f"“{missing.label}” is needed.", missing.key)
        else:
            self.submitted.emit(values)


def choose_path(
    parent: QWidget, title: str, start: str, kinds: str, chosen: Callable[[Path], object], mode: str
) -> None:
    """`mode` is `file`, `folder` or `save`. A saved file with no suffix gets that of `start`."""
    dialog = QFileDialog(parent, title, start, kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if mode == "save":
        dialog.setAcceptMode(dialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(start).suffix)
    else:
        dialog.setFileMode(dialog.FileMode.ExistingFile if mode == "file" else dialog.FileMode.Directory)
    dialog.fileSelected.connect(lambda path: chosen(Path(path)))
    dialog.open()


def make_input(spec: Field) -> QWidget:
    made: QWidget
    if spec.kind == "check":
        made = controls.check(spec.label)
    elif spec.kind == "choice":
        made = controls.combo(spec.label, spec.choices)
    elif spec.kind == "lines":
        made = controls.lines(spec.label, spec.placeholder)
        made.setToolTip("Ctrl+Enter submits")
        made.setFixedHeight(84)
    else:
        offered = [one if isinstance(one, str) else one[1] for one in spec.choices]
        made = line = controls.field(spec.label, spec.placeholder, choices=offered)
        if spec.kind == "passphrase":
            line.setEchoMode(line.EchoMode.Password)
    write_input(made, spec.value)
    return made
