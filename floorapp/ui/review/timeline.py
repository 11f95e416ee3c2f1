"""A case, read-only, over a slider that goes back to any entry of its log."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider, QWidget

from floorapp.cases.review.state import as_ruled
from floorapp.desk.review.hearing import as_of
from floorapp.desk.ruling.showing import Shown, shown
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import FloorappError
from floorapp.market.times import show_time, whole_second
from floorapp.ui.case.view import CaseView
from floorapp.ui.kit.controls import ElidedLabel, button, card, column, label, row
from floorapp.ui.link import DeskLink


class CaseTimeline(QWidget):
    """It starts at the signature, which is the case as the officials ruled on it."""

    def __init__(self, link: DeskLink) -> None:
        super().__init__()
        self._link, self._loading = link, False
        self._worked: WorkedCase | None = None
        self.view, self.slider = CaseView(read_only=True), QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Timeline")
        self.slider.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.slider.setPageStep(1)
        self.slider.setFixedWidth(300)
        self.moment, self.entry = label("", "strong"), ElidedLabel("", "muted")
        self.back = button("As signed", self._to_signature, "quiet", tip="Back to the case as it was ruled")
        line = row(
            label("Timeline", "heading"), self.slider, self.moment, (self.entry, 1), self.back, spacing=10
        )
        self.setLayout(column(card(line, margins=(10, 2, 4, 2)), (self.view, 1), spacing=6))
        self.slider.valueChanged.connect(self._moved)

    def show_worked(self, worked: WorkedCase) -> None:
        """The slider stays where it is while the same case grows."""
        before, self._worked = self._worked, worked
        same = before is not None and before.number == worked.number and before.case.signed is not None
        self.slider.blockSignals(True)
        self.slider.setRange(1, len(worked.case.log))
        if not same:
            self.slider.setValue(len(as_ruled(worked.case).log))
        self.slider.blockSignals(False)
        self._moved()

    def _to_signature(self) -> None:
        if self._worked:
            self.slider.setValue(len(as_ruled(self._worked.case).log))

    def _moved(self) -> None:
        if self._worked is None:
            return
        case, count = self._worked.case, self.slider.value()
        logged = case.log[count - 1]
        when = show_time(whole_second(logged.time), self._worked.ruling.day)
        self.moment.setText(f"{count} of {len(case.log)}, {when}")
        self.entry.setText(f"{logged.actor}: {logged.act.describe()}")
        self.slider.setAccessibleDescription(f"{self.moment.text()}. {self.entry.text()}")
        self.back.setVisible(case.signed is not None)
        self.back.setEnabled(count != len(as_ruled(case).log))
        self._load()

    def _load(self) -> None:
        """One moment is worked out at a time, so that a quick drag skips those that it passed."""
        worked, count, before = self._worked, self.slider.value(), self.view.shown
        if worked is None or self._loading:
            return
        before = before if before and before.worked.number == worked.number else None
        if before and len(before.worked.entries) == count:
            return
        blob, self._loading = self._link.desk.store.blob, True

        def job() -> Shown:
            return shown(
                as_of(worked, count, blob, before.worked if before else None), before.row if before else 0
            )

        self._link.run(job, self._show, failed=self._failed, owner=self, case=worked.number)

    def _show(self, now: Shown) -> None:
        self._loading = False
        self.view.show_shown(now)
        self.view.chart.set_now(now.worked.case.log[-1].time)
        self._load()

    def _failed(self, error: FloorappError) -> None:
        self._loading = False
        self._link.said.emit("bad", str(error))
