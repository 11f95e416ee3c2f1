"""Runs a query on a thread of its own, so that a database that is slow or away can be given up."""

import queue
import re
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import sqlalchemy as sa

from floorapp.errors import BadInput, Refused
from floorapp.feeds.databases.named import Named
from floorapp.market.source import Tick

ROWS_AT_ONCE = 20_000
_GLANCE = 0.05  # seconds between ticks while nothing comes
_SECRET = re.compile(r"pass|pwd|secret|token|credential|private_?key", re.IGNORECASE)
_EXTRAS = {"trino": "floorapp[trino]"}


@dataclass(frozen=True)
class Rows:
    """Some of a reply, with each column's name, and its type where the driver gives that in words."""

    names: list[str]
    types: list[str]
    rows: Sequence[Sequence[Any]]


def checked_address(text: str) -> str:
    """The address as it will be kept. No message repeats it, since it may hold a password."""
    try:
        url = sa.make_url(text.strip())
    except (sa.exc.ArgumentError, ValueError):
        raise BadInput(
            "That is not a database's address. Write it as postgresql://user@host/database, "
            "trino://user@host:8080/catalog/schema or sqlite:///ticks.db."
        ) from None
    if url.password or any(
        _SECRET.search(key) or "pwd=" in str(own).lower() for key, own in url.query.items()
    ):
        raise BadInput(
            "The address holds a password, and the desk's log keeps the address for good. Take it out: "
            "the password belongs in the system's keyring."
        )
    if url.drivername == "postgres":
        url = url.set(drivername="postgresql")
    if url.get_backend_name() == "sqlite":
        url = url.set(database=str(Path(url.database or "").resolve()), query={})
    return url.render_as_string()


@lru_cache(maxsize=32)
def _engine(address: str, password: str | None, patience: int) -> sa.Engine:
    url = sa.make_url(address)
    backend = url.get_backend_name()
    if backend == "sqlite":
        place = f"{Path(url.database or '').as_uri()}?mode=ro"
        return sa.create_engine(
            "sqlite://",
            creator=lambda: sqlite3.connect(place, timeout=patience, check_same_thread=False, uri=True),
            poolclass=sa.NullPool,
        )
    if password:
        url = url.set(password=password)
    if backend == "trino":  # its client would round timestamps to microseconds
        given = {"legacy_primitive_types": True, "request_timeout": patience, "max_attempts": 2}
        return sa.create_engine(url, connect_args=given)
    if backend == "postgresql":
        url = url.set(host=url.host and unquote(url.host))  # a socket's folder, as libpq writes it
        return sa.create_engine(url, poolclass=sa.NullPool, execution_options={"postgresql_readonly": True})
    return sa.create_engine(url, poolclass=sa.NullPool)


