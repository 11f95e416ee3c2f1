"""Steps through a replay: its events, the ladder, and the rule beside the log. Other pages embed it."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QSlider, QWidget

from floorapp.market.prices import dollars, show
from floorapp.market.times import show_time
from floorapp.replay.frames import Frame
from floorapp.replay.log import PaceSettings, WidthSettings, YieldSettings
from floorapp.replay.report import first_day
from floorapp.replay.result import Best, Replayed, Scene
from floorapp.ui.kit.controls import ElidedLabel, button, card, clear, column, label, row, scrolled
from floorapp.ui.kit.displays import Tiles
from floorapp.ui.kit.table import TextTable
from floorapp.ui.kit.theme import set_role
from floorapp.ui.replay.comparison import Comparison
from floorapp.ui.replay.ladder import Ladder
from floorapp.ui.replay.ladder_rows import ladder_rows, midpoint_words
from floorapp.ui.replay.listing import Listing

_POSITIONS = ("Position", "Option", "Entered", "Open", "Outcome")


class ReplayViewer(QWidget):
    """Left and Right step, and N goes to the next difference."""

    stepped = Signal(int)  # the event shown, counted from 1
    finding_wanted = Signal(object)  # a `Shortfall`; only with `offers_findings`

    def __init__(self, offers_findings: bool = False) -> None:
        super().__init__()
        self._listing: Listing | None = None
        self.number, self._revealed = 0, True
        self.events = TextTable("Events", ("No.", "Event"), right=[0], sortable=False, empty="No log is open")
        self.ladder, self.comparison = Ladder(), Comparison(offers_findings)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Event")
        self._place, self._legend = label(role="muted"), ElidedLabel(role="small")
        self._tiles: Tiles | None = None
        self._captions: tuple[str, ...] = ()
        self._tiles_box = column()
        self._back = button("‹ Back", lambda: self.go_to(self.number - 1), name="Back", tip="Left arrow")
        self._next = button("Next ›", lambda: self.go_to(self.number + 1), name="Next", tip="Right arrow")
        self._jump = button("Next difference", self.next_difference, tip="N")
        self.positions = TextTable("Positions", _POSITIONS, empty="No position yet", right=[2, 3])
        set_role(self.positions, "flat")
        book = card(
            (self.ladder, 1),
            (self.positions, 1),
            row(self._legend, margins=(8, 2, 8, 4)),
            spacing=0,
            margins=3,
        )
        scene = column(
            self._tiles_box, (row((book, 11), (scrolled(self.comparison), 10), spacing=10), 1), spacing=10
        )
        transport = row(self._back, self._next, (self.slider, 1), self._place, self._jump)
        self.setLayout(column((row((self.events, 3), (scene, 7), spacing=10), 1), transport, spacing=10))
        self.events.chosen.connect(self.go_to)
        self.slider.valueChanged.connect(self.go_to)
        self.comparison.finding_wanted.connect(self.finding_wanted)
        for key, action in (("Left", self._back.click), ("Right", self._next.click), ("N", self._jump.click)):
            shortcut = QShortcut(QKeySequence(key), self, action)
            shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.setFocusProxy(self.events)

    def show_replay(self, replayed: Replayed | Listing) -> None:
        """A long log's `Listing` is best made off the window's thread."""
        self._listing = listing = replayed if isinstance(replayed, Listing) else Listing(replayed)
        self.number = 0
        self.slider.blockSignals(True)
        self.slider.setRange(1, len(listing.rows))
        self.slider.blockSignals(False)
        of_positions = isinstance(listing.replayed.log.settings, YieldSettings)
        self.positions.setVisible(of_positions)
        for part in (self.ladder, self._legend):
            part.setVisible(not of_positions)
        self._list_events()
        self.go_to(listing.first_of_note() if self._revealed else 1)

    def set_revealed(self, revealed: bool) -> None:
        """Hides, or shows again, what the rule required at each event and the differences."""
        self._revealed = revealed
        self._jump.setVisible(revealed)
        self._list_events()
        self._show()

    def go_to(self, number: int) -> None:
        if self._listing and number != self.number and 1 <= number <= len(self._listing.rows):
            self.number = number
            self._show()
            self.stepped.emit(number)

    def next_difference(self) -> None:
        if self._listing and self._revealed and (number := self._listing.difference_after(self.number)):
            self.go_to(number)

    def _list_events(self) -> None:
        if self._listing:
            self.events.show_rows(self._listing.rows if self._revealed else self._listing.unmarked_rows())

    def _show(self) -> None:
        listing, number = self._listing, self.number
        if listing is None:
            return
        replayed, frame, spoke = listing.replayed, listing.stepper.frame(number), listing.answered_by(number)
        required = replayed.moments[spoke - 1] if self._revealed else None
        found = listing.found.get(number, []) if self._revealed else []
        had_focus = self.comparison.isAncestorOf(self.window().focusWidget() or self)
        title = f"Event {number:,}: {listing.rows[number - 1].cell(1)}"
        title += f" (answers event {spoke:,})" if spoke != number else ""
        wrong = listing.wrong_reports(number) if found else []
        self.comparison.show_event(title, frame, required, found, wrong, replayed.compared)
        self.ladder.show_rows(
            ladder_rows(frame, required.fills if required else (), self._revealed), bool(found)
        )
        self.positions.show_rows(_position_rows(frame, replayed))
        self._show_scene(frame.required.scene, replayed, frame.hidden_prices)
        self._place.setText(f"Event {number:,} of {len(listing.rows):,}")
        self._jump.setEnabled(bool(listing.found))
        self.slider.setValue(number)
        self.events.setCurrentIndex(self.events.model().index(number - 1, 0))
        if had_focus:
            self.events.setFocus()

    def _show_scene(self, scene: Scene, replayed: Replayed, hidden_prices: int) -> None:
        tiles = _tiles(scene, replayed, self._revealed)
        if self._tiles is None or self._captions != tuple(tiles):
            clear(self._tiles_box)
            self._tiles, self._captions = Tiles(*tiles), tuple(tiles)
            self._tiles_box.addWidget(self._tiles)
        for caption, (figure, note) in tiles.items():
            self._tiles.show_tile(caption, figure, note or " ")
        bound = f"the {scene.markets[-1].name}" if scene.markets else "the width allowed"
        hidden = f" {hidden_prices:,} outer prices are not shown." if hidden_prices else ""
        self._legend.setText(f"The book by the rule, after this event. Shaded prices: {bound}.{hidden}")


def _position_rows(frame: Frame, replayed: Replayed) -> Iterator[tuple[str, ...]]:
    exercised = {each.position: each for each in replayed.exercises if each.event <= frame.number}
    settled = frame.required.scene.settlement_value is not None
    for position, held in frame.positions:
        if done := exercised.get(position.id):
            outcome = f"{done.contracts:,} exercised, {dollars(done.dollars)}"
        else:
            outcome = "Left to OCC" if not held else "Not exercised" if settled else ""
        option = f"{show(position.strike)} {position.right}"
        yield position.id, option, f"{position.contracts:,}", f"{held:,}", outcome


def _sides(bid: Best | None, ask: Best | None) -> tuple[str, str]:
    prices = " – ".join(show(side.price) if side else "none" for side in (bid, ask)) if bid or ask else ""
    sizes = [f"{side.size:,}" for side in (bid, ask) if side and side.size is not None]
    return prices, " × ".join(sizes) if len(sizes) == 2 else ""


def _tiles(scene: Scene, replayed: Replayed, revealed: bool) -> dict[str, tuple[str, str]]:
    """Each caption, with its figure and its note."""
    if isinstance(settings := replayed.log.settings, YieldSettings):
        value = "" if scene.settlement_value is None else show(scene.settlement_value)
        return {
            "Expiry": (str(settings.expiry), ""),
            "Multiplier": (f"{scene.multiplier:,}", ""),
            "Settlement value": (value, "fixed by the panel" if value else "not yet fixed"),
        }
    tiles = {market.name: _sides(market.bid, market.ask) for market in scene.markets}
    notes = [f"last sale {show(scene.last_sale)}"] if scene.last_sale is not None else []
    if isinstance(settings, PaceSettings):
        midpoint = scene.midpoint
        rounded = midpoint is not None and midpoint.resting_buy != midpoint.resting_sell
        tiles["Midpoint Price"] = midpoint_words(midpoint) if midpoint else "", "resting buy / sell" * rounded
    elif isinstance(settings, WidthSettings):
        stock = scene.underlying
        tiles["Underlying"] = _sides(Best(stock.bid), Best(stock.ask)) if stock else ("", "")
        allowed = scene.allowed_width if revealed else None
        tiles["Width allowed"] = "" if allowed is None else show(allowed), "for the latest quote"
    if scene.day_range:
        notes.append(f"range {show(scene.day_range.low)} – {show(scene.day_range.high)}")
    if revealed and scene.paused_until is not None:
        return tiles | {
            "State": ("Paused", f"until {show_time(scene.paused_until, first_day(replayed.log))}")
        }
    return tiles | {"State": (scene.phase.capitalize(), ", ".join(notes))}
