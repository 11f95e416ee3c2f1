"""Imports files in the background, one after another, asking only what a file cannot say of itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QFrame, QSizePolicy

from floorapp.errors import FloorappError
from floorapp.feeds.layout import NO_ANSWERS, Ambiguous, BadRows, Layout
from floorapp.ui.kit.controls import column, divider
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.theme import set_role
from floorapp.ui.kit.worker import Cancelled, Task
from floorapp.ui.link import DeskLink
from floorapp.ui.market.mapping import MappingSheet
from floorapp.ui.market.questions import bad_rows_sheet, notes_sheet, question_sheet
from floorapp.ui.market.strip import ProgressStrip
from floorapp.ui.market.words import contents, counted

if TYPE_CHECKING:
    from floorapp.feeds.library.library import Imported, Library
    from floorapp.feeds.pipeline.preview import Preview

_READ_AT_ONCE = 4 << 20  # bytes; by the time a larger file has a question, the official is at other work


def import_files(
    link: DeskLink,
    host: SheetHost,
    paths: Iterable[Path],
    done: Callable[[], object] | None = None,
    *,
    earlier: Layout | None = None,
) -> Importing:
    """`done` follows if any file came in. With an `earlier` layout, it is shown to be changed first."""
    importing = Importing(link, host, list(paths), done, earlier)
    if layout := host.layout():
        layout.addWidget(importing)
    importing.take_next()
    return importing


def _top_of(library: Library, path: Path, layout: Layout) -> tuple[Preview, str, Layout]:
    """The file's first rows, with the name and the answers of any mapping that fits them."""
    from floorapp.feeds.library.gather import parquet_files
    from floorapp.feeds.pipeline.mappings import overlaid
    from floorapp.feeds.pipeline.preview import preview

    top = preview(parquet_files(path)[0] if path.is_dir() else path, layout, library.mappings)
    known = library.mappings.for_header(top.header)
    return top, known.name if known else path.stem, overlaid(known.layout, layout) if known else layout


def _add(library: Library, path: Path, layout: Layout, name: str, task: Task) -> Imported:
    shown = -1

    def report(fraction: float) -> None:
        nonlocal shown
        if shown < (thousandths := int(fraction * 1000)) < 1000:  # at the very end it is too late to cancel
            shown = thousandths
            task.report(fraction)
        elif task.cancelled and thousandths < 1000:
            raise Cancelled

    imported = library.add(path, layout, report)
    if name and layout.columns:
        top, known_as, _ = _top_of(library, path, layout)
        library.mappings.remember(name, top.header, layout)
        if known_as != name:
            library.mappings.forget(known_as)
    return imported


