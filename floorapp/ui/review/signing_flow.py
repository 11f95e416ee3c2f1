"""From the panel's unsigned record, through each member's passphrase, to the filed one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from floorapp.cases.review.state import review_of
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.ui.case.sign_sheet import SignSheet
from floorapp.ui.desk.records import show_record
from floorapp.ui.review.chamber import Chamber

if TYPE_CHECKING:
    from floorapp.desk.ruling.signing import Unsigned


class DecisionSheet(SignSheet):
    """The signing modules are imported by the worker, since they are slow to load."""

    def __init__(self, chamber: Chamber, worked: WorkedCase) -> None:
        super().__init__(f"Sign the panel's decision in {worked.number}")
        self._chamber, self._link, self._worked = chamber, chamber.link, worked
        self._unsigned: Unsigned | None = None
        self.signed.connect(self._add_signature)

    def draft(self) -> None:
        desk, held = self._link.desk, self._worked

        def job() -> tuple[WorkedCase, Unsigned | None]:
            from floorapp.desk.review.signing import draft

            worked = casework.load(desk, held.number, held)
            return worked, None if review_of(worked.case).signed else draft(desk, worked)

        self._link.run(job, self._drafted, self, keep_open=True, owner=self, case=held.number)
        self.set_busy(text="Drawing up the record…")

    def _drafted(self, found: tuple[WorkedCase, Unsigned | None]) -> None:
        self._worked, unsigned = found
        self._unsigned = unsigned
        if unsigned is None:
            self.finish()
            show_record(self._link, self._chamber.host, self._worked, of_panel=True)
            return
        names = [name for name in review_of(self._worked.case).members if name not in unsigned.signed_by]
        hint = f"A member in the minority signs too: the record holds the dissent. {self._chamber.hint}"
        self.ask(unsigned.pdf, names, unsigned.signed_by, unsigned.needed, self._link.actor, hint)

    def _add_signature(self, name: str, passphrase: str) -> None:
        desk, held, unsigned = self._link.desk, self._worked, self._unsigned
        assert unsigned is not None

        def job() -> bool:
            from floorapp.desk.review import signing as review_signing
            from floorapp.desk.ruling import signing

            key = signing.unlock(desk, desk.refresh().official(name), passphrase)
            worked = casework.load(desk, held.number, held)
            review = review_of(worked.case)
            if (review.digest, review.signed_by) != (unsigned.ruling, unsigned.signed_by):
                return False
            review_signing.sign(desk, worked, unsigned, [key])
            return True

        self._link.run(job, self._signed, self, keep_open=True, owner=self, case=held.number)

    def _signed(self, added: bool) -> None:
        self.draft()
        if not added:
            changed = (
                "Someone else acted on the review first, so you have not signed. Here is the record now."
            )
            self.error.show_message("warn", changed)
