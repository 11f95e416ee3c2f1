"""Reads files and inline tables into a tape. Nothing is stored."""

from collections.abc import Sequence
from pathlib import Path

from floorapp.errors import BadInput
from floorapp.feeds.gather import Gathering
from floorapp.feeds.layout import Layout
from floorapp.feeds.mappings import Mappings, library_folder
from floorapp.feeds.selection import Wanted
from floorapp.market.tape import Tape


def read_tape(
    files: Sequence[tuple[Path, Layout]],
    tables: Sequence[tuple[str, str]] = (),
    wanted: Wanted | None = None,
) -> Tape:
    """`tables` are names and texts. Every row is checked, wanted or not, and every bad file is reported."""
    gathering, errors = Gathering(library_folder(), wanted), []
    for path, layout in {(path.resolve(), layout): (path, layout) for path, layout in files}.values():
        try:
            gathering.file(path, layout)
        except BadInput as error:
            errors.append(error)
    for name, text in tables:
        try:
            gathering.text(name, text)
        except BadInput as error:
            errors.append(error)
    if len(errors) > 1:
        raise BadInput(*(problem for error in errors for problem in error.problems))
    if errors:
        raise errors[0]
    return gathering.tape()


def remembered_layout(name: str) -> Layout:
    return Mappings(library_folder()).named(name)
