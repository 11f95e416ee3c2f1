"""One member's vote: the choice, what is to take the ruling's place, the reasons and the passphrase."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from floorapp.cases.log.review_acts import Relief
from floorapp.cases.review import relief as review_relief
from floorapp.cases.review.state import review_of
from floorapp.desk.review.hearing import Hearing, reliefs_on_offer
from floorapp.errors import BadInput
from floorapp.market.prices import parse_price
from floorapp.ui.kit.controls import captioned, column, combo, field, label, lines, panel, row
from floorapp.ui.kit.sheet import Sheet

_CHOICES = (
    ("Choose…", ""),
    ("Uphold: the ruling stays as it is", "uphold"),
    ("Modify: another remedy", "modify"),
    ("Overturn: the opposite result", "overturn"),
)


class VoteSheet(Sheet):
    cast = Signal(str, str, str, str, object)  # member, passphrase, choice, reasons, relief

    def __init__(self, heard: Hearing, actor: str, hint: str = "") -> None:
        worked, review = heard.worked, review_of(heard.worked.case)
        self._heard, self._offered = heard, list[Relief]()
        waiting = review.yet_to_vote or review.members
        names = [(f"{name} (votes again)" if name in review.votes else name, name) for name in review.members]
        self.member = combo("Member", names, actor if actor in waiting else waiting[0])
        self.choice, self.relief = combo("Vote", _CHOICES), combo("In its place")
        self.relief.setSizeAdjustPolicy(self.relief.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.own = field("Price", "A price") if worked.rows else field("Direction", "What is to be done")
        self.reasons, self.passphrase = lines("Reasons"), field("Passphrase")
        self.reasons.setFixedHeight(96)
        self.passphrase.setEchoMode(QLineEdit.EchoMode.Password)
        self._instead = panel(captioned("In its place", row((self.relief, 2), (self.own, 1))))
        body = column(
            label(f"The ruling: {worked.ruling.sentence}", wrap=True),
            row((captioned("Member", self.member), 1), (captioned("Vote", self.choice), 1)),
            self._instead,
            captioned("Reasons", self.reasons),
            column(
                label("Passphrase", "muted"),
                self.passphrase,
                label(f"It shows that the vote is the member's own. {hint}".strip(), "small", wrap=True),
                spacing=3,
            ),
            spacing=10,
        )
        super().__init__(f"Vote on {worked.number}", body, "Cast the vote", width=640)
        self.choice.currentIndexChanged.connect(self._offer)
        self.relief.currentIndexChanged.connect(lambda at: self.own.setVisible(at == len(self._offered)))
        self.accepted.connect(self._cast)
        self._offer()

    def _offer(self) -> None:
        choice, rows = self.choice.currentData(), self._heard.worked.rows
        offered = reliefs_on_offer(self._heard, choice) if choice in ("modify", "overturn") else {}
        self._offered = list(offered)
        self.relief.clear()
        self.relief.addItems([*offered.values(), "Adjust to this price:" if rows else "As follows:"])
        self._instead.setVisible(choice in ("modify", "overturn"))

    def _relief(self) -> Relief | None:
        rows, at = self._heard.worked.rows, self.relief.currentIndex()
        if self.choice.currentData() == "uphold":
            return None
        if at < len(self._offered):
            return self._offered[at]
        if not (text := " ".join(self.own.text().split())):
            raise BadInput(f"“{self.own.accessibleName()}” is needed.")
        return review_relief.adjusted_to(rows, parse_price(text)) if rows else Relief(direction=text)

    def _cast(self) -> None:
        try:
            if not self.choice.currentData():
                raise BadInput("Choose whether to uphold, modify or overturn the ruling.")
            relief = self._relief()
        except BadInput as error:
            self.show_error(error)
            return
        member, reasons = self.member.currentData(), self.reasons.toPlainText().strip()
        self.cast.emit(member, self.passphrase.text(), self.choice.currentData(), reasons, relief)
