"""The log of every change to the desk, and of who signed in."""

from floorapp.cases.log.acts import Act
from floorapp.cases.spelling import read_act
from floorapp.desk.changes.kinds import CHANGES
from floorapp.desk.proof import access
from floorapp.desk.proof.history import Judged
from floorapp.errors import FloorappError
from floorapp.market.times import show_time, whole_second
from floorapp.ui.kit.controls import card, combo, field, label, row
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.section import Section

_LOGS = (("Changes to the desk", ""), ("Sign-ins and wrong guesses", access.ACCESS_LOG))
_KINDS: tuple[type[Act], ...] = (*CHANGES, *access.KINDS)
_NEWEST = 2000  # of the sign-ins


class HistorySection(Section):
    title = "Log of changes"
    about = (
        "Newest first. An authenticated entry is signed with a key that traces to this desk's root. "
        "A forged one is not obeyed."
    )

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.table = TextTable(self.title, ("No.", "When", "Who", "Proof", "What"), right=(0,))
        self._log, words = combo("Which log", _LOGS), field("Find a change", "Find a change")
        self._whole = label(wrap=True)
        self._log.activated.connect(lambda _: self.refresh())
        words.textChanged.connect(self.table.set_filter)
        self.table.chosen.connect(lambda chosen: self._whole.setText(chosen.cells[-1]))
        self.body.addLayout(row(self._log, (words, 1)))
        self.body.addWidget(self.table, 1)
        self.body.addWidget(card(self._whole))

    def refresh(self) -> None:
        if log := self._log.currentData():
            self.link.run(lambda: self.desk.judged(log, newest=_NEWEST), self._list, owner=self)
        else:
            self._list(self.desk.log.judged)

    def _list(self, entries: list[Judged]) -> None:
        self.table.show_rows(map(_row, reversed(entries)))
        if self.table.current() is None:
            self.table.choose_where(lambda _: True)


def _row(judged: Judged) -> Row:
    entry, forged = judged.entry, judged.standing == "forged"
    try:
        what = read_act(_KINDS, entry.kind, entry.body).describe()
    except FloorappError:
        what = "It cannot be read."
    cells = (
        str(entry.number),
        show_time(whole_second(entry.time)),
        entry.actor,
        judged.standing.capitalize(),
    )
    return Row((*cells, f"Not obeyed: {what}" if forged else what), tone="bad" if forged else "")
