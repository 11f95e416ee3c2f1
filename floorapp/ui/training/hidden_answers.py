"""Hides what the engine has worked out, until the trainee has committed to answers of their own."""

from dataclasses import replace

from PySide6.QtCore import QObject

from floorapp.desk.ruling.queue import Queued
from floorapp.desk.ruling.showing import Shown
from floorapp.rules.trace import Exhibit
from floorapp.training.sitting import Sitting
from floorapp.ui.link import DeskLink

_SAID = "Your call. Study the evidence, hear the calls, and commit your answers on the right."


class TrainingLink(DeskLink):
    def __init__(self, sitting: Sitting, parent: QObject) -> None:
        super().__init__(sitting.desk, parent)
        self._sitting = sitting

    def queue(self) -> list[Queued]:
        hidden = self._sitting.hides_answers
        return [
            replace(one, waits_for="needs your answers", clock=None) if hidden(one.number) else one
            for one in super().queue()
        ]


def without_answers(shown: Shown, evidence: dict[str, Exhibit]) -> Shown:
    """With one row left, the view shows no table of outcomes."""
    return replace(
        shown,
        worked=replace(shown.worked, rows=shown.worked.rows[:1]),
        outcome="undecided",
        sentence=_SAID,
        steps=(),
        exhibits=evidence,
        warnings=(),
        log=shown.log[:1],
        tiles=tuple((name, figure if name == "Trade" else "?") for name, figure in shown.tiles),
        picture=shown.picture and replace(shown.picture, levels=()),
    )
