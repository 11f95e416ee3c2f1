"""Parses the command line and turns failures into messages and exit codes."""

import argparse
import io
import sys
from collections.abc import Sequence

from floorapp import __version__
from floorapp.errors import BadInput, FloorappError


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    """Each command module has `add_to`, and imports what is slow only when its command runs."""
    parser = argparse.ArgumentParser(
        prog="floorapp",
        description="Obvious-error rulings. With no command, `floorapp [FILE]` opens the window.",
    )
    parser.add_argument("--version", action="version", version=f"floorapp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in ():
        module.add_to(commands)
    return parser, list(commands.choices)


def main(arguments: Sequence[str]) -> int:
    parser, names = _parser()
    try:
        parsed = parser.parse_args(arguments)
        status: int = parsed.run(parsed)
    except FloorappError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, BadInput) else 1
    return status


def run() -> None:
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.exit(main(sys.argv[1:]))
