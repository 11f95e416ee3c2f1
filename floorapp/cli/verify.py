"""`floorapp verify`: checks a record or a bundle, and works each ruling in it out again."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.cli.common import Commands, add_json_flag, print_json, read_bytes
from floorapp.errors import BadInput
from floorapp.home import desk_folder
from floorapp.market.times import show_time, whole_second

if TYPE_CHECKING:
    from floorapp.records.checking import Checked


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("verify", help="check a signed record, and work its ruling out again")
    parser.add_argument("record", type=Path, metavar="RECORD.pdf", help="or a BUNDLE.zip made by export")
    parser.add_argument(
        "--trust", type=Path, action="append", metavar="ROOT.pem", help="by default, this desk's"
    )
    add_json_flag(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from floorapp.desk.archive.bundle_checking import is_bundle
    from floorapp.desk.archive.verifying import trusted_roots

    check = _bundle if is_bundle(arguments.record) else _record
    roots = (
        [read_bytes(path) for path in arguments.trust] if arguments.trust else trusted_roots(desk_folder())
    )
    problems = check(arguments.record, roots, arguments.json)
    for problem in problems:
        print(f"{arguments.record}: {problem}", file=sys.stderr)
    return 1 if problems else 0


def _record(path: Path, roots: list[bytes], as_json: bool) -> tuple[str, ...]:
    from floorapp.desk.archive.verifying import verify

    try:
        verified = verify(read_bytes(path), roots)
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from error
    if as_json:
        print_json(verified.as_json())
        return verified.problems
    print("The record is valid." if verified.valid else "The record is NOT valid.")
    _print_signers(verified.checked)
    if verified.reworked.reproduced and verified.evidence:
        content = verified.evidence.content
        if "reviews" in content:
            print(f"It reviews the ruling whose SHA-256 is {content['reviews']}.")
        print(f"Worked out again from its evidence: {content.get('ruling')}")
    for note in verified.reworked.notes:
        print(f"Note: {note}")
    return verified.problems


def _bundle(path: Path, roots: list[bytes], as_json: bool) -> tuple[str, ...]:
    from floorapp.desk.archive.bundle_checking import verify_bundle

    checked = verify_bundle(path, roots)
    if as_json:
        print_json(checked.as_json())
        return checked.problems
    print(f"The bundle is valid: {checked.contents}." if checked.valid else "The bundle is NOT valid.")
    _print_signers(checked.cover)
    for note in checked.notes:
        print(f"Note: {note}")
    return checked.problems


def _print_signers(checked: "Checked") -> None:
    for signer in checked.signers:
        print(f"Signed by {signer.name} ({signer.role}) at {show_time(whole_second(signer.signed_at))}.")
