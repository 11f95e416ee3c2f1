"""`floorapp replay`: what PACE, AUTOM, the quote-width rule or OCC's By-Laws required of a log."""

import argparse
from pathlib import Path

from floorapp.cli.common import Commands, add_json_flag, print_json


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "replay", help="replay an order log under PACE or AUTOM, check quote widths, or settle yield options"
    )
    parser.add_argument("file", type=Path, metavar="FILE.toml")
    add_json_flag(parser)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    from floorapp.cases.parameters import load_figures
    from floorapp.inputs.replay_file import read_replay_file
    from floorapp.replay.report import as_json, as_text
    from floorapp.replay.run import replay

    log = read_replay_file(arguments.file)
    replayed = replay(log, load_figures(log.system))
    if arguments.json:
        print_json(as_json(replayed))
    else:
        print("\n".join(as_text(replayed)))
    return 0
