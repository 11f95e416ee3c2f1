"""The desk's trades, searched by loose words. A cancelled one stays in view."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QPushButton, QWidget

from floorapp.desk.market_data import market_of
from floorapp.market.conditions import Condition
from floorapp.market.prices import show
from floorapp.market.source import FoundTrade, TradeQuery
from floorapp.market.times import day_of, wall_time
from floorapp.ui.kit.controls import ElidedLabel, button, column, field, row
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.worker import Task, Worker
from floorapp.ui.link import DeskLink
from floorapp.ui.market.strip import reporting
from floorapp.ui.market.words import counted, in_a_cell

TRADE_COLUMNS = ("Date", "Time (ET)", "Series", "Size", "Price", "Exchange")
_MOST_SHOWN = 2000
_TYPING_MS = 200


def trade_cells(trade: FoundTrade) -> tuple[str, ...]:
    when, size = wall_time(trade.time)[:12], f"{trade.size:,}" if trade.size else ""
    return str(day_of(trade.time)), when, in_a_cell(trade.series), size, show(trade.price), trade.exchange


def trade_keys(trade: FoundTrade) -> tuple[object, ...]:
    return trade.time, trade.time, trade.series.occ, trade.size, trade.price, trade.exchange


def note_on(trade: FoundTrade) -> str:
    marks = {"leg": Condition.COMPLEX, "late": Condition.LATE}
    return ", ".join(
        ["cancelled"] * trade.cancelled + [word for word in marks if trade.conditions & marks[word]]
    )


def _row(trade: FoundTrade, with_firms: bool) -> Row:
    firms = (trade.buyer, trade.seller) * with_firms
    cells = *trade_cells(trade), *firms, note_on(trade), f"{trade.source}:{trade.line}"
    return Row(cells, trade, trade_keys(trade), tone="warn" if trade.cancelled else "")


def begin_button(link: DeskLink, table: TextTable) -> QPushButton:
    """Begins a case on the table's chosen trade, as Enter on its row does."""

    def follow() -> None:
        made.setEnabled(table.current() is not None)

    tip = "Or press Enter on its row"
    made = button("Begin a case on this trade", lambda: link.trade_wanted.emit(table.current()), tip=tip)
    table.activated.connect(link.trade_wanted)
    table.selectionModel().selectionChanged.connect(follow)
    table.model().modelReset.connect(follow)
    follow()
    return made


class FoundTrades(QWidget):
    def __init__(self, link: DeskLink, reader: Worker) -> None:
        super().__init__()
        self._link, self._reader = link, reader
        self._task: Task | None = None
        self.words = field("Search the trades", "Search, as in “xyz jul 25 call”, a time, a price or a firm")
        self.words.setClearButtonEnabled(True)
        self.table = TextTable("The desk's trades", TRADE_COLUMNS, right=(3, 4))
        self.count = ElidedLabel(role="muted")
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._pause.timeout.connect(self.search)
        self.words.textChanged.connect(lambda: self._pause.start())
        self.words.returnPressed.connect(self.search)
        self.setLayout(
            column(
                self.words, (self.table, 1), row((self.count, 1), begin_button(link, self.table)), margins=10
            )
        )

    def search(self) -> None:
        self._pause.stop()
        if self._task:
            self._task.cancel()
        desk, query = self._link.desk, TradeQuery(self.words.text(), limit=_MOST_SHOWN)
        self._task = self._reader.run_task(
            lambda task: market_of(desk).trades(query, task.report),
            self._show,
            reporting(self._link),
            owner=self,
        )

    def _show(self, found: list[FoundTrade]) -> None:
        with_firms, searched = any(one.buyer or one.seller for one in found), self.words.text().strip()
        self.table.empty = "No trade matches" if searched else "The desk's data has no option trades"
        columns = *TRADE_COLUMNS, *("Buyer", "Seller") * with_firms, "Note", "File and line"
        self.table.show_rows((_row(one, with_firms) for one in reversed(found)), columns)
        cancelled = sum(one.cancelled for one in found)
        said = counted(len(found), "trade") + f", {cancelled:,} later cancelled" * bool(cancelled)
        more = f"The latest {said}. Search to find earlier ones."
        self.count.setText(more if len(found) == _MOST_SHOWN else said)
