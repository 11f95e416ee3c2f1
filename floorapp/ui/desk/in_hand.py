"""The case in hand: loads it, shows it, and records what the official does to it.

What only one action needs is imported by that action, so that a case is drawn sooner.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from floorapp.cases.answers import is_of_a_trade
from floorapp.cases.log import acts
from floorapp.desk.desk import Desk
from floorapp.desk.intake import opening
from floorapp.desk.review.similar import how_ruled, similar_cases
from floorapp.desk.ruling import casework, new_data
from floorapp.desk.ruling.new_data import News
from floorapp.desk.ruling.showing import Shown, first_row, shown
from floorapp.desk.ruling.summary import LARGE
from floorapp.desk.ruling.verdict import aloud
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import FloorappError
from floorapp.store.entries import Summary
from floorapp.ui.case.view import CaseView
from floorapp.ui.desk.act_forms import ActForm, Acting, correction
from floorapp.ui.desk.last_seen import as_last_seen, ask
from floorapp.ui.desk.new_data_watch import NewDataWatch
from floorapp.ui.intake.sheets import CorrectionSheet
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.market.watching import Watching

_FIRST = -1  # in place of a row, until the case says which to show


class CaseInHand(QObject):
    changed = Signal()
    opened = Signal(object)  # another `WorkedCase`, begun from this one

    def __init__(self, link: DeskLink, host: SheetHost, watching: Watching | None) -> None:
        super().__init__(host)
        self.link, self.host, self.view = link, host, CaseView()
        self.worked: WorkedCase | None = None
        self._large: WorkedCase | None = None  # the last large case, which would be slow to come back to
        self.number, self.row, self._takes_focus = "", 0, False
        self._doubted = "", ""  # the key and the price that were last questioned
        columns = ("Date", "Case", "Series", "Rulebook", "Grounds", "Ruling")
        self.similar = TextTable(
            "Similar past cases", columns, empty="No past case is like this one", right=()
        )
        self.similar.activated.connect(lambda number: link.page_wanted.emit("Archive", number))
        self.view.more_tabs["Similar"] = self.similar
        self.view.answered.connect(self._answer)
        self.view.row_wanted.connect(self._show_row)
        self.new_data = NewDataWatch(link, self)
        self.new_data.changed.connect(self._show_news)
        self._watching = watching
        if watching:
            watching.changed.connect(self._show_news)
        self.view.tree.drafts = link.drafts
        link.exam_changed.connect(self._find_similar)
        link.ticked.connect(self._say_aloud)
        link.cases_changed.connect(self._written_to)

    def take(self, number: str, worked: WorkedCase | None = None) -> None:
        if number != self.number:
            self.number, self.row = number, _FIRST
        self._reload(worked)

    def load_afresh(self) -> None:
        self.do(partial(casework.load, self.link.desk, self.number))

    def focus_when_shown(self) -> None:
        self._takes_focus = True

    def _reload(self, worked: WorkedCase | None = None, *, only_if_changed: bool = False) -> None:
        desk, number, row, held = self.link.desk, self.number, self.row, self.worked

        def load() -> Shown | None:
            earlier = next((one for one in (worked, held, self._large) if one and one.number == number), None)
            latest = casework.load(desk, number, earlier)
            if len(latest.rows) > LARGE:
                self._large = latest
            return None if only_if_changed and latest is held else _shown(desk, latest, row)

        self.link.run(load, self._show, owner=self, case=number)

    def _written_to(self, numbers: set[str]) -> None:
        if self._large and self._large.number not in {one.number for one in self.link.queue()}:
            self._large = None
        if self.number in numbers:
            self._reload(only_if_changed=True)

    def _show_row(self, row: int) -> None:
        self.row, worked = row, self.worked
        if worked:
            self.link.run(
                lambda: _shown(self.link.desk, worked, row), self._show, owner=self, case=worked.number
            )

    def _show(self, now: Shown | None) -> None:
        if now is None or now.worked.number != self.number:
            return
        worked, held = now.worked, self.worked
        another = held is None or held.number != worked.number
        if held and not another and len(worked.entries) < len(held.entries):
            return
        self.worked, self.row = worked, now.row if self.row == _FIRST else self.row
        if len(worked.rows) > LARGE:
            self._large = worked
            self.link.large.add(worked.number)
        self.view.set_read_only(bool(worked.case.signed or worked.case.withdrawn))
        self.view.show_shown(now)
        self.new_data.hold(worked)
        self._say_aloud()
        self._show_news()
        self.changed.emit()
        if self._takes_focus and self.host.top is None and not self.view.tree.focus_waiting():
            self.view.tree.setFocus()
        self._takes_focus = False
        if another:
            self._find_similar()

    def _find_similar(self) -> None:
        self.similar.show_rows([])
        if (worked := self.worked) and not self.link.exam:
            desk = self.link.desk
            self.link.run(
                lambda: similar_cases(desk, worked), self._show_similar, owner=self, failed=lambda _: None
            )

    @property
    def news(self) -> News | None:
        shown = self.view.shown
        return self.new_data.found.get(self.number) if shown and not shown.concealed else None

    def _show_news(self) -> None:
        worked, banner = self.worked, self.view.news
        if news := self.news:
            banner.show_message(
                "warn" if news.must_be_dealt_with else "info",
                news.text,
                ("Take it in (F5)", self.renew_evidence),
            )
        elif self._watching and worked and worked.rows and not (worked.case.signed or worked.case.withdrawn):
            banner.show_message(
                "warn", self._watching.behind(max(one.time for one in worked.case.basis.request.trades))
            )
        else:
            banner.clear()

    def _say_aloud(self) -> None:
        if self.worked:
            self.view.say_aloud(aloud(self.worked, self.link.now()))

    def _show_similar(self, found: list[Summary]) -> None:
        self.similar.show_rows(
            Row(
                (str(one.day), one.number, one.title, one.rulebook, ", ".join(one.grounds), how_ruled(one)),
                one.number,
            )
            for one in found
            if not self.link.exam
        )

    def acting(self) -> Acting:
        assert self.worked is not None
        return Acting(self.link.desk, self.worked, self.row, self.link.actor, self.link.now())

    def do(
        self,
        job: Callable[[], WorkedCase],
        sheet: Sheet | None = None,
        failed: Callable[[FloorappError], object] | None = None,
    ) -> None:
        row, case = self.row, self.worked.number if self.worked else ""
        self.link.run(
            lambda: _shown(self.link.desk, job(), row),
            self._show,
            sheet,
            failed=failed,
            owner=self,
            case=case,
        )

    def ask(self, make: Callable[[Acting], ActForm]) -> None:
        ask(self.link, self.host, self.acting(), make, self.do)

    def correct_ruling(self) -> None:
        def do(
            job: Callable[[], WorkedCase], sheet: Sheet, failed: Callable[[FloorappError], object]
        ) -> None:
            self.link.run(job, self.opened.emit, sheet, failed=failed, owner=self, case=self.number)

        ask(self.link, self.host, self.acting(), correction, do)

    def _answer(self, key: str, value: str, source: str, trades: tuple[int, ...]) -> None:
        acting = self.acting()

        def failed(error: FloorappError) -> None:
            if self.view.tree.box(key):
                self.view.tree.show_error(key, str(error))
            else:
                self.link.said.emit("bad", str(error))

        box = self.view.tree.box(key)
        if box and box.ask.kind in ("price", "limit") and not source and (key, value) != self._doubted:
            self._doubted = key, value
            if not key.startswith("complex.") and (doubt := acting.doubt(value)):
                self.view.tree.show_error(key, doubt)
                return
        if self.view.tree.isAncestorOf(self.view.focusWidget()):
            self.focus_when_shown()
        if key == "move":
            from floorapp.desk.ruling.disputes import move_to_1092

            self.do(lambda: move_to_1092(acting.desk, acting.worked, acting.actor), failed=failed)
        else:
            answered = acts.Answered(key, value, source, tuple(trades) if is_of_a_trade(key) else ())
            self.do(lambda: acting.record(answered), failed=failed)

    def renew_evidence(self) -> None:
        acting = self.acting()
        self.do(lambda: new_data.take_in(acting.desk, acting.worked, acting.actor))

    def correct_ticket(self) -> None:
        acting = self.acting()
        if acting.worked.heard:
            from floorapp.ui.replay.dispute_sheet import dispute_sheet

            self.host.open(dispute_sheet(self.link, correcting=acting.worked))
            return
        sheet = CorrectionSheet(self.link, acting.worked, acting.row)
        act = as_last_seen(self.link, acting, sheet, self.do)
        sheet.entered.connect(
            lambda entered: act(lambda at: opening.correct(at.desk, at.worked, at.actor, at.row, entered))
        )
        self.host.open(sheet)

    def sign(self) -> None:
        from floorapp.ui.desk.records import sign_ruling

        if not self.view.tree.focus_unsent():
            sign_ruling(self.link, self.host, self.acting().worked)

    def show_record(self) -> None:
        from floorapp.ui.desk.records import show_record

        show_record(self.link, self.host, self.acting().worked)

    def show_replay(self) -> None:
        self.link.page_wanted.emit("Replay", list(self.acting().worked.replays.values())[-1])

    def compare(self) -> None:
        from floorapp.desk.ruling.compare import compare
        from floorapp.ui.desk.reading_sheets import CompareSheet

        acting = self.acting()
        title = acting.worked.rows[acting.row].computed.trade.series.label
        job = partial(compare, acting.worked.case.basis, acting.worked.tape, acting.row)
        self.link.run(
            job, lambda found: self.host.open(CompareSheet(title, found)), owner=self, case=self.number
        )

    def draft_notices(self) -> None:
        from floorapp.desk.ruling.notices import Draft, notices, printable
        from floorapp.records.pdf import render
        from floorapp.ui.desk.reading_sheets import NoticesSheet

        acting = self.acting()
        worked, settings = acting.worked, acting.desk.settings

        def show(drafts: Sequence[Draft]) -> None:
            self.host.open(
                NoticesSheet(
                    self.link, drafts, lambda one: render(printable(one, worked, settings.mark, acting.now))
                )
            )

        self.link.run(lambda: notices(worked, settings, acting.now), show, owner=self, case=self.number)


def _shown(desk: Desk, worked: WorkedCase, row: int) -> Shown:
    """On a real desk, an entry of the log that does not prove who made it says so."""
    now = shown(worked, first_row(worked) if row == _FIRST else row, advising=not worked.case.signed)
    if not desk.guarded:
        return now
    standings = [one.standing for one in desk.judged(worked.number)]
    log = (
        (when, who if standing == "authenticated" else f"{who} ({standing})", what)
        for (when, who, what), standing in zip(now.log, standings, strict=False)
    )
    forged = ("An entry of this case's log is forged. Tell the administrator.",) * ("forged" in standings)
    return replace(now, log=tuple(log), warnings=forged + now.warnings)
