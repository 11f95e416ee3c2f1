"""Shows a record, and collects a signer's name and passphrase for it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from floorapp.ui.case.pdf_pages import show_pdf
from floorapp.ui.kit.controls import STRETCH, captioned, column, combo, field, label, panel, row
from floorapp.ui.kit.pdf_view import PdfView
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.link import DeskLink

if TYPE_CHECKING:
    from floorapp.desk.ruling.signing import Unsigned
    from floorapp.records.keys import Unlocked


@dataclass(frozen=True, slots=True)
class ToSign:
    unsigned: Unsigned
    names: Sequence[str]  # who may sign next
    sign: Callable[[Unlocked], object]
    hint: str = ""


class SignSheet(Sheet):
    signed = Signal(str, str)  # a name and a passphrase

    def __init__(self, title: str) -> None:
        self.pages = PdfView("The record to be signed")
        self.progress, self.hint = label("", "strong", wrap=True), label("", "muted", wrap=True)
        self.official, self.passphrase = combo("Signer"), field("Passphrase")
        self.passphrase.setEchoMode(QLineEdit.EchoMode.Password)
        asks = captioned("Signer", self.official), captioned("Passphrase", self.passphrase)
        side = panel(column(self.progress, *asks, self.hint, STRETCH, spacing=12))
        side.setFixedWidth(270)
        super().__init__(
            title, row((self.pages, 1), side, spacing=16), "Sign", "Not now", width=1080, fill=True
        )
        self.accepted.connect(self._sign)

    def ask(
        self,
        pdf: bytes,
        names: Sequence[str],
        signed_by: Sequence[str],
        needed: int,
        preferred: str = "",
        hint: str = "",
    ) -> None:
        """Shows the record as it stands, and asks for the next signature."""
        show_pdf(self.pages, pdf)
        so_far = f" Signed so far by {' and '.join(signed_by)}." if signed_by else ""
        self.progress.setText(f"Signature {len(signed_by) + 1} of {needed}.{so_far}")
        later = " The next signer may sign later, at any workstation." if signed_by else ""
        self.hint.setText(
            f"Read the record before you sign: it cannot be changed afterwards.{later} {hint}".strip()
        )
        self.official.clear()
        for name in names:
            self.official.addItem(name, name)
        self.official.setCurrentIndex(names.index(preferred) if preferred in names else 0)
        self.set_busy(False)
        self.passphrase.clear()
        self.submit_button.setEnabled(bool(names))
        if not names:
            self.show_error(
                "Nobody else who may sign this is enrolled. The administrator can enrol them in Settings."
            )
        self.passphrase.setFocus()

    def show_error(self, problem: object) -> None:
        super().show_error(problem)
        self.passphrase.setFocus()
        self.passphrase.selectAll()

    def _sign(self) -> None:
        if not self.passphrase.text():
            self.show_error("Type the signer's passphrase.")
        elif self.official.count():
            self.signed.emit(self.official.currentText(), self.passphrase.text())


class SigningSheet(SignSheet):
    """`draft` and `ToSign.sign` run on a worker. `draft` gives `None` once every signature is there."""

    completed = Signal()

    def __init__(self, link: DeskLink, title: str, case: str, draft: Callable[[], ToSign | None]) -> None:
        super().__init__(title)
        self._link, self._case, self._draft = link, case, draft
        self._next: ToSign | None = None
        self.signed.connect(self._add_signature)

    def draw_up(self) -> None:
        self._link.run(self._draft, self._drawn_up, self, keep_open=True, owner=self, case=self._case)
        self.set_busy(text="Drawing up the record…")

    def _drawn_up(self, found: ToSign | None) -> None:
        self._next = found
        if found is None:
            self.completed.emit()
            self.finish()
            return
        unsigned, mark = found.unsigned, self._link.desk.settings.mark.lower()
        hint = f'{found.hint} Every {mark} signer\'s passphrase is "{mark}".' if mark else found.hint
        self.ask(
            unsigned.pdf, found.names, unsigned.signed_by, unsigned.needed, self._link.actor, hint.strip()
        )

    def _add_signature(self, name: str, passphrase: str) -> None:
        desk, to_sign = self._link.desk, self._next
        assert to_sign is not None

        def job() -> None:
            from floorapp.desk.ruling.signing import unlock  # slow to import

            to_sign.sign(unlock(desk, desk.refresh().official(name), passphrase))

        self._link.run(job, lambda _: self.draw_up(), self, keep_open=True, owner=self, case=self._case)
