"""The market around a trade: the plot with its legend, its controls and the crosshair's reading."""

from collections.abc import Sequence

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QSizePolicy, QWidget

from floorapp.market.book import NO_PRICE
from floorapp.market.picture import Band, Light, Picture
from floorapp.market.prices import from_billionths, show
from floorapp.market.times import Instant, wall_time
from floorapp.ui.kit.chart_painting import Legend
from floorapp.ui.kit.chart_plot import Plot, moments_of
from floorapp.ui.kit.controls import ElidedLabel, button, column, literal, panel, row
from floorapp.ui.kit.displays import EmptyState

KEYS = (
    "← → or drag: pan  ·  + − or wheel: zoom  ·  ↑ ↓ price scale  ·  Shift+← → quote by quote  ·  Home: reset"
)
_NO_QUOTES = "No running quotes for this series in the data. Open a file of quotes to see its market."
_MARKS = {
    "trade": "This trade",
    "neighbour": "Other trades",
    "cancelled": "Cancelled",
    "quote": "Single quote",
}


class Chart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._picture: Picture | None = None
        self.plot, self.legend, self.readout = Plot(), Legend(), ElidedLabel("", "small")
        self.plot.setAccessibleName("Chart of the market around the trade")
        self.plot.setAccessibleDescription(KEYS)
        self.plot.pointed.connect(self._read_out)
        self._menu = QMenu(self)
        self._menu.triggered.connect(self._toggle)
        self.exchanges_button = button("Exchanges", role="quiet", name="Show each exchange's quotes")
        self.exchanges_button.setProperty("drops", True)
        self.exchanges_button.setMenu(self._menu)
        self.reset_button = button(
            "Reset", self.plot.reset_view, "quiet", name="Reset the chart's view", tip=KEYS
        )
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        buttons = self.exchanges_button, self.reset_button
        head = row((self.legend, 1), (self.readout, 1), *buttons, spacing=0, margins=(8, 0, 2, 0))
        self.no_quotes = ElidedLabel(_NO_QUOTES, "small", "warn")
        self.no_quotes.setContentsMargins(8, 0, 8, 0)
        self._drawn = panel(column(head, (self.plot, 1), self.no_quotes, spacing=0))
        self.empty = EmptyState(
            "No market to show", "Open a file of quotes to see the market around the trade."
        )
        self.setLayout(column(self._drawn, self.empty, margins=(2, 1, 2, 1)))
        self.setFocusProxy(self.plot)
        self.show_picture(None)

    def show_picture(self, picture: Picture | None, keep_view: bool = False) -> None:
        """`keep_view` keeps the pan and the zoom, if the trade's time is the same."""
        self._picture = picture
        self._drawn.setVisible(picture is not None)
        self.empty.setVisible(picture is None)
        if picture:
            self.no_quotes.setVisible(not (picture.nbbo or picture.exchanges or picture.set_aside))
            self.plot.load(picture, keep_view)
            self.show_exchanges(list(self.plot.exchanges))

    def light(self, lights: Sequence[Light]) -> None:
        """Picks out a step's evidence, and widens the view if some of it lies outside."""
        self.plot.lights = tuple(lights)
        (start, end), moments = self.plot.window_span, moments_of(lights)
        first, last = min([start, *moments]), max([end, *moments])
        margin = (last - first) // 25
        self.plot.look_at(first - margin * (first < start), last + margin * (last > end))

    def set_now(self, instant: Instant | None) -> None:
        """Nothing later is drawn or read out. `None` lifts the limit."""
        before, self.plot.now = self.plot.now, instant
        if any(one is not None and one <= self.plot.window_span[1] for one in (before, instant)):
            self.plot.redraw()
        self._read_out()

    def show_exchanges(self, codes: Sequence[str]) -> None:
        if not (picture := self._picture):
            return
        self.plot.exchanges = set(codes)
        self.plot.redraw()
        labels = [band.label for band in picture.exchanges]
        for old in self._menu.actions():
            self._menu.removeAction(old)
            old.deleteLater()
        for text, wanted in (("All", labels), ("None", [])):
            self._menu.addAction(text).setData(wanted)
        self._menu.addSeparator()
        for code in labels:
            action = self._menu.addAction(literal(code))
            action.setCheckable(True)
            action.setChecked(code in codes)
            action.setData(sorted(set(codes) ^ {code}))
        self.exchanges_button.setVisible(bool(labels))
        kinds = {mark.kind for mark in picture.marks}
        entries: list[tuple[str, str | int]] = []
        if picture.nbbo:
            entries += [(f"{picture.nbbo.label} offer", "offer"), ("Bid", "bid")]
        entries += [("Not in the NBBO", "set-aside")] * bool(picture.set_aside)
        entries += [(code, at) for at, code in enumerate(labels) if code in codes]
        self.legend.show_entries(entries + [(words, kind) for kind, words in _MARKS.items() if kind in kinds])
        self._read_out()

    def _toggle(self, action: QAction) -> None:
        self.show_exchanges(action.data() or [])

    def _read_out(self) -> None:
        picture, at, mark = self._picture, self.plot.pointer, self.plot.pointed_mark
        if not picture:
            return
        pointing = at is not None and self.plot.past(at)
        self.readout.setVisible(pointing)
        self.legend.setVisible(not pointing)
        if at is None or not pointing:
            self.readout.clear()
            return
        parts = [f"{wall_time(at)} ET"]
        if mark:
            parts.append(mark.label if show(mark.price) in mark.label else f"{mark.label} {show(mark.price)}")
        if picture.start <= at <= picture.end:
            bands = sorted(self.plot.bands("option"), key=lambda band: band is not picture.nbbo)
            bands = [band for band in bands if band not in picture.set_aside or _sides(band, at)]
            parts += [
                _quote(band, at, since=band is picture.nbbo) for band in bands + self.plot.bands("underlying")
            ]
        self.readout.setText("  ·  ".join(parts))


def _sides(band: Band, at: Instant) -> list[int]:
    """Its bid and offer at that instant, or nothing."""
    index = int(band.times.searchsorted(at, side="right")) - 1
    sides = [band.bids.item(index), band.offers.item(index)] if index >= 0 else []
    return sides if any(side != NO_PRICE for side in sides) else []


def _quote(band: Band, at: Instant, since: bool) -> str:
    if not (sides := _sides(band, at)):
        return f"{band.label}: none in the data"
    index = int(band.times.searchsorted(at, side="right")) - 1
    prices = " × ".join("none" if side == NO_PRICE else show(from_billionths(side)) for side in sides)
    return f"{band.label} {prices}" + (f" since {wall_time(band.times.item(index))}" if since else "")
