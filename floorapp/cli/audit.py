"""`floorapp audit`: checks every stored case and record."""

import argparse
import sys

from floorapp.cli.common import Commands, add_json_flag, print_json
from floorapp.home import desk_folder


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("audit", help="check every stored case and record for tampering")
    add_json_flag(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from dataclasses import asdict

    from floorapp.desk.admin.auditing import audit
    from floorapp.desk.desk import existing_store

    with existing_store(desk_folder()) as store:
        audited = audit(desk_folder(), store)
    if arguments.json:
        print_json({"passed": not audited.problems} | asdict(audited))
    else:
        print(audited.sentence)
        for log, spans in audited.unauthenticated_spans().items():
            print(f"Unauthenticated: {log}, {spans}.")
    for problem in audited.problems:
        print(problem, file=sys.stderr)
    return 1 if audited.problems else 0
