"""`floorapp cases`: lists the stored cases, the newest first."""

import argparse

from floorapp.cli.common import Commands, add_json_flag, print_json
from floorapp.home import desk_folder
from floorapp.market.times import iso


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("cases", help="list the stored cases")
    add_json_flag(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from floorapp.desk.desk import Desk

    with Desk.open(desk_folder()) as desk:
        summaries = list(desk.store.summaries())
    if arguments.json:
        print_json(
            [
                {
                    "number": one.number,
                    "opened": iso(one.opened),
                    "date": one.day.isoformat(),
                    "title": one.title,
                    "rulebook": one.rulebook,
                    "status": one.status,
                    "outcome": one.outcome,
                    "grounds": one.grounds,
                    "firms": one.firms,
                    "signers": one.officials,
                    "superseded_by": one.facts.get("superseded_by"),
                    "corrects": one.facts.get("corrects"),
                }
                for one in summaries
            ]
        )
        return 0
    for one in summaries:
        title = f"{one.title} (see {later})" if (later := one.facts.get("superseded_by")) else one.title
        print(f"{one.number}  {one.day}  {one.rulebook:<15}  {one.status:<12}  {one.outcome:<9}  {title}")
    if not summaries:
        print("This desk has no cases yet.")
    return 0
