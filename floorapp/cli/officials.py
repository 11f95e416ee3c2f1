"""`floorapp init` and `floorapp officials`: the desk and those who sign at it."""

import argparse

from floorapp.cli.common import Commands, read_passphrase
from floorapp.desk.settings import ROLES
from floorapp.home import desk_folder


def add_to(commands: Commands) -> None:
    init = commands.add_parser("init", help="set up a desk and its certificate authority")
    init.add_argument("--exchange", required=True, metavar="CODE")
    init.add_argument("--administrator", default="Administrator", metavar="NAME")
    init.set_defaults(run=_init)
    officials = commands.add_parser("officials", help="enrol the desk's signers").add_subparsers(
        required=True
    )
    add = officials.add_parser("add", help="enrol a signer")
    add.add_argument("name", metavar="NAME")
    add.add_argument("--role", choices=list(ROLES), default="floor-official")
    add.add_argument("--floor", choices=["options", "equities"], default="options")
    add.add_argument(
        "--firm", action="append", default=[], help="a firm that they are tied to; may be repeated"
    )
    add.set_defaults(run=_add)


def _init(arguments: argparse.Namespace) -> int:
    from floorapp.desk.desk import ROOT_FILE
    from floorapp.desk.roster import set_up

    passphrase = read_passphrase("the administrator", new=True)
    with set_up(desk_folder(), arguments.exchange, arguments.administrator, passphrase) as desk:
        print(
            f"Set up a desk for {desk.settings.exchange}. Give {desk.folder / ROOT_FILE} to those who verify."
        )
    return 0


def _add(arguments: argparse.Namespace) -> int:
    from floorapp.desk.desk import Desk
    from floorapp.desk.roster import enrol

    with Desk.open(desk_folder()) as desk:
        admin, own = read_passphrase("the administrator"), read_passphrase(arguments.name, new=True)
        official = enrol(desk, admin, arguments.name, own, arguments.role, arguments.floor, arguments.firm)
    print(f"Enrolled {official.name} as {ROLES[official.role]}, {official.floor} floor.")
    return 0
