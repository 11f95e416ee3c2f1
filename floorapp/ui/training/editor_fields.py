"""Inputs bound to the tables of a scenario file. Nothing is checked here: the file's own reader does that."""

import re
import zlib
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, Literal

from PySide6.QtWidgets import QGridLayout, QWidget

from floorapp.ui.kit.controls import STRETCH, button, check, column, combo, field, label, lines, row
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.table import Row, TextTable

Table = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Entry:
    """`path` is dotted. An empty input takes its key out of the table, and a flag has a `usual` value."""

    path: str
    label: str
    kind: Literal["text", "whole", "flag", "list", "numbers", "lines"] = "text"
    choices: Sequence[tuple[str, str]] = ()
    hint: str = ""
    usual: bool = False
    listed: bool = True  # it has a column in a list of such tables

    def read(self, table: Table) -> Any:
        value: Any = table
        for key in self.path.split("."):
            value = value.get(key) if isinstance(value, dict) else None
        return value

    def text(self, table: Table) -> str:
        value = self.read(table)
        return ", ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)

    def words(self, table: Table) -> str:
        text = self.text(table)
        return next((words for words, value in self.choices if value == text), text)

    def write(self, table: Table, given: str | bool) -> None:
        *holders, key = self.path.split(".")
        value: Any = given.strip() if isinstance(given, str) else given
        if value in ("", self.usual):
            if self.read(table) is not None:
                for holder in holders:
                    table = table[holder]
                del table[key]
            return
        if self.kind == "whole" and (digits := value.replace(",", "")).isascii() and digits[:15].isdigit():
            value = int(digits) if len(digits) <= 15 else value
        elif self.kind == "list":
            value = [part.strip() for part in value.split(",") if part.strip()]
        elif self.kind == "numbers":
            value = [
                int(part) if re.fullmatch(r"[0-9]{1,9}", part) else part
                for part in re.split(r"[,\s]+", value)
            ]
        for holder in holders:
            table = table.setdefault(holder, {})
        table[key] = value


class EntryGrid(QWidget):
    """Writes each change straight into the table."""

    def __init__(self, table: Table, entries: Sequence[Entry], columns: int = 3) -> None:
        super().__init__()
        grid, at = QGridLayout(self), 0
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(6)
        for entry in entries:
            span = columns if entry.kind == "lines" else 1
            at += -at % span
            caption = [] if entry.kind == "flag" else [label(entry.label, "small")]
            grid.addLayout(column(*caption, _bound(entry, table), spacing=1), *divmod(at, columns), 1, span)
            at += span
        for each in range(columns):
            grid.setColumnStretch(each, 1)


def _bound(entry: Entry, table: Table) -> QWidget:
    if entry.kind == "flag":
        box = check(entry.label, entry.usual if entry.read(table) is None else bool(entry.read(table)))
        box.toggled.connect(lambda on: entry.write(table, on))
        return box
    if entry.choices:
        choice = combo(entry.label, entry.choices, entry.text(table))
        if choice.currentData() != entry.text(table) and entry.read(table) is None:
            entry.write(table, choice.currentData())
        choice.currentIndexChanged.connect(lambda: entry.write(table, choice.currentData()))
        return choice
    if entry.kind == "lines":
        text = lines(entry.label, entry.hint, entry.text(table))
        text.setMinimumHeight(70)
        text.textChanged.connect(lambda: entry.write(table, text.toPlainText()))
        return text
    line = field(entry.label, entry.hint, entry.text(table))
    line.textChanged.connect(lambda text: entry.write(table, text))
    return line


class TableList(QWidget):
    """A list of tables, such as a case's trades, each edited in a sheet."""

    def __init__(
        self, host: SheetHost, noun: str, tables: list[Table], entries: Sequence[Entry], copies: bool = False
    ) -> None:
        """With `copies`, a new table starts as a copy of the last."""
        super().__init__()
        self._host, self._noun, self._tables = host, noun, tables
        self._entries, self._copies = entries, copies
        self._listed = [entry for entry in entries if entry.listed]
        columns = [entry.label for entry in self._listed]
        self.table = TextTable(f"Each {noun}", columns, right=(), sortable=False, empty=f"No {noun} yet")
        buttons = (
            button(f"Add a {noun}…", lambda: self._edit(len(tables))),
            button("Change…", lambda: self._edit(self.table.current()), name=f"Change the {noun}…"),
            button("Remove", self._remove, name=f"Remove the {noun}"),
        )
        self.setLayout(column((self.table, 1), row(*buttons, STRETCH)))
        self.table.activated.connect(self._edit)
        self._refresh(0)

    def _refresh(self, picked: int) -> None:
        self.table.show_rows(
            Row([entry.words(table) for entry in self._listed], at) for at, table in enumerate(self._tables)
        )
        self.table.choose(picked)

    def _edit(self, at: int | None) -> None:
        if at is None:
            return
        is_new = at == len(self._tables)
        edited = {} if is_new and not (self._copies and at) else deepcopy(self._tables[at - is_new])
        title, grid = f"{self._noun.capitalize()} {at + 1}", EntryGrid(edited, self._entries)
        sheet = Sheet(title, grid, f"Keep the {self._noun}", width=820)
        sheet.draft_key = (
            f"{title}: {zlib.crc32(repr(edited).encode())}"  # of this one, and no other scenario's
        )
        self._host.open(sheet)

        def keep() -> None:
            self._tables[at : at + 1] = [edited]
            sheet.finish()
            self._refresh(at)

        sheet.accepted.connect(keep)

    def _remove(self) -> None:
        if (at := self.table.current()) is not None:
            del self._tables[at]
            self._refresh(0)
