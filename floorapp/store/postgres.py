"""A store on a PostgreSQL server, shared by many workstations."""

import re
from contextlib import suppress
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict
from sqlalchemy import Connection, create_engine
from sqlalchemy.exc import DBAPIError

from floorapp.errors import BadInput, Refused
from floorapp.market.clock import Clock
from floorapp.market.times import Instant
from floorapp.passwords import saved_password
from floorapp.store.database import PATIENCE, Database
from floorapp.store.entries import Unreachable

_WRITERS_LOCK = int.from_bytes(b"Floorapp")
_CONNECTION = {  # a pulled cable is noticed in seconds, and the address may set any of these otherwise
    "connect_timeout": 3,
    "keepalives_idle": 3,
    "keepalives_interval": 1,
    "keepalives_count": 3,
    "tcp_user_timeout": 6000,
    "application_name": "Floorapp",
}
_TURNED_AWAY = re.compile(
    r"password|authentication|pg_hba|does not exist|permission denied for|not permitted"
)


def _settings(url: str) -> dict[str, Any]:
    """No message repeats the address, which may hold a password."""
    unreadable = BadInput("The server's address cannot be read. Write it as postgresql://user@host/database.")
    if not url.startswith(("postgresql://", "postgres://")):
        raise unreadable
    try:
        settings = conninfo_to_dict(url)
    except (psycopg.Error, UnicodeError):
        raise unreadable from None
    if "password" in settings or "sslpassword" in settings:
        raise BadInput(
            "The server's address holds a password, and the address is kept in plain text. Take it out: "
            "the password belongs in the system's keyring or PostgreSQL's password file."
        )
    return _CONNECTION | settings | {"client_encoding": "UTF8"}


class PostgresDatabase(Database):
    BEGIN_READING = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
    BEGIN_WRITING = (
        # A workstation that freezes in mid-write is cut off before the others give up waiting for it.
        "BEGIN ISOLATION LEVEL READ COMMITTED;"
        f"SET LOCAL lock_timeout = '{PATIENCE}s';"
        f"SET LOCAL idle_in_transaction_session_timeout = '{PATIENCE - 10}s';"
        "SELECT set_config('synchronous_commit', 'on', true)"
        " WHERE current_setting('synchronous_commit') = 'off';"
        f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})"
    )

    def __init__(self, url: str, password: str | None) -> None:
        settings = _settings(url)
        engine = create_engine(
            "postgresql+psycopg://",
            # With no password, libpq looks in the standard places.
            creator=lambda: psycopg.connect(password=password or saved_password(url), **settings),
            isolation_level="AUTOCOMMIT",
            pool_pre_ping=True,
            pool_size=2,
            max_overflow=-1,
            hide_parameters=True,
            use_native_hstore=False,
        )
        super().__init__(engine, url)

    def prepare(self) -> None:
        with self.connected() as connection:
            encoding = connection.exec_driver_sql("SHOW server_encoding").scalar_one()
        if encoding != "UTF8":
            raise Refused(f"{self.place} keeps text as {encoding}. Create the database with ENCODING 'UTF8'.")

    def explain(self, error: DBAPIError) -> Refused:
        cause = str(error.orig).partition("\n")[0].rstrip(".")
        state = getattr(error.orig, "sqlstate", None)
        if isinstance(error.orig, psycopg.errors.DiskFull):
            return self.full()
        if isinstance(error.orig, psycopg.errors.LockNotAvailable):
            return self.busy()
        if state is None and _TURNED_AWAY.search(cause):
            return Refused(
                f"{self.place} turned this workstation away: {cause}. Check the name and password."
            )
        if error.connection_invalidated or (
            state is None and isinstance(error.orig, psycopg.OperationalError)
        ):
            return Unreachable(
                f"The server at {self.place} does not answer ({cause}). Try again when it is back."
            )
        return Refused(f"{self.place} refused: {cause}. Ask the database's administrator.")

    def now(self, connection: Connection, clock: Clock) -> Instant:
        microseconds = "SELECT (extract(epoch FROM clock_timestamp()) * 1000000)::bigint"
        return int(connection.exec_driver_sql(microseconds).scalar_one()) * 1000

    def drop_old_secrets(self) -> None:
        # The act is already saved. For a role that may not vacuum, the server skips this with a warning.
        with suppress(Refused), self.connected() as connection:
            connection.exec_driver_sql("VACUUM (FULL, SKIP_LOCKED) secrets")
