"""`floorapp backup` and `floorapp restore`: a whole desk in one file."""

import argparse
from pathlib import Path

from floorapp.cli.common import Commands, read_passphrase
from floorapp.errors import BadInput, Refused
from floorapp.home import desk_folder


def add_to(commands: Commands) -> None:
    backup = commands.add_parser("backup", help="save the desk to one file, while others work")
    target = backup.add_mutually_exclusive_group(required=True)
    target.add_argument("file", type=Path, nargs="?", metavar="FILE.zip")
    target.add_argument(
        "--daily", action="store_true", help="make the day's backup, and prove that it restores"
    )
    backup.set_defaults(run=_backup)
    restore = commands.add_parser("restore", help="make this workstation's desk from a backup")
    restore.add_argument("file", type=Path, metavar="FILE.zip")
    add_replace_flag(restore)
    restore.add_argument(
        "--despite-audit", action="store_true", help="restore a backup that fails its audit, to examine it"
    )
    restore.set_defaults(run=_restore)


def add_replace_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--replace",
        action="store_true",
        help="set the present desk aside; reads its administrator's passphrase, if it still opens",
    )


def passphrase_to_replace(arguments: argparse.Namespace) -> str | None:
    from floorapp.desk.admin.backups import opens

    if not arguments.replace:
        return None
    return read_passphrase("the present desk's administrator") if opens(desk_folder()) else ""


def put_in_place() -> None:
    from floorapp.desk.replacing import take_place

    if aside := take_place(desk_folder()):
        print(f"The desk that was here is kept in {aside}.")


def _backup(arguments: argparse.Namespace) -> int:
    from floorapp.desk.admin.backups import back_up, back_up_daily
    from floorapp.desk.desk import existing_store

    with existing_store(desk_folder()) as store:
        if arguments.daily:
            made = back_up_daily(desk_folder(), store, store.clock.now())
            print(f"Saved the desk in {made.path}, and restored it to prove it.")
            return 0
        problems = back_up(desk_folder(), store, arguments.file)
    if problems:
        raise Refused(f"The store fails its audit. It is saved in {arguments.file}, marked so.", *problems)
    print(f"Saved the desk in {arguments.file}, and read it back.")
    return 0


def _restore(arguments: argparse.Namespace) -> int:
    from floorapp.desk.admin.backups import restore

    if not arguments.file.is_file():
        raise BadInput(f"{arguments.file}: there is no such file.")
    passphrase = passphrase_to_replace(arguments)
    problems = restore(arguments.file, desk_folder(), passphrase, despite_audit=arguments.despite_audit)
    put_in_place()
    if problems:
        raise Refused(f"Restored the desk to {desk_folder()}. It fails its audit.", *problems)
    print(f"Restored the desk to {desk_folder()}.")
    return 0
