"""Dialogs that stay inside the window, so that none can hide a running clock."""

from itertools import pairwise
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QFrame, QLayout, QWidget
from shiboken6 import isValid

from floorapp.ui.kit import controls
from floorapp.ui.kit.controls import ElidedLabel, button, column, label, panel, row
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.drafts import Draft, Drafts
from floorapp.ui.kit.theme import set_role

_GAP = 12  # left free around a sheet
_Shown = TypeVar("_Shown", bound="Sheet")


class Sheet(QFrame):
    """Enter emits `accepted` and leaves the sheet open: call `finish()` on success, or `show_error()`.

    With `fill` the sheet takes all the height there is, and its body does its own scrolling.
    Until it finishes, what is typed in it is kept under `draft_key`, if that is not empty.
    """

    accepted = Signal()
    cancelled = Signal()
    closed = Signal()

    def __init__(
        self,
        title: str,
        body: QWidget | QLayout | None = None,
        submit: str = "OK",
        cancel: str = "Cancel",
        *,
        width: int = 480,
        fill: bool = False,
        danger: bool = False,
    ) -> None:
        super().__init__()
        set_role(self, "sheet")
        self.setAccessibleName(title)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.busy, self._width, self._fill, self._danger = False, width, fill, danger
        self._resume: QWidget | None = None
        self.draft_key = title
        self._draft: Draft | None = None
        self.title = label(title, "title", wrap=True)
        self.body = column(*([] if body is None else [(body, 1)]), spacing=10, margins=(20, 2, 20, 4))
        self._content = panel(self.body)
        self.error = Banner("bad")
        self._status = ElidedLabel("", "muted")
        self.submit_button = button(submit, self.submit, "danger" if danger else "primary")
        self.cancel_button = button(cancel, self.cancel)
        self._discard = button("Discard the draft", self._discard_draft, "quiet")
        self.buttons = row(self._discard, (self._status, 1), self.cancel_button, self.submit_button)
        self._head = column(self.title, margins=(20, 16, 20, 10))
        self._foot = column(self.error, self.buttons, spacing=10, margins=(20, 10, 20, 16))
        middle = self._content if fill else controls.scrolled(self._content)
        self.setLayout(column(self._head, (middle, 1), self._foot, spacing=0))
        self._content.installEventFilter(self)
        self._discard.hide()
        self.submit_button.setVisible(bool(submit))
        self.cancel_button.setVisible(bool(cancel))

    def submit(self) -> None:
        if not self.busy and self.submit_button.isEnabled() and not self.submit_button.isHidden():
            self.error.clear()
            self.accepted.emit()

    def cancel(self) -> None:
        if not self.busy:
            self._close_draft(keep=True)
            self.cancelled.emit()
            self.finish()

    def finish(self) -> None:
        """Closes the sheet, which its host then deletes. What was typed has been used."""
        self._close_draft(keep=False)
        self.closed.emit()

    def put_aside(self) -> None:
        """Closes the sheet, and keeps what was typed."""
        self._close_draft(keep=True)
        self.finish()

    def _close_draft(self, keep: bool) -> None:
        if self._draft:
            self._draft.close(keep=keep)
        self._draft = None

    def keep_draft(self, drafts: Drafts) -> None:
        if self.draft_key:
            self._draft = Draft(drafts, self.draft_key, self._content)
            self._discard.setVisible(self._draft.restored)

    def _discard_draft(self) -> None:
        if self._draft:
            self._draft.discard()
        self.focus_first()
        self._discard.hide()

    def set_busy(self, busy: bool = True, text: str = "Working…") -> None:
        if busy and not self.busy:
            self._resume = self.focusWidget()
            self.setFocus()
        was, self.busy = self.busy, busy
        self._status.setText(text if busy else "")
        if was != busy:
            for part in (self._content, self.submit_button, self.cancel_button):
                part.setEnabled(not busy)
        if was and not busy and self._resume and isValid(self._resume):
            self._resume.setFocus()

    def show_error(self, problem: object) -> None:
        """Takes a text or an exception. What was typed stays."""
        self.set_busy(False)
        self.error.show_message("bad", str(problem))

    def stops(self) -> list[QWidget]:
        """What Tab visits, in order."""
        return [
            one
            for one in _laid_out(self.layout())
            if one.focusPolicy() & Qt.FocusPolicy.TabFocus and one.isVisibleTo(self) and one.isEnabled()
        ]

    def focus_first(self) -> None:
        inside = [one for one in self.stops() if self._content.isAncestorOf(one)]
        ends = [one for one in (self.submit_button, self.cancel_button) if one in self.stops()]
        [*inside, *(reversed(ends) if self._danger else ends), self][0].setFocus()

    def focus_again(self) -> None:
        """Back to where the user was, after a look at another page."""
        last = self.focusWidget()
        if last and last.isEnabled() and last.isVisibleTo(self):
            last.setFocus()
        else:
            self.focus_first()

    def size_within(self, room: QSize) -> QSize:
        width = min(self._width, room.width())
        height = 2 + sum(
            part.totalHeightForWidth(width - 2) if part.hasHeightForWidth() else part.totalSizeHint().height()
            for part in (self._head, self.body, self._foot)
        )
        return QSize(width, room.height() if self._fill else min(height, room.height()))

    def place(self) -> None:
        if over := self.parentWidget():
            size = self.size_within(over.size() - QSize(2 * _GAP, 2 * _GAP))
            top = max(_GAP, (over.height() - size.height()) // 3)
            self.setGeometry((over.width() - size.width()) // 2, top, size.width(), size.height())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.place()
        return super().event(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.place()
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.cancel()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not event.isAutoRepeat():
                self.submit()
        else:
            super().keyPressEvent(event)


def _laid_out(layout: QLayout | None) -> list[QWidget]:
    return [one for widget in controls.widgets_of(layout) for one in _within(widget)]


def _within(widget: QWidget) -> list[QWidget]:
    placed = _laid_out(widget.layout())
    loose = widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    others = [
        one for child in loose if child not in placed and not child.isWindow() for one in _within(child)
    ]
    return [widget, *placed, *others]


class SheetHost(QWidget):
    """Shows a stack of sheets over one widget, which takes no input meanwhile. The rest stays live."""

    changed = Signal()

    def __init__(self, content: QWidget, drafts: Drafts | None = None) -> None:
        super().__init__()
        self.content, self.drafts = content, drafts or Drafts(parent=self)
        self._stack: list[tuple[Sheet, QWidget | None]] = []
        self.setLayout(column(content))
        self._scrim = QFrame(self)
        set_role(self._scrim, "scrim")
        self._scrim.hide()

    @property
    def top(self) -> Sheet | None:
        return self._stack[-1][0] if self._stack else None

    def open(self, sheet: _Shown) -> _Shown:
        before = self.window().focusWidget() or QApplication.focusWidget()
        covered = self.top
        self._stack.append((sheet, before))
        sheet.setParent(self._scrim)
        sheet.closed.connect(self._remove)
        sheet.keep_draft(self.drafts)
        self._scrim.setGeometry(self.rect())
        self._scrim.show()
        self._scrim.raise_()
        sheet.show()
        sheet.place()
        order = [one for one in sheet.stops() if one.focusProxy() is None]
        for first, second in pairwise(order):
            self.setTabOrder(first, second)
        sheet.focus_first()
        if covered:
            covered.hide()
        self.content.setEnabled(False)
        self.changed.emit()
        return sheet

    def close_all(self) -> None:
        while self.top:
            self.top.put_aside()

    def _remove(self) -> None:
        entry = next((entry for entry in self._stack if entry[0] is self.sender()), None)
        if entry is None:
            return
        (sheet, before), was_top = entry, entry[0] is self.top
        self._stack.remove(entry)
        self.content.setEnabled(not self._stack)
        if self.top:
            self.top.show()
            self.top.place()
        if was_top and before and isValid(before) and before.isVisible() and before.isEnabled():
            before.setFocus()
        elif was_top and self.top:
            self.top.focus_first()
        sheet.hide()
        sheet.deleteLater()
        self._scrim.setVisible(bool(self._stack))
        self.changed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._scrim.setGeometry(self.rect())
        if self.top:
            self.top.place()
