"""What was typed and not yet logged. It outlasts Esc, a closed sheet, quitting and a crash."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QPlainTextEdit, QWidget

from floorapp.files import write_whole
from floorapp.ui.kit.controls import read_input, write_input
from floorapp.ui.kit.worker import every

FILE = "drafts.json"
FORMAT = 1
_MOST = 200  # the oldest go first
_NOTE_MS = 300
_HOLDS_A_PASSWORD = re.compile(r"://[^/\s]*:\S*@|password\s*=", re.IGNORECASE)  # as a database's address may


class Drafts(QObject):
    """With no folder they last until the window closes. A file that cannot be read is left as it is."""

    changed = Signal()
    gathering = Signal()  # each open `Draft` notes its inputs

    def __init__(self, folder: Path | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._path, self.trouble = folder / FILE if folder else None, ""
        self._kept: dict[str, dict[str, str]] = {}
        if self._path and self._path.exists():
            self._read(self._path)
        self._written = dict(self._kept)

    def _read(self, path: Path) -> None:
        try:
            content = json.loads(path.read_bytes())
            if content["format"] > FORMAT:
                self.trouble = f"{path} was written by a newer Floorapp."
            else:
                drafts = content["drafts"].items()
                self._kept = {key: {name: str(text) for name, text in one.items()} for key, one in drafts}
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            self.trouble = f"{path} cannot be read."
        if self.trouble:
            self._path = None
            self.trouble += " Until it is moved away, what you type and do not log is lost when you quit."

    def get(self, key: str) -> dict[str, str]:
        return dict(self._kept.get(key, {}))

    def put(self, key: str, values: Mapping[str, str]) -> None:
        if values != self.get(key):
            others = [pair for pair in self._kept.items() if pair[0] != key][-_MOST:]
            self._kept = dict(others) | ({key: dict(values)} if values else {})
            self.changed.emit()

    def drop(self, key: str) -> None:
        self.put(key, {})

    @property
    def unsaved(self) -> bool:
        return self._path is not None and self._kept != self._written

    def save(self) -> None:
        """Safe on a worker's thread: `put` replaces the dictionary, and never changes it."""
        if self._path and self.unsaved:
            self._written = kept = self._kept
            safe = {
                key: {name: text for name, text in values.items() if not _HOLDS_A_PASSWORD.search(text)}
                for key, values in kept.items()
            }
            write_whole(self._path, json.dumps({"format": FORMAT, "drafts": safe}).encode(), private=True)


class Draft(QObject):
    """Restores the named inputs under a widget, and keeps whatever is changed in them. Never a passphrase."""

    def __init__(self, drafts: Drafts, key: str, widget: QWidget) -> None:
        super().__init__(widget)
        self._drafts, self._key, self._widget = drafts, key, widget
        self._blank = {name: _text(entry) for name, entry in self._inputs().items()}
        self._open = True
        kept = drafts.get(key)
        self._write(kept)
        self.restored = bool(kept)
        every(self, _NOTE_MS, self.note)
        drafts.gathering.connect(self.note)

    def _inputs(self) -> dict[str, QWidget]:
        found: dict[str, QWidget] = {}
        seen: Counter[str] = Counter()
        for entry in self._widget.findChildren(QWidget):
            if (name := entry.accessibleName()) and _is_kept(entry):
                seen[name] += 1
                found[name if seen[name] == 1 else f"{name} ({seen[name]})"] = entry
        return found

    def _write(self, values: Mapping[str, str]) -> None:
        for name, entry in self._inputs().items():
            if name in values and isinstance(entry, QComboBox):
                entry.setCurrentText(values[name])
            elif name in values:
                write_input(entry, values[name])

    def note(self) -> None:
        """A choice alone is not worth keeping: something must have been typed."""
        if self._open:
            changed = {
                name: one for name, one in self._inputs().items() if _text(one) != self._blank.get(name, "")
            }
            typed = any(
                isinstance(one, QLineEdit | QPlainTextEdit) and _text(one) for one in changed.values()
            )
            self._drafts.put(self._key, {name: _text(one) for name, one in changed.items() if typed})

    def discard(self) -> None:
        """Puts the inputs back as they were at first, and goes on watching them."""
        self._write(self._blank)
        self._drafts.drop(self._key)

    def close(self, *, keep: bool = True) -> None:
        self.note()
        if self._open and not keep:
            self._drafts.drop(self._key)
        self._open = False
        self.deleteLater()


def _is_kept(entry: QWidget) -> bool:
    if isinstance(entry, QLineEdit):
        return entry.echoMode() == QLineEdit.EchoMode.Normal and not entry.isReadOnly()
    return (
        not entry.isReadOnly()
        if isinstance(entry, QPlainTextEdit)
        else isinstance(entry, QCheckBox | QComboBox)
    )


def _text(entry: QWidget) -> str:
    value = entry.currentText() if isinstance(entry, QComboBox) else read_input(entry)
    return "yes" * value if isinstance(value, bool) else value
