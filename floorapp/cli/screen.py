"""`floorapp screen`: lists the trades in market-data files that fail the price test."""

import argparse
import sys
from pathlib import Path

from floorapp.cli.common import Commands, add_json_flag, print_json
from floorapp.cli.decide import desks_settings
from floorapp.cli.inspect import add_layout_flags, layout_from


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("screen", help="list the trades in the files that fail the price test")
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE", help="trades, quotes and volumes")
    parser.add_argument("--rulebook", required=True, metavar="ID", help="such as harmonized-2022")
    parser.add_argument(
        "--all-prints", action="store_true", help="try the legs of complex orders and late prints too"
    )
    parser.add_argument("--desk", action="store_true", help="use this desk's own figures and declarations")
    add_json_flag(parser)
    add_layout_flags(parser)
    parser.set_defaults(run=_screen)


def _screen(parsed: argparse.Namespace) -> int:
    from floorapp.desk.batches.price_test import PriceTest
    from floorapp.desk.batches.screening import screen
    from floorapp.errors import BadInput
    from floorapp.feeds.library.files import Files
    from floorapp.market.prices import show
    from floorapp.market.times import show_time
    from floorapp.rules.rulebooks import RULEBOOKS

    rulebook, layout = parsed.rulebook, layout_from(parsed)
    if rulebook not in RULEBOOKS:
        raise BadInput(f'--rulebook: "{rulebook}" has no price test. Choose one of {", ".join(RULEBOOKS)}.')
    files = Files([(path, layout) for path in parsed.files], hashed=False)
    test = PriceTest(rulebook, desks_settings() if parsed.desk else None)
    found = screen(files.tapes_by_series(test.sight()), test, all_prints=parsed.all_prints)
    for warning in found.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    if parsed.json:
        print_json(found.as_json())
        return 0
    for each in found.flagged:
        trade = each.trade
        size = "" if trade.size is None else f"{trade.size:,} "
        print(
            f"{show_time(trade.time)}  {trade.series.occ}  {size}at {show(trade.price)}: an erroneous"
            f" {each.error}, {show(each.distance)} from {show(each.theoretical_price)}"
            f" with a minimum of {show(each.minimum_amount)}"
        )
    print(
        f"{found.screened:,} screened under {rulebook}: {len(found.flagged):,} flagged,"
        f" {len(found.undecided):,} undecided until an official sets a price."
    )
    if found.set_aside_words:
        print(f"{found.set_aside_words} --all-prints tries them too.")
    return 0
