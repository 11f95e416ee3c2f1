"""From the unsigned record, through each official's passphrase, to the filed one."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.ui.case.sign_sheet import SignSheet
from floorapp.ui.desk.in_hand import CaseInHand
from floorapp.ui.desk.reading_sheets import RecordSheet

if TYPE_CHECKING:
    from floorapp.desk.ruling.signing import Unsigned


class RulingSheet(SignSheet):
    """`desk.signing` is imported by the worker, since it is slow to load."""

    def __init__(self, in_hand: CaseInHand, worked: WorkedCase) -> None:
        super().__init__(f"Sign the ruling in {worked.number}")
        self._in_hand, self._link, self._worked = in_hand, in_hand.link, worked
        self._unsigned: Unsigned | None = None
        self.signed.connect(self._add_signature)

    def draft(self) -> None:
        desk, worked = self._link.desk, self._worked

        def job() -> tuple[Unsigned, list[str]]:
            from floorapp.desk.ruling import signing

            unsigned = signing.draft(desk, worked)
            return unsigned, [
                one.name for one in signing.eligible(desk.refresh(), worked.ruling, unsigned.signed_by)
            ]

        self._link.run(job, self._drafted, self, keep_open=True, owner=self, case=worked.number)
        self.set_busy(text="Drawing up the record…")

    def _drafted(self, found: tuple[Unsigned, list[str]]) -> None:
        unsigned, names = found
        self._unsigned = unsigned
        mark = self._link.desk.settings.mark.lower()  # a marked desk's passphrase is its mark
        hint = f'Every {mark} signer\'s passphrase is "{mark}".' if mark else ""
        self.ask(unsigned.pdf, names, unsigned.signed_by, unsigned.needed, self._link.actor, hint)

    def _add_signature(self, name: str, passphrase: str) -> None:
        desk, worked, unsigned = self._link.desk, self._worked, self._unsigned
        assert unsigned is not None

        def job() -> WorkedCase:
            from floorapp.desk.ruling import signing

            key = signing.unlock(desk, desk.refresh().official(name), passphrase)
            return signing.sign(desk, casework.load(desk, worked.number, worked), unsigned, [key])

        self._link.run(job, self._signed, self, keep_open=True, owner=self, case=worked.number)

    def _signed(self, worked: WorkedCase) -> None:
        self._worked = worked
        if worked.number == self._in_hand.number:
            self._in_hand.take(worked.number, worked)
        if worked.case.signed:
            self.finish()
            show_record(self._in_hand, worked)
        else:
            self.draft()


def sign(in_hand: CaseInHand) -> None:
    in_hand.host.open(RulingSheet(in_hand, in_hand.acting().worked)).draft()


def show_record(in_hand: CaseInHand, worked: WorkedCase) -> None:
    link = in_hand.link

    def job() -> tuple[bytes, Path]:
        from floorapp.desk.ruling import signing

        return signing.record_of(link.desk, worked), signing.file_record(link.desk, worked)

    link.run(job, lambda found: in_hand.host.open(RecordSheet(link, *found)), owner=in_hand)
