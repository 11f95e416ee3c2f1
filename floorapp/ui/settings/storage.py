"""Where the desk is kept: auditing it, backing it up, restoring it and moving it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.desk.admin import backups
from floorapp.errors import FloorappError
from floorapp.market.times import eastern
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
            about="One file with every case, record, setting and encrypted key. Keep it on another machine.",
        )
        self._audit = Setting(
            "Audit",
            self._audit_button,
            about="Checks every hash chain and filed record, and works each signed ruling out again.",
        )
        self.findings = TextTable("What the audit found", ("What the audit found",), right=(), sortable=False)
        self.findings.chosen.connect(self._audit.show_value)
        self.findings.hide()
        self.body.addWidget(settings_card(place, backup, self._audit))
        self.body.addWidget(self.findings, 100)
        self.body.addStretch(1)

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
        self._list(audited.problems)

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
