"""The panel's own findings, tried on the case, over the steps that they change."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from floorapp.cases.review.state import review_of
from floorapp.desk.review.hearing import Hearing, steps_of
from floorapp.desk.review.side_by_side import step_lines
from floorapp.desk.ruling.showing import Shown
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.ui.case.view import CaseView
from floorapp.ui.kit.controls import ElidedLabel, button, column, combo, label, row
from floorapp.ui.kit.wrapped import WrappedTable
from floorapp.ui.review.side_by_side import rows_of


class TrialView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.view = CaseView()
        self.changes = WrappedTable("Steps that changed", ("Step", "As ruled", "As tried"), wide=2)
        self.changes.empty = "No step differs from the ruling"
        self.member, self._asks = combo("Member who tries it"), label("Tried by", "muted")
        self.reset = button("Back to the officials' findings", role="quiet")
        self.note = ElidedLabel("", "strong")
        self.view.tree.setAccessibleName("The panel's steps")
        self.view.more_tabs = {"Steps that changed": self.changes}
        line = row((self.note, 1), self.reset, self._asks, self.member)
        self.setLayout(column(line, (self.view, 1), spacing=6))

    def show_trial(self, heard: Hearing, tried: Shown, actor: str) -> None:
        review = review_of(heard.worked.case)
        sitting = review.full and review.pending
        changed = step_lines(steps_of(heard.ruled.afresh, tried.row), steps_of(heard.tried, tried.row))
        same_case = self.view.shown is not None and self.view.shown.worked.number == heard.worked.number
        self.view.set_read_only(not sitting)
        self.view.show_shown(replace(tried, signed=False, signers="A trial only") if changed else tried)
        self.changes.show_rows(rows_of(changed))
        if changed:
            self.view.tabs.bring_forward(self.changes)
            results = (
                f"As ruled: {_words(heard.ruled, tried.row)}. As tried: {_words(heard.tried, tried.row)}."
            )
            self.note.setText(results)
        else:
            self.note.setText("Pick a step to try another finding." if sitting else "No panel is sitting.")
        chosen = self.member.currentText() if same_case else actor
        self.member.clear()
        self.member.addItems(review.members)
        self.member.setCurrentText(chosen if chosen in review.members else actor)
        self.reset.setVisible(sitting and bool(review.findings))
        for part in (self._asks, self.member):
            part.setVisible(sitting)


def _words(worked: WorkedCase, row: int) -> str:
    return worked.rows[row].words if worked.rows else worked.ruling.words
