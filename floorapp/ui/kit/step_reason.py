"""Under the tree: why the picked step went as it did, and its questions for the official."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QVBoxLayout

from floorapp.rules.trace import Step
from floorapp.ui.kit.asks import AskBox
from floorapp.ui.kit.controls import STRETCH, Part, column, label, panel, row

_SHORT = 16  # characters of a figure that still fit beside its name


def reason_of(step: Step, boxes: Sequence[AskBox]) -> QVBoxLayout:
    head = row((label(step.question, "strong", wrap=True), 1))
    head.addWidget(label(step.cite, "small", wrap=len(step.cite) > 20), 0, Qt.AlignmentFlag.AlignTop)
    parts: list[Part] = [head, label(step.because, wrap=True)]
    if step.paragraph:
        quoted = label("In this exchange's words", "heading"), label(step.paragraph, "detail", wrap=True)
        parts.append(panel(column(*quoted, spacing=2, margins=(8, 4, 6, 4)), "quotation"))
    # A step that waits puts its inputs before all else that can wait.
    at = 2 if step.state == "waiting" else len(parts)
    parts[at:at] = boxes
    parts += [_figure(name, value) for name, value in step.figures]
    parts += [
        label(f"† Not yet checked against the rulebook: {name}", "small", True, "warn")
        for name in step.unchecked
    ]
    parts += [label(f"Our reading, “{one.name}”: {one.text}", "small", True) for one in step.readings]
    return column(*parts, STRETCH, spacing=4, margins=(12, 7, 10, 6))


def _figure(name: str, value: str) -> QLayout:
    long = len(value) > _SHORT
    shown = label(value, "detail", wrap=long)
    shown.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
    return row((label(name, "small", wrap=True), 1), (shown, int(long)))
