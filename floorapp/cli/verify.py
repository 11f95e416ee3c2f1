"""`floorapp verify`: checks a record or a bundle, and works each ruling in it out again."""

import argparse
import hashlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.cli.common import Commands, add_json_flag, print_json
from floorapp.errors import BadInput
from floorapp.files import read_whole
from floorapp.home import desk_folder
from floorapp.market.times import iso, show_time, whole_second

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
    parser.add_argument(
        "--trust-time",
        type=Path,
        action="append",
        default=[],
        metavar="ROOT.pem",
        help="an authority that is trusted for timestamps alone",
    )
    add_json_flag(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from floorapp.desk.archive.bundle_checking import is_bundle, verify_bundle
    from floorapp.desk.archive.verifying import verify, with_what_followed

    path, bundled = arguments.record, is_bundle(arguments.record)
    roots = _trust(arguments.trust, arguments.trust_time)
    result: Verified | CheckedBundle
    if bundled:
        result = verify_bundle(path, roots)
        checked, lines = result.cover, _of_bundle(result)
    else:
        pdf = read_whole(path)
        try:
            result = with_what_followed(verify(pdf, roots), desk_folder())
        except BadInput as error:
            raise BadInput(f"{path}: {error}") from error
        checked, lines = result.checked, _of_record(result, pdf)
    if arguments.json:
        said = result.as_json()
        stamps = [
            {"time": iso(one.time), "service": one.service, "trusted": one.trusted}
            for one in checked.timestamps
        ]
        print_json(said | {"notes": [*said["notes"], *checked.notes], "timestamps": stamps})
    else:
        print(*lines, *(f"Note: {note}" for note in checked.notes), sep="\n")
    for problem in result.problems:
        print(f"{path}: {problem}", file=sys.stderr)
    return 0 if result.valid else 1


def _trust(named: list[Path] | None, for_time: list[Path]) -> list[bytes]:
    """A root.pem may be older than a revocation, so this desk's own list is heeded whatever is named."""
    from floorapp.desk.archive.verifying import trusted_roots
    from floorapp.records import anchors

    def read(path: Path) -> bytes:
        content = read_whole(path)
        try:
            anchors.read_anchors([content])
        except BadInput as error:
            raise BadInput(f"{path}: {error}") from error
        return content

    own = trusted_roots(desk_folder())
    roots = [*map(read, named), *anchors.revocations_in(own)] if named else own
    return [*roots, *(one for path in for_time for one in anchors.for_time_alone(read(path)))]


def _of_record(verified: "Verified", pdf: bytes) -> Iterator[str]:
    yield "The record is valid." if verified.valid else "The record is NOT valid."
    yield from _signers(verified.checked)
    if verified.checked.intact:
        yield f"Its SHA-256 as it was signed is {hashlib.sha256(pdf[: verified.checked.length]).hexdigest()}."
    if verified.reworked.reproduced and verified.evidence:
        content = verified.evidence.content
        if "reviews" in content:
            yield f"It reviews the ruling whose SHA-256 is {content['reviews']}."
        yield from map(str, content["remarks"]) if isinstance(content.get("remarks"), list) else ()
        yield f"Worked out again from its evidence: {content.get('ruling')}"
    yield from (f"Note: {note}" for note in verified.reworked.notes)


def _of_bundle(checked: "CheckedBundle") -> Iterator[str]:
    yield f"The bundle is valid: {checked.contents}." if checked.valid else "The bundle is NOT valid."
    yield from _signers(checked.cover)
    yield from (f"Note: {note}" for note in checked.notes)


def _signers(checked: "Checked") -> Iterator[str]:
    for signer in checked.signers:
        yield f"Signed by {signer.name} ({signer.role}) at {show_time(whole_second(signer.signed_at))}."
    for at, stamp in enumerate(checked.timestamps):
        yield f"{'Archive timestamp:' if at else 'Timestamped'} {stamp}."
    if checked.signers and not checked.timestamps:
        yield "It has no timestamp, so the time of signing is the desk's own word."
