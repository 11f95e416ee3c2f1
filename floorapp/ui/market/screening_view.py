"""Screens all of the desk's trades under a rulebook, and lists those that need a look."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QWidget

from floorapp.desk.market_data import has_databases, market_of
from floorapp.desk.ruling.intake import rulebook_titles
from floorapp.market.prices import show
from floorapp.market.source import FoundTrade
from floorapp.ui.kit.controls import ElidedLabel, button, check, column, combo, field, label, row
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.worker import Task
from floorapp.ui.link import DeskLink
from floorapp.ui.market.found_trades import TRADE_COLUMNS, begin_button, note_on, trade_cells, trade_keys
from floorapp.ui.market.questions import notes_sheet
from floorapp.ui.market.strip import ProgressStrip, reporting
from floorapp.ui.market.words import counted

_COLUMNS = (*TRADE_COLUMNS, "Finding", "Theo.", "Off by", "Minimum")
_UNSCREENED = "Screening puts every trade to the price test, as an erroneous buy and as an erroneous sell."


@dataclass(frozen=True, slots=True)
class _Screened:
    rows: list[Row]
    summary: str
    set_aside: str
    warnings: tuple[str, ...]


def _screened(link: DeskLink, rulebook: str, all_prints: bool, task: Task) -> _Screened:
    from floorapp.desk.batches.price_test import PriceTest
    from floorapp.desk.batches.screening import last_days_tapes, screen

    test = PriceTest(rulebook, link.desk.settings)
    if last_day := has_databases(link.desk):
        tapes = last_days_tapes(market_of(link.desk), test, task.report)
    else:
        tapes = link.desk.library.tapes_by_series(test.sight(task.report))
    found = screen(tapes, test, all_prints=all_prints)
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
    which = " of the last day" if last_day else ""
    summary = f"{counted(found.screened, 'trade')}{which} screened under {rulebook}: {counts}."
    return _Screened(rows, summary, found.set_aside_words, found.warnings)


def _row(trade: FoundTrade, finding: str, *figures: str) -> Row:
    finding = ", ".join(filter(None, (finding, note_on(trade))))
    cells = *trade_cells(trade), finding, *figures
    return Row(cells, trade, trade_keys(trade), tone="" if figures else "warn")


class ScreeningView(QWidget):
    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__()
        self._link, self._host = link, host
        self._task: Task | None = None
        self._chosen_by_hand, self._said = False, ""
        self.rulebook = combo("Rulebook to screen under", rulebook_titles())
        self.rulebook.activated.connect(self._keep_rulebook)
        self._start = button("Screen the trades", self.screen_trades)
        self.all_prints = check("Legs and late prints too")
        self.notice = Banner()
        self.words = field("Filter the flagged trades", "Filter: series, finding…")
        self.progress = ProgressStrip("screening", self._cancel)
        self.table = TextTable("Flagged trades", _COLUMNS, right=(3, 4, 7, 8, 9), empty=_UNSCREENED)
        self.summary = ElidedLabel(role="muted")
        self.words.textChanged.connect(self.table.set_filter)
        link.market_changed.connect(self._note_change)
        top = row(
            label("Rulebook", "muted"), self.rulebook, self.all_prints, self._start, 16, (self.words, 1)
        )
        foot = row((self.summary, 1), begin_button(link, self.table))
        self.setLayout(column(top, self.progress, (self.table, 1), self.notice, foot, margins=10))

    def _keep_rulebook(self) -> None:
        self._chosen_by_hand = True

    def propose(self, rulebook: str) -> None:
        if not self._chosen_by_hand:
            self.rulebook.setCurrentIndex(self.rulebook.findData(rulebook))

    def screen_trades(self) -> None:
        link, rulebook, all_prints = self._link, self.rulebook.currentData(), self.all_prints.isChecked()
        self._start.setEnabled(False)
        self.progress.begin("Screening the desk's trades")
        self._task = link.long_worker.run_task(
            lambda task: _screened(link, rulebook, all_prints, task), self._show, self._failed, owner=self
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

    def _show(self, found: _Screened) -> None:
        self._said = found.summary
        self._end()
        self.table.empty = "No trade fails the price test"
        self.table.show_rows(found.rows)
        self.summary.setText(self._said)
        self.table.choose_where(lambda _: True)
        if warnings := found.warnings:
            said = f"{found.set_aside} The data has {counted(len(warnings), 'warning')}.".strip()
            self.notice.show_message("warn", said, ("Show", partial(self._show_warnings, warnings)))
        elif found.set_aside:
            self.notice.show_message("info", found.set_aside)
        else:
            self.notice.clear()

    def _show_warnings(self, warnings: tuple[str, ...]) -> None:
        self._host.open(notes_sheet("Warnings about the screened trades", list(warnings)))

    def _note_change(self) -> None:
        if self._said:
            self.summary.setText(f"The data has changed since this screening. {self._said}")
