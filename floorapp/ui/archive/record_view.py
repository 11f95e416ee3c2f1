"""A record or a bundle opened as a file: whether it is genuine, its case and its pages. It needs no desk."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtWidgets import QWidget

from floorapp.cases.review.state import review_of
from floorapp.errors import FloorappError
from floorapp.files import read_whole
from floorapp.ui.case.pdf_pages import print_pdf, show_pdf
from floorapp.ui.case.view import CaseView
from floorapp.ui.desk.records import failed_in, save_document
from floorapp.ui.kit import controls
from floorapp.ui.kit.controls import STRETCH, ElidedLabel, button, column, label, panel, row
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.pdf_view import PdfView
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.theme import Tone, set_tone
from floorapp.ui.kit.worker import Task, Worker
from floorapp.ui.review.panel_view import PanelView

if TYPE_CHECKING:
    from floorapp.desk.archive.examining import Examined, Opened

_STANDINGS: dict[str, tuple[str, Tone]] = {
    "genuine": ("✓ Genuine", "good"),
    "superseded": ("! Genuine, but since changed", "warn"),
    "unconfirmed": ("! Issuer not confirmed", "warn"),
    "marked": ("! Not a real ruling", "warn"),
    "not genuine": ("✗ Not genuine", "bad"),
}
_MOST_PROBLEMS = 20


class RecordView(QWidget):
    def __init__(self, path: Path, roots: Sequence[bytes]) -> None:
        super().__init__()
        self._path, self._roots, self._worker = path, list(roots), Worker("record", self)
        self._opened: Opened | None = None
        self._always: dict[str, QWidget] = {}  # a bundle's tabs, which stay while its cases come and go
        self.verdict, self.sentence = label("", "title", wrap=True), label(wrap=True)
        self._findings = column(spacing=2)
        self.view, self.panel = CaseView(read_only=True), PanelView()
        self.cases = TextTable(
            "Cases in the bundle", ("Date", "Case", "Series", "Status", "Result"), right=()
        )
        self.tabs = controls.tabs("Views of the record", {})
        hint = label("Press Enter on a case, or double-click it, to see it with its records.", "muted")
        self._listing, self._case, self._review = _tab(self.cases, hint), _tab(self.view), _tab(self.panel)
        for tab in (self._listing, self._case, self._review):
            tab.setParent(self)
            tab.hide()
        self.trust = button("Check against a root.pem…", self._ask_for_root)
        said = panel(column(self.verdict, self.sentence, self._findings, STRETCH, margins=(0, 0, 4, 0)))
        side = controls.card(ElidedLabel(path.name, "heading"), (controls.scrolled(said), 1), self.trust)
        side.setFixedWidth(280)
        self.host = SheetHost(panel(row(side, (self.tabs, 1))))
        self.setLayout(column(self.host, margins=8))
        self.setFocusProxy(self.tabs)
        self.cases.activated.connect(self._open_case)
        self.panel.document_wanted.connect(self._save_document)
        self._examine()

    def shut_down(self) -> None:
        self._worker.shutdown()

    def _examine(self) -> None:
        path, roots = self._path, tuple(self._roots)

        def job(task: Task) -> Examined:
            from floorapp.desk.archive.examining import examine  # slow to import

            return examine(path, roots, task.report)

        self._say("Checking…", "", "")
        self._worker.run_task(job, self._show, self._failed, self._progress, owner=self)

    def _progress(self, done: int, total: int) -> None:
        self.sentence.setText(f"Case {done + 1:,} of {total:,}")

    def _say(self, verdict: str, tone: Tone, sentence: str) -> None:
        self.verdict.setText(verdict)
        set_tone(self.verdict, tone)
        self.sentence.setText(sentence)
        controls.clear(self._findings)

    def _failed(self, error: Exception) -> None:
        self._say("✗ Cannot be checked", "bad", str(error) if isinstance(error, FloorappError) else "")
        if not isinstance(error, FloorappError):
            raise error

    def _add_lines(self, heading: str, tone: Tone, *lines: str) -> None:
        self._findings.addLayout(column(label(heading, "strong", wrap=True, tone=tone), margins=(0, 8, 0, 0)))
        for line in lines:
            self._findings.addWidget(label(line, "detail", wrap=True))

    def _show(self, examined: Examined) -> None:
        self._say(*_STANDINGS[examined.standing], examined.sentence)
        failing: Tone = "bad" if examined.standing == "not genuine" else "warn"
        for one in examined.findings:
            sign, tone = ("✓", "good") if one.holds else ("✗", failing) if one.needed else ("–", "")
            heading = f"{sign} {one.question}: {'yes' if one.holds else 'no'}"
            self._add_lines(heading, cast(Tone, tone), *one.words.split("\n"))
        if problems := examined.problems:
            more = [f"And {len(problems) - _MOST_PROBLEMS:,} more."] * (len(problems) > _MOST_PROBLEMS)
            self._add_lines("What was found", "", *problems[:_MOST_PROBLEMS], *more)
        if (bundle := examined.bundle) is None:
            self._show_opened(examined.opened)
            return
        self.cases.show_rows(
            Row((str(one.day), one.number, one.title, one.status, one.ruled), one.number)
            for one in (bundle.manifest.cases if bundle.manifest else ())
        )
        self._always = {"Cases": self._listing} | self._pages(examined.opened)
        self._show_tabs(self._always)

    def _pages(self, opened: Opened) -> dict[str, QWidget]:
        tabs: dict[str, QWidget] = {}
        for title, pdf in opened.pdfs.items():
            pages = PdfView(title)
            show_pdf(pages, pdf)
            tabs[title] = _tab(pages, panel(row(STRETCH, button("Print…", partial(print_pdf, self, pdf)))))
        return tabs

    def _show_opened(self, opened: Opened) -> None:
        self._opened, tabs = opened, dict[str, QWidget]()
        if opened.shown and opened.worked:
            signers = " and ".join(opened.signers)  # the log inside a record ends before its signatures
            self.view.alter = partial(replace, signed=True, signers=signers) if signers else None
            self.view.show_shown(opened.shown)
            self.panel.show_review(opened.worked, opened.signers)
            reviewed = review_of(opened.worked.case).requests
            tabs = {"The review": self._review} if reviewed else {}
            tabs["The case as ruled" if reviewed else "The case"] = self._case
            if not reviewed and self.panel.evidence.rows():
                tabs["Documents"] = self._review
        self._show_tabs(self._always | tabs | self._pages(opened))
        self.tabs.setCurrentIndex(len(self._always))

    def _show_tabs(self, tabs: dict[str, QWidget]) -> None:
        before = [self.tabs.widget(at) for at in range(self.tabs.count())]
        self.tabs.clear()
        for old in before:
            if old and old not in (*tabs.values(), self._listing, self._case, self._review):
                old.deleteLater()
        for title, tab in tabs.items():
            self.tabs.addTab(tab, title)

    def _open_case(self, number: str) -> None:
        from floorapp.desk.archive.examining import case_of_bundle

        def failed(error: Exception) -> None:
            if not isinstance(error, FloorappError):
                raise error
            self.host.open(Sheet(f"{number} cannot be shown", label(str(error), wrap=True), "", "Close"))

        self._worker.run(partial(case_of_bundle, self._path, number), self._show_opened, failed, owner=self)

    def _save_document(self, name: str, sha256: str) -> None:
        if self._opened and self._opened.files:
            save_document(self._worker, self.host, name, partial(self._opened.files, sha256))

    def _ask_for_root(self) -> None:
        hint = (
            "Get it from the exchange, not from the sender of this file. It is trusted for this check alone."
        )
        kinds = "Certificates (*.pem *.crt *.cer)"
        asked = Field("file", "Root certificate", "file", hint=hint, required=True, filter=kinds)
        form = self.host.open(Form("Check against a root certificate", [asked], "Check", width=520))

        def read(root: bytes) -> None:
            form.finish()
            self._roots.append(root)
            self._examine()

        def submitted(values: dict[str, str]) -> None:
            form.set_busy()
            self._worker.run(partial(_read_root, Path(values["file"])), read, failed_in(form), owner=form)

        form.submitted.connect(submitted)


def _tab(view: QWidget, *under: QWidget) -> QWidget:
    return panel(column((view, 1), *under, spacing=6, margins=(0, 6, 0, 0)))


def _read_root(path: Path) -> bytes:
    from floorapp.records.anchors import read_anchors

    read_anchors([content := read_whole(path)])
    return content
