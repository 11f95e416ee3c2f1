"""The case in hand: loads it, shows it, and records what the official does to it.

What only one action needs is imported by that action, so that a case is drawn sooner.
"""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from floorapp.cases import acts
from floorapp.cases.answers import is_of_a_trade
from floorapp.desk.review.similar import how_ruled, similar_cases
from floorapp.desk.ruling import casework, tickets
from floorapp.desk.ruling.showing import Shown, shown
from floorapp.desk.ruling.summary import LARGE
from floorapp.desk.ruling.worked_case import Docket
from floorapp.errors import FloorappError
from floorapp.market.times import Instant
from floorapp.rules.request import Request
from floorapp.store.entries import Summary
from floorapp.ui.case.view import CaseView
from floorapp.ui.desk.act_forms import ActForm, At
from floorapp.ui.desk.intake_sheet import IntakeSheet
from floorapp.ui.desk.last_seen import as_last_seen
from floorapp.ui.kit.form import Form
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import Post


class Bench(QObject):
    changed = Signal()

    def __init__(self, post: Post, host: SheetHost) -> None:
        super().__init__(host)
        self.post, self.host, self.view = post, host, CaseView()
        self.docket: Docket | None = None
        self._large: Docket | None = None  # the last large case, which would be slow to come back to
        self.number, self.row, self._takes_focus = "", 0, False
        columns = ("Date", "Case", "Series", "Rulebook", "Grounds", "Ruling")
        self.similar = TextTable(
            "Similar past cases", columns, empty="No past case is like this one", right=()
        )
        self.similar.activated.connect(lambda number: post.page_wanted.emit("Archive", number))
        self.view.more_tabs["Similar"] = self.similar
        self.view.answered.connect(self._answer)
        self.view.row_wanted.connect(self._show_row)
        post.cases_changed.connect(self._written_to)

    def take(self, number: str, docket: Docket | None = None) -> None:
        if number != self.number:
            self.number, self.row = number, 0
        self._reload(docket)

    def focus_when_shown(self) -> None:
        self._takes_focus = True

    def _reload(self, docket: Docket | None = None, *, only_if_changed: bool = False) -> None:
        desk, number, row, held = self.post.desk, self.number, self.row, self.docket

        def load() -> Shown | None:
            earlier = next((one for one in (docket, held, self._large) if one and one.number == number), None)
            latest = casework.load(desk, number, earlier)
            if len(latest.rows) > LARGE:
                self._large = latest
            return None if only_if_changed and latest is held else _shown(latest, row)

        self.post.run(load, self._show, owner=self, case=number)

    def _written_to(self, numbers: set[str]) -> None:
        if self._large and self._large.number not in {one.number for one in self.post.queue()}:
            self._large = None
        if self.number in numbers:
            self._reload(only_if_changed=True)

    def _show_row(self, row: int) -> None:
        self.row, docket = row, self.docket
        if docket:
            self.post.run(lambda: _shown(docket, row), self._show, owner=self, case=docket.number)

    def _show(self, now: Shown | None) -> None:
        if now is None or now.docket.number != self.number:
            return
        docket, held = now.docket, self.docket
        another = held is None or held.number != docket.number
        if held and not another and len(docket.entries) < len(held.entries):
            return
        self.docket = docket
        if len(docket.rows) > LARGE:
            self._large = docket
            self.post.large.add(docket.number)
        self.view.set_read_only(bool(docket.case.signed or docket.case.withdrawn))
        self.view.show_shown(now)
        self.changed.emit()
        if self._takes_focus and self.host.top is None and not self.view.tree.focus_waiting():
            self.view.tree.setFocus()
        self._takes_focus = False
        if another:
            self.similar.show_rows([])
            desk = self.post.desk
            self.post.run(
                lambda: similar_cases(desk, docket), self._show_similar, owner=self, failed=lambda _: None
            )

    def _show_similar(self, found: list[Summary]) -> None:
        self.similar.show_rows(
            Row(
                (
                    str(one.day),
                    one.number,
                    one.title,
                    one.rulebook,
                    ", ".join(one.grounds),
                    how_ruled(one),
                ),
                one.number,
            )
            for one in found
        )

    def at(self) -> At:
        assert self.docket is not None
        return At(self.post.desk, self.docket, self.row, self.post.actor, self.post.now())

    def do(
        self,
        job: Callable[[], Docket],
        sheet: Sheet | None = None,
        failed: Callable[[FloorappError], object] | None = None,
    ) -> None:
        row, case = self.row, self.docket.number if self.docket else ""
        self.post.run(lambda: _shown(job(), row), self._show, sheet, failed=failed, owner=self, case=case)

    def ask(self, make: Callable[[At], ActForm]) -> None:
        at = self.at()
        wanted = make(at)
        form = Form(f"{wanted.title}: {at.docket.ruling.title}", wanted.fields, wanted.submit, width=560)
        act = as_last_seen(self.post, at, form, self.do)
        form.submitted.connect(lambda values: act(lambda at: wanted.do(at, values)))
        self.host.open(form)

    def _answer(self, key: str, value: str, source: str, trades: tuple[int, ...]) -> None:
        at = self.at()

        def failed(error: FloorappError) -> None:
            if self.view.tree.box(key):
                self.view.tree.show_error(key, str(error))
            else:
                self.post.said.emit("bad", str(error))

        if self.view.tree.isAncestorOf(self.view.focusWidget()):
            self.focus_when_shown()
        if key == "move":
            from floorapp.desk.ruling.disputes import move_to_1092

            self.do(lambda: move_to_1092(at.desk, at.docket, at.actor), failed=failed)
        else:
            answered = acts.Answered(key, value, source, tuple(trades) if is_of_a_trade(key) else ())
            self.do(lambda: at.record(answered), failed=failed)

    def renew_evidence(self) -> None:
        at = self.at()
        self.do(lambda: casework.renew_evidence(at.desk, at.docket, at.actor))

    def correct_ticket(self) -> None:
        at = self.at()
        if at.docket.heard:
            from floorapp.ui.replay.dispute_sheet import dispute_sheet

            self.host.open(dispute_sheet(self.post, correcting=at.docket))
            return
        sheet = IntakeSheet(self.post, f"Correct {at.docket.number}", "Correct it")
        act = as_last_seen(self.post, at, sheet, self.do)
        sheet.correct(at.docket.case.basis.request, at.row)

        def entered(typed: Request, called: Instant | None, reason: str) -> None:
            act(lambda at: tickets.correct(at.desk, at.docket, at.actor, at.row, typed, called, reason))

        sheet.entered.connect(entered)
        self.host.open(sheet)

    def show_replay(self) -> None:
        self.post.page_wanted.emit("Replay", list(self.at().docket.replays.values())[-1])

    def compare(self) -> None:
        from floorapp.desk.ruling.compare import compare
        from floorapp.ui.desk.reading_sheets import CompareSheet

        at = self.at()
        title = at.docket.rows[at.row].computed.trade.series.label
        job = partial(compare, at.docket.case.basis, at.docket.tape, at.row)
        self.post.run(
            job, lambda found: self.host.open(CompareSheet(title, found)), owner=self, case=self.number
        )

    def draft_notices(self) -> None:
        from floorapp.desk.ruling.notices import notices, printable
        from floorapp.records.pdf import render
        from floorapp.ui.desk.reading_sheets import NoticesSheet

        at = self.at()
        settings = at.desk.settings
        self.post.run(
            lambda: notices(at.docket, settings, at.now),
            lambda drafts: self.host.open(
                NoticesSheet(
                    self.post,
                    drafts,
                    lambda draft: render(printable(draft, at.docket, settings.mark, at.now)),
                )
            ),
            owner=self,
            case=self.number,
        )


def _shown(docket: Docket, row: int) -> Shown:
    return shown(docket, row, advising=not docket.case.signed)
