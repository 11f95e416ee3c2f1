"""Append-only logs, their blobs and their index, in SQLite or PostgreSQL."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Self

from sqlalchemy import Connection, func, select

from floorapp.errors import BadInput, Refused
from floorapp.market.clock import Clock
from floorapp.market.times import Instant
from floorapp.store import index
from floorapp.store.backup_file import BACKUPS_FOLDER
from floorapp.store.database import Database
from floorapp.store.entries import Conflict, Draft, Entry, Query, Sealed, Summary, Unreachable, chained
from floorapp.store.head import advance_anchor, head_of
from floorapp.store.schema import BLOBS, ENTRIES, FORMAT, SECRETS
from floorapp.store.sqlite import SqliteDatabase
from floorapp.store.writing import Sign, Summarise, write

_DIGITS = 6
_PAGE = 1000
_ENTRIES = select(*(ENTRIES.c[one.name] for one in fields(Entry)))
_BESIDE = [one.name for one in fields(Sealed)][1:]
_SEALED = _ENTRIES.add_columns(*(ENTRIES.c[name] for name in _BESIDE))


@dataclass(frozen=True, slots=True)
class Addition:
    """An act on a log whose last entry is number `after`: 0 starts the log, and None follows any entry.

    A secret of None is removed.
    """

    log: str
    after: int | None
    actor: str
    drafts: Sequence[Draft]
    blobs: Iterable[bytes] = ()
    summarise: Summarise | None = None
    secrets: Mapping[str, bytes | None] = field(default_factory=dict)


class Store:
    """Safe to share between threads. Each call is one transaction, and a write is on disk when it returns."""

    def __init__(self, database: Database, clock: Clock, anchor: Path | None, folder: Path | None) -> None:
        """A store of an older format is upgraded, once it has been backed up in `folder`."""
        self.database = database
        self.clock = clock
        self.anchor = anchor
        self.sign: Sign = lambda _: ""  # asked of each entry, inside its transaction
        self._in_doubt: dict[Draft, list[list[Entry]]] = {}  # openings whose commit went unanswered
        try:
            if database.open() < FORMAT:
                from floorapp.store.upgrading import upgrade

                if folder is None:
                    raise Refused(f"{database.place} already holds a store, from an earlier Floorapp.")
                upgrade(database, anchor, folder / BACKUPS_FOLDER)
        except BaseException:
            self.close()
            raise

    @classmethod
    def sqlite(cls, path: Path, clock: Clock, *, anchor: Path | None = None) -> Self:
        """Opens the file, or makes it. The anchor is beside it, with the suffix `.head`, unless named."""
        store = cls(SqliteDatabase(path), clock, anchor or path.with_suffix(".head"), path.parent)
        if not store.cursor():  # once there are entries, a missing anchor is for the audit to report
            store.advance_anchor()
        return store

    @classmethod
    def postgres(
        cls,
        url: str,
        clock: Clock,
        *,
        anchor: Path | None = None,
        password: str | None = None,
        folder: Path | None = None,
    ) -> Self:
        """`password` is for trying one out before it is saved; it is not kept."""
        from floorapp.store.postgres import PostgresDatabase  # slow to import

        store = cls(PostgresDatabase(url, password), clock, anchor, folder)
        store.advance_anchor()
        return store

    def close(self) -> None:
        self.database.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def start(
        self,
        prefix: str,
        actor: str,
        drafts: Sequence[Draft],
        blobs: Iterable[bytes] = (),
        summarise: Summarise | None = None,
    ) -> list[Entry]:
        """Opens the next case of a series: `PHLX-2026` gives `PHLX-2026-000012`.

        If the link broke as the same opening was being committed, and it was saved, that case is given.
        """
        _check(drafts, prefix, actor)
        entries: list[Entry] = []
        try:
            with self.database.writing() as connection:
                if saved := self._saved_after_all(connection, drafts):
                    if summarise:
                        summarise(list(saved))
                else:
                    log = _next_number(connection, prefix)
                    entries = chained(log, None, self.database.now(connection, self.clock), actor, drafts)
                    write(connection, self.sign, entries, blobs, summarise, {})
        except Unreachable:
            if entries:
                self._in_doubt.setdefault(drafts[0], []).append(entries)
            raise
        self._in_doubt.pop(drafts[0], None)
        self.advance_anchor()
        return saved or entries

    def _saved_after_all(self, connection: Connection, drafts: Sequence[Draft]) -> list[Entry]:
        for tried in self._in_doubt.get(drafts[0], ()):
            if _entries(connection, tried[0].log, 0)[: len(tried)] == tried:
                if [Draft(entry.kind, entry.body) for entry in tried] != list(drafts):
                    raise Refused(
                        f"This case was saved as {tried[0].log} before the link broke. Work on that."
                    )
                return tried
        return []

    def append(
        self,
        log: str,
        after: int | None,
        actor: str,
        drafts: Sequence[Draft],
        blobs: Iterable[bytes] = (),
        summarise: Summarise | None = None,
        secrets: Mapping[str, bytes | None] | None = None,
    ) -> list[Entry]:
        return self.append_together(Addition(log, after, actor, drafts, blobs, summarise, secrets or {}))[0]

    def append_together(self, *additions: Addition) -> list[list[Entry]]:
        """All of them, in order, or none."""
        with self.database.writing() as connection:
            written = [self._add(connection, addition) for addition in additions]
        if any(addition.secrets for addition in additions):
            self.database.drop_old_secrets()
        self.advance_anchor()
        return written

    def _add(self, connection: Connection, act: Addition) -> list[Entry]:
        _check(act.drafts, act.log, act.actor, *act.secrets)
        newest = _ENTRIES.where(ENTRIES.c.log == act.log).order_by(ENTRIES.c.number.desc()).limit(1)
        last = next((Entry(*row) for row in connection.execute(newest).all()), None)
        if act.after is not None and act.after != (last.number if last else 0):
            raise _conflict(act.log, act.after, _entries(connection, act.log, act.after))
        entries = chained(act.log, last, self.database.now(connection, self.clock), act.actor, act.drafts)
        write(connection, self.sign, entries, act.blobs, act.summarise, act.secrets)
        return entries

    def entries(self, log: str, after: int = 0) -> list[Entry]:
        with self.database.connected() as connection:
            return _entries(connection, log, after) if _storable(log) else []

    def entries_of(self, kinds: Sequence[str], cursor: int = 0) -> list[Entry]:
        return [one.entry for one in self.sealed_of(kinds, cursor)]

    def sealed_of(self, kinds: Sequence[str], cursor: int = 0) -> list[Sealed]:
        """From every log, in the order in which they were written."""
        wanted = _SEALED.where(ENTRIES.c.kind.in_(kinds), ENTRIES.c.position > cursor)
        with self.database.connected() as connection:
            return list(map(_sealed, connection.execute(wanted.order_by(ENTRIES.c.position))))

    def sealed(self, log: str, after: int = 0, *, newest: int | None = None) -> list[Sealed]:
        """A log's entries with their signatures. With `newest`, only the last so many."""
        later = _SEALED.where(ENTRIES.c.log == log, ENTRIES.c.number > after)
        with self.database.connected() as connection:
            rows = connection.execute(later.order_by(ENTRIES.c.number.desc()).limit(newest)).all()
        return list(map(_sealed, reversed(rows)))

    def logs(self) -> list[str]:
        """Every log's name, oldest first."""
        firsts = select(ENTRIES.c.log).group_by(ENTRIES.c.log).order_by(func.min(ENTRIES.c.position))
        with self.database.connected() as connection:
            return list(connection.scalars(firsts))

    def blob(self, sha256: str) -> bytes:
        with self.database.connected() as connection:
            content = connection.scalar(select(BLOBS.c.content).where(BLOBS.c.sha256 == sha256))
        if not isinstance(content, bytes) or hashlib.sha256(content).hexdigest() != sha256:
            fault = "is missing" if content is None else "was changed"
            raise Refused(f"The stored file {sha256} {fault}. Run an audit, and restore a backup.")
        return content

    def secret(self, name: str) -> bytes | None:
        with self.database.connected() as connection:
            content: bytes | None = connection.scalar(select(SECRETS.c.content).where(SECRETS.c.name == name))
        return content

    def secrets(self) -> dict[str, bytes]:
        with self.database.connected() as connection:
            return {row.name: row.content for row in connection.execute(SECRETS.select())}

    def open_cases(self, now: Instant) -> list[Summary]:
        """Those that are open, or have a deadline still ahead; the last opened comes first."""
        with self.database.connected() as connection:
            return index.queue(connection, now)

    def search(self, query: Query) -> list[Summary]:
        """Newest first: by day, then by when the case was opened."""
        with self.database.reading() as connection:
            return index.search(connection, query)

    def count(self, query: Query) -> int:
        """How many cases match, whatever the limit and offset."""
        with self.database.reading() as connection:
            return index.count(connection, query)

    def summaries(self, query: Query | None = None) -> Iterator[Summary]:
        """Every match, whatever the limit and offset, fetched a page at a time."""
        paged, last = replace(query or Query(), limit=_PAGE, offset=0), None
        while True:
            with self.database.reading() as connection:
                page = index.search(connection, paged, last)
            if not page:
                return
            yield from page
            last = page[-1]

    def cursor(self) -> int:
        """Where `changes` starts from, for a caller that wants only what is written from now on."""
        with self.database.connected() as connection:
            return head_of(connection).position

    def changes(self, cursor: int) -> tuple[int, set[str]]:
        """The logs written to since `cursor` (0 is the beginning), and the cursor to pass next time."""
        since = select(ENTRIES.c.log, ENTRIES.c.position).where(ENTRIES.c.position > cursor)
        with self.database.connected() as connection:
            latest = {row.log: row.position for row in connection.execute(since.order_by(ENTRIES.c.position))}
        if latest:
            self.advance_anchor()  # so each workstation is a witness to what the others wrote
        return max(latest.values(), default=cursor), set(latest)

    def clock_offset(self) -> int:
        """Nanoseconds to add to this workstation's clock to get the store's time."""
        if isinstance(self.database, SqliteDatabase):
            return 0
        with self.database.connected() as connection:
            before = self.clock.now()
            theirs = self.database.now(connection, self.clock)
            return theirs - (before + self.clock.now()) // 2

    def advance_anchor(self) -> None:
        if self.anchor:
            with suppress(Refused), self.database.connected() as connection:
                advance_anchor(connection, self.anchor)


