"""What belongs to one workstation rather than to the desk: where the store is, and its preferences."""

from dataclasses import asdict, dataclass
from pathlib import Path

import tomli_w

from floorapp import toml_reading as read
from floorapp.errors import Refused
from floorapp.files import write_whole

FILE = "workstation.toml"
FORMAT = 2


@dataclass(frozen=True, slots=True)
class Workstation:
    store: str | None = None  # a PostgreSQL URL with no password; otherwise SQLite in the desk's folder
    watched_folder: str | None = None
    official: str | None = None  # who last worked here
    theme: str = "system"
    muted: bool = False
    maximised: bool = False
    watched_files: tuple[str, ...] = ()  # growing files, followed one by one
    backup_folder: str | None = None  # for the daily backups; otherwise they stay in the desk's folder


def read_workstation(folder: Path) -> Workstation:
    if not (folder / FILE).is_file():
        return Workstation()
    table = read.read_toml(folder / FILE)
    if (table.get("format", read.count) or FORMAT) > FORMAT:
        raise Refused(f"{folder / FILE} was written by a newer Floorapp. Upgrade to open this desk.")
    workstation = Workstation(
        table.get("store", read.text),
        table.get("watched_folder", read.text),
        table.get("official", read.text),
        table.get("theme", read.one_of("system", "light", "dark")) or "system",
        bool(table.get("muted", read.flag)),
        bool(table.get("maximised", read.flag)),
        tuple(table.get("watched_files", read.list_of(read.text)) or ()),
        table.get("backup_folder", read.text),
    )
    table.finish()
    return workstation


def write_workstation(folder: Path, workstation: Workstation) -> None:
    values = {key: value for key, value in asdict(workstation).items() if value is not None}
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / FILE, tomli_w.dumps({"format": FORMAT} | values).encode())
