"""What a screen says in its own flow: a message, that it has nothing to show, or a row of big figures."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QSizePolicy,
    QWidget,
)

from floorapp.ui.kit.controls import (
    STRETCH,
    Action,
    ElidedLabel,
    button,
    clear,
    column,
    divider,
    label,
    panel,
    row,
    set_button_text,
)
from floorapp.ui.kit.theme import Tone, restyle, set_role, set_tone

_SIGNS = {"": "", "good": "✓", "warn": "!", "bad": "✗", "info": "i"}


class Banner(QFrame):
    """A message in the flow of a screen. Hidden while it has no text."""

    dismissed = Signal()
    changed = Signal()

    def __init__(
        self,
        tone: Tone = "info",
        text: str = "",
        action: Action | None = None,
        dismissable: bool = False,
        stacked: bool = False,
    ) -> None:
        """`stacked` puts the buttons under the words, for a narrow place."""
        super().__init__()
        set_role(self, "banner")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._sign, self._text = label(role="strong"), label(wrap=True)
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.action_button = button("", self._act, "quiet")
        self.dismiss_button = button("Dismiss", self._dismiss, "quiet")
        words, buttons = (
            row(self._sign, (self._text, 1)),
            row(self.action_button, self.dismiss_button, spacing=0),
        )
        if stacked:
            words.setAlignment(self._sign, Qt.AlignmentFlag.AlignTop)
            buttons.insertStretch(0)
        self.setLayout((column if stacked else row)((words, 1), buttons, spacing=4, margins=(10, 5, 6, 5)))
        self.dismiss_button.setVisible(dismissable)
        self._set(tone, text, action)
        if not text:
            self.hide()

    def _set(self, tone: Tone, text: str, action: Action | None) -> None:
        self._action = action
        set_tone(self, tone)
        set_tone(self._sign, tone)
        self._sign.setText(_SIGNS[tone])
        self._text.setText(text)
        self.setAccessibleName(text)
        set_button_text(self.action_button, action[0] if action else "")
        self.action_button.setVisible(action is not None)

    def show_message(self, tone: Tone, text: str, action: Action | None = None) -> None:
        self._set(tone, text, action)
        self.setVisible(bool(text))
        self.changed.emit()

    def clear(self) -> None:
        self.show_message("info", "")

    def text(self) -> str:
        return self._text.text()

    def _act(self) -> None:
        if self._action:
            self._action[1]()

    def _dismiss(self) -> None:
        self.clear()
        self.dismissed.emit()


class EmptyState(QWidget):
    """What a screen says when it has nothing to show. The first action is the main one."""

    def __init__(self, title: str, text: str = "", actions: Sequence[Action] = ()) -> None:
        super().__init__()
        self.title, self.text = label(title, "title", wrap=True), label(text, "muted", wrap=True)
        for line in (self.title, self.text):
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.buttons = [button(*action, role="" if at else "primary") for at, action in enumerate(actions)]
        middle = column(STRETCH, self.title, self.text, 6, row(STRETCH, *self.buttons, STRETCH), STRETCH)
        self.setLayout(row(STRETCH, (middle, 4), STRETCH, margins=12))


class Tiles(QFrame):
    """A row of big figures, each under its caption and over a short note."""

    def __init__(self, *captions: str) -> None:
        super().__init__()
        set_role(self, "card")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._figures: dict[str, ElidedLabel] = {}
        self._box = row(spacing=0)
        self.setLayout(self._box)
        self.set_captions(captions)

    def set_captions(self, captions: Sequence[str]) -> None:
        if list(captions) == list(self._figures):
            return
        clear(box := self._box)
        self._figures = {caption: ElidedLabel("—", "figure") for caption in captions}
        self._notes = {caption: ElidedLabel("", "small") for caption in captions}
        self._size_figures()
        for caption in captions:
            if box.count():
                box.addWidget(divider(upright=True))
            lines = (ElidedLabel(caption, "heading"), self._figures[caption], self._notes[caption])
            tile = panel(column(*lines, spacing=0, margins=(14, 4, 10, 3)))
            tile.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            box.addWidget(tile, 1)
            self._notes[caption].hide()

    def show_tile(self, caption: str, figure: str, note: str = "", tone: Tone = "") -> None:
        shown = self._figures[caption]
        shown.setText(figure or "—")
        shown.setAccessibleName(f"{caption}: {figure or 'not known'}")
        set_tone(shown, tone)
        self._notes[caption].setText(note)
        noted = any(line.text() for line in self._notes.values())
        for line in self._notes.values():
            line.setVisible(noted)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._size_figures()

    def _size_figures(self) -> None:
        for figure in self._figures.values():
            restyle(
                figure, "roomy", self.width() >= 260 * len(self._figures) and self.window().height() >= 860
            )

    def figure(self, caption: str) -> str:
        return self._figures[caption].text()
