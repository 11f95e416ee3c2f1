"""What the command modules share."""

import argparse
import getpass
import json
import sys
from typing import TypeAlias

from floorapp.errors import BadInput

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_json_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def print_json(result: object) -> None:
    print(json.dumps(result, indent=2, ensure_ascii=False))


def read_new_passphrase(whose: str) -> str:
    """A weak one draws a warning and is taken, so that scripts keep working."""
    from floorapp.desk.identity.passphrases import weakness

    passphrase = read_passphrase(whose, twice=True)
    if passphrase.strip() and (weak := weakness(passphrase, whose)):
        print(f"Warning, for {whose}: {weak}", file=sys.stderr)
    return passphrase


def read_passphrase(whose: str, *, twice: bool = False) -> str:
    """Prompted for at a terminal; otherwise the next line of standard input."""
    if sys.stdin is not None and sys.stdin.isatty():
        passphrase = getpass.getpass(f"Passphrase for {whose}: ")
        if twice and getpass.getpass("The same again: ") != passphrase:
            raise BadInput("The two passphrases differ.")
        return passphrase
    line = sys.stdin.readline() if sys.stdin else ""
    if not line:
        raise BadInput(f"Standard input has no line with the passphrase for {whose}.")
    return line.rstrip("\r\n")
