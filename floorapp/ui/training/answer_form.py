"""The worksheet: one input to a question, whose answers are read as they are committed."""

from collections.abc import Mapping, Sequence
from datetime import timedelta

from PySide6.QtWidgets import QGridLayout, QWidget

from floorapp.errors import BadInput
from floorapp.training.marking.questions import NONE, Question
from floorapp.ui.kit.controls import STRETCH, check, column, combo, field, label, row

_RULINGS = (("Adjust to", "adjust to"), ("Bust", "bust"), ("It stands", "stands"))
_UNCHOSEN = ("Choose…", "")
_DAYS_OFFERED = 7


class _Input(QWidget):
    """Its controls are named by the prompt, and a second one by the prompt and its part."""

    def __init__(self, question: Question) -> None:
        super().__init__()
        self.question, prompt, kind = question, question.prompt, question.kind
        self.boxes = {value: check(words) for words, value in question.choices if kind == "several"}
        self.choice = self.typed = None
        if kind == "choice":
            self.choice = combo(prompt, [_UNCHOSEN, *question.choices])
        elif kind == "price":
            self.typed = field(prompt, "0.00")
        elif kind == "ruling":
            self.choice, self.typed = combo(prompt, [_UNCHOSEN, *_RULINGS]), field(f"{prompt} Figure")
            self.choice.currentIndexChanged.connect(self._fit_to_ruling)
            self._fit_to_ruling()
        elif kind == "deadline":
            days = [question.day + timedelta(days=ahead) for ahead in range(_DAYS_OFFERED)]
            named = [(f"{day:%a} {day.day} {day:%b}", day.isoformat()) for day in days]
            self.choice, self.typed = combo(f"{prompt} Day", named), field(prompt, "hh:mm:ss")
        self._lay_out()

    def _lay_out(self) -> None:
        caption = label(self.question.prompt, wrap=True)
        controls = [control for control in (self.choice, self.typed) if control]
        if self.boxes:
            grid = QGridLayout()
            grid.setVerticalSpacing(2)
            for at, box in enumerate(self.boxes.values()):
                grid.addWidget(box, at // 2, at % 2)
            self.setLayout(column(caption, grid, spacing=3))
        elif len(controls) == 1:
            controls[0].setFixedWidth(104)
            self.setLayout(row((caption, 1), controls[0], spacing=4))
        else:
            side_by_side = row(*((control, 1) for control in controls), spacing=6)
            self.setLayout(column(caption, side_by_side, spacing=2))
        self.setFocusProxy(next(iter([*controls, *self.boxes.values()])))

    def _fit_to_ruling(self) -> None:
        assert self.choice and self.typed
        hints = {"adjust to": "price", "bust": "all, or how many"}
        self.typed.clear()
        self.typed.setEnabled(self.choice.currentData() in hints)
        self.typed.setPlaceholderText(hints.get(self.choice.currentData(), ""))

    def text(self) -> str:
        if self.boxes:
            return ", ".join(value for value, box in self.boxes.items() if box.isChecked()) or NONE
        chosen = self.choice.currentData() if self.choice else ""
        typed = self.typed.text().strip() if self.typed else ""
        return "" if self.question.kind == "deadline" and not typed else f"{chosen} {typed}".strip()

    def set_text(self, text: str) -> None:
        for value, box in self.boxes.items():
            box.setChecked(value in text.split(", "))
        if self.choice:
            values = [self.choice.itemData(at) for at in range(self.choice.count())]
            exact = self.question.kind == "choice"
            fits = (each for each in values if each and (text == each if exact else text.startswith(each)))
            chosen = next(fits, "")
            self.choice.setCurrentIndex(values.index(chosen) if chosen else 0)
            text = text.removeprefix(chosen).strip()
        if self.typed:
            self.typed.setText(text)


class AnswerForm(QWidget):
    def __init__(self, questions: Sequence[Question], given: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self.inputs = [_Input(question) for question in questions]
        self.setLayout(column(*self.inputs, STRETCH, spacing=6, margins=(10, 2, 10, 6)))
        self.setFocusProxy(self.inputs[0])
        for each in self.inputs:
            each.set_text((given or {}).get(each.question.key, ""))

    def answers(self) -> dict[str, str]:
        """At the first that cannot be read, raises `BadInput` and leaves the focus there."""
        answers = {}
        for each in self.inputs:
            try:
                answers[each.question.key] = each.question.read(each.text())
            except BadInput as error:
                each.setFocus()
                raise BadInput(f"{each.question.prompt} {error}") from error
        return answers
