"""What the intake says back: the verdict so far, a question, and the prints that match."""

from __future__ import annotations

from datetime import date
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QPushButton

from floorapp.desk.intake.form import time_text
from floorapp.market.conditions import Condition
from floorapp.market.prices import show
from floorapp.market.series import Series
from floorapp.palette import OUTCOME_TONES
from floorapp.ui.kit.controls import ElidedLabel, button, clear, column, label, row
from floorapp.ui.kit.displays import Tiles
from floorapp.ui.kit.table import Row
from floorapp.ui.kit.theme import set_role, set_tone

if TYPE_CHECKING:
    from floorapp.desk.intake.doubts import Doubt
    from floorapp.desk.intake.matching import Match
    from floorapp.desk.intake.so_far import SoFar

COLUMNS = ("Time (ET)", "Series", "Size", "Price", "Exchange", "Buyer", "Seller", "Note")

_FIGURES = ("Trade", "Theoretical Price", "Off by", "Minimum amount")


class VerdictSoFar(QFrame):
    """It keeps its height, so that nothing jumps as the verdict comes and goes."""

    def __init__(self) -> None:
        super().__init__()
        self.headline, self.sentence = ElidedLabel("", "figure"), label("", "detail", wrap=True)
        self.tiles = Tiles(*_FIGURES)
        self.tiles.setFixedWidth(530)
        words = column(self.headline, (self.sentence, 1), spacing=0)
        self.setLayout(row((words, 1), self.tiles, spacing=14))
        self.setFixedHeight(84)
        self.show_so_far(None)

    def show_so_far(self, so_far: SoFar | None) -> None:
        self.headline.setText(so_far.headline if so_far else "")
        self.sentence.setText(so_far.sentence if so_far else "The verdict shows here as the call is typed.")
        set_tone(self.headline, OUTCOME_TONES.get(so_far.outcome, "warn") if so_far else "")
        for caption, (_, figure) in zip(_FIGURES, so_far.figures if so_far else [("", "")] * 4, strict=True):
            self.tiles.show_tile(caption, figure)


class Question(QFrame):
    """A doubt, with a button for each answer."""

    fixed = Signal(object)
    kept = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        set_role(self, "banner")
        set_tone(self, "warn")
        self.doubt: Doubt | None = None
        self.buttons: list[QPushButton] = []
        self._text, self._answers = label(wrap=True), row(spacing=6)
        sign = label("?", "strong", tone="warn")
        self.setLayout(row(sign, (self._text, 1), self._answers, margins=(10, 5, 6, 5)))
        self.hide()

    def ask(self, doubt: Doubt | None) -> None:
        if doubt == self.doubt:
            return
        self.doubt = doubt
        self.setVisible(doubt is not None)
        clear(self._answers)
        if doubt:
            self._text.setText(doubt.text)
            self.buttons = [
                button(fix.label, partial(self.fixed.emit, fix), once=True) for fix in doubt.fixes
            ]
            keep = button(doubt.keep, partial(self.kept.emit, doubt.text), once=True)
            self.buttons.insert(0 if doubt.keep_first else len(self.buttons), keep)
            for answer in self.buttons:
                self._answers.addWidget(answer)
                answer.show()


def _beside(first: Series, other: Series) -> str:
    """A further leg, less what it shares with the first."""
    if (other.root, other.expiry) != (first.root, first.expiry):
        return other.label.removeprefix(f"{first.root} ")
    return f"{other.strike.normalize():f} {other.right}"


def row_of(match: Match, today: date) -> Row:
    first = match[0]
    notes = [f"{len(match)} legs of one order"] * (len(match) > 1)
    notes += ["a leg, alone"] * (len(match) == 1 and Condition.COMPLEX in first.conditions) + [
        "later cancelled"
    ] * first.cancelled
    series = [first.series.label, *(_beside(first.series, one.series) for one in match[1:])]
    cells = (
        time_text(first.time).removeprefix(f"{today} "),
        " / ".join(series),
        " / ".join(f"{one.size:,}" if one.size else "" for one in match),
        " / ".join(show(one.price) for one in match),
        first.exchange,
        " ".join(filter(None, (first.buyer, first.buyer_role))),
        " ".join(filter(None, (first.seller, first.seller_role))),
        ", ".join(notes),
    )
    return Row(cells, match, (first.time, first.series, first.size or 0, first.price, *cells[4:]))
