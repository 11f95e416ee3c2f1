"""Reads files and inline tables into a tape. Nothing is stored."""

from collections.abc import Sequence
from pathlib import Path

from floorapp.feeds.layout import Layout
from floorapp.feeds.library.gather import Gathering
from floorapp.feeds.pipeline.mappings import Mappings, library_folder
from floorapp.feeds.selection import Wanted
from floorapp.market.tape import Tape


def read_tape(
    files: Sequence[tuple[Path, Layout]],
    tables: Sequence[tuple[str, str]] = (),
    wanted: Wanted | None = None,
    *,
    hashed: bool = True,
) -> Tape:
    """`tables` are names and texts. Every bad file is reported, with all of its bad rows.

    A tape that will not become evidence need not be `hashed`, which saves reading each file twice.
    """
    gathering = Gathering(library_folder(), wanted, hashed=hashed)
    gathering.everything(files, tables)
    return gathering.tape()


def remembered_layout(name: str) -> Layout:
    return Mappings(library_folder()).named(name)
