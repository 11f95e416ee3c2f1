"""The form that opens a dispute, corrects one, or gives an open one a replay's finding."""

from collections.abc import Sequence
from itertools import accumulate

from PySide6.QtWidgets import (
    QGridLayout,
    QWidget,
)

from floorapp.desk.ruling import casework, disputes
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.inputs.dispute_ticket import LABELS, read_ticket, ticket_from, ticket_of, time_text
from floorapp.market.times import day_of, whole_second
from floorapp.rules.request import PARTIES, Role
from floorapp.store.entries import Summary
from floorapp.ui.kit.controls import captioned, combo, field, lines, panel, read_input, set_button_text
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.link import DeskLink

_UNCHOSEN = ("Choose…", "")
_ROLES = [_UNCHOSEN, *((role.label[0].upper() + role.label[1:], role.value) for role in Role)]
_CHOICES = {
    "floor": [("Options", "options"), ("Equities", "equities")],
    "traded": [("Yes", "yes"), ("No, nothing traded", "no")],
    "complainant": [_UNCHOSEN, ("The buyer", "buyer"), ("The seller", "seller")],
    "buyer.role": _ROLES,
    "seller.role": _ROLES,
}
_LINES = (  # each field, with the columns that it spans
    {"floor": 1, "instrument": 2, "traded": 1},
    {"time": 2, "size": 1, "price": 1},
    {"buyer.firm": 1, "buyer.role": 1, "seller.firm": 1, "seller.role": 1},
    {"complainant": 2, "requested": 2},
    {"complaint": 4},
)


def dispute_sheet(link: DeskLink, correcting: WorkedCase | None = None) -> Sheet:
    """Open it in a `SheetHost`. On success it closes, and emits `link.case_wanted`."""
    return DisputeSheet(link, correcting=correcting)


class DisputeSheet(Sheet):
    def __init__(
        self,
        link: DeskLink,
        finding: disputes.Finding | None = None,
        still_open: Sequence[Summary] = (),
        correcting: WorkedCase | None = None,
    ) -> None:
        title = "Correct the complaint" if correcting else "New dispute"
        super().__init__("Make this a dispute's finding" if finding else title, None, width=760)
        self._link, self._finding, self._correcting = link, finding, correcting
        texts = {"requested": time_text(whole_second(link.now()))}
        if link.actor in (officials := {one.name: one for one in link.desk.settings.serving()}):
            texts["floor"] = officials[link.actor].floor
        if finding:
            texts |= ticket_from(*finding)
            self.body.addWidget(Banner("info", f"{finding[1].sentence} Rule {finding[1].cite}."))
        if correcting and correcting.heard:
            texts = ticket_of(correcting.heard.dispute, correcting.case.timeline.requested)
        cases = [(f"{one.number} · {one.title}", one.number) for one in still_open]
        self._case = combo("Dispute", [("A new dispute", ""), *cases])
        if cases:
            self.body.addLayout(captioned("Dispute", self._case))
        self.inputs = {key: self._input(key, texts.get(key, "")) for key in LABELS}
        self.inputs["floor"].setEnabled(not finding and not correcting)
        self._ticket = panel(self._grid())
        self.body.addWidget(self._ticket)
        self._reason = field("Reason for the correction")
        if correcting:
            self.body.addLayout(captioned("Reason for the correction", self._reason))
        self._case.currentIndexChanged.connect(self._follow)
        self.accepted.connect(self._submit)
        self._follow()

    def _grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(10)
        for at, line in enumerate(_LINES):
            for left, (key, span) in zip(accumulate(line.values(), initial=0), line.items(), strict=False):
                grid.addLayout(captioned(LABELS[key], self.inputs[key]), at, left, 1, span)
                grid.setColumnStretch(left, 1)
        return grid

    def _input(self, key: str, text: str) -> QWidget:
        if key in _CHOICES:
            chosen = combo(LABELS[key], _CHOICES[key], text)
            chosen.currentIndexChanged.connect(self._follow)
            return chosen
        if key == "complaint":
            complaint = lines(LABELS[key], "What the member says went wrong", text)
            complaint.setFixedHeight(60)
            return complaint
        firms = [one.firm for one in self._link.desk.settings.members.values() if key.endswith(".firm")]
        return field(
            LABELS[key], "Eastern; with the date, unless today" if key == "time" else "", text, firms
        )

    def _texts(self) -> dict[str, str]:
        return {key: str(read_input(entry)) for key, entry in self.inputs.items()}

    def _follow(self) -> None:
        texts, existing = self._texts(), bool(self._case.currentData())
        self._ticket.setVisible(not existing)
        self.inputs["price"].setEnabled(texts["traded"] == "yes")
        example = "XYZ 2004-07-17 C 25, or an OCC symbol" if texts["floor"] == "options" else "XYZ"
        self.inputs["instrument"].setProperty("placeholderText", example)
        action = "Correct it" if self._correcting else "Add the finding" if existing else "Open the dispute"
        set_button_text(self.submit_button, action)

    def _submit(self) -> None:
        link, finding, correcting = self._link, self._finding, self._correcting
        desk, actor, texts = link.desk, link.actor, self._texts()
        number, reason = self._case.currentData(), self._reason.text()

        def job() -> str:
            if finding and number:
                return disputes.add_finding(desk, casework.load(desk, number), actor, *finding).number
            dispute, requested = read_ticket(texts, day_of(desk.now()))
            for party in map(dispute.party, PARTIES):
                casework.remember_member(desk, actor, party.firm, party.role.value)
            if correcting:
                return disputes.correct_dispute(desk, correcting, actor, dispute, requested, reason).number
            return disputes.open_dispute(desk, actor, dispute, requested, [finding] if finding else []).number

        link.run(job, link.case_wanted.emit, self)
