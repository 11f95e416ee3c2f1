"""A database as an administrator names it. This much is kept in the desk's log, so it holds no password."""

from dataclasses import dataclass

from floorapp.feeds.layout import NO_ANSWERS, Layout

PATIENCE = 60


@dataclass(frozen=True)
class NamedTable:
    name: str  # with its schema, and its catalog, where it needs them
    layout: Layout = NO_ANSWERS


@dataclass(frozen=True)
class Named:
    name: str
    url: str  # SQLAlchemy's
    tables: tuple[NamedTable, ...]
    patience: int = PATIENCE  # the seconds for which it may send nothing
