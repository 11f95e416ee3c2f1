"""One case: the answer first, then the chart and the evidence, with the tree beside them."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QWidget

from floorapp.desk.ruling.showing import Shown, shown
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.palette import OUTCOME_TONES
from floorapp.rules.trace import Step
from floorapp.ui.case.evidence_tabs import EvidenceTabs
from floorapp.ui.case.legs import NET, Legs
from floorapp.ui.case.verdict_card import VerdictCard
from floorapp.ui.kit.chart import Chart
from floorapp.ui.kit.controls import ElidedLabel, card, column, label, panel, row
from floorapp.ui.kit.displays import Banner, Tiles
from floorapp.ui.kit.tree import Tree
from floorapp.ui.kit.tree_layout import OUTCOMES

if TYPE_CHECKING:
    from floorapp.ui.case.trades_panel import TradesPanel

_NARROWEST_SIDE, _WIDEST_SIDE = 290, 500
_ROOM_FOR_EVIDENCE = 860  # in a lower window the tables are folded away until they are wanted


class CaseView(QWidget):
    """`alter` may change what is about to be shown, as training does to hide the answers."""

    answered = Signal(str, str, str, object)  # key, value, source, and the trades that it is for
    row_wanted = Signal(int)

    def __init__(self, read_only: bool = False) -> None:
        super().__init__()
        self.shown: Shown | None = None
        self.alter: Callable[[Shown], Shown] | None = None
        self.more_tabs: dict[str, QWidget] = {}
        self.title, self.ticket = label("", "subject"), ElidedLabel()
        self.parties, self.number = ElidedLabel("", "detail"), label("", "small")
        self.rulebook = ElidedLabel("", "heading")
        self.verdict, self.tiles, self.chart = VerdictCard(), Tiles(), Chart()
        self.legs = Legs()
        self._net = False  # the chart and the tiles are those of the whole order
        self.alerts, self.news, self.warning = Banner(), Banner(), ElidedLabel("", "detail", "warn")
        self.remarks = ElidedLabel("", "detail", "info")
        self._tall = False
        self.tree, self.tabs = Tree(), EvidenceTabs()
        self._chart_card, self._tabs_card = card(self.chart, margins=2), card(self.tabs, margins=1)
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        self._splitter.setMinimumHeight(180)  # or a case with many notes would outgrow a small screen
        self._splitter.addWidget(self._chart_card)
        self._splitter.addWidget(self._tabs_card)
        self._beside = column(
            row(self.rulebook, margins=(10, 5, 10, 0)), (self.tree, 1), spacing=2, margins=1
        )
        side = panel(self._beside, "card")
        side.setMinimumWidth(_NARROWEST_SIDE)
        side.setMaximumWidth(_WIDEST_SIDE)
        head = column(row(self.title, (self.ticket, 1), self.number, spacing=10), self.parties, spacing=0)
        # What comes and goes takes its room from the chart, so that nothing above it moves.
        notes = self.alerts, self.news, self.warning, self.remarks
        centre = panel(
            column(head, self.verdict, self.legs, self.tiles, *notes, (self._splitter, 1), spacing=5)
        )
        for part in (centre, side):
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setLayout(row((centre, 2), (side, 1), spacing=6))
        self.tabs.folded_changed.connect(self._share_the_height)
        self.legs.picked.connect(self._pick_leg)
        self.tree.picked.connect(self._light)
        self.tree.answered.connect(self._answer)
        self._finds_its_own_rows = read_only
        self.set_read_only(read_only)

    def add_beside_tree(self, widget: QWidget, stretch: int = 0) -> None:
        self._beside.addWidget(widget, stretch)

    def set_read_only(self, read_only: bool = True) -> None:
        self._read_only = read_only
        self.tree.set_read_only(read_only)

    @cached_property
    def trades(self) -> TradesPanel:
        """Built for the first case that has many."""
        from floorapp.ui.case.trades_panel import TradesPanel

        panel = TradesPanel()
        panel.answered.connect(self.answered)
        panel.picked.connect(self._pick_row)
        return panel

    def show_worked(self, worked: WorkedCase, row: int = 0) -> None:
        self.show_shown(shown(worked, row))

    def show_shown(self, now: Shown) -> None:
        before, now = self.shown, self.alter(now) if self.alter else now
        self.shown, worked = now, now.worked
        same_case = before is not None and before.worked.number == worked.number
        same_trade = same_case and before is not None and before.row == now.row
        self.title.setText(now.title)
        self.ticket.setText(now.ticket)
        self.parties.setText(now.parties)
        self.number.setText(worked.number)
        self.rulebook.setText(worked.ruling.figures.title)
        self.verdict.show_verdict(now)
        self._show_notes(now)
        self._net = now.order is not None and (self._net or not same_case)
        self._show_chart(now, keep_view=same_trade)
        many = _has_many(now)
        if many and (before is None or before.worked is not worked):
            self.trades.set_read_only(self._read_only)
            self.trades.show_worked(worked)
        self.tabs.show_tabs(now, {"Trades": self.trades} if many else {}, self.more_tabs)
        self.tree.setVisible(not now.concealed)
        outcome = worked.rows[now.row].outcome.name if now.row < len(worked.rows) else ""
        self.tree.drawing.outcome_tone = OUTCOME_TONES.get(outcome, "info")
        steps = list(now.steps)
        if now.departure and not now.concealed:
            ends = [at for at, step in enumerate(steps, 1) if step.key in OUTCOMES]
            steps.insert(max(ends, default=len(steps)), now.departure)
        self.tree.show_steps(
            steps, keep=same_trade, draft_key=f"Answers in {worked.number}, trade {now.row + 1}"
        )
        self._show_lights(self.tree.picked_step())
        if not same_case:
            self.tabs.setCurrentIndex(0)
            self.tabs.bring_forward(
                None if many else self.tabs.exhibits.get("theoretical-price"), unfold=False
            )
            self._fold_evidence(now)

    def _fold_evidence(self, now: Shown) -> None:
        self._tall = self.window().height() >= _ROOM_FOR_EVIDENCE
        self.tabs.fold_unless(self._tall or _has_many(now) or now.picture is None or now.concealed)
        self._share_the_height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.shown and self._tall != (self.window().height() >= _ROOM_FOR_EVIDENCE):
            self._fold_evidence(self.shown)

    def say_aloud(self, words: str) -> None:
        if self.shown and not self.shown.concealed:
            self.verdict.say_aloud(words)

    def _share_the_height(self) -> None:
        """The chart has the most, but for a table of many trades."""
        folded, many = self.tabs.folded, self.shown is not None and _has_many(self.shown)
        self._tabs_card.setMaximumHeight(self.tabs.tabBar().sizeHint().height() + 4 if folded else 4000)
        self._splitter.setSizes([4000, 1] if folded else [2000, 3300] if many else [3100, 1900])

    def _show_notes(self, now: Shown) -> None:
        """What must not be missed gets a banner. The rest get a line each, and are whole in the tabs."""
        alerts = [one for one in now.worked.alerts if one.tone != "info" and not now.concealed]
        self.alerts.show_message(alerts[0].tone if alerts else "", " ".join(one.text for one in alerts))
        more = f" (and {len(now.warnings) - 1} more)" if len(now.warnings) > 1 else ""
        self.warning.setText(f"Warning{more}: {now.warnings[0]}" if now.warnings else "")
        self.remarks.setText(" ".join(now.remarks))
        for line in (self.warning, self.remarks):
            line.setVisible(bool(line.text()))

    def _show_chart(self, now: Shown, keep_view: bool) -> None:
        order = None if now.concealed else now.order
        drawn = order if order and self._net else now
        self.legs.show_order(order, NET if drawn is order else now.row)
        self._chart_card.setVisible(drawn.picture is not None)
        self.chart.show_picture(drawn.picture, keep_view)
        self.tiles.setVisible(bool(drawn.tiles) and not _has_many(now))
        self.tiles.set_captions([caption for caption, _ in drawn.tiles])
        error = any(step.key == "price" and step.holds for step in now.steps)
        for caption, figure in drawn.tiles:
            self.tiles.show_tile(caption, figure, tone="bad" if error and caption == "Off by" else "")

    def _pick_leg(self, row: int) -> None:
        self._net = row == NET
        if self.shown and row in (NET, self.shown.row):
            self._show_chart(self.shown, keep_view=True)
            self._show_lights(self.tree.picked_step())
        else:
            self._pick_row(row)

    def _light(self, step: Step) -> None:
        if self.shown and self._net and step.lights:
            self._pick_leg(self.shown.row)
        self._show_lights(step)
        if self.shown and step.key in self.shown.exhibits:
            self.tabs.bring_forward(self.tabs.exhibits[step.key])

    def _show_lights(self, step: Step | None) -> None:
        step = None if self._net else step  # a leg's prices have no place on the net chart
        exhibit = self.shown.exhibits.get(step.key) if self.shown and step else None
        self.chart.light((step.lights if step else ()) or (exhibit.lights if exhibit else ()))

    def _answer(self, key: str, value: str, source: str) -> None:
        many = self.shown is not None and len(self.shown.worked.rows) > 1
        self.answered.emit(key, value, source, (self.shown.row,) if self.shown and many else ())

    def _pick_row(self, index: int) -> None:
        if self.shown is None or index == self.shown.row:
            return
        if self._finds_its_own_rows:
            self.show_worked(self.shown.worked, index)
        self.row_wanted.emit(index)


def _has_many(shown: Shown) -> bool:
    """More trades than the legs of the order on show."""
    return len(shown.worked.rows) > (
        sum(leg.row is not None for leg in shown.order.legs) if shown.order else 1
    )
