"""Small controls, each with a name for screen readers, and none that reads a user's text as markup."""

import html
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QCompleter,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from floorapp.ui.kit.theme import Tone, set_role, set_tone

Part: TypeAlias = QWidget | QLayout | tuple[QWidget | QLayout, int] | int | None
Margins: TypeAlias = int | tuple[int, int, int, int]
Action: TypeAlias = tuple[str, Callable[[], object]]
_Box = TypeVar("_Box", bound=QBoxLayout)

STRETCH = None


def plain_tip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so this one always is, with the text escaped."""
    return f'<p style="white-space:pre-wrap">{html.escape(text)}</p>' if text else ""


def literal(text: str) -> str:
    """For buttons, tabs and menus, where a lone ampersand would vanish."""
    return text.replace("&", "&&")


def label(text: str = "", role: str = "", wrap: bool = False, tone: Tone = "") -> QLabel:
    made = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setText(text)
    if wrap:
        made.setMinimumWidth(40)  # or one long word would widen the whole screen
    set_role(made, role)
    set_tone(made, tone)
    return made


class ElidedLabel(QLabel):
    """One line that gives way with an ellipsis. `text()` and the tooltip keep all of it."""

    elides = True

    def __init__(self, text: str = "", role: str = "", tone: Tone = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        set_role(self, role)
        set_tone(self, tone)

    def minimumSizeHint(self) -> QSize:
        return QSize(min(24, self.sizeHint().width()), super().minimumSizeHint().height())

    def _shown(self) -> str:
        line = self.text().replace("\n", " ")
        return self.fontMetrics().elidedText(
            line, Qt.TextElideMode.ElideRight, self.contentsRect().width() + 1
        )

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and self._shown() != self.text():
            self.setToolTip(plain_tip(self.text()))
            handled = super().event(event)
            self.setToolTip("")
            return handled
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            painter.drawText(self.contentsRect(), self.alignment() | Qt.TextFlag.TextDontClip, self._shown())


class OnceButton(QPushButton):
    """Ignores the second half of a double click, which would act twice, or on what has just appeared."""

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        event.accept()


def button(
    text: str,
    on_click: Callable[[], object] | None = None,
    role: str = "",
    name: str = "",
    tip: str = "",
    *,
    once: bool = False,
) -> QPushButton:
    made = OnceButton() if once or role in ("primary", "danger") else QPushButton()
    set_button_text(made, text)
    if name:
        made.setAccessibleName(name)
    made.setToolTip(plain_tip(tip))
    made.setAutoDefault(True)  # so that Enter presses it, as Space does
    set_role(made, role)
    if on_click:
        made.clicked.connect(lambda: on_click())
    return made


def set_button_text(pressed: QPushButton, text: str) -> None:
    pressed.setText(literal(text))
    pressed.setAccessibleName(text)


def field(name: str, placeholder: str = "", text: str = "", choices: Sequence[str] = ()) -> QLineEdit:
    """`choices` complete what is typed."""
    made = QLineEdit(text, placeholderText=placeholder)
    made.setAccessibleName(name)
    if choices:
        made.setCompleter(QCompleter(choices, made, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive))
    return made


def lines(name: str, placeholder: str = "", text: str = "") -> QPlainTextEdit:
    made = QPlainTextEdit(text, placeholderText=placeholder, tabChangesFocus=True)
    made.setAccessibleName(name)
    return made


def check(text: str, checked: bool = False) -> QCheckBox:
    made = QCheckBox(literal(text))
    made.setAccessibleName(text)
    made.setChecked(checked)
    return made


def combo(name: str, items: Iterable[str | tuple[str, str]] = (), current: str = "") -> QComboBox:
    """An item is a text, or a text and its value. `currentData()` gives the value."""
    made = QComboBox()
    made.setAccessibleName(name)
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    for item in items:
        made.addItem(*((item, item) if isinstance(item, str) else item))
    made.setCurrentIndex(max(0, made.findData(current)))
    made.setMinimumWidth(min(made.sizeHint().width() + 24, 140))
    return made


def write_input(entry: QWidget, value: str | bool) -> None:
    if isinstance(entry, QCheckBox):
        entry.setChecked(bool(value))
    elif isinstance(entry, QComboBox):
        entry.setCurrentIndex(max(0, entry.findData(value)))
    else:
        entry.setProperty("plainText" if isinstance(entry, QPlainTextEdit) else "text", str(value))


def read_input(entry: QWidget) -> str | bool:
    if isinstance(entry, QCheckBox):
        return entry.isChecked()
    if isinstance(entry, QComboBox):
        return str(entry.currentData() or "")
    return entry.toPlainText() if isinstance(entry, QPlainTextEdit) else str(entry.property("text"))


def shortcut(widget: QWidget, text: str, keys: str, run: Callable[[], object]) -> QAction:
    """Its keys work while the widget is in view."""
    action = QAction(text, widget, iconText=text)
    action.setShortcuts(QKeySequence.listFromString(keys))
    action.triggered.connect(lambda: run())
    widget.addAction(action)
    return action


def _fill(box: _Box, parts: Iterable[Part], spacing: int, margins: Margins) -> _Box:
    box.setSpacing(spacing)
    box.setContentsMargins(*((margins,) * 4 if isinstance(margins, int) else margins))
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            box.addStretch(1)
        elif isinstance(item, int):
            box.addSpacing(item)
        elif isinstance(item, QLayout):
            box.addLayout(item, stretch)
        else:
            box.addWidget(item, stretch)
    return box


def row(*parts: Part, spacing: int = 8, margins: Margins = 0) -> QHBoxLayout:
    """A part is a widget, a layout, either with its stretch as a pair, a gap in pixels, or `STRETCH`."""
    return _fill(QHBoxLayout(), parts, spacing, margins)


def column(*parts: Part, spacing: int = 8, margins: Margins = 0) -> QVBoxLayout:
    return _fill(QVBoxLayout(), parts, spacing, margins)


def panel(layout: QLayout, role: str = "") -> QFrame:
    made = QFrame()
    set_role(made, role)
    made.setLayout(layout)
    return made


def card(*parts: Part, spacing: int = 8, margins: Margins = 12) -> QFrame:
    return panel(column(*parts, spacing=spacing, margins=margins), "card")


def captioned(caption: str, control: Part) -> QVBoxLayout:
    return column(label(caption, "muted"), control, spacing=3)


def tabs(name: str, views: Mapping[str, QWidget]) -> QTabWidget:
    made = QTabWidget(documentMode=True)
    made.setAccessibleName(name)
    made.tabBar().setAccessibleName(name)
    for title, view in views.items():
        made.addTab(panel(column(view, margins=(0, 6, 0, 0))), literal(title))
    return made


def divider(upright: bool = False) -> QFrame:
    made = QFrame()
    set_role(made, "rule")
    (made.setFixedWidth if upright else made.setFixedHeight)(1)
    return made


def scrolled(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    content.setObjectName("scrolled")
    area.setWidget(content)
    return area


def widgets_of(layout: QLayout | None) -> list[QWidget]:
    """A layout's widgets in order, with those of the layouts inside it.

    Never ask a layout for its items. PySide keeps an item's wrapper after Qt has deleted the item, hands
    it back for whatever next takes that address, and then crashes.
    """
    if layout is None or (owner := layout.parentWidget()) is None:
        return []
    direct = Qt.FindChildOption.FindDirectChildrenOnly
    held = {layout.indexOf(child): [child] for child in owner.findChildren(QWidget, options=direct)}
    held |= {
        layout.indexOf(inner): widgets_of(inner) for inner in layout.findChildren(QLayout, options=direct)
    }
    return [widget for at in sorted(held) if at >= 0 for widget in held[at]]


def clear(layout: QLayout) -> None:
    """Empties a layout that is on a widget. A space or a stretch goes only if an inner layout holds it."""
    for widget in widgets_of(layout):
        widget.hide()
        layout.removeWidget(widget)
        widget.deleteLater()
    for inner in layout.findChildren(QLayout, options=Qt.FindChildOption.FindDirectChildrenOnly):
        layout.removeItem(inner)
        inner.deleteLater()
