"""One page of charts of the cases that match a search, for the head of the floor."""

from PySide6.QtWidgets import QWidget

from floorapp.desk.archive.listing import Tally
from floorapp.market.times import SECOND, show_span
from floorapp.ui.kit.bars import Bars
from floorapp.ui.kit.controls import card, column, label, row
from floorapp.ui.kit.displays import Tiles

_TILES = ("Cases", "Median time to rule", "Deadlines missed", "Departures", "Changed on review")
_MOST_FIRMS = 8


class Charts(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tiles = Tiles(*_TILES)
        self.outcomes, self.times = Bars("Cases by outcome"), Bars("Time from the request to the signature")
        self.missed, self.departed = Bars("Clocks missed", "None"), Bars("Departures", "None")
        self.changed = Bars("Rulings changed on review", "None")
        self.askers = Bars("Firms that ask again and again", "No firm has asked twice")
        self._unknown = label("", "small")
        charts = self.outcomes, self.times, self.missed, self.departed, self.changed
        cards = [(card(label(one.accessibleName(), "heading"), (one, 1)), 1) for one in charts]
        cards.append(
            (card(label(self.askers.accessibleName(), "heading"), (self.askers, 1), self._unknown), 1)
        )
        self.setLayout(column(self.tiles, (row(*cards[:3]), 1), (row(*cards[3:]), 1)))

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
        self.outcomes.show_bars(list(tally.outcomes), [sum(counts) for counts in tally.outcomes.values()])
        self.times.show_bars(list(tally.minutes_to_rule), list(tally.minutes_to_rule.values()))
        self.missed.show_stacks(tally.periods, {name.split()[0]: n for name, n in tally.missed.items()})
        for chart, names in ((self.departed, ["departed"]), (self.changed, ["modified", "overturned"])):
            chart.show_stacks(tally.periods, {name: tally.changed[name] for name in names})
        often = [(firm, count) for firm, count in tally.askers.most_common(_MOST_FIRMS) if count > 1]
        texts = [f"{count:,} asked, {tally.refused[firm]:,} stood" for firm, count in often]
        self.askers.show_bars([firm for firm, _ in often], [count for _, count in often], texts=texts)
        unknown = tally.cases - sum(tally.outcomes["superseded"]) - tally.askers.total()
        self._unknown.setText(
            f"No firm is on record as asking in {unknown:,} of the cases." if unknown else ""
        )
