"""The inputs for a question that only an official can answer."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from floorapp.rules.trace import Ask, Choice
from floorapp.ui.kit.controls import OnceButton, button, column, field, label, row
from floorapp.ui.kit.theme import set_role, set_tone

_PLACEHOLDERS = {
    "price": "A price",
    "limit": "A limit price",
    "count": "A whole number",
    "text": "Your answer",
    "time": "Eastern time, as hh:mm:ss",
    "exchange": "An exchange's code",
    "exchanges": "Codes, with commas between",
}
_KEYS = 9  # choices beyond these have no number key


class ChoiceButton(OnceButton):
    """A button whose words wrap, with its number key before them and their source beneath."""

    def __init__(self, key: str, choice: Choice, given: bool) -> None:
        super().__init__()
        self.choice = choice
        set_role(self, "choice")
        self.setAutoDefault(True)
        self.setAccessibleName(choice.label)
        self.setAccessibleDescription(", ".join(filter(None, (choice.source, "chosen" if given else ""))))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        words = column(label(choice.label, "strong" if given else "", wrap=True), spacing=0)
        if choice.source:
            words.addWidget(label(choice.source, "small", wrap=True))
        self._box = row((words, 1), margins=(8, 5, 8, 5))
        if key:
            self._box.insertWidget(0, label(key, "badge"), 0, Qt.AlignmentFlag.AlignVCenter)
        if given:
            self._box.addWidget(label("✓", "strong", tone="info"))
        self.setLayout(self._box)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.isAutoRepeat():  # a held Enter would answer the next question too
            super().keyPressEvent(event)

    def sizeHint(self) -> QSize:
        return self._box.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._box.minimumSize()


class AskBox(QWidget):
    """Emits the key, the answer and its source. An empty answer takes the finding back."""

    answered = Signal(str, str, str)
    typed = Signal(str, str)

    def __init__(self, ask: Ask, draft: str | None, read_only: bool) -> None:
        super().__init__()
        self.ask = ask
        self.entry: QLineEdit | None = None
        self.choices: list[ChoiceButton] = []
        self.stops: list[QWidget] = []
        self.error = label(wrap=True, tone="bad")
        box = column(label(ask.prompt, "strong", wrap=True), spacing=4, margins=(0, 4, 0, 0))
        self.setLayout(box)
        if read_only:
            said = next((one.label for one in ask.choices if one.value == ask.current), ask.current)
            box.addWidget(label(said if ask.current else "Not answered", "muted", wrap=True))
        elif ask.kind != "choice":
            self.entry = field(ask.prompt, _PLACEHOLDERS[ask.kind], ask.current if draft is None else draft)
            self.entry.installEventFilter(self)
            self.entry.textEdited.connect(self._note_draft)
            enter = button("Set", self._enter, name=f"Set: {ask.prompt}")
            box.addLayout(row((self.entry, 1), enter, spacing=4))
            self.stops += [self.entry, enter]
        box.addWidget(self.error)
        self.error.hide()
        if not read_only:
            for number, choice in enumerate(ask.choices, 1):
                key = f"{'Alt+' if self.entry else ''}{number}" if number <= _KEYS else ""
                self.choices.append(ChoiceButton(key, choice, choice.value in self._codes(ask.current)))
                self.choices[-1].clicked.connect(partial(self.choose, number))
                box.addWidget(self.choices[-1])
            self.stops += self.choices
        if ask.current and not read_only:
            self.stops.append(button("Take back", self._take_back, "quiet", name=f"Take back: {ask.prompt}"))
            box.addWidget(self.stops[-1], 0, Qt.AlignmentFlag.AlignRight)

    def _codes(self, text: str) -> list[str]:
        parts = text.split(",") if self.ask.kind == "exchanges" else [text]
        return [part.strip() for part in parts if part.strip()]

    def choose(self, number: int, *_: object) -> None:
        if not 1 <= number <= len(self.choices):
            return
        choice = self.ask.choices[number - 1]
        if self.entry and self.ask.kind == "exchanges":
            codes = self._codes(self.entry.text())
            codes = [one for one in codes if one != choice.value] + [choice.value] * (
                choice.value not in codes
            )
            self.entry.setText(", ".join(codes))
            self.entry.setFocus()
            self._note_draft(self.entry.text())
        else:
            self.answered.emit(self.ask.key, choice.value, choice.source)

    def show_error(self, message: str) -> None:
        self.error.setText(f"✗ {message}" if message else "")
        self.error.setVisible(bool(message))
        if self.entry:
            set_tone(self.entry, "bad" if message else "")

    def _note_draft(self, text: str) -> None:
        self.show_error("")
        self.typed.emit(self.ask.key, text)

    def _enter(self) -> None:
        # The same answer again would add an entry to the log, and lose the first one's source.
        if self.entry and (codes := self._codes(self.entry.text())) != self._codes(self.ask.current):
            self.answered.emit(self.ask.key, ",".join(codes), "")

    def _take_back(self) -> None:
        self.answered.emit(self.ask.key, "", "")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Takes Alt with a digit before the field can type it, or the window can treat it as a shortcut."""
        if not isinstance(event, QKeyEvent) or not event.modifiers() & Qt.KeyboardModifier.AltModifier:
            return False
        if not 1 <= number_key(event) <= len(self.choices):
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            self.choose(number_key(event))
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._enter()
        elif not (number := number_key(event)):
            super().keyPressEvent(event)
        else:
            self.choose(number)


def number_key(event: QKeyEvent) -> int:
    """1 to 9, or 0 for any other key. A held key must not answer the next question too."""
    number = event.key() - Qt.Key.Key_0.value
    other = event.isAutoRepeat() or event.modifiers() & Qt.KeyboardModifier.ControlModifier
    return number if 1 <= number <= _KEYS and not other else 0
