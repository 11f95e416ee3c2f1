"""`floorapp timestamps`: names the timestamp service, stamps what waits for it, and renews the archive."""

import argparse
import sys
from pathlib import Path

from floorapp.cli.common import Commands, read_passphrase
from floorapp.files import read_whole
from floorapp.home import desk_folder

_ADMINISTRATOR = "the administrator"


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("timestamps", help="name the timestamp service, or stamp the records")
    acts = parser.add_subparsers(title="acts", metavar="ACT", required=True)
    naming = acts.add_parser("set", help="name the RFC 3161 service; reads the administrator's passphrase")
    naming.add_argument("url", metavar="URL", help='"" for none')
    naming.add_argument("--proxy", metavar="http://HOST:PORT", help="by default, the system's own")
    naming.add_argument("--authority", type=Path, metavar="ROOT.pem", help="trusted for the time alone")
    naming.set_defaults(run=_set)
    stamping = acts.add_parser("stamp", help="stamp the records that were signed while the service was away")
    stamping.set_defaults(run=_stamp, renewing=False)
    renewing = acts.add_parser("renew", help="stamp every record again; reads the administrator's passphrase")
    renewing.set_defaults(run=_stamp, renewing=True)


def _set(arguments: argparse.Namespace) -> int:
    from floorapp.desk.admin.timestamps import set_service
    from floorapp.desk.desk import Desk

    authority = read_whole(arguments.authority) if arguments.authority else None
    with Desk.open(desk_folder()) as desk:
        set_service(desk, read_passphrase(_ADMINISTRATOR), arguments.url, arguments.proxy, authority)
        print(desk.history[-1][1].describe())
    return 0


def _stamp(arguments: argparse.Namespace) -> int:
    from floorapp.desk import timestamps
    from floorapp.desk.admin.timestamps import renew, standing
    from floorapp.desk.desk import Desk

    with Desk.open(desk_folder()) as desk:
        timestamps.stamper_of(desk)  # refuses, where there is no service
        if arguments.renewing:
            done = renew(desk, read_passphrase(_ADMINISTRATOR))
        else:
            done = timestamps.stamp_each(desk, timestamps.waiting(desk))
        print(done.sentence, file=sys.stderr if done.left else sys.stdout)
        print(standing(desk).sentence)
    for problem in done.problems:
        print(problem, file=sys.stderr)
    return 1 if done.left or done.problems else 0
