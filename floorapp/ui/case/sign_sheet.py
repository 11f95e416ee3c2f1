"""Shows a record, and collects a signer's name and passphrase for it."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from floorapp.ui.case.pdf_pages import show_pdf
from floorapp.ui.kit.controls import STRETCH, column, combo, field, label, panel, row
from floorapp.ui.kit.pdf_view import PdfView
from floorapp.ui.kit.sheet import Sheet


class SignSheet(Sheet):
    signed = Signal(str, str)  # a name and a passphrase

    def __init__(self, title: str) -> None:
        self.pages = PdfView("The record to be signed")
        self.progress, self.hint = label("", "strong", wrap=True), label("", "muted", wrap=True)
        self.official, self.passphrase = combo("Signer"), field("Passphrase")
        self.passphrase.setEchoMode(QLineEdit.EchoMode.Password)
        asks = column(
            label("Signer", "muted"),
            self.official,
            4,
            label("Passphrase", "muted"),
            self.passphrase,
            spacing=4,
        )
        side = panel(column(self.progress, asks, self.hint, STRETCH, spacing=14))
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