class Connection:
    """`password` is for trying one out before it is saved."""

    def __init__(self, named: Named, password: str | None = None) -> None:
        self.named, url = named, sa.make_url(named.url)
        self.backend = url.get_backend_name()
        if password is None and url.username:
            from floorapp.passwords import saved_password  # slow to import

            password = saved_password(named.url)
        self._password = password
        try:
            self.engine = _engine(named.url, password, named.patience)
        except (ImportError, sa.exc.NoSuchModuleError) as error:
            package = _EXTRAS.get(self.backend, f"SQLAlchemy's driver for {self.backend}")
            raise Refused(f'The database "{named.name}" needs a driver. Install {package}.') from error
        except (sa.exc.ArgumentError, ValueError, TypeError) as error:
            raise BadInput(f'The address of "{named.name}" cannot be used: {self._cause(error)}.') from error

    def _cause(self, error: BaseException) -> str:
        error = getattr(error, "orig", None) or error
        text = str(getattr(error, "message", None) or error).strip().partition("\n")[0]
        return (text.replace(self._password, "…") if self._password else text)[:300].rstrip(".")

    def words_of(self, statement: sa.Select[Any] | sa.CompoundSelect[Any]) -> str:
        """The query as it is sent, and the values bound to it."""
        compiled = statement.compile(self.engine, compile_kwargs={"render_postcompile": True})
        values = [compiled.params[name] for name in compiled.positiontup or ()]
        bound = (
            map(_literal, values) if values else (f"{k}={_literal(v)}" for k, v in compiled.params.items())
        )
        return f"{' '.join(str(compiled).split())} -- with {', '.join(bound)}"

    def rows(self, statement: sa.Executable, tick: Tick) -> Iterator[Rows]:
        """At least one part. It ends only once the database has said that the reply is whole."""
        reply, name = _Reply(self.engine, statement), self.named.name
        heard, count = time.monotonic(), 0
        try:
            while True:
                tick()
                try:
                    part = reply.parts.get(timeout=_GLANCE)
                except queue.Empty:
                    if time.monotonic() - heard > self.named.patience:
                        raise Refused(
                            f'The database "{name}" sent nothing for {self.named.patience} seconds, so it '
                            "was given up. Try again, or ask the administrator."
                        ) from None
                    continue
                if part is None:
                    return
                if isinstance(part, BaseException):
                    cut = f"broke off after {count:,} rows, and none of them is used"
                    what = cut if count else "could not answer" if reply.connected else "cannot be reached"
                    raise Refused(f'The database "{name}" {what}: {self._cause(part)}.') from part
                count += len(part.rows)
                yield part
                heard = time.monotonic()
        finally:
            reply.stop()


def _literal(value: object) -> str:
    return repr(value) if isinstance(value, str) else str(value)


class _Reply:
    """Its `parts` end with `None`, or with an error."""

    def __init__(self, engine: sa.Engine, statement: sa.Executable) -> None:
        self.parts: queue.Queue[Rows | BaseException | None] = queue.Queue(maxsize=3)
        self.connected = False
        self._stopped = threading.Event()
        self._cancel: Callable[[], object] | None = None
        threading.Thread(target=self._run, args=(engine, statement), name="database", daemon=True).start()

    def _put(self, part: Rows | BaseException | None) -> bool:
        while not self._stopped.is_set():
            with suppress(queue.Full):
                self.parts.put(part, timeout=_GLANCE)
                return True
        return False

    def _note_cursor(self, connection: sa.Connection, cursor: Any, *_: object) -> None:
        driver = connection.connection.driver_connection
        ways = (
            getattr(own, name, None)
            for own in (driver, cursor)
            for name in ("interrupt", "cancel_safe", "cancel")
        )
        self._cancel = next(filter(None, ways), None)

    def _run(self, engine: sa.Engine, statement: sa.Executable) -> None:
        try:
            with engine.connect() as connection:
                self.connected = engine.name != "trino"  # whose client connects with its first query
                if self._stopped.is_set():
                    return
                sa.event.listen(connection, "before_cursor_execute", self._note_cursor)
                with connection.execution_options(yield_per=ROWS_AT_ONCE).execute(statement) as result:
                    self._send(result)
                self._cancel = None
            self._put(None)
        except Exception as error:  # a driver may raise anything
            self.connected |= (
                "Connection" not in type(getattr(error, "orig", error)).__name__ and engine.name == "trino"
            )
            self._cancel = None
            self._put(error)

    def _send(self, result: sa.CursorResult[Any]) -> None:
        described = (result.cursor.description if result.cursor else None) or ()
        types = [own[1] if isinstance(own[1], str) else "" for own in described]
        names = list(result.keys())
        rows = result.fetchmany(ROWS_AT_ONCE)
        while self._put(Rows(names, types or [""] * len(names), rows)):
            if not (rows := result.fetchmany(ROWS_AT_ONCE)):
                return

    def stop(self) -> None:
        """Tells the database too, and waits for no answer: it may be away."""
        self._stopped.set()
        if cancel := self._cancel:

            def tell() -> None:
                with suppress(Exception):
                    cancel()

            (telling := threading.Thread(target=tell, name="database cancel", daemon=True)).start()
            telling.join(0.5)
