"""The decision tree: the path taken, the step that waits, and the reasons for each."""

from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from floorapp.rules.trace import Ask, Step
from floorapp.ui.kit.asks import AskBox, number_key
from floorapp.ui.kit.controls import clear, column, panel, scrolled
from floorapp.ui.kit.tree_rows import Line, group_line, step_line


class Tree(QWidget):
    """Up, Down, Home and End pick a step. Enter goes to its inputs. A number key takes that choice.

    Until the user picks one, the selection follows the step that waits, or else the first that holds.
    """

    picked = Signal(object)
    answered = Signal(str, str, str)

    def __init__(self, name: str = "Decision tree") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumWidth(220)
        self.lines: list[Line] = []
        self._steps: tuple[Step, ...] = ()
        self._picked: str | None = None
        self._changed: frozenset[str] = frozenset()
        self._read_only = False
        self._drafts: dict[str, str] = {}
        self._errors: dict[str, str] = {}
        self._list = column(spacing=0)
        self._area = scrolled(panel(self._list))
        self._area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setLayout(column(self._area))

    def show_steps(self, steps: Sequence[Step], keep: bool = True) -> None:
        """Pass `keep=False` for another case, so that nothing typed or picked is carried over to it."""
        before, self._steps = self._steps, tuple(steps)
        if keep and before == self._steps:
            return
        was, now = _answers(before), _answers(self._steps)
        same = {key for key in now if keep and was.get(key) == now[key]}
        self._drafts = {key: text for key, text in self._drafts.items() if key in same}
        self._errors = {key: text for key, text in self._errors.items() if key in same}
        selected = self._picked if keep else None
        moved_on = any(s.key == selected and s.state == "waiting" and s not in self._steps for s in before)
        self._picked = None if moved_on and was != now else selected
        self._build()
        if not keep or was != now:
            self._reveal_soon()

    def current_step(self) -> Step | None:
        return self._steps[self._selected()] if self._steps else None

    def select(self, key: str) -> None:
        """As if the user had picked the step with this key."""
        for index, step in enumerate(self._steps):
            if step.key == key:
                self._pick(index)
                return

    def focus_waiting(self) -> bool:
        """False if nothing waits for an answer."""
        boxes = [box for line in self.lines if line.waiting for box in line.boxes if box.stops]
        if boxes:
            min(boxes, key=lambda box: bool(box.ask.current)).stops[0].setFocus()
            self._reveal_soon()
        return bool(boxes)

    def box(self, key: str) -> AskBox | None:
        """The inputs for an ask, while they are on show."""
        return next((box for box in self._boxes() if box.ask.key == key), None)

    def show_error(self, key: str, message: str) -> None:
        self._errors[key] = message
        if self.box(key) is None:
            self.select(next((s.key for s in self._steps if any(ask.key == key for ask in s.asks)), ""))
        if box := self.box(key):
            box.show_error(message)
            if box.entry:
                box.entry.setFocus()
            self._reveal_soon()

    def set_read_only(self, read_only: bool = True) -> None:
        if read_only != self._read_only:
            self._read_only = read_only
            self._build()

    def set_changed(self, keys: Iterable[str]) -> None:
        if (changed := frozenset(keys)) != self._changed:
            self._changed = changed
            self._build()

    def _boxes(self) -> list[AskBox]:
        return [box for line in self.lines for box in line.boxes]

    def _selected(self) -> int:
        ranks = [(s.key != self._picked, s.state != "waiting", not s.holds) for s in self._steps]
        return ranks.index(min(ranks)) if ranks else -1

    def _pick(self, index: int) -> None:
        if 0 <= index < len(self._steps):
            moved, self._picked = index != self._selected(), self._steps[index].key
            if moved:
                self._build()
                self._reveal_soon()
            self.picked.emit(self._steps[index])

    def _click(self, index: int) -> None:
        self.setFocus()
        self._pick(index)

    def _build(self) -> None:
        focus = self.window().focusWidget()
        held = next((box for box in self._boxes() if focus in box.stops), None)
        if held:
            self.setFocus()  # or Qt would hand the focus to whatever comes next in the window
        scroll = self._area.verticalScrollBar().value()
        clear(self._list)
        self.lines = self._lines()
        for line in self.lines:
            line.clicked.connect(self._click)
            self._list.addWidget(line)
        self._list.addWidget(QWidget(), 1)
        self._dress()
        for line in self.lines:
            line.show()
        for first, second in pairwise([self, *(stop for box in self._boxes() for stop in box.stops)]):
            self.setTabOrder(first, second)
        self._area.verticalScrollBar().setValue(scroll)
        if held and focus:
            self._restore(held, focus)

    def _restore(self, held: AskBox, focus: QWidget) -> None:
        box = self.box(held.ask.key)
        if not box or not box.stops:
            self.focus_waiting()
            return
        if box.ask.current != held.ask.current and self.focus_waiting():
            return
        stop = box.stops[min(held.stops.index(focus), len(box.stops) - 1)]
        stop.setFocus()
        if isinstance(stop, QLineEdit) and isinstance(focus, QLineEdit):
            stop.setCursorPosition(focus.cursorPosition())

    def _lines(self) -> list[Line]:
        lines, selected = [], self._selected()
        for group, found in groupby(enumerate(self._steps), lambda pair: pair[1].group):
            run = dict(found)
            prominent = any(s.holds or s.state == "waiting" or s.key in self._changed for s in run.values())
            if group and len(run) > 1 and not prominent and selected not in run:
                lines.append(group_line(min(run), list(run.values())))
                continue
            for index, step in run.items():
                asks = step.asks if index == selected or step.state == "waiting" else ()
                boxes = [self._ask(ask) for ask in asks]
                lines.append(step_line(index, step, index == selected, step.key in self._changed, boxes))
        return lines

    def _ask(self, ask: Ask) -> AskBox:
        box = AskBox(ask, self._drafts.get(ask.key), self._read_only)
        box.show_error(self._errors.get(ask.key, ""))
        box.answered.connect(self.answered)
        box.typed.connect(self._keep_draft)
        return box

    def _keep_draft(self, key: str, text: str) -> None:
        self._drafts[key] = text
        self._errors.pop(key, None)

    def _current_line(self) -> Line | None:
        return next((line for line in self.lines if line.index == self._selected()), None)

    def _dress(self) -> None:
        current = self._current_line()
        for line in self.lines:
            line.dress(line is current, self.hasFocus())
        self.setAccessibleDescription(current.accessibleName() if current else "")

    def _reveal_soon(self) -> None:
        QTimer.singleShot(0, self, self._reveal)

    def _reveal(self) -> None:
        for _ in range(2):  # the lines settle first, and then the scroll bar's range
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        focus = self.window().focusWidget()
        typing = focus and next((line for line in self.lines if line.isAncestorOf(focus)), None)
        if line := typing or self._current_line():
            self._area.ensureVisible(0, line.geometry().bottom(), 0, 0)
            self._area.ensureVisible(0, line.y(), 0, 0)
        if typing and focus:
            self._area.ensureWidgetVisible(focus, 0, 8)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._dress()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._dress()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, at, line = Qt.Key, self._selected(), self._current_line()
        moves = {key.Key_Up: at - 1, key.Key_Down: at + 1, key.Key_Home: 0, key.Key_End: len(self._steps) - 1}
        boxes = [box for box in line.boxes if box.stops] if line else []
        target = next((to for pressed, to in moves.items() if pressed == event.key()), None)
        if target is not None:
            self._click(target)
        elif event.key() in (key.Key_Return, key.Key_Enter) and boxes:
            boxes[0].stops[0].setFocus()
        elif number_key(event) and boxes and boxes[0].entry is None:
            boxes[0].choose(number_key(event))
        else:
            super().keyPressEvent(event)


def _answers(steps: Sequence[Step]) -> dict[str, str]:
    return {ask.key: ask.current for step in steps for ask in step.asks}
