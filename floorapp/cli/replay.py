"""`floorapp replay`: what PACE, AUTOM or the quote-width rule required of an order log."""

import argparse
from pathlib import Path

from floorapp.cli.common import Commands, add_json_flag, print_json


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "replay", help="replay an order log under PACE or AUTOM, or check quote widths"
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
