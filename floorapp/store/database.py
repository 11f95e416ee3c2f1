"""Transactions, and a database's failures put in the user's words."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import ClassVar

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import DBAPIError

from floorapp.errors import Refused
from floorapp.market.clock import Clock
from floorapp.market.times import Instant
from floorapp.store import schema

PATIENCE = 30  # seconds that one writer waits for another


class Database(ABC):
    """What differs between SQLite and PostgreSQL. The engine autocommits, so each words its own BEGIN."""

    BEGIN_READING: ClassVar[str]
    BEGIN_WRITING: ClassVar[str]

    def __init__(self, engine: Engine, place: str) -> None:
        self.engine = engine
        self.place = place

    def reading(self) -> AbstractContextManager[Connection]:
        """One unchanging view of the store, which holds up no writer."""
        return self._transaction(self.BEGIN_READING)

    def writing(self) -> AbstractContextManager[Connection]:
        """One writer at a time in the whole store, so that positions are in the order of their commits."""
        return self._transaction(self.BEGIN_WRITING)

    @contextmanager
    def connected(self) -> Iterator[Connection]:
        """For a single statement. Leaving it rolls back whatever was begun and not committed."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            raise self.explain(error) from error

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        with self.connected() as connection:
            connection.exec_driver_sql(begin)
            yield connection
            connection.exec_driver_sql("COMMIT")

    def open(self) -> int:
        """Checks the format before anything is written, and gives it. Makes the tables if there are none."""
        with self.reading() as connection:
            found = schema.format_of(connection, self.place)
        self.prepare()
        if not found:
            with self.writing() as connection:
                if not schema.format_of(connection, self.place):
                    schema.create(connection)
        return found or schema.FORMAT

    def full(self) -> Refused:
        return Refused(
            f"The disk that holds {self.place} is full. This act was not saved; every earlier one is safe. "
            "Free some space, then try again."
        )

    def busy(self) -> Refused:
        return Refused(f"Another program has held {self.place} for too long. Nothing was saved: try again.")

    @abstractmethod
    def prepare(self) -> None: ...

    @abstractmethod
    def explain(self, error: DBAPIError) -> Refused: ...

    @abstractmethod
    def now(self, connection: Connection, clock: Clock) -> Instant: ...

    @abstractmethod
    def drop_old_secrets(self) -> None:
        """Clears replaced secrets out of the database's own files, as far as it allows."""
