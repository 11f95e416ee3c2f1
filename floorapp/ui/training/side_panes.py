"""What training adds to the floor's screen: its band, the calls, the worksheet and the coach."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPaintEvent
from PySide6.QtWidgets import QScrollArea, QStackedWidget, QWidget

from floorapp.errors import BadInput
from floorapp.market.times import wall_time, whole_second
from floorapp.rules.trace import Step
from floorapp.training.course import how_to_work, what_to_do
from floorapp.training.marking.questions import Question
from floorapp.training.scenarios.scenario import Heard
from floorapp.ui.kit.controls import (
    STRETCH,
    ElidedLabel,
    Part,
    button,
    clear,
    column,
    divider,
    label,
    panel,
    row,
    scrolled,
)
from floorapp.ui.kit.theme import colours, font
from floorapp.ui.kit.tree import Tree
from floorapp.ui.training.answer_form import AnswerForm


class CallsPane(QWidget):
    """The latest call comes first, then the ticket of the case in hand, then the briefing."""

    def __init__(self, briefing: str) -> None:
        super().__init__()
        self._calls, self._ticket = column(spacing=8), label("", "detail", wrap=True)
        parts: list[Part] = [label("Calls", "heading"), self._calls]
        parts += [divider(), label("Ticket", "heading"), self._ticket]
        if briefing:
            parts += [divider(), label("Briefing", "heading"), label(briefing, "detail", wrap=True)]
        self._area = scrolled(panel(column(*parts, STRETCH, spacing=6, margins=(10, 6, 8, 8))))
        self._area.setAccessibleName("Calls, ticket and briefing")
        self.setLayout(column(self._area))

    def show_calls(self, heard: Sequence[Heard], subjects: dict[str, str]) -> None:
        clear(self._calls)
        for at, each in enumerate(reversed(heard)):
            about = f", {subjects[each.number]}" if len(subjects) > 1 else ""
            who = f"☎ {wall_time(whole_second(each.time))}  {each.call.caller.capitalize()}{about}"
            caller = label(who, "strong", wrap=True, tone="" if at else "info")
            self._calls.addWidget(panel(column(caller, label(each.call.says, wrap=True), spacing=1)))
        self._area.verticalScrollBar().setValue(0)

    def show_ticket(self, facts: Sequence[str]) -> None:
        self._ticket.setText(" ".join(facts))


class WorksheetPane(QWidget):
    """It stands in the tree's place. Each case keeps its own form, with whatever was typed."""

    committed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._forms: dict[str, tuple[AnswerForm, QScrollArea]] = {}
        self._stack, self._number = QStackedWidget(), ""
        self._problem = label("", "detail", wrap=True, tone="bad")
        self._problem.hide()
        self.more_to_come = label("More calls are on their way, and may matter.", "detail", wrap=True)
        tip = "Your answers are then final, and the decision tree is shown"
        commit = button("Commit my answers", self._commit, "primary", tip=tip)
        foot = column(self._problem, self.more_to_come, commit, margins=(10, 0, 10, 8))
        self.setLayout(column((self._stack, 1), foot, spacing=4))

    def show_questions(self, number: str, questions: Sequence[Question]) -> None:
        if number not in self._forms:
            form = AnswerForm(questions)
            self._forms[number] = form, scrolled(form)
            self._stack.addWidget(self._forms[number][1])
        if number != self._number:
            self._number = number
            self._problem.hide()
            self._stack.setCurrentWidget(self._forms[number][1])

    @property
    def form(self) -> AnswerForm:
        return self._forms[self._number][0]

    def _commit(self) -> None:
        form, area = self._forms[self._number]
        try:
            answers = form.answers()
        except BadInput as error:
            self._problem.setText(str(error))
            self._problem.show()
            area.ensureWidgetVisible(form.focusWidget() or form)
        else:
            self.committed.emit(answers)


class Coach(QWidget):
    """Explains the step that is picked in the tree, and says what is to be done next."""

    def __init__(self, tree: Tree) -> None:
        super().__init__()
        self._tree, self._rulebook = tree, ""
        self._steps: Sequence[Step] = ()
        self._place, self._how = label("", "heading"), label(wrap=True)
        self._next = label("", "strong", wrap=True, tone="info")
        self._back = button("Back", lambda: self._move(-1), name="Previous step")
        self._on = button("Next step", lambda: self._move(1))
        head = row(self._place, STRETCH, self._back, self._on, spacing=4)
        words = column(head, self._how, self._next, spacing=5, margins=(10, 0, 10, 8))
        self.setLayout(column(divider(), words, spacing=6))
        tree.picked.connect(self._explain)

    def show_steps(self, steps: Sequence[Step], rulebook: str, from_the_top: bool) -> None:
        self._steps, self._rulebook = steps, rulebook
        if from_the_top and steps:
            self._tree.select(steps[0].key)
        self._explain()

    def show_stage(self, stage: str) -> None:
        self._next.setText(f"To do: {what_to_do(stage)}")

    def _position(self) -> int:
        picked = self._tree.current_step()
        return next((at for at, step in enumerate(self._steps) if picked and step.key == picked.key), 0)

    def _move(self, by: int) -> None:
        self._tree.select(self._steps[self._position() + by].key)
        self._explain()

    def _explain(self) -> None:
        if self._steps:
            at = self._position()
            self._place.setText(f"Step {at + 1} of {len(self._steps)}")
            self._how.setText(how_to_work(self._steps[at].key, self._rulebook) or self._steps[at].because)
            self._back.setEnabled(at > 0)
            self._on.setEnabled(at + 1 < len(self._steps))


_YELLOW, _BLACK = "#ffc933", "#18202c"
_STRIPE, _EDGE = 14, 5


class TrainingBanner(QWidget):
    """Marks every training screen, in a pattern that no real screen has."""

    def __init__(self, *controls: Part) -> None:
        super().__init__()
        badge, self.words = label("TRAINING"), ElidedLabel("", "strong")
        badge.setFont(font(15, True))
        badge.setAlignment(Qt.AlignmentFlag.AlignCenter)
        badge.setStyleSheet(f"background: {_YELLOW}; color: {_BLACK}; padding: 3px 14px; border-radius: 4px;")
        self.setLayout(row(badge, (self.words, 1), *controls, margins=(8, 4, 8, 4 + _EDGE)))
        self.setFixedHeight(44)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            stripes = QLinearGradient(0, 0, _STRIPE, _STRIPE)
            stripes.setSpread(stripes.Spread.RepeatSpread)
            for place, colour in ((0.0, _BLACK), (0.49, _BLACK), (0.5, _YELLOW), (1.0, _YELLOW)):
                stripes.setColorAt(place, colour)
            painter.fillRect(self.rect(), QColor(colours().warn_wash))
            painter.fillRect(0, self.height() - _EDGE, self.width(), _EDGE, stripes)
