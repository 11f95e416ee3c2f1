"""`floorapp decide`: what the rule says of each trade in a case file."""

import argparse
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.cli.common import Commands, add_json_flag, print_json
from floorapp.rules.trace import Step

if TYPE_CHECKING:
    from floorapp.desk.settings import Settings
    from floorapp.rules.determination import Determination
    from floorapp.rules.request import Request
    from floorapp.toml_reading import Table


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("decide", help="print what the rule says of a case file; store nothing")
    parser.add_argument("case", type=Path, metavar="CASE.toml")
    parser.add_argument(
        "--desk", action="store_true", help="use this desk's own rule, figures, halts and calendar"
    )
    add_json_flag(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from floorapp.cases.result import result_json
    from floorapp.desk.ruling.deciding import decide_case_file
    from floorapp.inputs.case_file import names_a_dispute, read_case
    from floorapp.rules import fees
    from floorapp.toml_reading import read_toml

    top = read_toml(arguments.case)
    if names_a_dispute(top):
        return _decide_dispute(top, arguments)
    file, settings = read_case(top, arguments.case.parent), desks_settings() if arguments.desk else None
    others = []
    if named := file.market.sources:
        from floorapp.desk.changes.sources import databases

        others = databases(settings or desks_settings(), named)
    facts, determinations = decide_case_file(file, settings, *others)
    request, fee = facts.request, fees.for_claim(facts.request, facts.figures, determinations)
    if arguments.json:
        charged = [{"kind": fee.kind, "amount": f"{fee.amount:.2f}", "payer": fee.payer}] if fee else []
        print_json(
            result_json(request.rulebook, determinations)
            | {"revision": facts.figures.revision, "fees": charged}
        )
        return 0
    _print_orders(request, determinations)
    _print_trades(request, determinations)
    if fee:
        print(wrapped(str(fee), ""))
    return 0


def desks_settings() -> "Settings":
    from floorapp.desk.desk import Desk
    from floorapp.home import desk_folder

    with Desk.open(desk_folder()) as desk:
        return desk.settings


def _print_orders(request: "Request", determinations: "Sequence[Determination]") -> None:
    from floorapp.market.prices import show
    from floorapp.rules.orders import order_words

    for number, order in enumerate(request.orders, 1):
        whole = determinations[order.indexes[0]].order
        assert whole is not None
        said = f"Order {number} {order_words(order, request.trades)}, for a net {show(whole.net_price)}."
        if whole.spread_bid is not None and whole.spread_offer is not None:
            bid, offer = show(whole.spread_bid), show(whole.spread_offer)
            said += f" The option legs' spread market was {bid} bid, {offer} offered."
        if whole.adjusted_net_price is not None:
            said += f" Adjusted, its net price is {show(whole.adjusted_net_price)}."
        if whole.bust_stock:
            said += " Ask the stock's market to bust the stock leg."
        print(wrapped(said, ""), end="\n\n")


def _print_trades(request: "Request", determinations: "Sequence[Determination]") -> None:
    from floorapp.cases.result import deadlines_json
    from floorapp.cases.trade_ruling import Ruled, sentence
    from floorapp.market.prices import dollars

    for number, found in enumerate(determinations, 1):
        print(f"Trade {number}, under {request.rulebook}: {found.outcome.name.upper()}")
        moves = f" That moves {dollars(found.dollars)}." if found.dollars else ""
        print(wrapped(sentence(Ruled(found)) + moves, ""), end="\n\n")
        print_steps(found.steps)
        for name, due in deadlines_json(found.deadlines).items():
            if due:
                print(f"Deadline, {name}: {due}")
        for warning in found.warnings:
            print(wrapped(f"Warning: {warning}", ""))
        print()


def _decide_dispute(top: "Table", arguments: argparse.Namespace) -> int:
    from floorapp.cases.disputes.ruling import dispute_json
    from floorapp.desk.changes.sources import Sources
    from floorapp.desk.ruling.disputes import decide_file
    from floorapp.desk.settings import Settings
    from floorapp.inputs.dispute_file import read_dispute

    file = read_dispute(top, arguments.case.parent)
    settings = desks_settings() if arguments.desk or file.market.sources else Settings()
    if not arguments.desk:
        settings = Settings().with_part(settings.part(Sources))
    ruling = decide_file(file, settings).ruling
    if arguments.json:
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
        notes = [f"The rule's words: {step.paragraph}"] * bool(step.paragraph)
        notes += [f"Reading: {reading.name}." for reading in step.readings]
        notes += [f"† Unchecked: {figure}." for figure in step.unchecked]
        notes += [f"Needed: {ask.key}." for ask in step.asks[:1] if step.state == "waiting"]
        for note in notes:
            print(wrapped(note))
    print()
