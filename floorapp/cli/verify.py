"""`floorapp verify`: checks a record's signatures, and works its ruling out again."""

import argparse
import sys
from pathlib import Path

from floorapp.cli.common import Commands, add_json_flag, print_json, read_bytes
from floorapp.errors import BadInput
from floorapp.home import desk_folder
from floorapp.market.times import show_time, whole_second


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("verify", help="check a signed record, and work its ruling out again")
    parser.add_argument("record", type=Path, metavar="RECORD.pdf")
    parser.add_argument(
        "--trust", type=Path, action="append", metavar="ROOT.pem", help="by default, this desk's"
    )
    add_json_flag(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from floorapp.desk.verifying import verify

    pdf, own_root = read_bytes(arguments.record), desk_folder() / "root.pem"
    roots = [read_bytes(path) for path in arguments.trust or [own_root] * own_root.is_file()]
    try:
        verified = verify(pdf, roots)
    except BadInput as error:
        raise BadInput(f"{arguments.record}: {error}") from error
    if arguments.json:
        print_json(verified.as_json())
    else:
        print("The record is valid." if verified.valid else "The record is NOT valid.")
        for signer in verified.checked.signers:
            print(f"Signed by {signer.name} ({signer.role}) at {show_time(whole_second(signer.signed_at))}.")
        if verified.reworked.reproduced and verified.evidence:
            print(f"Worked out again from its evidence: {verified.evidence.content.get('ruling')}")
        for note in verified.reworked.notes:
            print(f"Note: {note}")
    for problem in verified.problems:
        print(f"{arguments.record}: {problem}", file=sys.stderr)
    return 0 if verified.valid else 1
