"""From the unsigned record, through each official's passphrase, to the filed one."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.desk.ruling import casework
from floorapp.desk.ruling.worked_case import Docket
from floorapp.ui.case.sign_sheet import SignSheet
from floorapp.ui.desk.in_hand import Bench
from floorapp.ui.desk.reading_sheets import RecordSheet

if TYPE_CHECKING:
    from floorapp.desk.ruling.signing import Unsigned


class RulingSheet(SignSheet):
    """`desk.signing` is imported by the worker, since it is slow to load."""

    def __init__(self, bench: Bench, docket: Docket) -> None:
        super().__init__(f"Sign the ruling in {docket.number}")
        self._bench, self._post, self._docket = bench, bench.post, docket
        self._unsigned: Unsigned | None = None
        self.signed.connect(self._add_signature)

    def draft(self) -> None:
        desk, docket = self._post.desk, self._docket

        def job() -> tuple[Unsigned, list[str]]:
            from floorapp.desk.ruling import signing

            unsigned = signing.draft(desk, docket)
            return unsigned, [
                one.name for one in signing.eligible(desk.refresh(), docket.ruling, unsigned.signed_by)
            ]

        self._post.run(job, self._drafted, self, keep_open=True, owner=self, case=docket.number)
        self.set_busy(text="Drawing up the record…")

    def _drafted(self, found: tuple[Unsigned, list[str]]) -> None:
        unsigned, names = found
        self._unsigned = unsigned
        mark = self._post.desk.settings.mark.lower()  # a marked desk's passphrase is its mark
        hint = f'Every {mark} signer\'s passphrase is "{mark}".' if mark else ""
        self.ask(unsigned.pdf, names, unsigned.signed_by, unsigned.needed, self._post.actor, hint)

    def _add_signature(self, name: str, passphrase: str) -> None:
        desk, docket, unsigned = self._post.desk, self._docket, self._unsigned
        assert unsigned is not None

        def job() -> Docket:
            from floorapp.desk.ruling import signing

            key = signing.unlock(desk, desk.refresh().official(name), passphrase)
            return signing.sign(desk, casework.load(desk, docket.number, docket), unsigned, [key])

        self._post.run(job, self._signed, self, keep_open=True, owner=self, case=docket.number)

    def _signed(self, docket: Docket) -> None:
        self._docket = docket
        if docket.number == self._bench.number:
            self._bench.take(docket.number, docket)
        if docket.case.signed:
            self.finish()
            show_record(self._bench, docket)
        else:
            self.draft()


def sign(bench: Bench) -> None:
    bench.host.open(RulingSheet(bench, bench.at().docket)).draft()


def show_record(bench: Bench, docket: Docket) -> None:
    post = bench.post

    def job() -> tuple[bytes, Path]:
        from floorapp.desk.ruling import signing

        return signing.record_of(post.desk, docket), signing.file_record(post.desk, docket)

    post.run(job, lambda found: bench.host.open(RecordSheet(post, *found)), owner=bench)
