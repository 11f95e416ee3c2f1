"""The files that the desk has imported, and the folder that it watches."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from floorapp.ui.kit.controls import STRETCH, ElidedLabel, button, card, column, label, row
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.form import Field, Form, choose_path
from floorapp.ui.kit.sheet import Sheet, SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.link import DeskLink
from floorapp.ui.market.importing import import_files
from floorapp.ui.market.questions import notes_sheet
from floorapp.ui.market.watching import Watching
from floorapp.ui.market.words import contents, counted, span

if TYPE_CHECKING:
    from floorapp.feeds.library.catalog import Imported


class FilesPane(QWidget):
    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__()
        self._link, self._host = link, host
        self._imports: dict[int, Imported] = {}
        self.table = TextTable(
            "Imported files", ("File", "Rows", "Warnings"), right=(1, 2), empty="No file yet"
        )
        self.table.chosen.connect(lambda _: self._describe())
        self._name, self._about = ElidedLabel(role="strong"), label(role="detail", wrap=True)
        self._warnings = button("Warnings", self._show_warnings, "quiet")
        self._again = button(
            "Read again…", self._read_again, "quiet", tip="Change its columns or its time zone"
        )
        remove = button("Remove", self._ask_to_remove, "quiet")
        self._details = QWidget()
        self._details.setLayout(
            column(
                self._name,
                self._about,
                row(self._warnings, self._again, remove, STRETCH, spacing=0),
                spacing=3,
            )
        )
        opening = row(
            button("Open files…", self.choose_files),
            button("Parquet folder…", self.choose_folder, tip="It is queried where it lies, and not copied"),
            STRETCH,
            button("Mappings…", self._list_mappings, "quiet"),
            spacing=6,
        )
        files = card(label("Imported files", "heading"), opening, (self.table, 1), self._details, margins=10)
        self.setLayout(column((files, 1), self._watched_card()))
        self._describe()

    def _watched_card(self) -> QWidget:
        self._watched, self._trouble = ElidedLabel(), Banner()
        self._stop = button("Stop watching", self._stop_watching, "quiet")
        folder = button("Watch a folder…", self._choose_watched_folder)
        file = button(
            "A file…", self._choose_watched_file, name="Watch a file", tip="Such as a FIX drop-copy log"
        )
        self._watching = self._link.findChild(Watching)
        if self._watching:
            self._watching.changed.connect(self._show_watched)
        self._link.workstation_changed.connect(self._show_watched)
        lines = label("Live files", "heading"), self._watched, self._trouble
        made = card(*lines, row(folder, file, self._stop, STRETCH, spacing=6), spacing=6, margins=10)
        self._show_watched()
        return made

    def _show_watched(self) -> None:
        folder, files = self._link.workstation.watched_folder, self._link.workstation.watched_files
        names = [*(Path(file).name for file in files), *filter(None, [folder])]
        self._watched.setText(", ".join(names) or "They are read and screened as they grow.")
        self._stop.setVisible(bool(names))
        problems = self._watching.problems if self._watching else {}
        if unread := [path for path in problems if path.is_file()]:
            what = unread[0].name if len(unread) == 1 else counted(len(unread), "file")
            self._trouble.show_message(
                "warn", f"Not imported: {what}", ("Open", lambda: self._import(unread))
            )
        elif problems:
            self._trouble.show_message("bad", next(iter(problems.values())))
        else:
            self._trouble.clear()

    def _stop_watching(self) -> None:
        self._link.prefer(watched_folder=None, watched_files=())

    def show_imports(self, imports: list[Imported]) -> None:
        new = [one.order for one in imports if one.order not in self._imports]
        changed = [one.path for one in imports if self._imports.get(one.order) != one]
        self._imports = {one.order: one for one in imports}
        self.table.show_rows(map(_row, reversed(imports)))
        if imports and (new or self.table.current() is None):
            self.table.choose(new[-1] if new else imports[-1].order)
        self._describe()
        if self._watching:
            for path in [path for path in self._watching.problems if str(path.resolve()) in changed]:
                self._watching.settle(path)

    @property
    def _chosen(self) -> Imported | None:
        return self._imports.get(self.table.current())

    def _describe(self) -> None:
        self._details.setVisible(self._chosen is not None)
        if imported := self._chosen:
            kept = "" if imported.folder else ", queried where it lies"
            kept = ", no longer in its file" if imported.gone else kept
            self._again.setVisible(not imported.gone)
            self._name.setText(imported.name)
            lines = f"{imported.format}{kept}", contents(imported), span(imported)
            self._about.setText("\n".join(filter(None, lines)))
            self._warnings.setVisible(bool(imported.warnings))

    def _show_warnings(self) -> None:
        if imported := self._chosen:
            self._host.open(notes_sheet(f"Warnings about {imported.name}", imported.warnings))

    def _read_again(self) -> None:
        if imported := self._chosen:
            import_files(self._link, self._host, [Path(imported.path)], earlier=imported.layout)

    def _ask_to_remove(self) -> None:
        if (imported := self._chosen) is None:
            return
        link = self._link
        text = f"{imported.path} itself is not touched, and every case keeps its own copy of its evidence."
        sheet = Sheet(f"Remove {imported.name} from the desk?", label(text, wrap=True), "Remove", danger=True)

        def remove() -> None:
            link.desk.library.remove(imported)

        sheet.accepted.connect(lambda: link.run(remove, lambda _: link.market_changed.emit(), sheet))
        self._host.open(sheet)

    def _list_mappings(self) -> None:
        desk = self._link.desk
        self._link.run(
            lambda: [one.name for one in desk.library.mappings.all()], self._offer_to_forget, owner=self
        )

    def _offer_to_forget(self, names: list[str]) -> None:
        note = (
            "A mapping says what the columns of a table are. It is used for every file with the same header,"
            " and a case file can name it."
        )
        fields = [Field("", note if names else f"{note} This desk has none yet.", "note")]
        fields += [Field("name", "Mapping", "choice", choices=names)] * bool(names)
        form = Form("Remembered mappings", fields, "Forget it" if names else "", "Close", danger=True)
        mappings = self._link.desk.library.mappings
        form.submitted.connect(lambda said: self._link.run(lambda: mappings.forget(said["name"]), None, form))
        self._host.open(form)

    def _import(self, paths: list[Path]) -> None:
        import_files(self._link, self._host, paths)

    def choose_files(self) -> None:
        dialog = QFileDialog(self, "Open market data", fileMode=QFileDialog.FileMode.ExistingFiles)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.filesSelected.connect(lambda names: self._import([Path(name) for name in names]))
        dialog.open()

    def choose_folder(self) -> None:
        choose_path(self, "Open a folder of Parquet", "", "", lambda path: self._import([path]), "folder")

    def _choose_watched_folder(self) -> None:
        prefer = self._link.prefer
        choose_path(self, "Watch a folder", "", "", lambda path: prefer(watched_folder=str(path)), "folder")

    def _choose_watched_file(self) -> None:
        choose_path(self, "Watch a growing file", "", "", self.watch_file, "file")

    def watch_file(self, path: Path) -> None:
        self._link.prefer(
            watched_files=tuple(dict.fromkeys((*self._link.workstation.watched_files, str(path))))
        )


def _row(imported: Imported) -> Row:
    warnings = len(imported.warnings)
    name = f"{imported.name} (earlier)" if imported.gone else imported.name
    cells = name, f"{sum(imported.counts.values()):,}", f"{warnings:,}" if warnings else ""
    return Row(cells, imported.order)
