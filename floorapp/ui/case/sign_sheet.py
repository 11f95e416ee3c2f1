"""Shows a record, and collects a signer's name and passphrase for it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from floorapp.errors import FloorappError, Refused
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
    lacking: str = "Nobody else who may sign it is enrolled."  # said if there are no names


class SigningSheet(Sheet):
    """`draft` and `ToSign.sign` run on a worker. `draft` gives `None` once every signature is there."""

    completed = Signal()

    def __init__(self, link: DeskLink, title: str, case: str, draft: Callable[[], ToSign | None]) -> None:
        self._link, self._case, self._draft_record = link, case, draft
        self._next: ToSign | None = None
        self.pages = PdfView("The record to be signed")
        self.progress, self.hint = label("", "strong", wrap=True), label("", "muted", wrap=True)
        self.official, self.passphrase = combo("Signer"), field("Passphrase")
        self.passphrase.setEchoMode(QLineEdit.EchoMode.Password)
        asks = captioned("Signer", self.official), captioned("Passphrase", self.passphrase)
        side = panel(column(self.progress, *asks, self.hint, STRETCH, spacing=12))
        side.setFixedWidth(270)
        body = row((self.pages, 1), side, spacing=16)
        super().__init__(title, body, "Sign", "Not now", width=1080, fill=True)
        self.draft_key = ""
        self.accepted.connect(self._sign)

    def draw_up(self) -> None:
        """The passphrase may be typed meanwhile, but nothing is signed until the record is on show."""
        self._next = None
        self.progress.setText("Drawing up the record…")
        self.submit_button.setEnabled(False)
        self.passphrase.setFocus()
        self._link.run(
            self._draft_record, self._drawn_up, failed=self._not_drawn, owner=self, case=self._case
        )

    def _not_drawn(self, error: FloorappError) -> None:
        self.progress.setText("Nothing can be signed yet.")
        self.show_error(error)

    def _drawn_up(self, found: ToSign | None) -> None:
        self._next = found
        if found is None:
            self.completed.emit()
            self.finish()
            return
        signed_by, mark = found.unsigned.signed_by, self._link.desk.settings.mark.lower()
        show_pdf(self.pages, found.unsigned.pdf)
        so_far = f" Signed so far by {' and '.join(signed_by)}." if signed_by else ""
        self.progress.setText(f"Signature {len(signed_by) + 1} of {found.unsigned.needed}.{so_far}")
        hints = (
            "Read the record before you sign: it cannot be changed afterwards.",
            "The next signer may sign later, at any workstation." if signed_by else "",
            found.hint,
            f'Every {mark} signer\'s passphrase is "{mark}".' if mark else "",
        )
        self.hint.setText(" ".join(filter(None, hints)))
        chosen = self.official.currentText() or self._link.actor
        self.official.clear()
        self.official.addItems(found.names)
        self.official.setCurrentText(chosen)
        self.submit_button.setEnabled(bool(found.names))
        if not found.names:
            self.show_error(f"{found.lacking} The administrator can enrol a signer in Settings.")

    def _sign(self) -> None:
        desk, to_sign = self._link.desk, self._next
        name, passphrase = self.official.currentText(), self.passphrase.text()
        if to_sign is None or not passphrase:
            self.show_error("Type the signer's passphrase.")
            self.passphrase.setFocus()
            return

        def job() -> Refused | None:
            from floorapp.desk.ruling.signing import unlock  # slow to import

            key = unlock(desk, desk.refresh().official(name), passphrase)
            try:
                to_sign.sign(key)
            except Refused as refusal:  # the record on show may be out of date
                return refusal
            return None

        self.passphrase.clear()
        self.passphrase.setFocus()
        self._link.run(job, self._tried, self, keep_open=True, owner=self, case=self._case)

    def _tried(self, refusal: Refused | None) -> None:
        if refusal:
            self.show_error(refusal)
        self.draw_up()
