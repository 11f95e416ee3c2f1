"""The desk's log as a workstation obeys it, and who could sign at each moment of it."""

from bisect import bisect_left
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, TypeAlias

from floorapp.cases.spelling import from_json, read_act
from floorapp.desk.changes.floor import Restored
from floorapp.desk.changes.kinds import CHANGES
from floorapp.desk.proof.access import ACCESS_LOG, WrongGuess
from floorapp.desk.proof.keyring import secret_of
from floorapp.desk.proof.pin import Pin
from floorapp.desk.proof.signatures import is_signed_by
from floorapp.desk.settings import AUTOMATIC, DESK_LOG, Change, Settings, SetUp, name_key
from floorapp.errors import FloorappError, Refused
from floorapp.store.entries import Entry, Sealed, chain_problems
from floorapp.store.store import Store

Standing: TypeAlias = Literal["authenticated", "unauthenticated", "forged"]

TIMESTAMP_LOGS = "timestamps/"  # the beginning of their names
_NOTICES = {(DESK_LOG, Restored.kind), (ACCESS_LOG, WrongGuess.kind)}


@dataclass(frozen=True, slots=True)
class Judged:
    entry: Entry
    standing: Standing
    why: str = ""  # of one that is forged

    @property
    def finding(self) -> str:
        return f"Entry {self.entry.number}, under the name {self.entry.actor}, {self.why}."


def needs_no_signature(sealed: Sealed) -> bool:
    """What is written with nobody signed in. It changes nothing, or it proves itself, as a timestamp does."""
    entry = sealed.entry
    notice = (entry.log, entry.kind) in _NOTICES or entry.log.startswith(TIMESTAMP_LOGS)
    return notice and entry.actor == AUTOMATIC and not sealed.secrets and not sealed.summary


class History:
    def __init__(self, pin: Pin) -> None:
        self.pin, self.settings = pin, Settings()
        self.obeyed: list[tuple[Entry, Change]] = []
        self.judged: list[Judged] = []
        self.secrets: dict[str, str | None] = {}  # the SHA-256 that each should have
        self._positions, self._settings_before = list[int](), [self.settings]

    @property
    def last_number(self) -> int:
        return self.judged[-1].entry.number if self.judged else 0

    @property
    def forged(self) -> list[Judged]:
        return [one for one in self.judged if one.standing == "forged"]

    def catch_up(self, store: Store) -> None:
        later = store.sealed(DESK_LOG, self.last_number)
        if not self.judged:
            self._check_beginning([one.entry for one in later[: self.pin.number]])
        for sealed in later:
            judged = self._judge(sealed, self.settings, old=sealed.entry.number <= self.pin.number)
            if judged.standing != "forged":
                change = read_act(CHANGES, sealed.entry.kind, sealed.entry.body)
                self.settings = change.applied_to(self.settings)
                self.obeyed.append((sealed.entry, change))
                self.secrets |= sealed.secret_hashes
                self._settings_before.append(self.settings)
                self._positions.append(sealed.position)
            self.judged.append(judged)

    def _check_beginning(self, entries: list[Entry]) -> None:
        """Nobody signed the old entries, so only the pin vouches for them."""
        linked = entries and entries[-1].hash == self.pin.hash and not chain_problems(entries)
        if not linked or from_json(SetUp, entries[0].body).root != self.pin.root:
            raise Refused(
                "The desk's log does not begin as it did when this workstation pinned it. It was changed or "
                "replaced, so it is not obeyed. Run an audit, and restore a backup."
            )

    def judge(self, sealed: Sealed) -> Judged:
        """By the keys that were in force when it was written."""
        settings = self._settings_before[bisect_left(self._positions, sealed.position)]
        if sealed.entry.log == DESK_LOG:
            return self._judge(sealed, settings, old=0 < sealed.entry.number <= self.pin.number)
        return self._judge(sealed, settings, old=0 < sealed.position <= self.pin.position)

    def _judge(self, sealed: Sealed, settings: Settings, *, old: bool) -> Judged:
        entry = sealed.entry
        if not entry.intact:
            return Judged(entry, "forged", "was changed after it was written")
        if not sealed.signature:
            if old or needs_no_signature(sealed):
                return Judged(entry, "unauthenticated")
            return Judged(entry, "forged", "is not signed, and is too new to be one of the old entries")
        if any(is_signed_by(certificate, sealed) for certificate in self.signers(sealed, settings)):
            return Judged(entry, "authenticated")
        return Judged(entry, "forged", "is not signed with a key that was allowed to sign it")

    def signers(self, sealed: Sealed, settings: Settings) -> list[str]:
        """The certificates that may sign the entry. Anyone's may sign what the program does by itself."""
        entry = sealed.entry
        officials = [
            one
            for one in settings.serving()
            if entry.actor == AUTOMATIC or name_key(one.name) == name_key(entry.actor)
        ]
        if entry.log == DESK_LOG:
            with suppress(FloorappError):  # a kind from a newer Floorapp is refused once it proves genuine
                change = read_act(CHANGES, entry.kind, entry.body)
                officials = [one for one in officials if change.may_be_made_by(one)]
        if sealed.secrets:
            officials = [one for one in officials if _only_own_key(sealed, one.name)]
        administrator = entry.actor in (AUTOMATIC, settings.administrator) or not settings.root
        return [one.certificate for one in officials] + ([self.pin.root] if administrator else [])


def _only_own_key(sealed: Sealed, name: str) -> bool:
    try:
        return sealed.entry.log == DESK_LOG and list(sealed.secret_hashes) == [secret_of(name)]
    except (ValueError, TypeError):
        return False
