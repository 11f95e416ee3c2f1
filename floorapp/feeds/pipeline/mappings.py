"""The layouts that a desk remembers, by name and by the header that they fit."""

import json
import threading
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from floorapp.errors import BadInput, Refused
from floorapp.feeds.layout import NO_ANSWERS, Layout
from floorapp.files import write_whole
from floorapp.home import desk_folder

VERSION = 2
Stored = TypeVar("Stored")

_writing = threading.Lock()


class Damaged(Refused):
    """One of the library's own files cannot be read."""


def library_folder() -> Path:
    return desk_folder() / "market"


@cache
def _adapter(kind: Any) -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(kind)


def load(path: Path, kind: type[Stored], newest: int = VERSION) -> Stored | None:
    """One of the library's JSON files, or nothing if it is not there."""
    try:
        stored = json.loads(path.read_bytes())
        if stored.pop("version") > newest:
            raise Refused(f"{path} was written by a newer Floorapp. Update this one.")
        return _adapter(cast(Any, kind)).validate_python(stored)  # type: ignore[no-any-return]
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise Damaged(
            f"{path} is damaged or cannot be read. Remove it, and import the file again."
        ) from error


def save(path: Path, value: object, version: int = VERSION) -> None:
    stored = {"version": version, **_adapter(cast(Any, type(value))).dump_python(value, mode="json")}
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refused(f"{path.parent} could not be made: {error.strerror}.") from error
    write_whole(path, json.dumps(stored, indent=1).encode())


@dataclass(frozen=True)
class Mapping:
    name: str
    header: tuple[str, ...]
    layout: Layout


@dataclass(frozen=True)
class _Remembered:
    mappings: tuple[Mapping, ...]


def overlaid(base: Layout, answers: Layout) -> Layout:
    """`base`, with whatever `answers` says put over it."""
    given = {each.name: getattr(answers, each.name) for each in fields(Layout)}
    said = {name: value for name, value in given.items() if value != getattr(NO_ANSWERS, name)}
    return replace(replace(base, **said), columns=base.columns | answers.columns)


def _same(one: Sequence[str], other: Sequence[str]) -> bool:
    return sorted(map(str.lower, one)) == sorted(map(str.lower, other))


class Mappings:
    def __init__(self, folder: Path) -> None:
        self._path = folder / "mappings.json"

    def all(self) -> tuple[Mapping, ...]:
        stored = load(self._path, _Remembered)
        return stored.mappings if stored else ()

    def named(self, name: str) -> Layout:
        known = {mapping.name: mapping.layout for mapping in self.all()}
        if name not in known:
            nearest = get_close_matches(name, known, 1)
            hint = (
                f'Did you mean "{nearest[0]}"?'
                if nearest
                else "Import such a file once, and name its mapping."
            )
            raise BadInput(f'This desk remembers no mapping named "{name}". {hint}')
        return known[name]

    def for_header(self, header: Sequence[str]) -> Mapping | None:
        """The latest that fits."""
        return next((mapping for mapping in reversed(self.all()) if _same(mapping.header, header)), None)

    def remember(self, name: str, header: Sequence[str], layout: Layout) -> None:
        """Keeps what holds for every such file: not one file's date, nor leave to pass over its faults."""
        lasting = replace(layout, date=None, newest_first=None, accept_rounded=False, skip_bad_rows=False)
        with _writing:
            others = [mapping for mapping in self.all() if mapping.name != name]
            save(self._path, _Remembered((*others, Mapping(name, tuple(header), lasting))))

    def forget(self, name: str) -> None:
        with _writing:
            save(self._path, _Remembered(tuple(mapping for mapping in self.all() if mapping.name != name)))
