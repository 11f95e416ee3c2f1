"""Asks for a log's system and settings, and for its events if they are typed."""

import re
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from PySide6.QtWidgets import QStackedWidget, QWidget

from floorapp import toml_reading as read
from floorapp.errors import BadInput
from floorapp.inputs.replay_file import SETTINGS
from floorapp.replay.lines import EXAMPLES
from floorapp.replay.log import USUAL_SETTINGS, AutomSettings, OrderLog, PaceSettings, System
from floorapp.ui.kit.controls import (
    STRETCH,
    check,
    column,
    combo,
    field,
    label,
    lines,
    panel,
    read_input,
    row,
)
from floorapp.ui.kit.sheet import Sheet

SYSTEMS: dict[System, str] = {
    "pace": "PACE",
    "autom": "AUTOM",
    "pcx-widths": "Quote widths",
    "occ-yield": "OCC yield options",
}
_MOST_PROBLEMS = 6


class _Setting(NamedTuple):
    label: str
    kind: Literal["flag", "count", "text", "list", "choice"]
    hint: str = ""


_ASKED: dict[System, dict[str, _Setting]] = {
    "pace": {
        "auto_size": _Setting("Largest automatic execution", "count", "The rule's own"),
        "improvement": _Setting("Price improvement", "text", "penny-5, penny-3 or 25%"),
        "improvement_size": _Setting("Largest order improved", "count", "The rule's own"),
        "full_guarantee": _Setting("Larger orders are guaranteed in full", "flag"),
        "locked_execution": _Setting("Executes on a locked quote", "flag"),
        "matching_only": _Setting("Matching only, with no automatic execution", "flag"),
        "non_agency": _Setting("Non-agency orders execute too", "flag"),
    },
    "autom": {
        "disengagement_size": _Setting("Disengagement size", "count", "Not tested"),
        "wheel": _Setting("Wheel participants", "list", "Names, with commas"),
        "wheel_lot": _Setting("Contracts at a turn", "count", "A whole order"),
        "streaming_allocation": _Setting("Streaming sweeps go to", "choice", "specialist wheel"),
        "streaming": _Setting("A Streaming Quote Option", "flag"),
        "book_match": _Setting("Incoming orders meet the book", "flag"),
    },
    "pcx-widths": {
        "widths": _Setting("Other widths that are set", "list", "One, or one to a band"),
        "pcx_plus": _Setting("PCX Plus: the wider electronic quote", "flag"),
        "double_width": _Setting("Double-width relief", "flag"),
    },
    "occ-yield": {
        "expiry": _Setting("Expiry", "text", "yyyy-mm-dd"),
        "multiplier": _Setting("Multiplier", "count", "100"),
        "ordinary_threshold": _Setting("Ordinary threshold, in dollars", "text", "If fixed by the expiry"),
    },
}
_OF_ANY_LOG = {
    "late_after": _Setting("Late after, in seconds", "count", "Not tested"),
    "all_executions": _Setting("The log holds every execution", "flag"),
}


def problems_in_brief(error: object) -> str:
    problems = str(error).splitlines()
    more = [f"And {len(problems) - _MOST_PROBLEMS:,} more."] if len(problems) > _MOST_PROBLEMS else []
    return "\n".join([*problems[:_MOST_PROBLEMS], *more])


class LogSheet(Sheet):
    """It starts from the settings of `log`. With `typed`, it has a box for events, holding that text."""

    def __init__(self, title: str, log: OrderLog, typed: str | None = None) -> None:
        super().__init__(title, None, "Replay", width=460 if typed is None else 960)
        self._log = log
        self._inputs: dict[System, dict[str, QWidget]] = {}
        self.system = combo("System", [(name, key) for key, name in SYSTEMS.items()], log.system)
        pages = QStackedWidget()
        for system in SYSTEMS:
            pages.addWidget(self._page(system))
        pages.setCurrentIndex(self.system.currentIndex())
        self.system.currentIndexChanged.connect(pages.setCurrentIndex)
        settings = column(_captioned("System", self.system), pages, STRETCH)
        self.events = lines("Events", text=typed or "")
        if typed is None:
            self.body.addLayout(settings)
            return
        self.events.setMinimumHeight(170)
        examples = list(EXAMPLES.values())
        forms = row(
            *(column(label("\n".join(part), "small"), STRETCH) for part in (examples[:7], examples[7:])),
            STRETCH,
            spacing=28,
        )
        caption = label("Events, one to a line, in order. Ctrl+Enter replays them.", "muted")
        typing = column(caption, (self.events, 1), label("Write them like this", "heading"), forms, spacing=6)
        self.body.addLayout(row((typing, 3), (settings, 2), spacing=24))

    def _page(self, system: System) -> QWidget:
        settings = self._log.settings if system == self._log.system else USUAL_SETTINGS[system]
        asked = _ASKED[system] | (_OF_ANY_LOG if isinstance(settings, PaceSettings | AutomSettings) else {})
        self._inputs[system] = inputs = {
            key: _input(spec, getattr(self._log if key in _OF_ANY_LOG else settings, key))
            for key, spec in sorted(asked.items(), key=lambda item: item[1].kind == "flag")
        }
        rows = (
            one if asked[key].kind == "flag" else _captioned(asked[key].label, one)
            for key, one in inputs.items()
        )
        return panel(column(*rows, STRETCH))

    def chosen(self) -> OrderLog:
        """The log that it started from, with the settings as they now stand. Raises `BadInput`."""
        system: System = self.system.currentData()
        readers = SETTINGS[system] | {"late_after": read.whole, "all_executions": read.flag}
        values: dict[str, Any] = {}
        for key, entry in self._inputs[system].items():
            spec = (_ASKED[system] | _OF_ANY_LOG)[key]
            try:
                if (given := _value(spec, entry)) is not None:
                    values[key] = readers[key](given)
            except BadInput as error:
                raise BadInput(f"{spec.label}: {error}.") from error
        late_after, every = values.pop("late_after", None), values.pop("all_executions", False)
        settings = replace(USUAL_SETTINGS[system], **values)
        return replace(self._log, settings=settings, late_after=late_after, all_executions=every)

    def show_error(self, problem: object) -> None:
        super().show_error(problems_in_brief(problem))


def _captioned(caption: str, entry: QWidget) -> QWidget:
    entry.setFixedWidth(180)
    return panel(row((label(caption, "muted"), 1), entry))


def _input(spec: _Setting, value: Any) -> QWidget:
    if spec.kind == "flag":
        return check(spec.label, value)
    if spec.kind == "choice":
        return combo(spec.label, spec.hint.split(), value)
    text = ", ".join(map(str, value)) if spec.kind == "list" else "" if value is None else str(value)
    return field(spec.label, spec.hint, text)


def _value(spec: _Setting, entry: QWidget) -> object:
    """What was entered, as the value that a replay file would give."""
    if isinstance(given := read_input(entry), bool):
        return given
    text = given.strip()
    if text and spec.kind == "list":
        return [part.strip() for part in text.split(",") if part.strip()]
    if spec.kind == "count" and re.fullmatch(r"[0-9][0-9,]{0,14}", text):
        return int(text.replace(",", ""))
    return text or None
