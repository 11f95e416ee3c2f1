"""Screens all of the desk's trades under a rulebook, and lists those that need a look."""

from PySide6.QtWidgets import QWidget

from floorapp.desk.ruling.intake import rulebook_titles
from floorapp.market.prices import show
from floorapp.market.source import FoundTrade
from floorapp.ui.kit.controls import ElidedLabel, button, column, combo, field, label, row
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.worker import Task
from floorapp.ui.link import DeskLink
from floorapp.ui.market.found_trades import TRADE_COLUMNS, begin_button, trade_cells, trade_keys
from floorapp.ui.market.strip import ProgressStrip, reporting
from floorapp.ui.market.words import counted

_COLUMNS = (*TRADE_COLUMNS, "Finding", "Theo.", "Off by", "Minimum")
_UNSCREENED = "Screening puts every trade to the price test, as an erroneous buy and as an erroneous sell."


def _screened(link: DeskLink, rulebook: str, task: Task) -> tuple[list[Row], str]:
    from floorapp.desk.batches.screening import screen, sight_for

    tapes = link.desk.library.tapes_by_series(sight=sight_for(rulebook, task.report))
    found = screen(tapes, rulebook, link.desk.settings.declarations)
    rows = [
        _row(
            each.trade,
            "bought too high" if each.error == "buy" else "sold too low",
            *map(show, (each.theoretical_price, each.distance, each.minimum_amount)),
        )
        for each in found.flagged
    ]
    rows += [_row(trade, "needs a price") for trade in found.undecided]
    counts = f"{len(found.flagged):,} flagged, {len(found.undecided):,} undecided"
    return rows, f"{counted(found.screened, 'trade')} screened under {rulebook}: {counts}."


def _row(trade: FoundTrade, finding: str, *figures: str) -> Row:
    return Row(
        (*trade_cells(trade), finding, *figures), trade, trade_keys(trade), tone="" if figures else "warn"
    )


class ScreeningView(QWidget):
    def __init__(self, link: DeskLink) -> None:
        super().__init__()
        self._link = link
        self._task: Task | None = None
        self._chosen_by_hand, self._said = False, ""
        self.rulebook = combo("Rulebook to screen under", rulebook_titles())
        self.rulebook.activated.connect(self._keep_rulebook)
        self._start = button("Screen the trades", self.screen_trades)
        self.words = field("Filter the flagged trades", "Filter by series, exchange, finding…")
        self.progress = ProgressStrip("screening", self._cancel)
        self.table = TextTable("Flagged trades", _COLUMNS, right=(3, 4, 7, 8, 9), empty=_UNSCREENED)
        self.summary = ElidedLabel(role="muted")
        self.words.textChanged.connect(self.table.set_filter)
        link.market_changed.connect(self._note_change)
        top = row(label("Rulebook", "muted"), self.rulebook, self._start, 24, (self.words, 1))
        foot = row((self.summary, 1), begin_button(link, self.table))
        self.setLayout(column(top, self.progress, (self.table, 1), foot, margins=10))

    def _keep_rulebook(self) -> None:
        self._chosen_by_hand = True

    def propose(self, rulebook: str) -> None:
        if not self._chosen_by_hand:
            self.rulebook.setCurrentIndex(self.rulebook.findData(rulebook))

    def screen_trades(self) -> None:
        link, rulebook = self._link, self.rulebook.currentData()
        self._start.setEnabled(False)
        self.progress.begin("Screening the desk's trades")
        self._task = link.long_worker.run_task(
            lambda task: _screened(link, rulebook, task), self._show, self._failed, owner=self
        )

    def _cancel(self) -> None:
        if self._task:
            self._task.cancel()

    def _end(self) -> None:
        self.progress.hide()
        self._start.setEnabled(True)

    def _failed(self, error: Exception) -> None:
        self._end()
        reporting(self._link)(error)

    def _show(self, found: tuple[list[Row], str]) -> None:
        rows, self._said = found
        self._end()
        self.table.empty = "No trade fails the price test"
        self.table.show_rows(rows)
        self.summary.setText(self._said)
        self.table.choose_where(lambda _: True)

    def _note_change(self) -> None:
        if self._said:
            self.summary.setText(f"The data has changed since this screening. {self._said}")