class Importing(QFrame):
    """The strip at the foot of a page. It stays for as long as it has something to say."""

    def __init__(
        self,
        link: DeskLink,
        host: SheetHost,
        paths: list[Path],
        done: Callable[[], object] | None,
        earlier: Layout | None,
    ) -> None:
        super().__init__()
        set_role(self, "bar")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._link, self._host, self._paths, self._done, self._earlier = link, host, paths, done, earlier
        self._begun_under = host.top
        self._at, self._answers, self._name = -1, NO_ANSWERS, ""
        self._task: Task | None = None
        self._stopped = False
        self._imported: list[Imported] = []
        self._problems: list[str] = []
        self.progress = ProgressStrip("import", self.cancel)
        self.banner = Banner(dismissable=True)
        self.banner.dismissed.connect(self._dismissed)
        self.setLayout(column(divider(), self.progress, self.banner, spacing=0))

    @property
    def _path(self) -> Path:
        return self._paths[self._at]

    def cancel(self) -> None:
        self._stopped = True
        if self._task:
            self._task.cancel()

    def take_next(self) -> None:
        self._at, self._answers, self._name = self._at + 1, self._earlier or NO_ANSWERS, ""
        if self._stopped or self._at >= len(self._paths):
            self._at = len(self._paths)
            self._conclude()
        else:
            self._look(confirm=self._earlier is not None)

    def _run(self, job: Callable[[Library, Task], Any], then: Callable[[Any], object]) -> None:
        which = f" ({self._at + 1} of {len(self._paths)})" if len(self._paths) > 1 else ""
        self.banner.clear()
        self.progress.begin(f"Importing {self._path.name}{which}")
        desk = self._link.desk
        self._task = self._link.long_worker.run_task(
            lambda task: job(desk.library, task), then, self._failed, self.progress.reach, owner=self
        )

    def _look(self, confirm: bool) -> None:
        def seen(found: tuple[Preview, str, Layout]) -> None:
            if self._stopped:
                self.take_next()
            elif confirm or not found[0].recognised:
                self._ask(partial(self._mapping_sheet, *found), "Its columns need checking.", at_once=True)
            else:
                self._import()

        path, answers = self._path, self._answers
        self._run(lambda library, _: _top_of(library, path, answers), seen)

    def _import(self, **answers: Any) -> None:
        self._answers = replace(self._answers, **answers)
        path, layout, name = self._path, self._answers, self._name
        self._run(lambda library, task: _add(library, path, layout, name, task), self._came_in)

    def _came_in(self, imported: Imported) -> None:
        self._imported.append(imported)
        self._link.market_changed.emit()
        self.take_next()

    def _failed(self, error: Exception) -> None:
        remap = partial(self._look, confirm=True)
        if self._stopped or isinstance(error, Cancelled):
            self.take_next()
        elif isinstance(error, Ambiguous) and error.field == "columns":
            remap()
        elif isinstance(error, Ambiguous):
            key = error.field
            self._ask(
                partial(question_sheet, error, lambda said: self._import(**{key: said})), error.question
            )
        elif isinstance(error, BadRows) and not self._answers.skip_bad_rows:
            sheet = partial(bad_rows_sheet, error, partial(self._import, skip_bad_rows=True), remap)
            self._ask(sheet, f"{counted(len(error.rows), 'row')} cannot be read.")
        else:
            self._problems += getattr(error, "problems", [f"{self._path.name} could not be imported."])
            self.take_next()
            if not isinstance(error, FloorappError):
                raise error

    def _ask(self, make: Callable[[], Sheet], why: str, at_once: bool = False) -> None:
        """A question never takes the keys from other work: it waits in the strip instead."""

        def put() -> None:
            self.hide()
            sheet = self._host.open(make())
            sheet.cancelled.connect(self.take_next)
            sheet.closed.connect(self.show)

        self.progress.hide()
        small = self._path.is_file() and self._path.stat().st_size < _READ_AT_ONCE
        self.banner.show_message("warn", f"{self._path.name} is not imported yet. {why}", ("Answer…", put))
        if (at_once or small) and self._host.top is self._begun_under:
            put()
        elif not self._host.isVisible():
            self._link.said.emit("warn", f"The import of {self._path.name} waits for an answer from you.")

    def _mapping_sheet(self, top: Preview, name: str, given: Layout) -> Sheet:
        sheet, path, desk = MappingSheet(self._path.name, top, given, name), self._path, self._link.desk

        def checked(layout: Layout, name: str, found: tuple[Preview, str, Layout]) -> None:
            if lack := found[0].missing:
                sheet.show_error(f"No column is marked as {lack}.")
            else:
                sheet.finish()
                self._answers, self._name = layout, name
                self._import()

        def mapped(layout: Layout, name: str) -> None:
            job = partial(_top_of, desk.library, path, layout)
            self._link.run(job, partial(checked, layout, name), sheet, owner=self, keep_open=True)

        def changed(layout: Layout) -> None:
            def seen(found: tuple[Preview, str, Layout]) -> None:
                if layout == sheet.layout_given():
                    sheet.show_reading(found[0])

            job = partial(_top_of, desk.library, path, layout)
            self._link.worker.run(job, seen, sheet.show_error, owner=sheet)

        def other_sheet(name: str) -> None:
            sheet.finish()
            self._answers = replace(self._answers, sheet=name or None, columns={})
            self._look(confirm=True)

        sheet.changed.connect(changed)
        sheet.mapped.connect(mapped)
        sheet.sheet_chosen.connect(other_sheet)
        return sheet

    def _dismissed(self) -> None:
        if self._at < len(self._paths):
            self.take_next()
        else:
            self._leave()

    def _leave(self) -> None:
        self.hide()
        self.deleteLater()

    def _conclude(self) -> None:
        self.progress.hide()
        came, problems = self._imported, self._problems
        warnings = [warning for imported in came for warning in imported.warnings]
        said = [f"Imported {came[0].name}: {contents(came[0])}."] if len(came) == 1 else []
        said += [f"Imported {counted(len(came), 'file')}."] * (len(came) > 1)
        said += ["The import was cancelled."] * (self._stopped and len(came) < len(self._paths))
        if notes := [*problems, *warnings]:
            more = (
                f"Show all {len(notes):,}",
                lambda: self._host.open(notes_sheet("About this import", notes)),
            )
            text = " ".join((*said, notes[0]))
            self.banner.show_message("bad" if problems else "warn", text, more if len(notes) > 1 else None)
        else:
            if said:
                self._link.said.emit("good" if came else "info", " ".join(said))
            self._leave()
        if came and self._done:
            self._done()
