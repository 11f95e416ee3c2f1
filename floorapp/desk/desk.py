"""A desk: its folder, its store, its settings and its one clock."""

from __future__ import annotations

import re
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.cases.log.acts import Signed
from floorapp.cases.log.review_acts import PanelSigned
from floorapp.cases.spelling import to_json
from floorapp.desk.proof.history import History, Judged, needs_no_signature
from floorapp.desk.proof.keyring import Keyring, open_secret
from floorapp.desk.proof.pin import ROOT_FILE as ROOT_FILE
from floorapp.desk.proof.pin import Pin, pinned
from floorapp.desk.proof.signatures import signature_by
from floorapp.desk.replacing import take_place
from floorapp.desk.settings import AUTOMATIC, Change, Settings
from floorapp.desk.settings import DESK_LOG as DESK_LOG
from floorapp.desk.workstation import read_workstation
from floorapp.errors import Refused
from floorapp.files import write_whole
from floorapp.market.clock import Clock, WallClock
from floorapp.market.times import Instant
from floorapp.store.backup_file import ANCHOR_FILE, STORE_FILE
from floorapp.store.entries import Conflict, Draft, Entry, Sealed
from floorapp.store.store import Store

if TYPE_CHECKING:
    from floorapp.feeds.library.library import Library

_CARRIED = re.compile(rb"-----BEGIN (X509 CRL|TRUSTED CERTIFICATE)-----.*?-----END \1-----\n", re.DOTALL)


class NoDesk(Refused):
    def __init__(self, folder: Path) -> None:
        super().__init__(f"No desk is set up in {folder}. Open Floorapp's window, or run `floorapp init`.")


def open_store(folder: Path, clock: Clock) -> Store:
    url, anchor = read_workstation(folder).store, folder / ANCHOR_FILE
    return (
        Store.postgres(url, clock, anchor=anchor, folder=folder)
        if url
        else Store.sqlite(folder / STORE_FILE, clock)
    )


def holds_desk(folder: Path) -> bool:
    return (folder / STORE_FILE).is_file() or read_workstation(folder).store is not None


def existing_store(folder: Path, clock: Clock | None = None) -> Store:
    take_place(folder)
    if not holds_desk(folder):
        raise NoDesk(folder)
    return open_store(folder, clock or WallClock())


