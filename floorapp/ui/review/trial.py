"""The panel's own findings, tried on the case, with the officials' steps beside them."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from floorapp.cases.review.state import review_of
from floorapp.desk.review.hearing import Hearing, changed_steps, steps_of
from floorapp.desk.ruling.showing import Shown
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.ui.case.view import CaseView
from floorapp.ui.kit.controls import ElidedLabel, button, card, column, combo, label, row
from floorapp.ui.kit.tree import Tree


class TrialView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.view, self.original = CaseView(), Tree("The officials' steps")
        self.member, self._asks = combo("Member who tries it"), label("Tried by", "muted")
        self.reset = button("Back to the officials' findings", role="quiet")
        self.note, self.as_ruled = ElidedLabel("", "muted"), ElidedLabel("", "heading")
        self.original.set_read_only()
        self.view.tree.setAccessibleName("The panel's steps")
        self.view.tree.picked.connect(lambda step: self.original.select(step.key))
        side = card(row(self.as_ruled, margins=(10, 6, 10, 0)), (self.original, 1), spacing=4, margins=1)
        side.setFixedWidth(282)
        if own := self.view.tree.parentWidget():
            own.setFixedWidth(282)
        line = row((self.note, 1), self.reset, self._asks, self.member)
        self.setLayout(column(line, (row((self.view, 1), side), 1), spacing=6))

    def show_trial(self, heard: Hearing, tried: Shown, actor: str) -> None:
        review, before = review_of(heard.worked.case), steps_of(heard.ruled, tried.row)
        sitting, changed = (
            bool(review.members) and review.pending,
            changed_steps(steps_of(heard.ruled.afresh, tried.row), tried.steps),
        )
        same_case = self.view.shown is not None and self.view.shown.worked.number == heard.worked.number
        self.view.set_read_only(not sitting)
        self.view.show_shown(replace(tried, sentence=f"A trial only. {tried.sentence}") if changed else tried)
        self.view.rulebook.setText(f"As the panel tries it: {_words(heard.tried, tried.row)}")
        self.as_ruled.setText(f"As ruled: {_words(heard.ruled, tried.row)}")
        self.original.show_steps(before, keep=same_case)
        for tree in (self.view.tree, self.original):
            tree.set_changed(changed)
        if changed:
            note = f"{len(changed)} step{'s differ' if len(changed) > 1 else ' differs'} from the ruling."
        else:
            note = "Pick a step of the panel's to try another finding." if sitting else "No step differs."
        self.note.setText(
            f"{note} The ruling itself never changes." if review.members else "No panel is seated."
        )
        chosen = self.member.currentText() if same_case else actor
        self.member.clear()
        self.member.addItems(review.members)
        self.member.setCurrentText(chosen if chosen in review.members else actor)
        self.reset.setVisible(sitting and bool(review.findings))
        for part in (self._asks, self.member):
            part.setVisible(sitting)


def _words(worked: WorkedCase, row: int) -> str:
    return worked.rows[row].words if worked.rows else worked.ruling.words
