"""`floorapp export`: writes a span of cases as one signed bundle for a regulator."""

import argparse
from pathlib import Path

from floorapp.cli.common import Commands, read_passphrase
from floorapp.home import desk_folder


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("export", help="write a span of cases as one bundle that verifies by itself")
    parser.add_argument("--from", dest="first", default="", metavar="DAY", help="2004-06-08, 2004-06 or 2004")
    parser.add_argument("--to", dest="last", default="", metavar="DAY", help="both ends are included")
    parser.add_argument("--official", required=True, metavar="NAME", help="who signs the bundle")
    parser.add_argument("--out", type=Path, required=True, metavar="BUNDLE.zip")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from floorapp.desk.archive import bundle
    from floorapp.desk.archive.listing import read_span
    from floorapp.desk.desk import Desk
    from floorapp.desk.ruling import signing

    first, last = read_span(arguments.first, arguments.last, ("--from", "--to"))
    with Desk.open(desk_folder()) as desk:
        official = desk.settings.official(arguments.official)
        key = signing.unlock(desk, official, read_passphrase(official.name))
        count = len(bundle.export(desk, first, last, key, arguments.out).cases)
    print(f"{arguments.out} holds {count:,} case{'s' * (count != 1)} {bundle.span_words(first, last)}.")
    return 0
