"""The desk's own log, and the settings that follow from it. Each change is an entry."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, time
from typing import Any, Literal, TypeAlias, TypeVar

from floorapp.cases.log.acts import Act
from floorapp.cases.ruling import Floor
from floorapp.desk.roles import ROLES as ROLES
from floorapp.desk.roles import OfficialRole as OfficialRole
from floorapp.errors import Refused
from floorapp.records.tokens import Token
from floorapp.rules.request import Declaration

Mark: TypeAlias = Literal["", "PRACTICE", "TRAINING"]
Part = TypeVar("Part")

DESK_LOG = "desk"
AUTOMATIC = "Floorapp"  # the actor of what the program does by itself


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
    token: Token | None = None  # where their key is, if it is not in the store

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
    trusted_roots: tuple[str, ...] = ()  # of the exchange's own certificates
    revoked: tuple[str, ...] = ()  # the fingerprints of the certificates in `crl`
    crl: str = ""
    time_roots: tuple[str, ...] = ()  # of timestamp services, as PEM blocks that vouch for no signer
    idle_minutes: int = 15  # after which a window locks
    dispute_review_minutes: int | None = None
    parts: dict[type, Any] = field(default_factory=dict)

    def part(self, kind: type[Part]) -> Part:
        """One feature's settings: a frozen dataclass whose defaults hold until a change is made."""
        found: Part = self.parts[kind] if kind in self.parts else kind()
        return found

    def with_part(self, part: object) -> "Settings":
        return replace(self, parts=self.parts | {type(part): part})

    @property
    def roots(self) -> list[bytes]:
        """The certificates that a record may trace to. The first carries the CRL, once that lists a key."""
        own = self.root + (self.crl if self.revoked else "") + "".join(self.time_roots)
        return [root.encode() for root in (own, *self.trusted_roots)]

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

    def may_be_made_by(self, official: Official) -> bool:
        """The administrator may make any change."""
        return False

    def check(self, settings: Settings) -> None:
        """Refuses if the change no longer makes sense. It is asked of the settings that it will follow."""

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

    def check(self, settings: Settings) -> None:
        if settings.exchange:
            raise Refused(f"A desk for {settings.exchange} is already set up. It is unchanged.")

    def applied_to(self, settings: Settings) -> Settings:
        return Settings(self.exchange, self.administrator, self.root, self.mark)


@dataclass(frozen=True)
class Enrolled(Change):
    kind = "enrolled"
    official: Official

    def describe(self) -> str:
        one = self.official
        ties = f" Tied to: {'; '.join(one.firms)}" if one.firms else ""
        return f"Enrolled {one.name} as {ROLES[one.role]}, {one.floor} floor.{ties}"

    def check(self, settings: Settings) -> None:
        if name_key(self.official.name) in settings.officials:
            raise Refused(f'"{self.official.name}" is already enrolled at this desk.')

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, officials=settings.officials | {name_key(self.official.name): self.official})


@dataclass(frozen=True)
class MemberRemembered(Change):
    kind = "member-remembered"
    member: Member

    def describe(self) -> str:
        details = ", ".join(part for part in (self.member.role, self.member.contact) if part)
        return f"Remembered the firm {self.member.firm}{f' ({details})' if details else ''}."

    def may_be_made_by(self, official: Official) -> bool:
        return True

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, members=settings.members | {name_key(self.member.firm): self.member})
