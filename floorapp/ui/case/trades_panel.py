"""The tab that a case of many trades has under its chart."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QStackedWidget, QWidget

from floorapp.desk.batches.exports import export_changes
from floorapp.desk.batches.totals import Question, open_questions
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import FloorappError
from floorapp.rules.request import EventCounts
from floorapp.rules.trace import Step
from floorapp.ui.kit.controls import STRETCH, button, column, row, scrolled, set_button_text
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.form import choose_path
from floorapp.ui.kit.worker import Worker
from floorapp.ui.market.batch_views import MeterView, QuestionsView, TotalsView, TradesView
from floorapp.ui.market.words import counted

_EXPORTS = {"csv": "CSV", "xlsx": "Excel"}


def _same_rows(one: WorkedCase, other: WorkedCase) -> bool:
    """By identity, since comparing every step of thousands of trades would hold up the window."""
    pairs = zip(one.rows, other.rows, strict=False)
    alike = all(a.computed is b.computed and a.departure == b.departure for a, b in pairs)
    return alike and len(one.rows) == len(other.rows)


class TradesPanel(QWidget):
    """Trades are counted from 0. `answered` carries a key, a value, its source and a tuple of trades."""

    picked = Signal(int)
    answered = Signal(str, str, str, object)

    def __init__(self) -> None:
        super().__init__()
        self._worked: WorkedCase | None = None
        self._read_only = False
        self._questions: list[Question] = []
        self._current: set[QWidget] = set()  # the views that already show this case
        self.trades, self.questions = TradesView(), QuestionsView()
        self.totals, self.meter = TotalsView(), MeterView()
        self.banner = Banner(dismissable=True)
        self._views, self._switches = QStackedWidget(), QButtonGroup(self)
        switches = [
            button(name, role="quiet") for name in ("All trades", "Undecided", "Totals", "Market event")
        ]
        self._all, self._undecided, _, self._event = switches
        self._each = views = self.trades, self.questions, self.totals, self.meter
        for at, (switch, view) in enumerate(zip(switches, views, strict=True)):
            switch.setCheckable(True)
            self._switches.addButton(switch, at)
            self._views.addWidget(view if view is self.trades else scrolled(view))
        self._all.setChecked(True)
        self._switches.idToggled.connect(lambda: self._show_view())
        tip = "Save the busts and adjustments"
        exports = [
            button(f"Export {name}…", partial(self._ask_where, suffix), "quiet", tip=tip)
            for suffix, name in _EXPORTS.items()
        ]
        top = row(*switches, STRETCH, *exports, spacing=2)
        self.setLayout(column(top, self.banner, (self._views, 1), spacing=6, margins=(8, 6, 8, 8)))
        self.trades.table.chosen.connect(lambda index: self.picked.emit(index))
        self.questions.picked.connect(self.picked)
        self.questions.answered.connect(self.answered)
        self.meter.answered.connect(self.answered)

    def show_worked(self, worked: WorkedCase) -> None:
        earlier, self._worked = self._worked, worked
        if earlier is None or earlier.number != worked.number:
            self.banner.clear()
            self.trades.reset()
            self.questions.reset()
        elif _same_rows(earlier, worked):
            return
        self._questions = open_questions(worked.rows)
        waiting = len({index for question in self._questions for index in question.trades})
        set_button_text(self._undecided, f"Undecided ({waiting:,})" if waiting else "Undecided")
        meter, step = self._event, self._meter_step()
        set_button_text(
            meter, "Market event (reached)" if worked.rows[0].computed.market_event else "Market event"
        )
        meter.setVisible(step is not None)
        if step is None and meter.isChecked():
            self._all.setChecked(True)
        self._current.clear()
        self._show_view()

    def set_read_only(self, read_only: bool) -> None:
        if read_only != self._read_only:
            self._read_only = read_only
            self._current -= {self.questions, self.meter}
            self._show_view()

    def _meter_step(self) -> Step | None:
        return self._worked.rows[0].computed.step("market-event") if self._worked else None

    def _show_view(self) -> None:
        """Only the view in sight is filled, since each is a pass over thousands of trades."""
        self._views.setCurrentIndex(self._switches.checkedId())
        view, worked = self._each[self._switches.checkedId()], self._worked
        if worked is None or view in self._current:
            return
        self._current.add(view)
        if isinstance(view, TradesView | TotalsView):
            view.show_rows(worked.rows)
        elif view is self.questions:
            self.questions.show_questions(self._questions, self._read_only)
        elif step := self._meter_step():
            elsewhere = worked.case.basis.request.findings.other_exchanges or EventCounts()
            self.meter.show_meter(step, elsewhere, self._read_only, worked.rows[0].computed.market_event)

    def _ask_where(self, suffix: str) -> None:
        if self._worked is None:
            return
        name = f"{self._worked.number}-busts-and-adjustments.{suffix}"
        choose_path(
            self,
            "Export the busts and adjustments",
            name,
            f"{_EXPORTS[suffix]} (*.{suffix})",
            self.export_to,
            "save",
        )

    def export_to(self, path: Path) -> None:
        if (worked := self._worked) is None:
            return
        worker = Worker("export", self)

        def ended(outcome: int | Exception) -> None:
            worker.shutdown()
            worker.deleteLater()
            if isinstance(outcome, int):
                draft = "" if worked.case.signed else " The ruling is not signed, and each row says so."
                said = f"Saved {counted(outcome, 'trade')} in {path.name}.{draft}"
                self.banner.show_message("good", said)
            elif isinstance(outcome, FloorappError):
                self.banner.show_message("bad", str(outcome))
            else:
                raise outcome

        self.banner.show_message("info", f"Saving {path.name}…")
        worker.run(partial(export_changes, worked, path), ended, ended, owner=self)
