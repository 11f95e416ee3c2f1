"""The ways of looking at a case of many trades: its table, its open questions, its totals and its meter."""

from collections.abc import Sequence
from functools import partial
from itertools import chain, compress

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from floorapp.cases.trade_ruling import Ruled
from floorapp.desk.batches.totals import OUTCOMES, Question, total, totals_by_firm, totals_by_outcome
from floorapp.market.prices import dollars, show
from floorapp.rules.request import EventCounts
from floorapp.rules.trace import Step
from floorapp.ui.kit.asks import AskBox
from floorapp.ui.kit.controls import (
    STRETCH,
    ElidedLabel,
    button,
    clear,
    column,
    combo,
    field,
    label,
    panel,
    row,
    scrolled,
)
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.theme import set_tone
from floorapp.ui.market.trade_rows import COLUMNS, RIGHT, trade_row
from floorapp.ui.market.words import counted

_FATES = {"adjust": "Adjusted", "bust": "Busted", "stands": "Standing", "undecided": "Undecided"}
_COUNTS = ("penalty", "contracts", "notional", "trades")  # in the order of the meter's gauges
_TYPING_MS = 200
_BETWEEN_SLICES_MS = 5
_SPELLED_AT_ONCE = 300


class TradesView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._rows: Sequence[Ruled] = ()
        self._lines: list[Row] = []
        self._spelled, self._spelling = 0, QTimer(self, interval=_BETWEEN_SLICES_MS)
        self._spelling.timeout.connect(self._spell_some)
        self.table = TextTable("Trades", COLUMNS, right=RIGHT, empty="No trade has this outcome")
        self.search = field("Filter the trades", "Filter: series, firm, time")
        self.search.setClearButtonEnabled(True)
        self.outcome = combo("Outcome", [("Every outcome", ""), *((w, key) for key, w in _FATES.items())])
        self.sums = ElidedLabel(role="muted")
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._pause.timeout.connect(self._filter)
        self.search.textChanged.connect(lambda: self._pause.start())
        self.search.returnPressed.connect(self._filter)
        self.outcome.currentIndexChanged.connect(lambda: self.show_rows(self._rows))
        self.setLayout(column(row((self.search, 1), self.outcome, (self.sums, 2)), self.table, spacing=6))

    def reset(self) -> None:
        self.show_rows(())
        self.search.clear()
        self.outcome.setCurrentIndex(0)
        self._filter()

    def show_rows(self, rows: Sequence[Ruled]) -> None:
        """A trade's line is kept for as long as its ruling is the same one."""
        before, wanted = self._rows, self.outcome.currentData()
        self._lines = [
            self._lines[at] if at < len(before) and before[at] is one else trade_row(at, one)
            for at, one in enumerate(rows)
        ]
        self._rows, self._spelled, scroll = rows, 0, self.table.verticalScrollBar().value()
        self.table.show_rows(compress(self._lines, (wanted in ("", one.outcome.name) for one in rows)))
        self._spelling.start()
        self.table.verticalScrollBar().setValue(scroll)
        self._add_up()

    def _spell_some(self) -> None:
        """Between keys, so that the first sort or filter of many trades need not."""
        for line in self._lines[self._spelled : self._spelled + _SPELLED_AT_ONCE]:
            list(chain(line.cells, line.keys or ()))
        self._spelled += _SPELLED_AT_ONCE
        if self._spelled >= len(self._lines):
            self._spelling.stop()

    def _filter(self) -> None:
        self._pause.stop()
        self.table.set_filter(self.search.text())
        self._add_up()

    def _add_up(self) -> None:
        shown = total("", [self._rows[line.payload] for line in self.table.rows()])
        of = f"{shown.trades:,} of " if shown.trades < len(self._rows) else ""
        counts = f"{of}{counted(len(self._rows), 'trade')} · {counted(shown.contracts, 'contract')}"
        self.sums.setText(f"{counts} · {dollars(shown.dollars)} moved")


