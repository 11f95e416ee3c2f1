"""How signed rulings go out, and the firms' addresses. Only the administrator sets these."""

import re
from dataclasses import dataclass, field, replace
from typing import Literal

from floorapp.desk.settings import Change, Settings, name_key
from floorapp.errors import BadInput, Refused

_ADDRESS = re.compile(r"[\w!#$%&'*+/^`{|}~-]+(\.[\w!#$%&'*+/^`{|}~-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII)


def check_address(address: str) -> None:
    if len(address) > 254 or not _ADDRESS.fullmatch(address):
        raise BadInput(f'"{address}" is not a mail address, such as desk@firm.example.')


def _check_identifier(text: str, what: str) -> None:
    if not re.fullmatch(r"[!-~]([ -~]{0,62}[!-~])?", text):
        raise BadInput(f"{what} takes up to 64 plain letters, digits and signs.")


def _check_real(settings: Settings) -> None:
    if settings.mark:
        raise Refused(f"Nothing is ever sent from a {settings.mark.lower()} desk.")


@dataclass(frozen=True)
class MailServer:
    host: str
    port: int
    security: Literal["starttls", "tls"]
    sender: str
    user: str = ""
    authority: str = ""  # PEM, if the system does not trust the server's certificate

    @property
    def account(self) -> str:
        """The name under which the system's keyring keeps the password."""
        return f"smtp://{self.user}@{self.host}:{self.port}"


@dataclass(frozen=True)
class Engine:
    folder: str  # which the exchange's engine collects from
    sender: str  # SenderCompID
    target: str  # TargetCompID


@dataclass(frozen=True)
class Firm:
    name: str
    addresses: tuple[str, ...] = ()
    party_id: str = ""  # what the engine calls it


@dataclass(frozen=True)
class Sending:
    workstation: str = ""  # the one computer that sends, so that no two do
    mail: MailServer | None = None
    engine: Engine | None = None
    firms: dict[str, Firm] = field(default_factory=dict)  # by `name_key`

    @property
    def is_on(self) -> bool:
        return bool(self.mail or self.engine)

    def firm(self, name: str) -> Firm:
        return self.firms.get(name_key(name), Firm(name))


@dataclass(frozen=True)
class MailSet(Change):
    kind = "mail-set"
    server: MailServer | None
    workstation: str

    def describe(self) -> str:
        if self.server is None:
            return "Switched off the sending of mail."
        server = self.server
        return f"Set {self.workstation} to send mail as {server.sender}, through {server.host}:{server.port}."

    def check(self, settings: Settings) -> None:
        _check_real(settings)
        if self.server:
            check_address(self.server.sender)
            if not re.fullmatch(r"[A-Za-z0-9:._-]{1,253}", self.server.host):
                raise BadInput(f'"{self.server.host}" is not the name of a server.')
            if not 0 < self.server.port < 2**16:
                raise BadInput("A port is a number from 1 to 65535.")

    def applied_to(self, settings: Settings) -> Settings:
        new = replace(settings.part(Sending), mail=self.server)
        return settings.with_part(replace(new, workstation=self.workstation) if self.server else new)


@dataclass(frozen=True)
class EngineSet(Change):
    kind = "engine-set"
    engine: Engine | None
    workstation: str

    def describe(self) -> str:
        if self.engine is None:
            return "Switched off the writing of trade reports."
        return (
            f"Set {self.workstation} to write trade reports for {self.engine.target} in {self.engine.folder}."
        )

    def check(self, settings: Settings) -> None:
        _check_real(settings)
        if self.engine:
            _check_identifier(self.engine.sender, "SenderCompID")
            _check_identifier(self.engine.target, "TargetCompID")

    def applied_to(self, settings: Settings) -> Settings:
        new = replace(settings.part(Sending), engine=self.engine)
        return settings.with_part(replace(new, workstation=self.workstation) if self.engine else new)


@dataclass(frozen=True)
class FirmAddressed(Change):
    kind = "firm-addressed"
    firm: Firm

    def describe(self) -> str:
        firm = self.firm
        known_as = f" Its party ID is {firm.party_id}." if firm.party_id else ""
        return f"Set the mail of {firm.name} to go to {', '.join(firm.addresses) or 'nobody'}.{known_as}"

    def check(self, settings: Settings) -> None:
        for address in self.firm.addresses:
            check_address(address)
        if self.firm.party_id:
            _check_identifier(self.firm.party_id, "A party ID")

    def applied_to(self, settings: Settings) -> Settings:
        old = settings.part(Sending)
        firms = old.firms | {name_key(self.firm.name): self.firm}
        listed = {key: firm for key, firm in firms.items() if firm.addresses or firm.party_id}
        return settings.with_part(replace(old, firms=listed))


CHANGES = (MailSet, EngineSet, FirmAddressed)
