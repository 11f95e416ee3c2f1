"""`floorapp inspect`: imports a market-data file, and says what it was read as."""

import argparse
from dataclasses import fields, replace
from datetime import date
from pathlib import Path
from typing import get_args

from floorapp.cli.common import Commands, add_json_flag, print_json
from floorapp.feeds.layout import FIELDS, Codes, Layout, Scale, TableKind, TimeOfDay


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("inspect", help="import a market-data file, and say what it was read as")
    parser.add_argument("file", type=Path, metavar="FILE", help="a file, or a folder of Parquet")
    add_json_flag(parser)
    parser.add_argument("--remember", metavar="NAME", help="keep these answers as a mapping of this name")
    add_layout_flags(parser)
    parser.set_defaults(run=_inspect)


def _column(text: str) -> tuple[str, str]:
    ours, equals, theirs = text.partition("=")
    if not equals or ours not in FIELDS:
        raise argparse.ArgumentTypeError(f"write FIELD=HEADING, where FIELD is one of {', '.join(FIELDS)}")
    return ours, theirs


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not a date: write it as 2025-03-04') from None


def add_layout_flags(parser: argparse.ArgumentParser) -> None:
    """The flags that `layout_from` reads."""
    group = parser.add_argument_group("what a file cannot say of itself")
    add = group.add_argument
    add("--mapping", metavar="NAME", help="start from a remembered mapping")
    add("--column", dest="columns", action="append", type=_column, default=[], metavar="FIELD=HEADING",
        help="say which column holds a field; repeat it for each")  # fmt: skip
    add("--kind", choices=get_args(TableKind), help="what the rows are")
    for name, flag, other, meaning, opposite in (
        ("day_first", "--day-first", "--month-first", "03/04/2025 is 3 April", "it is 4 March"),
        ("decimal_comma", "--decimal-comma", "--decimal-point", "1,250 is one and a quarter", "it is 1250"),
        (
            "one_side",
            "--one-side",
            "--both-sides",
            "a quote's row gives one side",
            "it gives both, or is a trade",
        ),
        (
            "newest_first",
            "--newest-first",
            "--oldest-first",
            "of rows with one stamp, the upper is later",
            "the lower is",
        ),
    ):
        either = group.add_mutually_exclusive_group()
        either.add_argument(flag, dest=name, action="store_const", const=True, help=meaning)
        either.add_argument(other, dest=name, action="store_const", const=False, help=opposite)
    add("--date", type=_date, metavar="YYYY-MM-DD", help="the date of times that have none")
    add("--zone", help="the zone of times that have none, such as UTC or CT; otherwise Eastern")
    for flag, what in (("--strike-scale", "strike"), ("--price-scale", "price")):
        add(flag, type=int, choices=get_args(Scale), metavar="N", help=f"a {what} divided by N is dollars")
    add("--time-of-day", choices=get_args(TimeOfDay), help="what a bare number counts; clock is 101500")
    add("--codes", choices=get_args(Codes), help="whose numbers a column of conditions holds")
    add("--encoding", help="such as cp1250, where names come out wrong")
    add("--delimiter", help="one character, or tab")
    add("--header-line", type=int, metavar="N", help="the line that names the columns")
    add("--sheet", help="the one sheet of a workbook, or file of a zip, to read")
    add("--accept-rounded", action="store_true", help="go on though a spreadsheet has rounded ids or times")
    add("--skip-bad-rows", action="store_true", help="leave out rows that cannot be read, with a warning")


def layout_from(parsed: argparse.Namespace) -> Layout:
    from floorapp.feeds.pipeline.mappings import Mappings, library_folder, overlaid

    answers = {each.name: getattr(parsed, each.name) for each in fields(Layout)}
    answers["columns"] = dict(parsed.columns)
    given = Layout(**answers)
    return overlaid(Mappings(library_folder()).named(parsed.mapping), given) if parsed.mapping else given


def _inspect(parsed: argparse.Namespace) -> int:
    from floorapp.feeds.library.library import Library, library_folder
    from floorapp.feeds.pipeline.preview import preview
    from floorapp.market.times import iso, show_time

    library, layout = Library(library_folder()), layout_from(parsed)
    imported = library.add(parsed.file, layout)
    if parsed.remember:
        top = preview(parsed.file / imported.tables[0].lies_at, layout)
        library.mappings.remember(
            parsed.remember, top.header, replace(layout, columns=top.columns | layout.columns)
        )
    ends = {"first": imported.first, "last": imported.last}
    if parsed.json:
        times = {name: None if time is None else iso(time) for name, time in ends.items()}
        counts = {str(kind): count for kind, count in imported.counts.items()}
        print_json({"format": imported.format, **counts, **times, "warnings": imported.warnings})
        return 0
    print(f"{imported.name}: {imported.format}")
    for kind, count in imported.counts.items():
        if count:
            print(f"  {count:,} {kind.replace('_', ' ').removesuffix('s' if count == 1 else '')}")
    if imported.first is not None and imported.last is not None:
        print(f"  from {show_time(imported.first)} to {show_time(imported.last)}")
    for warning in imported.warnings:
        print(f"Warning: {warning}")
    return 0
