"""The counts of the cases that match a search."""

from PySide6.QtWidgets import QWidget

from floorapp.desk.archive.listing import Tally
from floorapp.market.times import SECOND, show_span
from floorapp.ui.kit.bars import Bars
from floorapp.ui.kit.controls import Tiles, card, column, label, row

_TILES = ("Cases", "Median time to rule", "Deadlines missed", "Departures", "Changed on review")


class Charts(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tiles = Tiles(*_TILES)
        self.outcomes, self.times = Bars("Cases by outcome"), Bars("Time from the request to the signature")
        self.missed, self.changed = Bars("Missed deadlines"), Bars("Departures and reversals")
        cards = [
            (card(label(chart.accessibleName(), "heading"), (chart, 1)), 1)
            for chart in (self.outcomes, self.times, self.missed, self.changed)
        ]
        self.setLayout(column(self.tiles, (row(*cards[:2]), 1), (row(*cards[2:]), 1)))

    def show_tally(self, tally: Tally) -> None:
        missed = {name: sum(counts) for name, counts in tally.missed.items()}
        changed = {name: sum(counts) for name, counts in tally.changed.items()}
        median = "" if tally.median_seconds is None else show_span(tally.median_seconds * SECOND)
        tiles = (
            (f"{tally.cases:,}", f"{sum(tally.outcomes['not ruled']):,} open or withdrawn"),
            (median, "request to signature"),
            (
                f"{missed['remedy late'] + missed['panel late']:,}",
                f"and {missed['party asked late']:,} by a party",
            ),
            (f"{changed['departed']:,}", "from the computed outcome"),
            (f"{changed['modified'] + changed['overturned']:,}", f"of {tally.decided_on_review:,} decided"),
        )
        for caption, (figure, note) in zip(_TILES, tiles, strict=True):
            self.tiles.show_tile(caption, figure, note)
        self.outcomes.show_stacks(tally.periods, tally.outcomes)
        self.times.show_bars(list(tally.minutes_to_rule), list(tally.minutes_to_rule.values()))
        self.missed.show_stacks(tally.periods, tally.missed)
        self.changed.show_stacks(tally.periods, tally.changed)
