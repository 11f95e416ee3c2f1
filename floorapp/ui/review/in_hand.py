"""The case before the panel: loads it, and records what is done to it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from floorapp.cases.answers import is_of_a_trade
from floorapp.cases.log import acts
from floorapp.cases.review.state import review_of
from floorapp.desk.review import hearing
from floorapp.desk.review.hearing import Hearing
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.showing import Shown, shown
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.desk.samples import PRACTICE_PASSPHRASE
from floorapp.errors import FloorappError
from floorapp.ui.case.sign_sheet import SigningSheet, ToSign
from floorapp.ui.desk.act_forms import ActForm, Acting
from floorapp.ui.desk.last_seen import ask
from floorapp.ui.desk.records import show_record
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.link import DeskLink
from floorapp.ui.review.forms import key_of
from floorapp.ui.review.trial import TrialView
from floorapp.ui.review.vote_sheet import Ballot, VoteSheet


class ReviewInHand(QObject):
    changed = Signal()

    def __init__(self, link: DeskLink, host: SheetHost, beside: SheetHost, trial: TrialView) -> None:
        """`host` covers the evidence. What is written about the evidence goes `beside` it."""
        super().__init__(host)
        self.link, self.host, self.beside, self._trial = link, host, beside, trial
        self.heard: Hearing | None = None
        self.number, self._row = "", 0
        trial.view.answered.connect(self._try)
        trial.view.row_wanted.connect(self._show_row)
        trial.reset.clicked.connect(self._clear_findings)
        link.cases_changed.connect(self._written_to)

    @property
    def hint(self) -> str:
        practice = self.link.desk.settings.mark == "PRACTICE"
        return f'It is "{PRACTICE_PASSPHRASE}"' if practice else ""

    def take(self, number: str) -> None:
        if number != self.number:
            self.number, self._row = number, 0
        if number:
            self.do(partial(casework.load, self.link.desk, number, self.held.worked if self.held else None))

    @property
    def held(self) -> Hearing | None:
        return self.heard if self.heard and self.heard.worked.number == self.number else None

    def _written_to(self, numbers: set[str]) -> None:
        if self.number in numbers:
            self.take(self.number)

    def _show_row(self, row: int) -> None:
        self._row = row
        self.take(self.number)

    def do(
        self,
        job: Callable[[], WorkedCase],
        sheet: Sheet | None = None,
        failed: Callable[[FloorappError], object] | None = None,
    ) -> None:
        blob, held, row = self.link.desk.store.blob, self.held, self._row

        def work() -> tuple[Hearing, Shown]:
            worked = job()
            heard = hearing.hearing(
                worked, blob, held if held and held.worked.number == worked.number else None
            )
            # The trial's own log is never stored, so the case's is shown in its place.
            return heard, replace(shown(heard.tried, row, advising=True), log=shown(worked, row).log)

        self.link.run(work, self._show, sheet, failed=failed, owner=self, case=self.number)

    def _show(self, found: tuple[Hearing, Shown]) -> None:
        (heard, tried), held = found, self.held
        if heard.worked.number != self.number or (
            held and len(heard.worked.entries) < len(held.worked.entries)
        ):
            return
        self.heard = heard
        self._trial.show_trial(heard, tried, self.link.actor)
        if isinstance(self.beside.top, VoteSheet):
            self.beside.top.follow(heard)
        self.changed.emit()

    def acting(self) -> Acting:
        assert self.heard is not None
        return Acting(self.link.desk, self.heard.worked, self._row, self.link.actor, self.link.now())

    def ask(self, make: Callable[[Acting], ActForm]) -> None:
        ask(self.link, self.beside, self.acting(), make, self.do)

    def vote(self) -> VoteSheet:
        """The case stays live beside the sheet, so the vote is on the case as it is then shown."""
        assert self.heard is not None
        if isinstance(self.beside.top, VoteSheet):
            return self.beside.top
        sheet = VoteSheet(self.heard, self.link.actor, self.hint)

        def job(acting: Acting, cast: Ballot) -> WorkedCase:
            key = key_of(acting, cast.member, cast.passphrase)
            said = cast.choice, cast.reasons, cast.relief, cast.tie, cast.cites
            return hearing.vote(acting.desk, acting.worked, key, *said)

        sheet.cast.connect(lambda cast: self.do(partial(job, self.acting(), cast), sheet))
        self.beside.close_all()
        return self.beside.open(sheet)

    def sign(self) -> None:
        desk, worked = self.link.desk, self.acting().worked

        def draft() -> ToSign | None:
            nonlocal worked
            from floorapp.desk.review import signing  # slow to import

            worked = casework.load(desk, worked.number, worked)
            review = review_of(worked.case)
            if review.signed:
                return None
            unsigned = signing.draft(desk, worked)
            return ToSign(
                unsigned,
                [name for name in review.members if name not in unsigned.signed_by],
                lambda key: signing.sign(desk, casework.load(desk, worked.number, worked), unsigned, [key]),
                "A member in the minority signs too: the record holds the dissent.",
            )

        sheet = SigningSheet(self.link, f"Sign the panel's decision in {worked.number}", worked.number, draft)
        sheet.completed.connect(lambda: show_record(self.link, self.host, worked, of_panel=True))
        self.host.open(sheet).draw_up()

    def add_market(self) -> None:
        from floorapp.ui.market.importing import import_files

        desk, number, member = self.link.desk, self.number, self._trial.member.currentText()
        hint = "Leave it blank to use what the desk has already imported. Only the panel's trial will use it."
        fields = [Field("file", "Market-data file", "file", hint=hint)]
        form = self.host.open(
            Form(f"Put market data before the panel: {number}", fields, "Add it", width=560)
        )

        def job() -> WorkedCase:
            return hearing.add_market(
                desk, hearing.hearing(casework.load(desk, number), desk.store.blob), member
            )

        def submitted(values: dict[str, str]) -> None:
            if values["file"]:
                form.finish()
                import_files(self.link, self.host, [Path(values["file"])], lambda: self.do(job))
            else:
                self.do(job, form)

        form.submitted.connect(submitted)

    def _try(self, key: str, value: str, source: str, trades: tuple[int, ...]) -> None:
        assert self.heard is not None
        tree, member = self._trial.view.tree, self._trial.member.currentText()
        finding = acts.Answered(key, value, source, tuple(trades) if is_of_a_trade(key) else ())

        def failed(error: FloorappError) -> None:
            if tree.box(key):
                tree.show_error(key, str(error))
            else:
                self.link.said.emit("bad", str(error))

        self.do(partial(hearing.try_finding, self.link.desk, self.heard, member, finding), failed=failed)

    def _clear_findings(self) -> None:
        acting = self.acting()
        self.do(partial(hearing.clear_findings, acting.desk, acting.worked, self._trial.member.currentText()))
