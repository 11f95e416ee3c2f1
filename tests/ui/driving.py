"""Drives the window as an official would: by keys, and by the names of what is on the screen."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QCheckBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from floorapp.desk.samples import samples
from floorapp.ui.kit.worker import Worker
from floorapp.ui.link import DeskLink


def settle(widget):
    """Waits until all that was set off has been done and shown."""
    window = widget.window()
    for _ in range(2):
        QApplication.processEvents()
        for worker in window.findChildren(Worker):
            worker.wait()
        for link in window.findChildren(DeskLink):
            link.settle()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.processEvents()


def _usable(widget, kind, name):
    def called(one):
        return name in (one.accessibleName(), one.text() if isinstance(one, QAbstractButton) else None)

    found = [one for one in widget.findChildren(kind) if one.isVisible() and one.isEnabled() and called(one)]
    assert found, f"nothing usable is named {name!r} in:\n{text_of(widget)}"
    return found[-1]


def press(widget, name):
    window = widget.window()
    QTest.mouseClick(_usable(widget, QAbstractButton, name), Qt.MouseButton.LeftButton)
    settle(window)


def key(widget, keys):
    """A key or a shortcut, such as `Return` or `Ctrl+N`, to whatever has the focus."""
    window = widget.window()
    QTest.keySequence(QApplication.focusWidget() or window, QKeySequence(keys))
    settle(window)


def type_text(widget, text):
    window = widget.window()
    for letter in text:
        QTest.sendKeyEvent(
            QTest.KeyAction.Click,
            QApplication.focusWidget(),
            Qt.Key.Key_unknown,
            letter,
            Qt.KeyboardModifier.NoModifier,
        )
    settle(window)


def enter(widget, text):
    type_text(widget, text)
    key(widget, "Return")


def show_case(window, number):
    window.link.case_wanted.emit(number)
    settle(window)


def open_the_phlx_sample(window):
    """Under that rule the parties get a window, and two officials sign."""
    window.open_sample(next(one for one in samples() if one.path.stem == "1-phlx-bust"))
    settle(window)


def fill(widget, values):
    """Sets fields by their accessible names. A choice is given as it reads."""
    for name, value in values.items():
        control = _usable(widget, QWidget, name)
        if isinstance(control, QCheckBox):
            control.setChecked(value)
        elif isinstance(control, QComboBox):
            at = control.findText(value, Qt.MatchFlag.MatchStartsWith)
            assert at >= 0, f"{name} does not offer {value!r}"
            control.setCurrentIndex(at)
            control.activated.emit(at)
        elif isinstance(control, QPlainTextEdit):
            control.setPlainText(value)
        else:
            assert isinstance(control, QLineEdit), control
            control.setText(value)
    settle(widget)


def text_of(widget):
    """All the labels and buttons in view."""
    readable = (*widget.findChildren(QLabel), *widget.findChildren(QAbstractButton))
    return "\n".join(one.text() for one in readable if one.isVisible() and one.text())


def cells(table):
    return [tuple(row.cells) for row in table.rows()]
