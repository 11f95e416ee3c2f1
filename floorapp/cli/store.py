"""`floorapp store`: moves a desk to PostgreSQL, and brings other workstations to it."""

import argparse
from pathlib import Path

from floorapp.cli.backup import add_replace_flag, passphrase_to_replace, put_in_place
from floorapp.cli.common import Commands, read_passphrase
from floorapp.files import read_whole
from floorapp.home import desk_folder


def add_to(commands: Commands) -> None:
    store = commands.add_parser("store", help="share the desk between workstations, on PostgreSQL")
    verbs = store.add_subparsers(required=True, metavar="VERB")
    move = verbs.add_parser("move", help="copy the desk into an empty database, and work there from now on")
    join = verbs.add_parser("join", help="work at a desk that is already on a server")
    upgrade = verbs.add_parser(
        "upgrade", help="as the database's owner, upgrade a desk from an earlier Floorapp"
    )
    for parser, run in ((move, _move), (join, _join), (upgrade, _upgrade)):
        parser.add_argument("url", metavar="URL", help="postgresql://user@host/database, with no password")
        parser.add_argument(
            "--ask-password",
            action="store_true",
            help="read the database's password last, which move and join keep in the system's keyring; "
            "otherwise PostgreSQL's password file or PGPASSWORD gives it",
        )
        parser.set_defaults(run=run)
    add_replace_flag(join)
    join.add_argument("--root", type=Path, metavar="ROOT.pem", help="refuse a desk that has another root")


def _password(arguments: argparse.Namespace) -> str | None:
    return read_passphrase("the database") if arguments.ask_password else None


def _move(arguments: argparse.Namespace) -> int:
    from floorapp.desk.admin.moving import move
    from floorapp.desk.desk import Desk

    with Desk.open(desk_folder()) as desk:
        copied = move(desk, read_passphrase("the administrator"), arguments.url, _password(arguments))
    print(f"Moved {copied:,} entries to {arguments.url}, checked by hash. The old file takes no more acts.")
    return 0


def _join(arguments: argparse.Namespace) -> int:
    from floorapp.desk.admin.moving import join
    from floorapp.desk.desk import Desk
    from floorapp.records.keys import fingerprint

    root = arguments.root and read_whole(arguments.root)
    passphrase = passphrase_to_replace(arguments)
    settings = join(desk_folder(), arguments.url, _password(arguments), passphrase, root=root)
    put_in_place()
    Desk.open(desk_folder()).close()
    print(f"This workstation now works at the {settings.exchange} desk on {arguments.url}.")
    print(f"It has pinned that desk's root, SHA-256 {fingerprint(settings.root.encode())}.")
    return 0


def _upgrade(arguments: argparse.Namespace) -> int:
    from floorapp.desk.admin.moving import upgrade

    upgrade(desk_folder(), arguments.url, _password(arguments))
    print(f"The desk on {arguments.url} is up to date.")
    print("Open Floorapp at each workstation now, so that it pins the desk.")
    return 0
