"""Checks for any screen that is on show. Each returns its faults in words: assert that there are none."""

from itertools import combinations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QRadioButton,
    QScrollBar,
    QSplitterHandle,
    QTabBar,
    QTabWidget,
    QTextEdit,
    QWidget,
)

_WHOLE = (QComboBox, QAbstractSpinBox, QAbstractItemView, QLineEdit, QTabBar, QTextEdit, QPlainTextEdit)
_CONTROLS = (*_WHOLE, QAbstractButton, QAbstractSlider)


def _children(widget):
    found = [] if isinstance(widget, _WHOLE) else widget.children()
    return [one for one in found if isinstance(one, QWidget) and one.isVisible() and not one.isWindow()]


def _shown(widget):
    yield widget
    for child in _children(widget):
        yield from _shown(child)


def _all(widget):
    assert widget.isVisible(), "show the widget first: a hidden one has no faults to find"
    for _ in range(3):
        QApplication.processEvents()
    return list(_shown(widget))


def _name(widget):
    words = widget.accessibleName() or (widget.text() if isinstance(widget, QLabel | QAbstractButton) else "")
    return f"{type(widget).__name__} {words[:50]!r} in {type(widget.parentWidget()).__name__}"


def _takes_tab(widget):
    return bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus)


def _controls(widget):
    return [
        one
        for one in _all(widget)
        if (isinstance(one, _CONTROLS) or (_takes_tab(one) and one.focusProxy() is None))
        and not isinstance(one, QScrollBar | QHeaderView | QTabWidget)
    ]


def unnamed_controls(widget):
    def named(one):
        if isinstance(one, QTabBar) and isinstance(one.parentWidget(), QTabWidget):
            return one.accessibleName() or one.parentWidget().accessibleName()
        return one.accessibleName() or (
            isinstance(one, QAbstractButton) and any(map(str.isalnum, one.text()))
        )

    return [_name(one) for one in _controls(widget) if not named(one)]


def unreachable_controls(widget):
    """Enabled controls that no Tab, arrow within a group or shortcut reaches, and those that trap Tab."""

    def reached(one):
        if isinstance(one, QAbstractItemView) and one.tabKeyNavigation():
            return False
        if isinstance(one, QTextEdit | QPlainTextEdit) and not (one.tabChangesFocus() or one.isReadOnly()):
            return False
        if isinstance(one, QAbstractButton):
            radios = one.parentWidget().findChildren(QRadioButton) if isinstance(one, QRadioButton) else [one]
            peers = one.group().buttons() if one.group() else radios
            return any(map(_takes_tab, peers)) or not one.shortcut().isEmpty()
        return _takes_tab(one)

    return [_name(one) for one in _controls(widget) if one.isEnabled() and not reached(one)]


def _text_fits(one):
    if isinstance(one, QLabel) and one.text():
        if getattr(one, "elides", False):
            return one.height() >= one.fontMetrics().height()
        if one.wordWrap():
            flags = Qt.TextFlag.TextWordWrap
            needed = one.fontMetrics().boundingRect(0, 0, one.contentsRect().width(), 0, flags, one.text())
            return needed.width() <= one.width() + 1 and one.heightForWidth(one.width()) <= one.height() + 1
    elif not (isinstance(one, QAbstractButton) and one.text()):
        return True
    return one.sizeHint().width() <= one.width() + 1 and one.sizeHint().height() <= one.height() + 1


def clipped(widget):
    """Text that does not fit, children outside their parent, and siblings that overlap."""
    faults = []
    for one in _all(widget):
        if not _text_fits(one):
            faults.append(f"the text does not fit: {_name(one)}")
        area = one.parentWidget()
        scrolls = isinstance(area, QAbstractScrollArea) and area.viewport() is one
        children = [child for child in _children(one) if not child.geometry().isEmpty()]
        for child in children:
            if scrolls:
                stuck = area.horizontalScrollBarPolicy() == Qt.ScrollBarPolicy.ScrollBarAlwaysOff
                outside = stuck and child.width() > one.width()
            else:
                outside = not one.rect().contains(child.geometry())
            if outside:
                faults.append(f"outside its parent: {_name(child)}")
        flat = [child for child in children if child.property("role") not in ("scrim", "floating")]
        flat = [child for child in flat if not isinstance(child, QSplitterHandle)]
        for first, second in combinations(flat, 2):
            shared = first.geometry().intersected(second.geometry())
            if min(shared.width(), shared.height()) > 2:
                faults.append(f"overlapping: {_name(first)} and {_name(second)}")
    return faults