class QuestionsView(QWidget):
    picked = Signal(int)
    answered = Signal(str, str, str, object)

    def __init__(self) -> None:
        super().__init__()
        self._questions: dict[tuple[str, str], Question] = {}
        self._drafts: dict[tuple[str, str], str] = {}
        self._read_only = False
        self._shown: tuple[Question | None, bool] = None, False
        self.box: AskBox | None = None
        self.table = TextTable(
            "Open questions", ("Trades", "Needs", "For"), right=[0], empty="Every trade is decided"
        )
        self.table.chosen.connect(self._put)
        self.table.clicked.connect(self._show_first)
        self.table.activated.connect(self._go_to_answer)
        self._side = column(spacing=2, margins=(4, 0, 4, 0))
        self._answering = scrolled(panel(self._side))
        self._answering.setFixedWidth(260)
        self.setLayout(row((self.table, 1), self._answering))

    def reset(self) -> None:
        self._drafts.clear()
        self.show_questions((), self._read_only)

    def show_questions(self, questions: Sequence[Question], read_only: bool) -> None:
        self._questions, self._read_only = {(one.ask.key, one.scope): one for one in questions}, read_only
        lines = ((f"{len(one.trades):,}", one.needed, one.scope) for one in questions)
        self.table.show_rows(map(Row, lines, self._questions))
        if self.table.current() is None:
            self.table.choose_where(lambda _: True)
        self._answering.setVisible(bool(questions))
        self._put(self.table.current())

    def _put(self, name: tuple[str, str] | None) -> None:
        question = self._questions.get(name) if name else None
        if (question, self._read_only) == self._shown:
            return
        self._shown, focus = (question, self._read_only), self.window().focusWidget()
        was_answering = bool(self.box and focus and self.box.isAncestorOf(focus))
        clear(self._side)
        self.box = None
        if question and name:
            self.box = AskBox(question.ask, self._drafts.get(name), self._read_only)
            self.box.typed.connect(lambda _, text: self._drafts.update({name: text}))
            self.box.answered.connect(lambda *answer: self.answered.emit(*answer, question.answer_for))
            settles = f"One answer for {counted(len(question.trades), 'trade')}: {question.scope}."
            first = button("Show the first of them", self._show_first, "quiet")
            self._side.addLayout(
                column(label(settles, "muted", wrap=True), self.box, row(first, STRETCH), STRETCH, spacing=2)
            )
            if was_answering and self.box.entry:
                self.box.entry.setFocus()

    def _show_first(self) -> None:
        if question := self._shown[0]:
            self.picked.emit(question.trades[0])

    def _go_to_answer(self) -> None:
        self._show_first()
        if self.box and self.box.stops:
            self.box.stops[0].setFocus()


class TotalsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        columns = "Outcome", "Trades", "Contracts traded", "Premium moved"
        self.outcomes = TextTable("Totals by outcome", columns, right=(1, 2, 3), sortable=False)
        by_firm = "Firm", "Trades", *_FATES.values(), "Net premium received"
        self.firms = TextTable("Totals by firm", by_firm, right=range(1, len(by_firm)))
        self.setLayout(column(self.outcomes, (self.firms, 1), spacing=6))

    def show_rows(self, rows: Sequence[Ruled]) -> None:
        totals = totals_by_outcome(rows)
        self.outcomes.show_rows(
            (_FATES[each.name], f"{each.trades:,}", f"{each.contracts:,}", dollars(each.dollars))
            for each in totals
        )
        lines = self.outcomes.verticalHeader().length() + self.outcomes.horizontalHeader().sizeHint().height()
        self.outcomes.setFixedHeight(lines + 2 * self.outcomes.frameWidth())
        firms = []
        for each in totals_by_firm(rows):
            counts = each.trades, *(each.by_outcome[name] for name in OUTCOMES)
            net = f"{'-' * (each.dollars < 0)}{dollars(abs(each.dollars))}"
            firms.append(Row((each.name, *map("{:,}".format, counts), net)))
        self.firms.show_rows(firms)


class MeterView(QWidget):
    """The Significant Market Event counts. Each field takes the sum of all other exchanges."""

    answered = Signal(str, str, str, object)

    def __init__(self) -> None:
        super().__init__()
        self.verdict = Banner()
        self._given = dict.fromkeys(_COUNTS, "")
        self._lines = [(label(), QProgressBar(), label(role="strong"), ElidedLabel()) for _ in _COUNTS]
        self.entries = {count: field(f"Other exchanges: {count}", "none given") for count in _COUNTS}
        grid = QGridLayout()
        grid.setHorizontalSpacing(12)
        grid.setVerticalSpacing(4)
        for across, heading in ((1, "Towards the threshold"), (3, "All exchanges"), (4, "Other exchanges")):
            grid.addWidget(label(heading, "heading"), 0, across)
        for down, (line, (count, entry)) in enumerate(zip(self._lines, self.entries.items(), strict=True), 1):
            for across, part in enumerate((*line, entry)):
                grid.addWidget(part, down, across)
            entry.setFixedWidth(130)
            entry.editingFinished.connect(partial(self._enter, count))
        grid.setColumnStretch(1, 1)
        self.setLayout(column(self.verdict, grid, STRETCH))

    def show_meter(self, step: Step, elsewhere: EventCounts, read_only: bool, is_event: bool) -> None:
        if step.exhibit is None:
            return
        exhibit = step.exhibit()
        said = "This is a Significant Market Event." if is_event else "No Significant Market Event."
        self.verdict.show_message("warn" if is_event else "info", f"{said} {step.because}")
        for parts, cells, percent in zip(self._lines, exhibit.rows, exhibit.bars, strict=True):
            (name, bar, reached, figures), (words, so_far, threshold, shown) = parts, cells
            name.setText(words)
            bar.setAccessibleName(words)
            bar.setValue(percent)
            set_tone(bar, "warn" if is_event else "info")
            reached.setText(shown)
            figures.setText(f"{so_far} of {threshold}")
        for count, entry in self.entries.items():
            value = getattr(elsewhere, count)
            given = "" if not value else f"{value:,}" if isinstance(value, int) else show(value)
            if given != self._given[count] or not entry.hasFocus():
                entry.setText(given)
            self._given[count] = given
            entry.setReadOnly(read_only)

    def _enter(self, count: str) -> None:
        entry = self.entries[count]
        if entry.isModified() and entry.text().strip() != self._given[count]:
            entry.setModified(False)
            self.answered.emit(f"other_exchanges.{count}", entry.text().strip(), "", ())
