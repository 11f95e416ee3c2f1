"""A desk: its folder, its store, its settings and its one clock."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.cases.spelling import read_act, to_json
from floorapp.desk.settings import CHANGES, Change, Settings
from floorapp.desk.workstation import read_workstation
from floorapp.errors import Refused
from floorapp.files import write_whole
from floorapp.market.clock import Clock, WallClock
from floorapp.market.times import Instant
from floorapp.store.entries import Conflict, Draft
from floorapp.store.store import STORE_FILE, Store

if TYPE_CHECKING:
    from floorapp.feeds.library import Library

DESK_LOG = "desk"
ROOT_FILE = "root.pem"


class NoDesk(Refused):
    def __init__(self, folder: Path) -> None:
        super().__init__(f"No desk is set up in {folder}. Open Floorapp's window, or run `floorapp init`.")


def open_store(folder: Path, clock: Clock) -> Store:
    url, anchor = read_workstation(folder).store, (folder / STORE_FILE).with_suffix(".head")
    return Store.postgres(url, clock, anchor=anchor) if url else Store.sqlite(folder / STORE_FILE, clock)


class Desk:
    def __init__(self, folder: Path, store: Store, clock: Clock) -> None:
        self.folder, self.store, self.clock = folder, store, clock
        self.settings = Settings()
        self.clock_offset = 0  # what the store's time is ahead of this workstation's
        self._changes_seen = 0
        self._lock = threading.RLock()
        self.refresh()
        self.check_clock()

    @classmethod
    def open(cls, folder: Path, clock: Clock | None = None) -> Desk:
        if not (folder / STORE_FILE).is_file() and not read_workstation(folder).store:
            raise NoDesk(folder)
        clock = clock or WallClock()
        desk = cls(folder, open_store(folder, clock), clock)
        if not desk.settings.exchange:
            desk.close()
            raise NoDesk(folder)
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
            for entry in self.store.entries(DESK_LOG, self._changes_seen):
                self.settings = read_act(CHANGES, entry.kind, entry.body).applied_to(self.settings)
                self._changes_seen = entry.number
            return self.settings

    def change(self, actor: str, change: Change, secrets: Mapping[str, bytes | None] | None = None) -> None:
        """Logs a change to the settings as last refreshed. A `Conflict` says that they have moved on."""
        with self._lock:
            try:
                drafts = [Draft(change.kind, to_json(change))]
                self.store.append(DESK_LOG, self._changes_seen, actor, drafts, secrets=secrets)
            except Conflict:
                self.refresh()
                raise
            self.refresh()

    def publish_root(self) -> None:
        if not (self.folder / ROOT_FILE).exists():
            write_whole(self.folder / ROOT_FILE, self.settings.root.encode())

    @cached_property
    def library(self) -> Library:
        from floorapp.feeds.library import Library

        return Library(self.folder / "market")
