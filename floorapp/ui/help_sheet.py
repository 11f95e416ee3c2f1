"""F1: the current step explained, and every shortcut."""

from collections.abc import Iterable

from PySide6.QtGui import QAction, QKeySequence

from floorapp import __version__
from floorapp.rules.trace import Step
from floorapp.ui.kit.controls import STRETCH, column, label, panel, row, scrolled
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.wrapped import WrappedTable

_OTHER_KEYS = (
    ("Enter, Esc", "Confirm or close a sheet"),
    ("↑ ↓, Enter", "In the tree: pick a step, and go to its question"),
    ("1 to 9", "In the tree: take that answer. Alt with a digit takes a suggested price"),
    ("← → + − Home", "In the chart: pan, zoom and reset. Shift with an arrow goes quote by quote"),
    ("F6, Ctrl+C", "In a table: sort, and copy"),
)


class HelpSheet(Sheet):
    def __init__(self, step: Step | None, actions: Iterable[QAction]) -> None:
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
        body = row((scrolled(self.explained), 1), (self.keys, 1), spacing=16)
        super().__init__(f"Help for Floorapp {__version__}", body, "", "Close", width=1000, fill=True)


def _explanation(step: Step | None) -> list[tuple[str, str]]:
    if step is None:
        return [
            ("strong", "How a case goes"),
            ("", "Open the day's market data, or drop it on the window. Type the ticket as it is said."),
            ("", "The tree shows each step of the rule, and asks only what the data cannot say."),
            (
                "",
                "The button at the bottom right is always what comes next: answer,"
                " tell the parties, sign, announce.",
            ),
            ("muted", "With a case open, F1 explains the step that is picked in the tree."),
        ]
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