class Desk:
    """Each entry that is written through its store is signed with the key of the entry's actor."""

    def __init__(self, folder: Path, store: Store, clock: Clock, pin: Pin) -> None:
        self.folder, self.store, self.clock = folder, store, clock
        self.clock_offset = 0  # what the store's time is ahead of this workstation's
        self.log, self.keyring = History(pin), Keyring()
        self._lock = threading.RLock()
        self.refresh()
        self.check_clock()
        store.sign = self._sign

    @classmethod
    def open(cls, folder: Path, clock: Clock | None = None) -> Desk:
        store = existing_store(folder, clock)
        try:
            if pin := pinned(folder, store):
                return cls(folder, store, store.clock, pin)
            raise NoDesk(folder)
        except BaseException:
            store.close()
            raise

    @property
    def settings(self) -> Settings:
        return self.log.settings

    @property
    def history(self) -> tuple[tuple[Entry, Change], ...]:
        """The changes that are obeyed, oldest first."""
        return tuple(self.log.obeyed)

    @property
    def guarded(self) -> bool:
        """False where the keys protect nothing, so that nobody need sign in."""
        return open_secret(self.settings.root) not in self.log.secrets

    @property
    def signed_in(self) -> str | None:
        """Whose shift it is. It ends if their key is revoked."""
        shift = self.keyring.shift
        return self._holders().get(shift.key.certificate_pem.decode()) if shift else None

    @property
    def can_act(self) -> bool:
        """Whether there is a key at hand to sign what the program does by itself."""
        return not self.guarded or any(map(self.keyring.find, self._holders()))

    def _holders(self) -> dict[str, str]:
        settings = self.settings
        return {settings.root: settings.administrator} | {
            one.certificate: one.name for one in settings.serving()
        }

    def close(self) -> None:
        self.keyring = Keyring()
        self.store.close()

    def __enter__(self) -> Desk:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def now(self) -> Instant:
        """The store's time, without asking it: clocks must run on while the server is away."""
        return self.clock.now() + self.clock_offset

    def check_clock(self) -> None:
        self.clock_offset = self.store.clock_offset()

    def refresh(self) -> Settings:
        """Takes in the changes that other workstations have made, if they trace to the pinned root."""
        with self._lock:
            roots = self.settings.roots
            self.log.catch_up(self.store)
            if self.settings.roots != roots:
                self._publish_roots()
            return self.settings

    def change(self, actor: str, *changes: Change, secrets: Mapping[str, bytes | None] | None = None) -> None:
        """Logs all or none. If another workstation wrote first, each is checked against what it wrote."""
        drafts = [Draft(change.kind, to_json(change)) for change in changes]
        while True:
            with self._lock:
                settings, after = self.refresh(), self.log.last_number
            for change in changes:
                change.check(settings)
                settings = change.applied_to(settings)
            try:
                self.store.append(DESK_LOG, after, actor, drafts, secrets=secrets)
                break
            except Conflict as conflict:
                if not conflict.entries:  # the store has lost entries, and trying again will not help
                    raise
        self.refresh()

    def judged(self, log: str, *, newest: int | None = None) -> list[Judged]:
        """Whether each entry of a case is authenticated."""
        entries = self.store.sealed(log, newest=newest)
        self.refresh()
        return [self.log.judge(one) for one in entries]

    def entries_of(self, kinds: Sequence[str], cursor: int = 0) -> list[Entry]:
        """As the store's, but without the forged ones. For whatever acts on an entry by itself."""
        entries = self.store.sealed_of(kinds, cursor)
        self.refresh()
        return [one.entry for one in entries if self.log.judge(one).standing != "forged"]

    def _sign(self, sealed: Sealed) -> str:
        """It runs while no one else can write, so a key revoked a moment ago is already known to be."""
        entry = sealed.entry
        if needs_no_signature(sealed):
            return ""
        if entry.kind in (Signed.kind, PanelSigned.kind):
            self._refuse_forged(entry.log)
        allowed = self.log.signers(sealed, self.refresh())
        for certificate in allowed:
            if key := self.keyring.find(certificate, by_hand=entry.actor != AUTOMATIC):
                return signature_by(key, sealed)
        for certificate in () if self.guarded else allowed:
            if key := self.keyring.find_open(self.store, certificate):
                return signature_by(key, sealed)
        if not allowed:
            raise Refused(f'"{entry.actor}" has no key at this desk that may do this. Nothing was saved.')
        who = "Nobody is" if entry.actor == AUTOMATIC else f"{entry.actor} is not"
        raise Refused(f"{who} signed in at this workstation. Nothing was saved: sign in, then try again.")

    def _refuse_forged(self, log: str) -> None:
        if forged := [one.finding for one in self.judged(log) if one.standing == "forged"]:
            raise Refused(
                f"{log} holds a forged entry, so it cannot be signed. Tell the administrator.",
                *forged,
            )

    def _publish_roots(self) -> None:
        """Adds new roots and the newest CRL to the file. If it holds anything else, the audit says so."""
        path, roots = self.folder / ROOT_FILE, b"".join(self.settings.roots)
        with suppress(Refused, OSError):  # a full disk must not keep the desk from opening
            published = path.read_bytes().replace(b"\r\n", b"\n") if path.exists() else b""
            if published != roots and _CARRIED.sub(b"", roots).startswith(_CARRIED.sub(b"", published)):
                write_whole(path, roots)

    @cached_property
    def library(self) -> Library:
        from floorapp.feeds.library.library import Library

        return Library(self.folder / "market")
