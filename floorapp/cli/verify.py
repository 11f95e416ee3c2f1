"""`floorapp verify`: checks a record or a bundle, and works each ruling in it out again."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.cli.common import Commands, add_json_flag, print_json
from floorapp.errors import BadInput
from floorapp.files import read_whole
from floorapp.home import desk_folder
from floorapp.market.times import show_time, whole_second

if TYPE_CHECKING:
    from floorapp.desk.archive.bundle_checking import CheckedBundle
    from floorapp.desk.archive.verifying import Verified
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
    from floorapp.desk.archive.bundle_checking import is_bundle, verify_bundle
    from floorapp.desk.archive.verifying import trusted_roots, verify

    path, bundled = arguments.record, is_bundle(arguments.record)
    roots = list(map(read_whole, arguments.trust)) if arguments.trust else trusted_roots(desk_folder())
    result: Verified | CheckedBundle
    if bundled:
        result = verify_bundle(path, roots)
        lines = _of_bundle(result)
    else:
        try:
            result = verify(read_whole(path), roots)
        except BadInput as error:
            raise BadInput(f"{path}: {error}") from error
        lines = _of_record(result)
    if arguments.json:
        print_json(result.as_json())
    else:
        print(*lines, sep="\n")
    for problem in result.problems:
        print(f"{path}: {problem}", file=sys.stderr)
    return 0 if result.valid else 1


def _of_record(verified: "Verified") -> Iterator[str]:
    yield "The record is valid." if verified.valid else "The record is NOT valid."
    yield from _signers(verified.checked)
    if verified.reworked.reproduced and verified.evidence:
        content = verified.evidence.content
        if "reviews" in content:
            yield f"It reviews the ruling whose SHA-256 is {content['reviews']}."
        yield f"Worked out again from its evidence: {content.get('ruling')}"
    yield from (f"Note: {note}" for note in verified.reworked.notes)


def _of_bundle(checked: "CheckedBundle") -> Iterator[str]:
    yield f"The bundle is valid: {checked.contents}." if checked.valid else "The bundle is NOT valid."
    yield from _signers(checked.cover)
    yield from (f"Note: {note}" for note in checked.notes)


def _signers(checked: "Checked") -> Iterator[str]:
    for signer in checked.signers:
        yield f"Signed by {signer.name} ({signer.role}) at {show_time(whole_second(signer.signed_at))}."
