"""A desk: its folder, its store, its settings and its one clock."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.cases.spelling import read_act, to_json
from floorapp.desk.changes.kinds import CHANGES
from floorapp.desk.replacing import ROOT_FILE as ROOT_FILE
from floorapp.desk.replacing import take_place
from floorapp.desk.settings import Change, Settings
from floorapp.desk.workstation import read_workstation
from floorapp.errors import Refused
from floorapp.files import write_whole
from floorapp.market.clock import Clock, WallClock
from floorapp.market.times import Instant
from floorapp.store.entries import Conflict, Draft, Entry
from floorapp.store.store import ANCHOR_FILE, STORE_FILE, Store

if TYPE_CHECKING:
    from floorapp.feeds.library.library import Library

DESK_LOG = "desk"


class NoDesk(Refused):
    def __init__(self, folder: Path) -> None:
        super().__init__(f"No desk is set up in {folder}. Open Floorapp's window, or run `floorapp init`.")


def open_store(folder: Path, clock: Clock) -> Store:
    url, anchor = read_workstation(folder).store, folder / ANCHOR_FILE
    return Store.postgres(url, clock, anchor=anchor) if url else Store.sqlite(folder / STORE_FILE, clock)


def holds_desk(folder: Path) -> bool:
    return (folder / STORE_FILE).is_file() or read_workstation(folder).store is not None


def existing_store(folder: Path, clock: Clock | None = None) -> Store:
    take_place(folder)
    if not holds_desk(folder):
        raise NoDesk(folder)
    return open_store(folder, clock or WallClock())


class Desk:
    def __init__(self, folder: Path, store: Store, clock: Clock) -> None:
        self.folder, self.store, self.clock = folder, store, clock
        self.settings = Settings()
        self.clock_offset = 0  # what the store's time is ahead of this workstation's
        self.history: tuple[tuple[Entry, Change], ...] = ()
        self._lock = threading.RLock()
        self.refresh()
        self.check_clock()

    @classmethod
    def open(cls, folder: Path, clock: Clock | None = None) -> Desk:
        store = existing_store(folder, clock)
        try:
            desk = cls(folder, store, store.clock)
            if not desk.settings.exchange:
                raise NoDesk(folder)
        except BaseException:
            store.close()
            raise
        desk.publish_root()
        return desk

    def close(self) -> None:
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
        """Takes in changes that other workstations have made."""
        with self._lock:
            for entry in self.store.entries(DESK_LOG, len(self.history)):
                change = read_act(CHANGES, entry.kind, entry.body)
                self.settings = change.applied_to(self.settings)
                self.history += ((entry, change),)
            return self.settings

    def change(self, actor: str, *changes: Change, secrets: Mapping[str, bytes | None] | None = None) -> None:
        """Logs all or none. If another workstation wrote first, each is checked against what it wrote."""
        drafts = [Draft(change.kind, to_json(change)) for change in changes]
        with self._lock:
            while True:
                settings = self.refresh()
                for change in changes:
                    change.check(settings)
                    settings = change.applied_to(settings)
                try:
                    self.store.append(DESK_LOG, len(self.history), actor, drafts, secrets=secrets)
                    break
                except Conflict as conflict:
                    if not conflict.entries:  # the store has lost entries, and trying again will not help
                        raise
            self.refresh()

    def publish_root(self) -> None:
        """Adds newly trusted roots to the file. One that holds anything else is left for the audit."""
        path, roots = self.folder / ROOT_FILE, b"".join(self.settings.roots)
        with suppress(Refused, OSError):  # a full disk must not keep the desk from opening
            published = path.read_bytes() if path.exists() else b""
            if published != roots and roots.startswith(published):
                write_whole(path, roots)

    @cached_property
    def library(self) -> Library:
        from floorapp.feeds.library.library import Library

        return Library(self.folder / "market")
