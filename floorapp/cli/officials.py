"""`floorapp init` and `floorapp officials`: the desk and those who sign at it."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.cli.common import Commands, add_json_flag, print_json, read_new_passphrase, read_passphrase
from floorapp.desk.roles import ROLES
from floorapp.files import read_whole
from floorapp.home import desk_folder

if TYPE_CHECKING:
    from floorapp.desk.desk import Desk
    from floorapp.desk.settings import Official

_ADMINISTRATOR = "the administrator"


def add_to(commands: Commands) -> None:
    init = commands.add_parser("init", help="set up a desk and its certificate authority")
    init.add_argument("--exchange", required=True, metavar="CODE")
    init.add_argument("--administrator", default="Administrator", metavar="NAME")
    init.set_defaults(run=_init)
    officials = commands.add_parser("officials", help="enrol, list and retire the desk's signers")
    verbs = officials.add_subparsers(required=True, metavar="VERB")

    add = verbs.add_parser("add", help="enrol a signer")
    listing = verbs.add_parser("list", help="list the signers, serving and retired")
    passphrase = verbs.add_parser("passphrase", help="change a passphrase; reads the old, then the new")
    rekey = verbs.add_parser("rekey", help="give a signer a new key, or a new role, or reinstate them")
    importing = verbs.add_parser(
        "import",
        help="enrol or rekey the holder of an exchange's own certificate; reads the administrator's "
        "passphrase, the file's password, then the signer's new passphrase",
    )
    token = verbs.add_parser(
        "token",
        help="enrol or rekey a signer whose key is on a PKCS#11 token; reads the administrator's passphrase, "
        "then the token's PIN",
    )
    retire = verbs.add_parser(
        "retire", help="retire a signer and revoke their key; what they signed stays valid"
    )

    for parser in (add, rekey, token, retire):
        parser.add_argument("name", metavar="NAME")
    passphrase.add_argument("name", metavar="NAME", nargs="?", help="with none, the administrator's")
    importing.add_argument("file", type=Path, metavar="FILE.p12")
    token.add_argument("--module", required=True, metavar="LIBRARY", help="the token's PKCS#11 library")
    token.add_argument("--label", required=True, help="the token's label")
    token.add_argument(
        "--certificate",
        type=Path,
        metavar="CHAIN.pem",
        help="of a key that the token has; otherwise it makes one",
    )
    for parser in (add, rekey, importing, token):
        parser.add_argument("--role", choices=list(ROLES))
        parser.add_argument("--floor", choices=["options", "equities"])
    add.add_argument("--firm", action="append", default=[], help="one that they are tied to; may be repeated")
    add_json_flag(listing)
    add.set_defaults(run=_add, role="floor-official", floor="options")
    listing.set_defaults(run=_list)
    passphrase.set_defaults(run=_passphrase)
    rekey.set_defaults(run=_rekey)
    importing.set_defaults(run=_import)
    token.set_defaults(run=_token)
    retire.set_defaults(run=_retire)


def _desk() -> "Desk":
    from floorapp.desk.desk import Desk

    return Desk.open(desk_folder())


def _standing(official: "Official") -> str:
    return f"{ROLES[official.role]}, {official.floor} floor"


def _init(arguments: argparse.Namespace) -> int:
    from floorapp.desk.desk import ROOT_FILE
    from floorapp.desk.identity.roster import set_up

    passphrase = read_new_passphrase(_ADMINISTRATOR)
    with set_up(desk_folder(), arguments.exchange, arguments.administrator, passphrase) as desk:
        print(
            f"Set up a desk for {desk.settings.exchange}. Give {desk.folder / ROOT_FILE} to those who verify."
        )
    return 0


def _add(arguments: argparse.Namespace) -> int:
    from floorapp.desk.identity.roster import enrol

    with _desk() as desk:
        admin, own = read_passphrase(_ADMINISTRATOR), read_new_passphrase(arguments.name)
        official = enrol(desk, admin, arguments.name, own, arguments.role, arguments.floor, arguments.firm)
    print(f"Enrolled {official.name} as {_standing(official)}.")
    return 0


def _list(arguments: argparse.Namespace) -> int:
    from floorapp.records.keys import fingerprint

    with _desk() as desk:
        officials = list(desk.settings.officials.values())
    if arguments.json:
        fields = ("name", "role", "floor", "firms", "retired")
        print_json(
            [
                {field: getattr(one, field) for field in fields}
                | {"certificate_sha256": fingerprint(one.certificate.encode())}
                for one in officials
            ]
        )
        return 0
    for one in officials:
        ties = f"; tied to {', '.join(one.firms)}" if one.firms else ""
        print(f"{one.name}: {_standing(one)}{ties}{'; retired' if one.retired else ''}")
    if not officials:
        print("Nobody is enrolled. Use `floorapp officials add NAME`.")
    return 0


def _passphrase(arguments: argparse.Namespace) -> int:
    from floorapp.desk.identity import roster

    with _desk() as desk:
        whose = _ADMINISTRATOR if arguments.name is None else desk.settings.official(arguments.name).name
        old, new = read_passphrase(whose), read_new_passphrase(f"{whose} (new)")
        if arguments.name is None:
            roster.change_administrator_passphrase(desk, old, new)
        else:
            roster.change_passphrase(desk, whose, old, new)
    print(f"Changed the passphrase of {whose}.")
    return 0


def _rekey(arguments: argparse.Namespace) -> int:
    from floorapp.desk.identity.roster import rekey

    with _desk() as desk:
        name = desk.settings.official(arguments.name).name
        admin, own = read_passphrase(_ADMINISTRATOR), read_new_passphrase(f"{name} (new)")
        official = rekey(desk, admin, name, own, arguments.role, arguments.floor)
    print(f"Gave {name} a new key as {_standing(official)}. What they signed before stays valid.")
    return 0


def _import(arguments: argparse.Namespace) -> int:
    from floorapp.desk.desk import ROOT_FILE
    from floorapp.desk.identity.roster import import_certificate

    content = read_whole(arguments.file)
    with _desk() as desk:
        admin, password = read_passphrase(_ADMINISTRATOR), read_passphrase(str(arguments.file))
        own = read_new_passphrase("its holder (new)")
        official = import_certificate(desk, admin, content, password, own, arguments.role, arguments.floor)
    print(f"{official.name} now signs with this certificate, as {_standing(official)}.")
    print(f"Its root is in {desk.folder / ROOT_FILE}. Give that file again to those who verify.")
    return 0


def _token(arguments: argparse.Namespace) -> int:
    from floorapp.desk.identity.roster import use_token
    from floorapp.records.tokens import Token

    token, chain = (
        Token(arguments.module, arguments.label),
        arguments.certificate and read_whole(arguments.certificate),
    )
    with _desk() as desk:
        admin, pin = read_passphrase(_ADMINISTRATOR), read_passphrase(f'the token "{token.label}" (its PIN)')
        official = use_token(desk, admin, arguments.name, token, pin, chain, arguments.role, arguments.floor)
    print(f"{official.name} now signs with the token, as {_standing(official)}. Its PIN is their passphrase.")
    return 0


def _retire(arguments: argparse.Namespace) -> int:
    from floorapp.desk.identity.roster import retire

    with _desk() as desk:
        name = desk.settings.official(arguments.name).name
        retire(desk, read_passphrase(_ADMINISTRATOR), name)
    print(f"Retired {name}. What they signed stays valid.")
    print("Their key is revoked in root.pem. Give that file again to those who verify.")
    return 0
