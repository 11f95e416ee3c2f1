"""The decision tree, drawn from a rulebook's steps, over the reason for the step that is picked."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from PySide6.QtCore import QCoreApplication, QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from floorapp.rules.trace import Ask, Step
from floorapp.ui.kit.asks import AskBox, number_key
from floorapp.ui.kit.controls import clear, column, divider, panel, scrolled
from floorapp.ui.kit.drafts import Drafts
from floorapp.ui.kit.step_reason import reason_of
from floorapp.ui.kit.tree_drawing import TreeDrawing
from floorapp.ui.kit.tree_layout import OUTCOMES, Node, nodes_of

_SCROLL_BAR = 10
_LEAST_FOR_THE_REASON = 104
_NEVER = Qt.ScrollBarPolicy.ScrollBarAlwaysOff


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
        self.setMinimumSize(220, 160)
        self.drafts, self._draft_key = Drafts(parent=self), name
        self._steps: tuple[Step, ...] = ()
        self._picked: str | None = None
        self._changed: frozenset[str] = frozenset()
        self._read_only = False
        self._boxes: list[AskBox] = []
        self._errors: dict[str, str] = {}
        self.drawing, self._reason = TreeDrawing(), column()
        self._above, self._below = scrolled(self.drawing), scrolled(panel(self._reason))
        for area in (self._above, self._below):
            area.setHorizontalScrollBarPolicy(_NEVER)
            area.setMinimumHeight(1)
        self.setLayout(column(self._above, divider(), (self._below, 1), spacing=0))
        self.drawing.clicked.connect(self._click)

    def sizeHint(self) -> QSize:
        return self.minimumSize()  # it fits itself to what it is given

    @property
    def nodes(self) -> Sequence[Node]:
        return self.drawing.nodes

    def show_steps(self, steps: Sequence[Step], keep: bool = True, draft_key: str = "") -> None:
        """Pass `keep=False` for another case, so that nothing typed or picked is carried over to it.

        With a `draft_key`, what was typed for that case comes back.
        """
        before, self._steps = self._steps, tuple(steps)
        if keep and before == self._steps:
            return
        was, now = _answers(before), _answers(self._steps)
        self._draft_key = draft_key or self.accessibleName()
        same = {key for key in now if was.get(key) == now[key]} if keep else set(now) if draft_key else set()
        self.drafts.put(self._draft_key, {key: text for key, text in self._typed().items() if key in same})
        self._errors = {key: text for key, text in self._errors.items() if keep and key in same}
        waited = any(s.key == self._picked and s.state == "waiting" and s not in self._steps for s in before)
        if not keep or (waited and was != now):
            self._picked = None
        self._build(from_the_top=not keep or was != now)

    def current_step(self) -> Step | None:
        return self._steps[self._selected()] if self._steps else None

    def picked_step(self) -> Step | None:
        """Only if the user picked it."""
        return next((step for step in self._steps if step.key == self._picked), None)

    def select(self, key: str) -> None:
        """As if the user had picked the step with this key."""
        self._pick(next((at for at, step in enumerate(self._steps) if step.key == key), -1))

    def focus_waiting(self) -> bool:
        """False if nothing waits for an answer."""
        waiting = [step for step in self._steps if step.state == "waiting" and step.asks]
        if self._read_only or not waiting:
            return False
        if self.current_step() not in waiting:
            self._picked = None
            self._build(from_the_top=True)
        min(self._boxes, key=lambda box: bool(box.ask.current)).stops[0].setFocus()
        self._reveal_soon()
        return True

    def focus_unsent(self) -> bool:
        """Goes to an answer that was typed and never set. False if there is none."""
        given = _answers(self._steps)
        for key, text in () if self._read_only else self._typed().items():
            if key in given and "".join(text.split()) not in ("", "".join(given[key].split())):
                self.show_error(key, "This is typed but not set. Press Enter to set it, or clear it.")
                return True
        return False

    def box(self, key: str) -> AskBox | None:
        """The inputs for an ask, while they are on show."""
        return next((box for box in self._boxes if box.ask.key == key), None)

    def show_error(self, key: str, message: str) -> None:
        self._errors[key] = message
        if self.box(key) is None:
            self.select(next((s.key for s in self._steps if any(ask.key == key for ask in s.asks)), ""))
        if box := self.box(key):
            box.show_error(message)
            if box.entry:
                self.drafts.put(self._draft_key, self._typed() | {key: box.entry.text()})
                box.entry.setFocus()
            self._share_the_height()
            self._reveal_soon()

    def set_read_only(self, read_only: bool = True) -> None:
        if read_only != self._read_only:
            self._read_only = read_only
            self._build()

    def set_changed(self, keys: Iterable[str]) -> None:
        if (changed := frozenset(keys)) != self._changed:
            self._changed = changed
            self._build()

    def _typed(self) -> dict[str, str]:
        return self.drafts.get(self._draft_key)

    def _selected(self) -> int:
        ranks = [
            (s.key != self._picked, s.state != "waiting", not s.holds, s.key not in OUTCOMES)
            for s in self._steps
        ]
        return ranks.index(min(ranks)) if ranks else -1

    def _pick(self, index: int) -> None:
        if 0 <= index < len(self._steps):
            moved, self._picked = index != self._selected(), self._steps[index].key
            if moved:
                self._build(from_the_top=True)
            self.picked.emit(self._steps[index])

    def _click(self, index: int) -> None:
        self.setFocus()
        self._pick(index)

    def _build(self, from_the_top: bool = False) -> None:
        focus, step, bar = self.window().focusWidget(), self.current_step(), self._below.verticalScrollBar()
        held = next((box for box in self._boxes if focus in box.stops), None)
        if held:
            self.setFocus()  # or Qt would hand the focus to whatever comes next in the window
        scroll = 0 if from_the_top else bar.value()
        self.drawing.picked = self._selected()
        self.drawing.nodes = nodes_of(self._steps, self._selected(), self._changed)
        clear(self._reason)
        self._boxes = [self._ask(ask) for ask in step.asks] if step else []
        if step:
            self._reason.addWidget(shown := panel(reason_of(step, self._boxes)))
            shown.show()
            others = "".join(f" Not taken, {branch}." for branch in step.branches)
            self.setAccessibleDescription(f"{step.question} {step.answer}. {step.because}{others}")
        for first, second in pairwise([self, *(stop for box in self._boxes for stop in box.stops)]):
            self.setTabOrder(first, second)
        self._share_the_height()
        bar.setValue(scroll)
        if held and focus:
            self._restore(held, focus)
        if from_the_top:
            self._reveal_soon()

    def _share_the_height(self) -> None:
        """The tree takes what it needs, but gives way to a step's inputs."""
        usual = self.height() - max(_LEAST_FOR_THE_REASON, self.height() // 5)
        room, waits = usual, any(step.state == "waiting" for step in self._steps)
        if any(box.stops for box in self._boxes):
            needed = self._reason.totalHeightForWidth(self.width() - _SCROLL_BAR)
            room = min(usual, max(self.height() - needed, self.height() * (2 if waits else 3) // 5))
        # Its nodes must not move as one step after another is picked.
        height = self.height() // 2 if waits else usual
        self.drawing.arrange(self.width() - _SCROLL_BAR // 2, height)
        self._above.setFixedHeight(min(self.drawing.height(), room))
        if self.drawing.height() > room:
            self.drawing.arrange(self.width() - _SCROLL_BAR, height)

    def _restore(self, held: AskBox, focus: QWidget) -> None:
        box = self.box(held.ask.key)
        moved_on = not box or not box.stops or box.ask.current != held.ask.current
        if (moved_on and self._picked is None and self.focus_waiting()) or not box or not box.stops:
            return
        stop = box.stops[min(held.stops.index(focus), len(box.stops) - 1)]
        stop.setFocus()
        if isinstance(stop, QLineEdit) and isinstance(focus, QLineEdit):
            stop.setCursorPosition(focus.cursorPosition())

    def _ask(self, ask: Ask) -> AskBox:
        box = AskBox(ask, self._typed().get(ask.key), self._read_only)
        box.show_error(self._errors.get(ask.key, ""))
        box.answered.connect(self._send)
        box.typed.connect(self._keep_draft)
        return box

    def _send(self, key: str, value: str, source: str) -> None:
        self.drafts.put(self._draft_key, {name: text for name, text in self._typed().items() if name != key})
        self._errors.pop(key, None)
        self.answered.emit(key, value, source)

    def _keep_draft(self, key: str, text: str) -> None:
        self.drafts.put(self._draft_key, self._typed() | {key: text})
        self._errors.pop(key, None)

    def _reveal_soon(self) -> None:
        QTimer.singleShot(0, self, self._reveal)

    def _reveal(self) -> None:
        for _ in range(2):  # the widgets settle first, and then the scroll bars' ranges
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        if node := next((one for one in self.nodes if one.index == self._selected()), None):
            self._above.ensureVisible(0, node.box.center().y() + 14, 0, 48)
        if (focus := self.window().focusWidget()) and self._below.isAncestorOf(focus):
            self._below.ensureWidgetVisible(focus, 0, 8)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_the_height()
        self._reveal_soon()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.drawing.focused = self.hasFocus()
        self.drawing.update()

    focusOutEvent = focusInEvent

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, at = Qt.Key, self._selected()
        moves = {key.Key_Up: at - 1, key.Key_Down: at + 1, key.Key_Home: 0, key.Key_End: len(self._steps) - 1}
        boxes = [box for box in self._boxes if box.stops]
        target = next((to for pressed, to in moves.items() if pressed == event.key()), None)
        if target is not None:
            self._click(target)
        elif event.key() in (key.Key_Return, key.Key_Enter) and boxes:
            boxes[0].stops[0].setFocus(Qt.FocusReason.TabFocusReason)  # which selects the answer so far
        elif number_key(event) and boxes and boxes[0].entry is None:
            boxes[0].choose(number_key(event))
        else:
            super().keyPressEvent(event)


def _answers(steps: Sequence[Step]) -> dict[str, str]:
    return {ask.key: ask.current for step in steps for ask in step.asks}
