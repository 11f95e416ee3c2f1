"""`floorapp decide`: what the rule says of each trade in a case file."""

import argparse
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.cli.common import Commands, add_json_flag, print_json
from floorapp.rules.trace import Step

if TYPE_CHECKING:
    from floorapp.toml_reading import Table


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("decide", help="print what the rule says of a case file; store nothing")
    parser.add_argument("case", type=Path, metavar="CASE.toml")
    add_json_flag(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from floorapp.cases.result import deadlines_json, result_json
    from floorapp.desk.ruling.deciding import decide_case_file
    from floorapp.inputs.case_file import names_a_dispute, read_case
    from floorapp.toml_reading import read_toml

    top = read_toml(arguments.case)
    if names_a_dispute(top):
        return _decide_dispute(top, arguments.case.parent, arguments.json)
    case_file = read_case(top, arguments.case.parent)
    request, determinations = case_file.request, decide_case_file(case_file)
    if arguments.json:
        print_json(result_json(request.rulebook, determinations))
        return 0
    from floorapp.cases.trade_ruling import Ruled, sentence

    for number, found in enumerate(determinations, 1):
        print(f"Trade {number}, under {request.rulebook}: {found.outcome.name.upper()}")
        print(wrapped(sentence(Ruled(found)), ""), end="\n\n")
        print_steps(found.steps)
        for name, due in deadlines_json(found.deadlines).items():
            if due:
                print(f"Deadline, {name}: {due}")
        for warning in found.warnings:
            print(wrapped(f"Warning: {warning}", ""))
        print()
    return 0


def _decide_dispute(top: "Table", folder: Path, as_json: bool) -> int:
    from floorapp.cases.disputes.ruling import dispute_json
    from floorapp.desk.ruling.disputes import decide_file
    from floorapp.inputs.dispute_file import read_dispute

    ruling = decide_file(read_dispute(top, folder)).ruling
    if as_json:
        print_json(dispute_json(ruling))
        return 0
    print(f"Dispute, under {ruling.figures.name}: {ruling.outcome.upper()}")
    print(wrapped(ruling.sentence, ""), end="\n\n")
    print_steps(ruling.steps)
    for warning in ruling.warnings:
        print(wrapped(f"Warning: {warning}", ""))
    return 0


def wrapped(text: str, indent: str = "    ") -> str:
    return textwrap.fill(text, 100, initial_indent=indent, subsequent_indent=indent)


def print_steps(steps: Iterable[Step]) -> None:
    for number, step in enumerate(steps, 1):
        print(f"{number:>2}. {step.question} {step.answer}  [{step.cite}]")
        print(wrapped(step.because))
        notes = [f"Reading: {reading.name}." for reading in step.readings]
        notes += [f"† Unchecked: {figure}." for figure in step.unchecked]
        notes += [f"Needed: {ask.key}." for ask in step.asks[:1] if step.state == "waiting"]
        for note in notes:
            print(wrapped(note))
    print()