def _sealed(row: Sequence[Any]) -> Sealed:
    return Sealed(Entry(*row[: -len(_BESIDE)]), *row[-len(_BESIDE) :])


def _storable(text: str) -> bool:
    return "\0" not in text and text.encode(errors="replace").decode() == text


def _check(drafts: Sequence[Draft], *names: str) -> None:
    if not drafts:
        raise ValueError("an act needs at least one entry")
    if not all(map(_storable, (*names, *(draft.kind + draft.body for draft in drafts)))):
        raise BadInput("The text holds a NUL or half of a character, which cannot be stored. Retype it.")


def _entries(connection: Connection, log: str, after: int) -> list[Entry]:
    later = _ENTRIES.where(ENTRIES.c.log == log, ENTRIES.c.number > after).order_by(ENTRIES.c.number)
    return [Entry(*row) for row in connection.execute(later)]


def _conflict(log: str, after: int, theirs: list[Entry]) -> Conflict:
    if not theirs:
        return Conflict(f"{log} has no entry {after} in this store. Nothing was saved: open it again.")
    actors = " and ".join(dict.fromkeys(entry.actor for entry in theirs))
    return Conflict(
        f"{actors} acted on {log} first. Nothing was saved: see what changed, then try again.", theirs
    )


def _next_number(connection: Connection, prefix: str) -> str:
    first, last = f"{prefix}-{'0' * _DIGITS}", f"{prefix}-{'9' * _DIGITS}"
    log = ENTRIES.c.log
    in_series = select(log).where(log >= first, log <= last, func.length(log) == len(first))
    newest = connection.scalar(in_series.order_by(log.desc()).limit(1)) or first
    if newest == last:
        raise Refused(f"The series {prefix} has no case numbers left.")
    return f"{prefix}-{int(newest[-_DIGITS:]) + 1:0{_DIGITS}d}"
