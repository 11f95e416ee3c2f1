"""Where the desk is kept: auditing it, backing it up, restoring it and moving it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.desk.admin import backups
from floorapp.errors import BadInput, FloorappError
from floorapp.market.times import eastern, show_time
from floorapp.ui.kit.controls import button, set_button_text
from floorapp.ui.kit.form import Field
from floorapp.ui.kit.sheet import SheetHost
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.worker import Cancelled, Task, Worker
from floorapp.ui.link import DeskLink
from floorapp.ui.settings.joining import ADDRESS, PASSWORD, join_sheet, restore_sheet
from floorapp.ui.settings.section import ADMIN, Section, Setting, Values, note, settings_card

if TYPE_CHECKING:
    from floorapp.desk.admin.auditing import Audited

_RUN = "Run the audit"


class StorageSection(Section):
    title = "Storage and audit"
    about = "An audit and a backup change nothing, and others can work while they run."

    def __init__(self, link: DeskLink, host: SheetHost) -> None:
        super().__init__(link, host)
        self.auditor = Worker("audit", self)  # a large archive takes long, and must not hold up an import
        self._task: Task | None = None
        url, real = link.workstation.store, not self.desk.settings.mark
        move, join = button("Move to PostgreSQL…", self._move), button("Join a desk…", self._join)
        restore, self._audit_button = button("Restore…", self._restore), button(_RUN, self._start_or_stop)
        move.setEnabled(real and url is None)
        join.setEnabled(real)
        restore.setEnabled(real)
        place = Setting(
            "PostgreSQL, shared by every workstation" if url else "SQLite, on this workstation alone",
            move,
            join,
            about="" if real else "A practice desk stays on its own workstation.",
        )
        place.show_value(self.desk.store.database.place)
        backup = Setting(
            "Backup",
            button("Back up…", self._back_up),
            restore,
            about="Every case, record, setting, key, mapping and training result, in one file.",
        )
        self._daily = Setting(
            "Daily backup",
            button("Make it now", self._back_up_daily),
            button("Folder…", self._choose_folder, name="Choose the folder for daily backups"),
            about=f"Made by the window, restored to prove it, and kept {backups.DAYS_KEPT} days.",
        )
        self._audit = Setting(
            "Audit",
            self._audit_button,
            about="Checks who signed each entry, and every key and record. It works each ruling out again.",
        )
        self.findings = TextTable("What the audit found", ("What the audit found",), right=(), sortable=False)
        self.findings.chosen.connect(self._audit.show_value)
        self.findings.hide()
        self.body.addWidget(settings_card(place, backup, self._daily, self._audit))
        self.body.addWidget(self.findings, 100)
        self.body.addStretch(1)

    def refresh(self) -> None:
        folder = self.desk.folder
        self.link.run(
            lambda: (backups.daily_folder(folder), backups.dailies(folder)),
            self._show_daily,
            owner=self,
            slow=True,
        )

    def _show_daily(self, found: tuple[Path, list[backups.Daily]]) -> None:
        folder, made = found
        last = f"The last was at {show_time(made[-1].time)}" if made else "None has been made yet"
        self._daily.show_value(f"{last}, in {folder}")

    def _back_up_daily(self) -> None:
        def say(made: backups.Daily) -> None:
            self.refresh()
            self.banner.show_message(
                "good", f"Saved the desk in {made.path.name}, and restored it to prove it."
            )

        desk = self.desk
        self.banner.show_message("info", "Backing up…")
        self.link.run(
            lambda: backups.back_up_daily(desk.folder, desk.store, desk.now()),
            say,
            failed=lambda error: self.banner.show_message("bad", error.problems[0]),
            owner=self,
            slow=True,
        )

    def _choose_folder(self) -> None:
        def checked(values: Values) -> str | None:
            if values["folder"] and not Path(values["folder"]).is_dir():
                raise BadInput(f"{values['folder']} is not a folder.")
            return str(Path(values["folder"]).resolve()) if values["folder"] else None

        def keep(folder: str | None) -> None:
            self.link.prefer(backup_folder=folder)
            self.link.run(lambda: None, lambda _: self.refresh(), owner=self)  # once that is written

        fields = [
            note("Choose one on another disk or machine, which no other desk uses."),
            Field(
                "folder",
                "Folder",
                "folder",
                self.link.workstation.backup_folder or "",
                placeholder="Leave empty for the desk's own",
            ),
        ]
        self.ask("Folder for the daily backups", fields, "Save", checked, keep)

    def shut_down(self) -> None:
        self.auditor.shutdown()

    def _start_or_stop(self) -> None:
        def job(task: Task) -> Audited:
            from floorapp.desk.admin.auditing import audit

            return audit(self.desk.folder, self.desk.store, task.report)

        if self._task:
            self._task.cancel()
            return
        self.banner.clear()
        self.findings.hide()
        self._audit.show_value("Checking the hash chains…")
        set_button_text(self._audit_button, "Stop the audit")
        self._task = self.auditor.run_task(job, self._audited, self._not_audited, self._progress, owner=self)

    def _progress(self, done: int, cases: int) -> None:
        self._audit.show_value(f"Checking case {done + 1:,} of {cases:,}…")

    def _stopped(self) -> None:
        self._task = None
        self._audit.value.hide()
        set_button_text(self._audit_button, _RUN)

    def _audited(self, audited: Audited) -> None:
        self._stopped()
        self.banner.show_message("bad" if audited.problems else "good", audited.sentence)
        spans = audited.unauthenticated_spans().items()
        self._list((*audited.problems, *(f"Unauthenticated: {log}, {numbers}." for log, numbers in spans)))

    def _not_audited(self, error: Exception) -> None:
        self._stopped()
        if not isinstance(error, FloorappError | Cancelled):
            raise error
        self.banner.show_message("warn", f"The audit did not finish. {error}".strip())

    def _list(self, problems: tuple[str, ...]) -> None:
        self.findings.show_rows(Row((problem,), problem) for problem in problems)
        self.findings.setVisible(bool(problems))

    def _back_up(self) -> None:
        def save(values: Values) -> tuple[Path, list[str]]:
            return (path := Path(values["file"])), backups.back_up(self.desk.folder, self.desk.store, path)

        def say(saved: tuple[Path, list[str]]) -> None:
            path, problems = saved
            self._list(tuple(problems))
            if problems:
                self.banner.show_message(
                    "bad", f"The store fails its audit. It is saved in {path}, marked so."
                )
            else:
                self.banner.show_message("good", f"Saved the desk in {path}, and read it back.")

        name = f"floorapp-{self.desk.settings.exchange}-{eastern(self.link.now()):%Y-%m-%d-%H%M}.zip"
        file = Field(
            "file", "Save as", "save", str(Path.home() / name), required=True, filter="Backups (*.zip)"
        )
        about = note("The file is not encrypted, though the keys in it are. Guard it as you do the cases.")
        self.ask("Back up the desk", [about, file], "Back up", save, say, slow=True)

    def _move(self) -> None:
        def move(values: Values) -> None:
            from floorapp.desk.admin import moving

            moving.move(self.desk, values["admin"], values["url"], values["password"] or None)

        about = note(
            "Every case is copied into an empty database and checked by hash. This workstation then works "
            "there, and its old file takes no more acts. Nobody can act on a case while the copy is made."
        )
        fields = [about, ADDRESS, PASSWORD, ADMIN]
        self.ask(
            "Move the desk to PostgreSQL",
            fields,
            "Move",
            move,
            lambda _: self._reopen(self.desk.folder),
            slow=True,
        )

    def _join(self) -> None:
        self.host.open(join_sheet(self.desk.folder, self.link.long_worker, self._reopen))

    def _restore(self) -> None:
        self.host.open(restore_sheet(self.desk.folder, self.link.long_worker, self._reopen))

    def _reopen(self, folder: Path) -> None:
        self.link.reopen_wanted.emit(folder)
