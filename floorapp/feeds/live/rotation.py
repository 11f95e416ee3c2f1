"""Keeps the import of a live file right when the file is rotated, cut short or written afresh.

No row is lost when its file goes, and none counts twice when it comes back under another name.
"""

import hashlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from floorapp.errors import BadInput
from floorapp.feeds.layout import NO_ANSWERS
from floorapp.feeds.library.library import Imported, Library, Progress, for_another_file
from floorapp.feeds.tabular.containers import Snapshot, streams
from floorapp.market.times import SECOND

_OUT_OF_ORDER = 5 * SECOND  # by which a log's first rows may come before the last of the one it follows


def _continues(path: Path, imported: Imported) -> bool:
    with suppress(BadInput):
        return bool(imported.folder) and Snapshot(path).continues(imported.fingerprint)
    return False


def _parted(library: Library, folder: Path) -> list[Imported]:
    """The imports from that folder whose files no longer hold their rows."""
    own = (one for one in library.imported() if one.folder and Path(one.path).parent == folder)
    return [one for one in own if one.gone or not _continues(Path(one.path), one)]


def renamed_to(library: Library, path: Path) -> Imported | None:
    """The import whose file this is, under a new name."""
    fitting = (
        one for one in _parted(library, path.parent) if any(one.counts.values()) and _continues(path, one)
    )
    return max(fitting, key=lambda one: one.size, default=None)


def _is_packed_copy(path: Path, imported: Imported) -> bool:
    stream, *others = streams(Snapshot(path))
    if others or stream.plain:
        return False
    digest, left = hashlib.sha256(), imported.size
    for chunk in stream.chunks():
        digest.update(chunk[:left])
        if (left := left - len(chunk)) <= 0:
            break
    return digest.hexdigest() == imported.tables[0].source.sha256


def _rewrites(new: Imported, old: Imported) -> bool:
    """Whether it covers the same time. If not, it is another file that has taken the name."""
    if old.first is None or old.last is None:
        return True
    if new.first is None or new.last is None:
        return False
    follows = new.first > max((old.first + old.last) // 2, old.last - _OUT_OF_ORDER)
    return not follows and new.last >= old.first


def follow(library: Library, path: Path, progress: Progress, *, growing: bool) -> Imported:
    """Brings the library up to the file as it is now. The old rows count until the new ones are in."""
    path, layout = path.resolve(), NO_ANSWERS
    own = library.find(path)
    if own and _continues(path, own):
        imported = library.add(path, layout, progress, growing=growing)
        if (imported.first, imported.folder) == (own.first, own.folder):
            return imported
    else:
        if own:
            library.refile(own, replace(own, gone=True, rotated_from=own.rotated_from or own.path))
        if moved := renamed_to(library, path):
            named = moved.rotated_from or moved.path
            library.refile(moved, replace(moved, path=str(path), gone=False, rotated_from=named))
        elif before := [one for one in library.imported() if one.rotated_from == str(path)]:
            layout = for_another_file(before[-1].layout)
        imported = library.add(path, layout, progress, growing=growing)
    for old in _parted(library, path.parent):
        if _rewrites(imported, old) and (old.gone if old.path == str(path) else _is_packed_copy(path, old)):
            library.remove(old)
    return imported
