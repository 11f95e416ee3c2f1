"""The lines of the decision tree: one step, or several folded under their group's name."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QLabel, QLayout, QVBoxLayout

from floorapp.rules.trace import Step
from floorapp.ui.kit.asks import AskBox
from floorapp.ui.kit.controls import ElidedLabel, column, label, row
from floorapp.ui.kit.theme import Tone, set_role

_TOP = Qt.AlignmentFlag.AlignTop
_SHORT = 16  # characters of an answer that still fit beside its question


class Line(QFrame):
    clicked = Signal(int)

    def __init__(
        self,
        index: int,
        number: str,
        question: str,
        answer: str,
        under: str,
        *,
        dim: bool,
        tone: Tone,
        differs: bool,
    ) -> None:
        super().__init__()
        self.index = index
        self.waiting = False
        self.boxes: list[AskBox] = []
        self.setAccessibleName(f"{number}. {question} {answer}{', differs' if differs else ''}")
        count = label(number, "small" if dim else "heading")
        count.setFixedWidth(17)
        count.setContentsMargins(0, 2, 0, 0)
        said = label(answer, "muted" if dim else "strong", wrap=len(answer) > _SHORT, tone=tone)
        head = row((label(question, "muted" if dim else "", wrap=True), 1))
        self.body = column(head, spacing=1)
        if said.wordWrap():
            self.body.addWidget(said)
        else:
            head.addWidget(said, 0, _TOP)
        foot = row((ElidedLabel(under, "small"), 1))
        if differs:
            foot.addWidget(label("≠ differs", "badge", tone="info"))
        self.body.addLayout(foot)
        outer = row((self.body, 1), spacing=4, margins=(8, 5, 10, 5))
        outer.insertWidget(0, count, 0, _TOP)
        self.setLayout(outer)

    def dress(self, selected: bool, focused: bool) -> None:
        picked = "focused" if focused else "picked"
        set_role(
            self,
            picked if selected and (focused or not self.waiting) else "waiting" if self.waiting else "step",
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit(self.index)


def step_line(index: int, step: Step, opened: bool, differs: bool, boxes: Sequence[AskBox]) -> Line:
    waiting, dim = step.state == "waiting", step.state in ("not tested", "not reached")
    answer = "needs you" if waiting else step.state if dim else step.answer
    notes = (step.cite, "ground found" if step.holds else "", "† unchecked" if step.unchecked else "")
    tone: Tone = "warn" if waiting else "bad" if step.holds else ""
    under = "  ·  ".join(filter(None, notes))
    line = Line(index, str(index + 1), step.question, answer, under, dim=dim, tone=tone, differs=differs)
    line.waiting, line.boxes = waiting, list(boxes)
    if opened or waiting:
        line.body.addLayout(_details(step, opened, boxes))
    return line


def group_line(index: int, steps: Sequence[Step]) -> Line:
    tested = [step for step in steps if step.state == "answered"]
    answers = {step.answer for step in tested} or {step.state for step in steps}
    answer = answers.pop() if len(answers) == 1 else "see each"
    untested = sum(step.state == "not tested" for step in steps) if tested else 0
    under = f"Steps {index + 1} to {index + len(steps)}"
    under += f"  ·  {untested} not tested" if untested else ""
    under += "  ·  † unchecked" if any(step.unchecked for step in steps) else ""
    return Line(index, "+", steps[0].group, answer, under, dim=not tested, tone="", differs=False)


def _details(step: Step, opened: bool, boxes: Sequence[AskBox]) -> QVBoxLayout:
    """A waiting step puts its inputs before the fine print."""
    why: list[QLabel | QLayout] = [label(step.because, "detail", wrap=True)] if step.because else []
    more: list[QLabel | QLayout] = []
    if opened:
        if step.figures:
            more.append(column(*(_figure(name, value) for name, value in step.figures), spacing=1))
        more += [
            label(f"† Not yet checked against the rulebook: {name}", "small", True, "warn")
            for name in step.unchecked
        ]
        more += [label(f"Our reading, “{one.name}”: {one.text}", "small", True) for one in step.readings]
        more += [label(f"Not taken: {branch}", "small", True) for branch in step.branches]
    parts = (*why, *boxes, *more) if step.state == "waiting" else (*why, *more, *boxes)
    return column(*parts, spacing=5, margins=(0, 4, 0, 4))


def _figure(name: str, value: str) -> QLayout:
    long = len(value) > _SHORT
    shown = label(value, "detail", wrap=long)
    shown.setAlignment(Qt.AlignmentFlag.AlignRight | _TOP)
    return row((label(name, "small", wrap=True), 1), (shown, int(long)))
