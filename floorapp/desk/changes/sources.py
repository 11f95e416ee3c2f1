"""The databases that the desk takes market data from."""

from collections.abc import Sequence
from dataclasses import dataclass

from floorapp.desk.settings import Change, Settings, name_key
from floorapp.errors import BadInput, Refused
from floorapp.feeds.databases.named import Named
from floorapp.market.source import MarketSource


@dataclass(frozen=True)
class Sources:
    databases: tuple[Named, ...] = ()

    def named(self, name: str) -> Named | None:
        return next((each for each in self.databases if name_key(each.name) == name_key(name)), None)

    def without(self, name: str) -> tuple[Named, ...]:
        return tuple(each for each in self.databases if each is not self.named(name))


@dataclass(frozen=True)
class SourceNamed(Change):
    """In place of any of that name."""

    kind = "source-named"
    database: Named

    def describe(self) -> str:
        own = self.database
        return f'Named the database "{own.name}": {", ".join(each.name for each in own.tables)} at {own.url}'

    def applied_to(self, settings: Settings) -> Settings:
        return settings.with_part(
            Sources((*settings.part(Sources).without(self.database.name), self.database))
        )


@dataclass(frozen=True)
class SourceRemoved(Change):
    kind = "source-removed"
    name: str

    def describe(self) -> str:
        return f'Stopped using the database "{self.name}".'

    def check(self, settings: Settings) -> None:
        if settings.part(Sources).named(self.name) is None:
            raise Refused(f'This desk has no database named "{self.name}".')

    def applied_to(self, settings: Settings) -> Settings:
        return settings.with_part(Sources(settings.part(Sources).without(self.name)))


def databases(settings: Settings, names: Sequence[str] | None = None) -> list[MarketSource]:
    """Those named, or else all that the desk has."""
    known = settings.part(Sources)
    for name in names or ():
        if known.named(name) is None:
            has = ", ".join(f'"{each.name}"' for each in known.databases) or "none"
            raise BadInput(f'This desk has no database named "{name}". It has {has}.')
    wanted = known.databases if names is None else dict.fromkeys(filter(None, map(known.named, names)))
    if not wanted:
        return []
    from floorapp.feeds.databases.source import Database  # slow to import

    return [Database(each) for each in wanted]


CHANGES = (SourceNamed, SourceRemoved)
