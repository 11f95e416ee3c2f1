"""Parses the command line and turns failures into messages and exit codes."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from floorapp import __version__
from floorapp.cli import (
    audit,
    backup,
    cases,
    decide,
    export,
    inspect,
    officials,
    replay,
    rule,
    screen,
    sources,
    store,
    timestamps,
    verify,
)
from floorapp.errors import BadInput, FloorappError
from floorapp.garbage import collect_seldom

_COMMANDS = (
    *(decide, inspect, screen, replay, officials, rule, verify, cases, export),
    *(sources, audit, backup, store, timestamps),
)
_INTERRUPTED = 130  # as shells report Ctrl+C
_UNREAD = 141  # and a broken pipe


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    """Each command module has `add_to`, and imports what is slow only when its command runs."""
    parser = argparse.ArgumentParser(
        prog="floorapp",
        description="Obvious-error rulings. With no command, `floorapp [FILE]` opens the window.",
    )
    parser.add_argument("--version", action="version", version=f"floorapp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        module.add_to(commands)
    return parser, list(commands.choices)


def main(arguments: Sequence[str]) -> int:
    parser, names = _parser()
    try:
        if _names_no_command(arguments, names):
            from floorapp.ui.app import open_window

            return open_window(Path(arguments[0]) if arguments else None)
        parsed = parser.parse_args(arguments)
        status: int = parsed.run(parsed)
    except FloorappError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, BadInput) else 1
    return status


def _names_no_command(arguments: Sequence[str], commands: list[str]) -> bool:
    """A lone word that is neither a command nor a file is taken for a mistyped command."""
    if len(arguments) != 1:
        return not arguments
    path = Path(arguments[0])
    if arguments[0] in commands or arguments[0].startswith("-") or not (path.exists() or path.suffix):
        return False
    if not path.exists():
        raise BadInput(f"{path}: there is no such file.")
    return True


def run() -> None:
    collect_seldom()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no algebra is done here, and its idle threads spin
    if sys.argv[1:2] in (["decide"], ["screen"], ["inspect"]):
        from floorapp.feeds.pipeline.arrow_tables import spare_pandas

        spare_pandas()
    # PowerShell may begin what it pipes with a byte-order mark, which is no part of a passphrase.
    for stream, encoding in ((sys.stdin, "utf-8-sig"), (sys.stdout, "utf-8"), (sys.stderr, "utf-8")):
        if isinstance(stream, io.TextIOWrapper):  # a windowed program on Windows has none
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        status = main(sys.argv[1:])
        if sys.stdout:
            sys.stdout.flush()
        sys.exit(status)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except OSError as error:
        # Whatever read the output has stopped, as `head` does. Windows calls that an invalid argument.
        if not isinstance(error, BrokenPipeError) and (error.errno, error.filename) != (errno.EINVAL, None):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python's last flush fails too
        sys.exit(_UNREAD)
