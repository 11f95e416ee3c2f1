"""The Market page: the desk's files beside its trades, their screening, and requests for many at once."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from floorapp.desk.market_data import has_databases
from floorapp.desk.ruling.intake import propose_rulebook
from floorapp.market.times import day_of
from floorapp.ui.kit.controls import button, card, column, panel, row
from floorapp.ui.kit.displays import EmptyState
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.worker import Worker
from floorapp.ui.link import DeskLink
from floorapp.ui.market.files_pane import FilesPane
from floorapp.ui.market.found_trades import FoundTrades
from floorapp.ui.market.importing import import_files
from floorapp.ui.market.screening_view import ScreeningView
from floorapp.ui.market.strip import reporting

if TYPE_CHECKING:
    from floorapp.desk.live.alerts import Alert
    from floorapp.feeds.library.catalog import Imported

_FORMATS = (
    "Drop files here, or open them: Cboe DataShop, Polygon, Databento, OCC volume, TAQ, FIX drop copies,"
    " Parquet, Excel, or any table with a header. They may be compressed."
)


class MarketPage(QWidget):
    def __init__(self, link: DeskLink) -> None:
        super().__init__()
        self.link = link
        self._imports: list[Imported] = []
        # Neither a search nor a request may wait behind an import, or behind the other.
        self._reader, self._gatherer = Worker("search", self), Worker("batches", self)
        content = row(margins=8)
        self.host = SheetHost(panel(content))
        self.files = FilesPane(link, self.host)
        self.files.setFixedWidth(372)
        self.trades, self.screening = FoundTrades(link, self._reader), ScreeningView(link, self.host)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Trades and screening")
        self.tabs.addTab(self.trades, "Trades")
        self.tabs.addTab(self.screening, "Screening")
        self.tabs.setCornerWidget(button("One request for many trades…", self.request_many, "quiet"))
        self._stack = QStackedWidget()
        opening = [("Open market data…", self.files.choose_files)]
        self._stack.addWidget(EmptyState("The desk has no market data", _FORMATS, opening))
        self._stack.addWidget(self.tabs)
        content.addWidget(self.files)
        content.addWidget(card(self._stack, margins=1), 1)
        self.setLayout(column(self.host))
        self.setFocusProxy(self.trades.words)
        link.market_changed.connect(self._refresh)

    def receive(self, given: Iterable[Path] | Alert) -> None:
        if isinstance(given, Iterable):
            import_files(self.link, self.host, given)
        else:
            self.request_many(given)

    def request_many(self, burst: Alert | None = None) -> None:
        from floorapp.ui.market.batch_sheet import BatchSheet

        self.host.open(BatchSheet(self.link, self.host, self._gatherer, self._imports, burst))

    def shut_down(self) -> None:
        self.link.market_changed.disconnect(self._refresh)
        self._reader.shutdown()
        self._gatherer.shutdown()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        """Out of sight it does nothing, however often a watched file grows."""
        if self.isVisible():
            desk = self.link.desk
            self._reader.run(lambda: desk.library.imported(), self._show, reporting(self.link), owner=self)

    def _show(self, imports: list[Imported]) -> None:
        databases = has_databases(self.link.desk)
        if imports and imports == self._imports and not databases:
            return
        self._imports = imports
        self.files.show_imports(imports)
        self._stack.setCurrentIndex(bool(imports) or databases)
        last = max((one.last for one in imports if one.last), default=self.link.now())
        self.screening.propose(propose_rulebook(self.link.desk.settings.exchange, day_of(last)))
        self.trades.search()
