"""Naming a database of market data. It is tried before it is saved."""

from collections.abc import Sequence

from floorapp.desk.changes.sources import SourceNamed, SourceRemoved, Sources
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.errors import BadInput, Refused
from floorapp.feeds.databases.connection import Connection, checked_address
from floorapp.feeds.databases.named import PATIENCE, Named, NamedTable
from floorapp.feeds.databases.table import Table
from floorapp.feeds.pipeline.passes import Pass
from floorapp.market.source import Tick, carry_on
from floorapp.passwords import save_password

_LONGEST_NAME = 60


def described(name: str, url: str, tables: Sequence[NamedTable], patience: int = PATIENCE) -> Named:
    """What was typed, checked without asking the database."""
    name = " ".join(name.split())
    if not 0 < len(name) <= _LONGEST_NAME or not name.isprintable():
        raise BadInput(f"A database needs a name of up to {_LONGEST_NAME} characters.")
    if not tables:
        raise BadInput("Name at least one table.")
    if len({table.name for table in tables}) < len(tables):
        raise BadInput("A table is named twice, so each of its trades would count twice.")
    if not 1 <= patience <= 3600:
        raise BadInput("The wait for a database must be from 1 to 3,600 seconds.")
    return Named(name, checked_address(url), tuple(tables), patience)


def tables_of(named: Named, password: str | None = None, tick: Tick = carry_on) -> list[Table]:
    """Each with its first rows."""
    connection = Connection(named, password or None)
    return [Table(connection, table, tick) for table in named.tables]


def tried(named: Named, password: str | None = None, tick: Tick = carry_on) -> list[str]:
    """Reads the first rows of each table, and gives the warnings."""
    warnings: list[str] = []
    for table in tables_of(named, password, tick):
        run = Pass(table.part)
        for _ in run.batches(tick=tick):
            pass
        warnings += (caution.text for caution in run.cautions())
        if not table.top.rows:
            warnings.append(
                f"{table.name}: it has no rows yet, so its columns could be checked only by name."
            )
        if "quotes" in table.part.reading.gives and not table.sequence:
            warnings.append(
                f"{table.name}: it has no sequence column. A case is warned where the order of "
                "quotes with one stamp matters."
            )
        if "time" in table.fields and table.kind("time").startswith("timestamp(3)"):
            warnings.append(
                f"{table.name}: Trino gives its times to the millisecond. If the files have finer ones, set "
                "hive.timestamp-precision=NANOSECONDS."
            )
    return list(dict.fromkeys(warnings))


def name_source(desk: Desk, admin_passphrase: str, named: Named, password: str | None = None) -> list[str]:
    """Gives the warnings."""
    with roster.as_administrator(desk, admin_passphrase) as administrator:
        warnings = tried(named, password)
        if password:
            save_password(named.url, password)
        desk.change(administrator, SourceNamed(named))
    return warnings


def remove_source(desk: Desk, admin_passphrase: str, name: str) -> None:
    """The cases that rest on it keep their rows."""
    roster.administer(desk, admin_passphrase, SourceRemoved(name))


def keep_password(desk: Desk, name: str, password: str) -> None:
    """Each workstation has its own keyring."""
    if (named := desk.settings.part(Sources).named(name)) is None:
        raise Refused(f'This desk has no database named "{name}".')
    tables_of(named, password)
    save_password(named.url, password)
