"""Sheets that bring a desk to a folder: from a server, or from a backup. Neither needs a desk to be open."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from floorapp.desk.workstation import FILE as WORKSTATION_FILE
from floorapp.files import read_whole
from floorapp.store.backup_file import STORE_FILE
from floorapp.ui.kit.form import Field, Form
from floorapp.ui.kit.sheet import Sheet
from floorapp.ui.kit.worker import Worker
from floorapp.ui.settings.forms import Values, on_submit

ADDRESS = Field("url", "Address", placeholder="postgresql://user@host/database", required=True)
PASSWORD = Field(
    "password",
    "Database password",
    "passphrase",
    hint="It is kept in the system's keyring. Leave it empty to use PostgreSQL's password file.",
)


def join_sheet(folder: Path, worker: Worker, done: Callable[[Path], object]) -> Sheet:
    """`done` must close any desk that is open in the folder, then open the folder."""

    def join(values: Values) -> None:
        from floorapp.desk.admin import moving

        root = read_whole(Path(values["root"])) if values["root"] else None
        moving.join(folder, values["url"], values["password"] or None, values.get("admin"), root=root)

    hint = "From the administrator. Without it, this workstation pins whatever root the server shows."
    root = Field("root", "The desk's root.pem", "file", hint=hint, filter="Certificates (*.pem)")
    about = Field("", "Work at a desk that another workstation has moved to PostgreSQL.", "note")
    return _sheet(
        "Join a desk on a server", [about, ADDRESS, PASSWORD, root], "Join", join, folder, worker, done
    )


def upgrade_sheet(folder: Path, worker: Worker, done: Callable[[], object]) -> Sheet:
    def upgrade(values: Values) -> None:
        from floorapp.desk.admin import moving

        moving.upgrade(folder, values["url"], values["password"] or None)

    about = (
        "A desk from an earlier Floorapp is backed up, then upgraded. Give the address and password of the "
        "database's owner: they are not kept. The earlier Floorapp can then no longer use the desk."
    )
    fields = [Field("", about, "note"), ADDRESS, replace(PASSWORD, hint="")]
    return on_submit(
        Form("Upgrade the desk", fields, "Upgrade", width=540), worker, upgrade, lambda _: done()
    )


def restore_sheet(folder: Path, worker: Worker, done: Callable[[Path], object]) -> Sheet:
    """`done` is as for `join_sheet`."""

    def restore(values: Values) -> None:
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
    job: Callable[[Values], None],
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
    return on_submit(Form(title, fields, submit, width=540), worker, job, lambda _: done(folder))
