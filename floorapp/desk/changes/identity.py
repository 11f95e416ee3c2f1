"""Changes to who may act at a desk, and to the keys that prove it."""

from dataclasses import dataclass, replace

from floorapp.desk.settings import ROLES, Change, Enrolled, Official, Settings, name_key
from floorapp.errors import Refused


@dataclass(frozen=True)
class SigningBegan(Change):
    """Each workstation pins this entry. It lists the keys that were in the store."""

    kind = "signing-began"

    def describe(self) -> str:
        return "Every act after this one must be signed."


@dataclass(frozen=True)
class AdministratorPassphraseChanged(Change):
    kind = "administrator-passphrase-changed"

    def describe(self) -> str:
        return "Changed the administrator's passphrase."


@dataclass(frozen=True)
class OfficialChange(Change):
    before: Official

    def after(self) -> Official:
        return self.before

    def check(self, settings: Settings) -> None:
        if settings.official(self.before.name) != self.before:
            raise Refused(
                f"Someone else changed {self.before.name}'s enrolment meanwhile. Look at it, then try again."
            )

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, officials=settings.officials | {name_key(self.before.name): self.after()})


@dataclass(frozen=True)
class TiesChanged(OfficialChange):
    kind = "ties-changed"
    firms: tuple[str, ...]

    def describe(self) -> str:
        return f"Recorded that {self.before.name} is tied to: {'; '.join(self.firms) or 'no firm'}"

    def after(self) -> Official:
        return replace(self.before, firms=self.firms)


@dataclass(frozen=True)
class PassphraseChanged(OfficialChange):
    kind = "passphrase-changed"

    def describe(self) -> str:
        return f"Changed the passphrase of {self.before.name}."

    def may_be_made_by(self, official: Official) -> bool:
        return official == self.before


@dataclass(frozen=True)
class KeyReplaced(OfficialChange):
    kind = "key-replaced"
    official: Official

    def describe(self) -> str:
        name, role = self.official.name, f"{ROLES[self.official.role]}, {self.official.floor} floor"
        return f"Reinstated {name} as {role}." if self.before.retired else f"Gave {name} a new key as {role}."

    def after(self) -> Official:
        return self.official


@dataclass(frozen=True)
class Retired(OfficialChange):
    kind = "retired"

    def describe(self) -> str:
        return f"Retired {self.before.name}, and revoked their key."

    def after(self) -> Official:
        return replace(self.before, retired=True)


@dataclass(frozen=True)
class RootTrusted(Change):
    kind = "root-trusted"
    name: str
    fingerprint: str
    certificate: str

    def describe(self) -> str:
        return f"Trusted certificates from {self.name} (SHA-256 {self.fingerprint[:16]}…)."

    def applied_to(self, settings: Settings) -> Settings:
        roots = dict.fromkeys((*settings.trusted_roots, self.certificate))
        return replace(settings, trusted_roots=tuple(roots))


@dataclass(frozen=True)
class RevocationsListed(Change):
    kind = "revocations-listed"
    revoked: tuple[str, ...]
    crl: str

    def describe(self) -> str:
        return f"Issued the list of revoked keys, with {len(self.revoked) or 'none'} on it."

    def check(self, settings: Settings) -> None:
        if not set(settings.revoked) <= set(self.revoked):
            raise Refused("Someone else revoked a key meanwhile. Nothing was saved: try again.")

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, revoked=self.revoked, crl=self.crl)


@dataclass(frozen=True)
class IdleMinutesSet(Change):
    kind = "idle-minutes-set"
    minutes: int

    def describe(self) -> str:
        return f"Set the window to lock after {self.minutes} idle minutes."

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, idle_minutes=self.minutes)


CHANGES = (
    *(SigningBegan, Enrolled, TiesChanged, PassphraseChanged, KeyReplaced, Retired),
    *(AdministratorPassphraseChanged, RootTrusted, RevocationsListed, IdleMinutesSet),
)
