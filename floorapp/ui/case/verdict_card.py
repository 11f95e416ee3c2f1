"""The verdict, to be read from two metres. Unsigned it is an outline; signed, a solid block of its colour."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy

from floorapp.desk.ruling.showing import Shown
from floorapp.palette import OUTCOME_TONES
from floorapp.ui.kit.controls import ElidedLabel, column, label, plain_tip, row
from floorapp.ui.kit.theme import restyle, set_role, set_tone

_SHORT = 20  # characters
_ROOMY = 1000  # pixels across, from which the type is larger


class VerdictCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.headline, self.sentence = ElidedLabel("", "verdict"), label("", "aloud", wrap=True)
        self.dollars, self.whither = label("", "figure"), label("", "small")
        self.stamp, self.signers = label("", "stamp"), label("", "small")
        self._parts = self.headline, self.sentence, self.dollars, self.whither, self.stamp, self.signers
        self._written = ""
        for part in self._parts[2:]:
            part.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        top = row((self.headline, 1), self.signers, self.stamp)
        top.setAlignment(self.stamp, Qt.AlignmentFlag.AlignVCenter)
        under = row((self.sentence, 1), column(self.dollars, self.whither, spacing=0), spacing=16)
        self.setLayout(column(top, under, spacing=0, margins=(14, 3, 12, 5)))

    def text(self) -> str:
        return self.sentence.text()

    def show_verdict(self, shown: Shown) -> None:
        case, hidden = shown.worked.case, shown.concealed
        void = bool(case.superseded or case.withdrawn)
        holds = shown.signed and not void and not hidden
        tone = "" if void else "warn" if hidden else OUTCOME_TONES.get(shown.outcome, "info")
        stamp = "SUPERSEDED" if case.superseded else "✓ SIGNED" if holds else "NOT SIGNED"
        self.headline.setText("YOUR CALL" if hidden else shown.headline)
        self.stamp.setText(stamp)
        self.stamp.setVisible(not hidden and not case.withdrawn)
        self.signers.setText("" if hidden else shown.signers)
        self.dollars.setText("" if hidden else shown.dollars[0])
        self.whither.setText("" if hidden else shown.dollars[1])
        self._written = shown.sentence
        self.sentence.setToolTip(plain_tip(shown.sentence))
        self.say_aloud("")
        set_role(self, "signed" if holds else "unsigned" if not void else "void")
        set_tone(self, tone)
        set_tone(self.headline, tone)
        restyle(self.headline, "long", len(self.headline.text()) > _SHORT)
        restyle(self.headline, "void", bool(case.superseded))
        for part in self._parts:
            restyle(part, "inverse", holds)

    def say_aloud(self, words: str) -> None:
        """In place of the ruling's written sentence."""
        self.sentence.setText(f"“{words}”" if words else self._written)
        self.setAccessibleName(f"{self.headline.text()}, {self.stamp.text().lower()}. {self.sentence.text()}")

    def resizeEvent(self, event: QResizeEvent) -> None:
        for part in (self.headline, self.sentence, self.dollars):
            restyle(part, "roomy", self.width() >= _ROOMY)
