"""One member's vote: any tie, the choice, what takes the ruling's place, the reasons and the passphrase."""

from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from floorapp.cases.log.review_acts import Choice, Relief
from floorapp.cases.review import relief as review_relief
from floorapp.cases.review.state import review_of
from floorapp.desk.review.hearing import Hearing, reliefs_on_offer
from floorapp.errors import BadInput
from floorapp.market.prices import parse_price
from floorapp.ui.kit.controls import captioned, column, combo, field, lines, panel, row
from floorapp.ui.kit.sheet import Sheet

_UNCHOSEN = ("Choose…", "")
_CHOICES = (_UNCHOSEN, ("Uphold", "uphold"), ("Modify", "modify"), ("Overturn", "overturn"))
_TIES = (_UNCHOSEN, ("I have none", "none"), ("I declare one", "one"))


@dataclass(frozen=True, slots=True)
class Ballot:
    member: str
    passphrase: str
    choice: Choice
    reasons: str
    relief: Relief | None
    tie: str
    cites: list[str]


class VoteSheet(Sheet):
    cast = Signal(object)  # a `Ballot`

    def __init__(self, heard: Hearing, actor: str, hint: str = "") -> None:
        worked, review = heard.worked, review_of(heard.worked.case)
        self._heard, self._offered = heard, list[Relief]()
        self.member, self.choice = (
            combo("Member", [_UNCHOSEN, *review.members], actor),
            combo("Vote", _CHOICES),
        )
        self.tied, self.tie = combo("Tie to either firm", _TIES), field("The tie", "To which firm, and how")
        self.relief = combo("In its place")
        self.own = field("Price", "A price") if worked.rows else field("Direction", "What is to be done")
        self.reasons, self.cites = lines("Reasons"), field("Precedents cited", "Case numbers, if any")
        self.passphrase = field("Passphrase", hint)
        self.passphrase.setEchoMode(QLineEdit.EchoMode.Password)
        self.reasons.setMinimumHeight(60)
        for box in (self.member, self.relief):
            box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._instead = panel(captioned("In its place", column(self.relief, self.own, spacing=3)))
        body = column(
            row((captioned("Member", self.member), 1), (captioned("Tie to either firm", self.tied), 1)),
            self.tie,
            captioned("Vote", self.choice),
            self._instead,
            (captioned("Reasons", self.reasons), 1),
            row(
                (captioned("Precedents cited", self.cites), 1), (captioned("Passphrase", self.passphrase), 1)
            ),
            spacing=6,
        )
        super().__init__("Your vote", body, "Cast the vote", "Later", fill=True)
        self.draft_key = f"Vote on {worked.number}, with {actor} at the workstation"
        self.tied.currentIndexChanged.connect(lambda: self.tie.setVisible(self.tied.currentData() == "one"))
        self.choice.currentIndexChanged.connect(self._offer)
        self.relief.currentIndexChanged.connect(lambda at: self.own.setVisible(at == len(self._offered)))
        self.accepted.connect(self._cast)
        self.tie.hide()
        self._offer()

    def follow(self, heard: Hearing) -> None:
        """A trial or another vote may put more on offer. What the member has picked stays picked."""
        at = self.relief.currentIndex()
        picked = self._offered[at] if 0 <= at < len(self._offered) else None
        self._heard = heard
        self._offer()
        if picked and picked not in self._offered:
            self._offered.insert(0, picked)
            self.relief.insertItem(0, str(picked).capitalize())
        self.relief.setCurrentIndex(self._offered.index(picked) if picked else len(self._offered))

    def cite(self, number: str) -> None:
        self.cites.setText(", ".join(dict.fromkeys((*self._cited(), number))))

    def _cited(self) -> list[str]:
        return self.cites.text().replace(",", " ").split()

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

    def _ballot(self) -> Ballot:
        member, choice, tied = (box.currentData() for box in (self.member, self.choice, self.tied))
        tie = self.tie.text().strip() if tied == "one" else ""
        if not member:
            raise BadInput("Choose the member who votes.")
        if not tied or (tied == "one" and not tie):
            firms = " or ".join(self._heard.worked.ruling.firms) or "either firm"
            raise BadInput(f"Declare any tie that you have to {firms}, or that you have none.")
        if not choice:
            raise BadInput("Choose whether to uphold, modify or overturn the ruling.")
        reasons = self.reasons.toPlainText().strip()
        return Ballot(member, self.passphrase.text(), choice, reasons, self._relief(), tie, self._cited())

    def _cast(self) -> None:
        try:
            self.cast.emit(self._ballot())
        except BadInput as error:
            self.show_error(error)
