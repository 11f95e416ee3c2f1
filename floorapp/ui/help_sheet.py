"""F1: the manual's page for the screen in view, the current step explained, and every shortcut."""

from collections.abc import Iterable

from PySide6.QtGui import QAction, QKeySequence

from floorapp import __version__
from floorapp.rules.trace import Step
from floorapp.ui.kit.controls import STRETCH, column, label, panel, row, scrolled
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.wrapped import WrappedTable
from floorapp.ui.manual import Manual

_OTHER_KEYS = (
    ("Enter, Esc", "Confirm or close a sheet"),
    ("↑ ↓, Enter", "In the tree: pick a step, and go to its question"),
    ("1 to 9", "In the tree: take that answer. Alt with a digit takes a suggested price"),
    ("← → + − Home", "In the chart: pan, zoom and reset. Shift with an arrow goes quote by quote"),
    ("F6, Ctrl+C", "In a table: sort, and copy"),
)


class HelpSheet(Sheet):
    def __init__(self, step: Step | None, actions: Iterable[QAction], screen: str = "Desk") -> None:
        self.manual = Manual(screen)
        self.keys = WrappedTable("Shortcuts", ("Keys", "What they do"))
        native = QKeySequence.SequenceFormat.NativeText
        shortcuts = [
            (one.shortcut().toString(native), one.text().rstrip("…"))
            for one in actions
            if not one.shortcut().isEmpty()
        ]
        self.keys.show_rows([*shortcuts, *_OTHER_KEYS])
        self.explained = panel(
            column(
                *(label(text, role, wrap=True) for role, text in _explanation(step)),
                STRETCH,
                margins=(0, 0, 8, 0),
            )
        )
        about_the_step = [(scrolled(self.explained), 1)] if step else []
        body = row((self.manual, 9), (column(*about_the_step, (self.keys, 1)), 5), spacing=16)
        super().__init__(f"Help for Floorapp {__version__}", body, "", "Close", width=1280, fill=True)


def _explanation(step: Step | None) -> list[tuple[str, str]]:
    if step is None:
        return []
    said = [
        ("heading", f"The current step · {step.cite}"),
        ("title", step.question),
        ("strong", step.answer),
        ("", step.because),
    ]
    if step.state == "waiting":
        said += [("strong", f"It waits for you: {ask.prompt}") for ask in step.asks[:1]]
    else:
        said += [("muted", f"You may add a finding here: {ask.prompt}") for ask in step.asks]
    said += [("muted", f"{name}: {value}") for name, value in step.figures]
    said += [("muted", f"The other way: {branch}") for branch in step.branches]
    said += [("", f"Our reading ({reading.name}): {reading.text}") for reading in step.readings]
    return said + [
        ("muted", f"† Not yet confirmed against the rulebook: {figure}") for figure in step.unchecked
    ]
