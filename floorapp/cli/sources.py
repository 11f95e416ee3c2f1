"""`floorapp sources`: names the databases that market data comes from."""

import argparse
import sys
from dataclasses import replace

from floorapp.cli.common import Commands, add_json_flag, print_json, read_passphrase
from floorapp.cli.inspect import add_layout_flags, layout_from
from floorapp.feeds.databases.named import PATIENCE, NamedTable
from floorapp.home import desk_folder

_ADMINISTRATOR, _DATABASE = "the administrator", "the database"


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("sources", help="name the databases that market data comes from")
    acts = parser.add_subparsers(title="acts", metavar="ACT", required=True)
    add = acts.add_parser("add", help="name a database; reads the administrator's passphrase")
    add.add_argument("name", metavar="NAME")
    add.add_argument("url", metavar="URL", help="its SQLAlchemy address, with no password")
    add.add_argument("--table", dest="tables", action="append", required=True, metavar="TABLE")
    add.add_argument("--ask-password", action="store_true", help="then read its password, for the keyring")
    add.add_argument(
        "--wait", type=int, metavar="SECONDS", help=f"before it is given up; {PATIENCE} at first"
    )
    add_layout_flags(add)
    add.set_defaults(run=_add)
    listing = acts.add_parser("list", help="list the databases and their tables")
    add_json_flag(listing)
    listing.set_defaults(run=_list)
    for name, about, run in (
        ("remove", "stop using a database; reads the administrator's passphrase", _remove),
        ("password", "read a database's password into this workstation's keyring", _password),
    ):
        act = acts.add_parser(name, help=about)
        act.add_argument("name", metavar="NAME")
        act.set_defaults(run=run)


def _add(parsed: argparse.Namespace) -> int:
    """Under a name and an address that the desk has, tables are added to those that it has."""
    from floorapp.desk.admin.sources import described, name_source
    from floorapp.desk.changes.sources import Sources
    from floorapp.desk.desk import Desk

    tables = [NamedTable(name, layout_from(parsed)) for name in parsed.tables]
    named = described(parsed.name, parsed.url, tables, PATIENCE if parsed.wait is None else parsed.wait)
    with Desk.open(desk_folder()) as desk:
        earlier = desk.settings.part(Sources).named(named.name)
        if earlier and earlier.url == named.url:
            kept = (table for table in earlier.tables if table.name not in parsed.tables)
            named = replace(named, tables=(*kept, *tables), patience=parsed.wait or earlier.patience)
        passphrase = read_passphrase(_ADMINISTRATOR)
        warnings = name_source(
            desk, passphrase, named, read_passphrase(_DATABASE) if parsed.ask_password else None
        )
        print(desk.history[-1][1].describe())
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return 0


def _list(parsed: argparse.Namespace) -> int:
    from floorapp.desk.changes.sources import Sources
    from floorapp.desk.desk import Desk

    with Desk.open(desk_folder()) as desk:
        known = desk.settings.part(Sources).databases
    listed = [(each.name, each.url, [table.name for table in each.tables]) for each in known]
    if parsed.json:
        print_json([{"name": name, "url": url, "tables": tables} for name, url, tables in listed])
    else:
        print(
            "\n".join(f"{name}  {url}  {', '.join(tables)}" for name, url, tables in listed)
            or "No database is named."
        )
    return 0


def _remove(parsed: argparse.Namespace) -> int:
    from floorapp.desk.admin.sources import remove_source
    from floorapp.desk.desk import Desk

    with Desk.open(desk_folder()) as desk:
        remove_source(desk, read_passphrase(_ADMINISTRATOR), parsed.name)
        print(desk.history[-1][1].describe())
    return 0


def _password(parsed: argparse.Namespace) -> int:
    from floorapp.desk.admin.sources import keep_password
    from floorapp.desk.desk import Desk

    with Desk.open(desk_folder()) as desk:
        keep_password(desk, parsed.name, read_passphrase(_DATABASE))
    print("The password works, and is in this workstation's keyring.")
    return 0
