"""The debrief: each mark with its rule, evidence and cost; and the sitting's timeline beside the model's."""

from PySide6.QtWidgets import QWidget

from floorapp.market.times import SECOND, show_span, wall_time, whole_second
from floorapp.rules.trace import Exhibit
from floorapp.training.marking.debrief import CaseDebrief, Debrief
from floorapp.training.marking.marks import Mark
from floorapp.training.marking.questions import TOPICS
from floorapp.training.marking.timeline import Moment
from floorapp.ui.kit.chart import Chart
from floorapp.ui.kit.controls import (
    STRETCH,
    ElidedLabel,
    Part,
    button,
    card,
    clear,
    column,
    label,
    panel,
    row,
    tabs,
)
from floorapp.ui.kit.displays import Banner, Tiles
from floorapp.ui.kit.exhibit import ExhibitView
from floorapp.ui.kit.table import Row, TextTable

_MOST_REASONS = 3
_NAMES = {"remedy-kept": "Remedy signed in time"}


class DebriefView(QWidget):
    """A trainee reads it after a sitting, and a trainer at any time. Each brings their own `actions`."""

    def __init__(self, debrief: Debrief, heading: str, *actions: Part) -> None:
        super().__init__()
        self.debrief = debrief
        self._drawn: tuple[CaseDebrief, int] | None = None
        self.table = TextTable("Marks", ("Step", "Given", "The rule"), right=(), sortable=False)
        self.timeline = TextTable(
            "Timeline", ("After", "The sitting", "The model"), right=[0], sortable=False
        )
        self.verdict, self._reasons = Banner(), column(spacing=3)
        self.cost_words, self.costs = label(wrap=True), Tiles("Buyer", "Seller")
        self.costs.setFixedWidth(380)
        words = column(label("What it would have cost", "heading"), self.cost_words, STRETCH, spacing=3)
        self._cost = card(row((words, 1), self.costs, spacing=16), margins=8)
        self.chart, self.exhibit, self.rule = Chart(), ExhibitView(), ExhibitView()
        self._cards = {view: card(view, margins=1) for view in (self.chart, self.rule, self.exhibit)}
        stepping = row(
            button("Earlier", lambda: self._step(-1)), button("Later", lambda: self._step(1)), STRETCH
        )
        timeline = card((self.timeline, 1), stepping, spacing=4, margins=4)
        self.tabs = tabs("Parts of the debrief", {"Marks": card(self.table, margins=1), "Timeline": timeline})
        left = column((self.tabs, 1))
        if lesson := debrief.scenario.lesson:
            left.addWidget(
                card(label("The lesson", "heading"), label(lesson, wrap=True), spacing=4, margins=8)
            )
        self._tables = tables = panel(
            row((self._cards[self.rule], 2), (self._cards[self.exhibit], 3), spacing=6)
        )
        for part in (tables, self._cards[self.chart]):
            part.setMinimumHeight(110)  # less than they ask for, so that a small display holds both
        right = column(
            self.verdict, self._reasons, self._cost, (self._cards[self.chart], 5), (tables, 4), spacing=6
        )
        score = label(f"{heading}: {debrief.earned} of {len(debrief.marks)} marks", "title")
        head = row(score, (ElidedLabel(debrief.scenario.title, "muted"), 1), *actions)
        self.setLayout(column(head, (row((left, 6), (right, 7), spacing=10), 1), margins=(10, 6, 10, 8)))
        self.setFocusProxy(self.table)
        self._fill()

    def _fill(self) -> None:
        cases = self.debrief.cases
        self._marks = [(case, mark) for case in cases for mark in case.marks]
        self._moments = [(case, moment) for case in cases for moment in case.moments]
        for table in (self.table, self.timeline):
            table.verticalHeader().setDefaultSectionSize(23)
        self.table.show_rows(_mark_row(at, *pair, len(cases) > 1) for at, pair in enumerate(self._marks))
        self.timeline.show_rows(
            _moment_row(at, *pair, len(cases) > 1) for at, pair in enumerate(self._moments)
        )
        self.timeline.choose(0)
        self.table.chosen.connect(self._show_mark)
        self.timeline.chosen.connect(self._show_moment)
        self.tabs.currentChanged.connect(self._turn)
        self.table.choose(next((at for at, (_, mark) in enumerate(self._marks) if not mark.right), 0))

    def _turn(self, tab: int) -> None:
        table, show = ((self.table, self._show_mark), (self.timeline, self._show_moment))[tab]
        if (at := table.current()) is not None:
            show(at)

    def _step(self, by: int) -> None:
        self.timeline.choose((self.timeline.current() or 0) + by)

    def _show_mark(self, at: int) -> None:
        case, mark = self._marks[at]
        first = mark is case.first_mistake
        if mark.right:
            lead = "Full marks." if self.debrief.earned == len(self._marks) else "Right."
            self.verdict.show_message("good", f'{lead} {mark.prompt} "{mark.expected}".')
        else:
            lead = f"{'First mistake' if first else 'Also wrong'}: {TOPICS.get(mark.topic, mark.topic)}"
            said = (
                f'{lead.rstrip("?")}. {mark.prompt} Given: "{mark.given}". The rule gives "{mark.expected}".'
            )
            self.verdict.show_message("bad", said)
        self._explain(*(f"[{step.cite}]  {step.because}" for step in mark.steps[:_MOST_REASONS]))
        self._cost.setVisible(first and case.cost is not None)
        if first and case.cost:
            self.cost_words.setText(case.cost.words)
            for party, words in case.cost.by_party:
                self.costs.show_tile(party, words, tone="bad" if words.startswith("loses") else "")
        evidence = next((step.exhibit() for step in mark.steps if step.exhibit), None)
        self._show_evidence(case, mark.trade, case.table(mark), evidence)
        self.chart.set_now(None)
        self.chart.light(mark.steps[0].lights if mark.steps else ())

    def _show_moment(self, at: int) -> None:
        case, moment = self._moments[at]
        when = "The model" if moment.who == "model" else f"At {wall_time(whole_second(moment.time))} ET"
        self.verdict.show_message("info", f"{when}: {moment.words}")
        self._explain(*[f"The case then stood so. {moment.verdict}"] * bool(moment.verdict))
        self._cost.hide()
        self._show_evidence(case, 0, None, None)
        self.chart.light(())
        self.chart.set_now(moment.time)

    def _explain(self, *reasons: str) -> None:
        clear(self._reasons)
        for reason in reasons:
            self._reasons.addWidget(label(reason, wrap=True))

    def _show_evidence(
        self, case: CaseDebrief, trade: int, rule: Exhibit | None, evidence: Exhibit | None
    ) -> None:
        if self._drawn != (case, trade):
            self._drawn, self._picture = (case, trade), case.picture(trade)
            self.chart.show_picture(self._picture)
        self.rule.show_exhibit(rule)
        self.exhibit.show_exhibit(evidence)
        self._cards[self.chart].setVisible(self._picture is not None)
        self._tables.setVisible(bool(rule or evidence or not self._picture))
        self._cards[self.rule].setVisible(rule is not None)
        self._cards[self.exhibit].setVisible(evidence is not None or self._picture is None)


def _whose(case: CaseDebrief, many: bool) -> str:
    return f"{case.title.partition(' ')[0]}: " * many


def _mark_row(at: int, case: CaseDebrief, mark: Mark, many: bool) -> Row:
    name = _NAMES.get(mark.key) or TOPICS.get(mark.topic, mark.topic)
    several = any(each.trade for each in case.marks) and mark.topic in ("outcome", "adjusted-price")
    step = f"{'✓' if mark.right else '✗'} {_whose(case, many)}{name}{f', trade {mark.trade + 1}' * several}"
    return Row((step, mark.given, mark.expected), at, tone="" if mark.right else "bad")


def _moment_row(at: int, case: CaseDebrief, moment: Moment, many: bool) -> Row:
    after = f"{_whose(case, many)}{show_span((moment.time - case.begins) // SECOND * SECOND)}"
    cells = (after, "", moment.words) if moment.who == "model" else (after, moment.words, "")
    return Row(cells, at, tone="info" if moment.who == "caller" else "")
