"""The desk's own log, and the settings that follow from it. Each change is an entry."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, time
from typing import Literal, TypeAlias

from floorapp.cases.acts import Act
from floorapp.cases.ruling import Floor
from floorapp.errors import Refused
from floorapp.rules.request import Declaration

OfficialRole: TypeAlias = Literal["floor-official", "surveillance", "panel", "trainer"]
Mark: TypeAlias = Literal["", "PRACTICE", "TRAINING"]

ROLES: dict[OfficialRole, str] = {
    "floor-official": "Floor Official",
    "surveillance": "Surveillance",
    "panel": "Review Panel",
    "trainer": "Trainer",
}


def name_key(name: str) -> str:
    """Names of people and firms are the same whatever their case and spacing."""
    return " ".join(name.casefold().split())


@dataclass(frozen=True, slots=True)
class Official:
    name: str
    role: OfficialRole
    floor: Floor
    certificate: str
    firms: tuple[str, ...] = ()  # those that they are tied to
    retired: bool = False

    def tie_to(self, firms: Iterable[str]) -> str | None:
        own = {name_key(firm) for firm in self.firms}
        return next((firm for firm in firms if name_key(firm) in own), None)


@dataclass(frozen=True, slots=True)
class Member:
    firm: str
    role: str = ""
    contact: str = ""


@dataclass(frozen=True, slots=True)
class Settings:
    exchange: str = ""
    administrator: str = ""
    root: str = ""  # the authority's certificate
    mark: Mark = ""
    officials: dict[str, Official] = field(default_factory=dict)  # by `name_key`
    members: dict[str, Member] = field(default_factory=dict)
    closures: tuple[date, ...] = ()
    class_closes: dict[str, time] = field(default_factory=dict)
    declarations: tuple[Declaration, ...] = ()
    confirmed: dict[str, tuple[str, ...]] = field(default_factory=dict)  # keys of figures, by rulebook
    trusted_roots: tuple[str, ...] = ()  # of the exchange's own certificates
    timestamp_url: str | None = None
    dispute_review_minutes: int | None = None

    def official(self, name: str) -> Official:
        if name_key(name) not in self.officials:
            raise Refused(f'Nobody named "{name}" is enrolled at this desk.')
        return self.officials[name_key(name)]

    def serving(self, *roles: OfficialRole) -> list[Official]:
        return [
            one for one in self.officials.values() if not one.retired and (not roles or one.role in roles)
        ]


class Change(Act):
    """An act on the desk itself."""

    def applied_to(self, settings: Settings) -> Settings:
        return settings


@dataclass(frozen=True)
class SetUp(Change):
    kind = "set-up"
    exchange: str
    administrator: str
    root: str
    mark: Mark

    def describe(self) -> str:
        return f"Set up the desk for {self.exchange}."

    def applied_to(self, settings: Settings) -> Settings:
        return Settings(self.exchange, self.administrator, self.root, self.mark)


@dataclass(frozen=True)
class Enrolled(Change):
    kind = "enrolled"
    official: Official

    def describe(self) -> str:
        return f"Enrolled {self.official.name} as {ROLES[self.official.role]}, {self.official.floor} floor."

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, officials=settings.officials | {name_key(self.official.name): self.official})


@dataclass(frozen=True)
class MemberRemembered(Change):
    kind = "member-remembered"
    member: Member

    def describe(self) -> str:
        return f"Remembered the firm {self.member.firm}."

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, members=settings.members | {name_key(self.member.firm): self.member})


CHANGES: tuple[type[Change], ...] = (SetUp, Enrolled, MemberRemembered)
