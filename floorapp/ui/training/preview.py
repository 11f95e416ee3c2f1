"""Beside the editor: the rule's answer to the case so far, its chart, and what looks wrong."""

from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from floorapp.cases.picturing import picture_of
from floorapp.cases.trade_ruling import Ruled
from floorapp.market.picture import Picture
from floorapp.training.marking.debrief import sheet_of
from floorapp.training.marking.worksheet import Worksheet
from floorapp.training.scenarios.checking import contradictions
from floorapp.training.scenarios.scenario import Complaint, Incident
from floorapp.ui.kit.chart import Chart
from floorapp.ui.kit.controls import ElidedLabel, card, column, label
from floorapp.ui.kit.displays import Banner

_MOST_WARNINGS = 3


@dataclass(frozen=True, eq=False)
class Tried:
    headline: str
    answers: str = ""
    warnings: tuple[str, ...] = ()
    picture: Picture | None = None


def tried(case: Incident | Complaint) -> Tried:
    """Slow: it makes the case's market."""
    sheet = sheet_of(case)
    warnings = (*contradictions(case), *sheet.disagreements())
    answers = "  ·  ".join(
        f"{one.key.replace('-', ' ').capitalize()}: {one.expected}" for one in sheet.questions
    )
    if not isinstance(sheet, Worksheet):
        return Tried("A REMEDY IS DUE" if sheet.found else "NO REMEDY IS DUE", answers, warnings)
    ruled = Ruled(sheet.determinations[0])
    picture = picture_of(ruled, sheet.incident.established, sheet.tape)
    return Tried(ruled.words.upper(), answers, (*warnings, *ruled.computed.warnings), picture)


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.headline, self.answers = ElidedLabel("", "title"), label("", "detail", wrap=True)
        self.warning, self.chart = Banner("warn"), Chart()
        words = label("The rule's answer", "heading"), self.headline, self.answers, self.warning
        self.setLayout(column(*words, (card(self.chart, margins=2), 1), spacing=5))

    def show_tried(self, now: Tried) -> None:
        self.headline.setText(now.headline)
        self.answers.setText(now.answers)
        self.warning.show_message("warn", "\n".join(now.warnings[:_MOST_WARNINGS]))
        self.chart.show_picture(now.picture)
