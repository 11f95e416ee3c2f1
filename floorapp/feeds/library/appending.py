"""Reads only what has been appended to an imported file, and keeps it as a further piece of the import."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from floorapp.feeds.layout import BadRows
from floorapp.feeds.library.catalog import Imported, Piece, Stored
from floorapp.feeds.library.digest import Digest, meanwhile
from floorapp.feeds.library.importing import store, table_of
from floorapp.feeds.library.sorted_file import stored_batches, write_sorted
from floorapp.feeds.pipeline.mappings import Mappings
from floorapp.feeds.pipeline.parts import Part, parts
from floorapp.feeds.pipeline.passes import Pass
from floorapp.feeds.tabular.containers import Snapshot, streams

READ_WHOLE = 1 << 16  # bytes; a few rows say too little of a file to be built on

_MERGED_AT_ONCE = 8
_MOST_MERGES = 3  # past which a merge would hold up the next rows
_MOST_SKIPPED = 100  # more bad rows than this at once are no slip, and stop the reading
_MOST_CAUTIONS = 1000
_MOST_REMARKS = 20


def resume_point(snapshot: Snapshot, part: Part, digest: Digest) -> tuple[int, int] | None:
    """Only plain text in 8-bit lines can be taken up again, and only at the start of a line."""
    if not part.grid.resumable or snapshot.size < READ_WHOLE:
        return None
    with snapshot.open() as file:
        head = file.read(1 << 16)
    whole_lines = snapshot.growing or digest.next_line[0] == snapshot.size
    return digest.next_line if whole_lines and b"\n" in head.rstrip() and b"\0" not in head else None


def _digest(
    snapshot: Snapshot, earlier: Imported, known: Digest | None, stop: Callable[[], bool]
) -> Digest | None:
    """Nothing if the file does not begin with all that was read. While it grows, that is checked at times."""
    size, sha256 = earlier.size, earlier.tables[0].source.sha256
    if not (
        known and known.sha256 == sha256 and size < snapshot.size and time.monotonic() < known.trusted_until
    ):
        known = Digest(next_line=earlier.resume_at or (0, 1)).carried_on(snapshot, size, stop, counting=False)
    return known.carried_on(snapshot, snapshot.size, stop) if known.sha256 == sha256 else None


def _joined(before: Stored, added: Stored) -> Stored:
    times = [time for time in (before.first, before.last, added.first, added.last) if time is not None]
    return replace(
        before,
        source=replace(before.source, sha256=added.source.sha256),
        counts=dict(Counter(before.counts) + Counter(added.counts)),
        first=min(times, default=None),
        last=max(times, default=None),
        cautions=tuple(dict.fromkeys(before.cautions + added.cautions)),
        remarks=before.remarks + added.remarks[: max(0, _MOST_REMARKS - len(before.remarks))],
        messages=before.messages + added.messages,
    )


def appended(
    earlier: Imported,
    snapshot: Snapshot,
    known: Digest | None,
    mappings: Mappings,
    folder: Path,
    tick: Callable[[], None],
) -> tuple[Imported, Digest] | None:
    """The new rows go into `folder`. Nothing is given if the file must be read from its start.

    In a growing file a few bad rows are skipped with a warning, since the good ones behind them cannot wait.
    """
    (table,), since = earlier.tables, earlier.resume_at or (0, 1)
    with meanwhile(partial(_digest, snapshot, earlier, known)) as checked:
        (part,), _ = parts(streams(snapshot), earlier.layout, mappings)
        try:
            messages = store(run := Pass(part, since=since), folder, 0, tick)
        except BadRows as error:
            if checked() is None:
                return None
            if (
                not snapshot.growing
                or len(error.rows) > _MOST_SKIPPED
                or len(table.cautions) > _MOST_CAUTIONS
            ):
                raise
            for path in folder.iterdir():
                path.unlink()
            (part,), _ = parts(streams(snapshot), replace(earlier.layout, skip_bad_rows=True), mappings)
            messages = store(run := Pass(part, since=since), folder, 0, tick)
        if (digest := checked()) is None:
            return None
    resume_at = resume_point(snapshot, part, digest)
    piece = (Piece(folder.name, digest.next_line[1] + (resume_at is None)),) if any(folder.iterdir()) else ()
    tables = (_joined(table, table_of(run, digest.sha256, messages)),)
    return replace(earlier, tables=tables, resume_at=resume_at, pieces=earlier.pieces + piece), digest


def merged(imported: Imported, folder: Path) -> Imported:
    """Makes one piece, in `folder`, of the last few if they are of a size. A day then leaves few files."""
    last = imported.pieces[-_MERGED_AT_ONCE:]
    if len(last) < _MERGED_AT_ONCE or not last[0].merges == last[-1].merges < _MOST_MERGES:
        return imported
    folder.mkdir()
    paths = [path for piece in last for path in (folder.parent / piece.folder).iterdir()]
    for name in {path.name for path in paths}:
        own = (path for path in paths if path.name == name)
        write_sorted(folder / name, (batch for path in own for batch in stored_batches(path)))
    piece = Piece(folder.name, last[-1].before_line, last[-1].merges + 1)
    return replace(imported, pieces=(*imported.pieces[: -len(last)], piece))
