"""Sheets that only show something of the case: the comparison, the notices and the signed record."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPlainTextEdit

from floorapp.desk import timestamps
from floorapp.desk.ruling.compare import Compared, Comparison
from floorapp.desk.ruling.notices import Draft
from floorapp.files import write_whole
from floorapp.ui.case.pdf_pages import print_pdf, show_pdf
from floorapp.ui.kit.controls import STRETCH, button, column, combo, label, row
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.form import choose_path
from floorapp.ui.kit.pdf_view import PdfView
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.wrapped import WrappedTable
from floorapp.ui.link import DeskLink


class CompareSheet(Sheet):
    def __init__(self, title: str, comparison: Comparison) -> None:
        self._rulebooks, parting = comparison.rulebooks, comparison.parting
        self.table = TextTable(
            "Each step under each rulebook", ("Step", *self._rulebooks), right=(), sortable=False
        )
        self.reasons = WrappedTable("Why, under each rulebook", ("Rulebook", "Citation", "Why"))
        said = f"They first part at: {parting.question}" if parting else "They all give the same answers."
        self.parting = label(said, "strong")
        body = column(self.parting, (self.table, 8), (self.reasons, 5))
        super().__init__(f"{title} under every rulebook", body, "", "Close", width=1080, fill=True)
        self.table.chosen.connect(self._explain)
        ruling = [one for one in comparison.rows if any(step and step.key == "remedy" for step in one.steps)]
        self.table.show_rows(
            Row(
                (one.question, *(step.answer if step else "·" for step in one.steps)),
                one,
                marked=one is parting,
            )
            for one in (*ruling, *(other for other in comparison.rows if other not in ruling))
        )
        self.table.choose(parting or comparison.rows[0])

    def _explain(self, compared: Compared) -> None:
        self.reasons.show_rows(
            (name, step.cite, step.because) if step else (name, "", "It does not take this step.")
            for name, step in zip(self._rulebooks, compared.steps, strict=True)
        )


class NoticesSheet(Sheet):
    """`printable` makes a draft's PDF, off the window's thread."""

    def __init__(self, link: DeskLink, drafts: Sequence[Draft], printable: Callable[[Draft], bytes]) -> None:
        self._drafts = drafts
        self.to = combo("Notice to", [draft.label for draft in drafts])
        self.text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.text.setAccessibleName("The notice")
        self.done = label("", "muted")

        def print_it() -> None:
            draft = drafts[self.to.currentIndex()]
            link.run(lambda: printable(draft), lambda pdf: print_pdf(self, pdf), self, keep_open=True)

        top = row(label("To", "muted"), (self.to, 1), self.done, button("Print…", print_it))
        super().__init__("Notices", column(top, (self.text, 1)), "Copy", "Close", width=760, fill=True)
        self.to.currentIndexChanged.connect(self._show)
        self.accepted.connect(self._copy)
        self._show()

    def _show(self) -> None:
        self.text.setPlainText(self._drafts[self.to.currentIndex()].text)
        self.done.clear()

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._drafts[self.to.currentIndex()].text)
        self.done.setText("Copied")


class RecordSheet(Sheet):
    def __init__(self, link: DeskLink, digest: str, pdf: bytes, filed: Path) -> None:
        self.pages, self.filed = PdfView("The signed record"), Banner("good", f"Signed, and filed as {filed}")

        def save(path: Path) -> None:
            said = partial(self.filed.show_message, "good", f"Saved a copy as {path}")
            link.run(lambda: write_whole(path, pdf), lambda _: said(), self, keep_open=True)

        where = partial(choose_path, self, "Save a copy", str(Path.home() / filed.name), "PDF (*.pdf)")
        copy = button("Save a copy…", lambda: where(save, "save"))
        self.timestamp = label("", "muted")
        tools = row(copy, button("Print…", lambda: print_pdf(self, pdf)), self.timestamp, STRETCH)
        super().__init__("The record", column(self.filed, (self.pages, 1)), "Done", "", width=900, fill=True)
        self.buttons.insertLayout(0, tools)
        self.accepted.connect(self.finish)
        show_pdf(self.pages, pdf)
        self._link, self._digest = link, digest
        link.stamper.tried.connect(self._show_timestamp)
        self._show_timestamp()

    def _show_timestamp(self) -> None:
        job = partial(timestamps.words, self._link.desk, self._digest)
        self._link.run(job, self.timestamp.setText, failed=lambda _: None, owner=self)
