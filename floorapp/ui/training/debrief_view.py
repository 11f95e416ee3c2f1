"""The debrief: every mark, and for the one that is picked, the rule, the evidence and the cost."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from floorapp.training.marking.debrief import CaseDebrief, Debrief
from floorapp.training.marking.marks import Mark
from floorapp.training.marking.questions import TOPICS
from floorapp.ui.kit.chart import Chart
from floorapp.ui.kit.controls import STRETCH, Banner, Tiles, button, card, clear, column, label, row
from floorapp.ui.kit.exhibit import ExhibitView
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.training.lobby import Drills

_MOST_REASONS = 3


class DebriefView(QWidget):
    left = Signal()
    again_wanted = Signal()

    def __init__(self, debrief: Debrief) -> None:
        super().__init__()
        self.debrief, many = debrief, len(debrief.cases) > 1
        self.table = TextTable("Marks", ("Step", "You", "The rule"), right=(), sortable=False)
        self.table.verticalHeader().setDefaultSectionSize(23)
        self._picked = [(case, mark) for case in debrief.cases for mark in case.marks]
        self.table.show_rows(
            Row(
                (f"{'✓' if mark.right else '✗'} {_name(case, mark, many)}", mark.given, mark.expected),
                at,
                tone="" if mark.right else "bad",
            )
            for at, (case, mark) in enumerate(self._picked)
        )
        self.verdict, self._reasons = Banner(), column(spacing=3)
        self.cost_words, self.costs = label(wrap=True), Tiles("Buyer", "Seller")
        self.costs.setFixedWidth(450)
        words = column(label("What it would have cost", "heading"), self.cost_words, STRETCH, spacing=3)
        self._cost = card(row((words, 1), self.costs, spacing=16), margins=10)
        self.chart, self.exhibit = Chart(), ExhibitView()
        self._chart_card, self._exhibit_card = card(self.chart, margins=4), card(self.exhibit, margins=1)
        self.drills = Drills()
        score = f"{debrief.earned} of {len(debrief.marks)} marks"
        head = row(
            label(f"Debrief: {score}", "title"),
            STRETCH,
            self.drills,
            button("Try it again", self.again_wanted.emit),
            button("Back to the course", self.left.emit, "primary"),
        )
        left = column((card(self.table, margins=1), 1))
        if lesson := debrief.scenario.lesson:
            left.addWidget(card(label("The lesson", "heading"), label(lesson, wrap=True), spacing=4))
        right = column(
            self.verdict, self._reasons, self._cost, (self._chart_card, 5), (self._exhibit_card, 4), spacing=6
        )
        self.setLayout(column(head, (row((left, 5), (right, 8), spacing=10), 1), margins=10))
        self.setFocusProxy(self.table)
        self.table.chosen.connect(self._show)
        self.table.choose(next((at for at, (_, mark) in enumerate(self._picked) if not mark.right), 0))

    def _show(self, at: int) -> None:
        case, mark = self._picked[at]
        first = mark is case.first_mistake
        if mark.right:
            lead = "Full marks." if self.debrief.earned == len(self._picked) else "Right."
            self.verdict.show_message("good", f'{lead} {mark.prompt} "{mark.expected}".')
        else:
            lead = f"{'First mistake' if first else 'Also wrong'}: {TOPICS[mark.topic]}".rstrip("?")
            said = f'{lead}. {mark.prompt} You gave "{mark.given}". The rule gives "{mark.expected}".'
            self.verdict.show_message("bad", said)
        clear(self._reasons)
        for step in mark.steps[:_MOST_REASONS]:
            self._reasons.addWidget(label(f"[{step.cite}]  {step.because}", wrap=True))
        self._cost.setVisible(first)
        if first and case.cost:
            self.cost_words.setText(case.cost.words)
            for party, words in case.cost.by_party:
                self.costs.show_tile(party, words, tone="bad" if words.startswith("loses") else "")
        exhibit = next((step.exhibit() for step in mark.steps if step.exhibit), None)
        self.exhibit.show_exhibit(exhibit)
        self._exhibit_card.setVisible(exhibit is not None or case.picture is None)
        self._chart_card.setVisible(case.picture is not None)
        self.chart.show_picture(case.picture)
        self.chart.light(mark.steps[0].lights)


def _name(case: CaseDebrief, mark: Mark, many: bool) -> str:
    name = "Remedy signed in time" if mark.key == "remedy-kept" else TOPICS[mark.topic]
    several = any(each.trade for each in case.marks) and mark.topic in ("outcome", "adjusted-price")
    return f"{f'{case.title.split()[0]}: ' * many}{name}{f', trade {mark.trade + 1}' * several}"
