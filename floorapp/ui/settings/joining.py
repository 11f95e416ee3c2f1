"""Sheets that bring a desk to a folder: from a server, or from a backup. Neither needs a desk to be open."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from shiboken6 import isValid

from floorapp.desk.workstation import FILE as WORKSTATION_FILE
from floorapp.errors import FloorappError
from floorapp.store.store import STORE_FILE
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.worker import Worker

ADDRESS = Field("url", "Address", placeholder="postgresql://user@host/database", required=True)
PASSWORD = Field(
    "password",
    "Database password",
    "passphrase",
    hint="It is kept in the system's keyring. Leave it empty to use PostgreSQL's password file.",
)


def join_sheet(folder: Path, worker: Worker, done: Callable[[Path], object]) -> Sheet:
    """`done` must close any desk that is open in the folder, then open the folder."""

    def join(values: dict[str, Any]) -> None:
        from floorapp.desk.admin import moving

        moving.join(folder, values["url"], values["password"] or None, values.get("admin"))

    about = Field("", "Work at a desk that another workstation has moved to PostgreSQL.", "note")
    return _sheet("Join a desk on a server", [about, ADDRESS, PASSWORD], "Join", join, folder, worker, done)


def restore_sheet(folder: Path, worker: Worker, done: Callable[[Path], object]) -> Sheet:
    """`done` is as for `join_sheet`."""

    def restore(values: dict[str, Any]) -> None:
        from floorapp.desk.admin import backups

        backups.restore(Path(values["file"]), folder, values.get("admin"), despite_audit=values["despite"])

    fields = [
        Field(
            "",
            "The backup is checked and audited first. It becomes a desk on this workstation alone.",
            "note",
        ),
        Field("file", "Backup", "file", required=True, filter="Backups (*.zip)"),
        Field("despite", "Restore it even if it fails its audit, to examine it", "check"),
    ]
    return _sheet("Restore a backup", fields, "Restore", restore, folder, worker, done)


def _sheet(
    title: str,
    fields: Sequence[Field],
    submit: str,
    job: Callable[[dict[str, Any]], None],
    folder: Path,
    worker: Worker,
    done: Callable[[Path], object],
) -> Sheet:
    if (folder / STORE_FILE).exists() or (folder / WORKSTATION_FILE).exists():
        hint = (
            "The present desk is set aside whole, in its own folder, and nothing of it is deleted. "
            "Leave this empty if that desk no longer opens."
        )
        fields = [*fields, Field("admin", "Administrator's passphrase", "passphrase", hint=hint)]
    form = Form(title, fields, submit, width=540)

    def finished(_: None) -> None:
        if isValid(form):
            form.finish()
        done(folder)

    def failed(error: Exception) -> None:
        form.set_busy(False)
        if not isinstance(error, FloorappError):
            raise error
        form.show_error("\n".join(error.problems[:4]))

    def start(values: dict[str, Any]) -> None:
        form.set_busy()
        worker.run(lambda: job(values), finished, failed, owner=form)

    form.submitted.connect(start)
    return form
