"""What a person is shown of a table before it is read."""

from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from floorapp.feeds.layout import NO_ANSWERS, Layout
from floorapp.feeds.pipeline.mappings import Mappings, library_folder
from floorapp.feeds.pipeline.parts import tables_in
from floorapp.feeds.tabular.containers import Snapshot, streams
from floorapp.feeds.tabular.grid import Needs, clean
from floorapp.feeds.values.columns import as_text

_PREVIEWED = 20


@dataclass(frozen=True, slots=True)
class Preview:
    """The top of a file, for a person who is to say what its columns are."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    columns: dict[str, str]  # as `Layout.columns`
    format: str
    recognised: bool  # a known format or a remembered mapping, so there is nothing to confirm
    missing: str  # what the columns still lack, or nothing
    sheets: tuple[str, ...]


def preview(path: Path, layout: Layout = NO_ANSWERS, mappings: Mappings | None = None) -> Preview:
    """Of the first table that can be read as it is, or else the first that there is."""
    found, _, names = tables_in(streams(Snapshot(path)), layout, mappings or Mappings(library_folder()))
    part = min(found, key=lambda part: bool(part.reading.missing))
    header, missing = part.grid.header, part.reading.missing
    needs = Needs(tuple(range(len(header))))
    blocks = (work() for work in part.grid.blocks(needs))
    rows = (
        tuple(map(clean, row))
        for block in blocks
        for row in zip(
            *(as_text(cells[:_PREVIEWED]).to_pylist() for cells in block.columns.values()), strict=True
        )
    )
    top = tuple(islice(rows, _PREVIEWED))
    return Preview(
        tuple(header),
        top,
        part.columns,
        part.format,
        not (part.guessed or part.guesses.notes or missing),
        missing,
        tuple(names),
    )
