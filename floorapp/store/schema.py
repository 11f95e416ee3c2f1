"""The tables, the triggers that keep the log append-only, and the format's version."""

from collections.abc import Iterator

from sqlalchemy import BigInteger, Column, Connection, Index, Integer, LargeBinary, MetaData, Table, Text
from sqlalchemy import inspect as inspect_database

from floorapp.errors import Refused

FORMAT = 2

# Names are compared byte by byte, so that both databases order them alike whatever the server's locale.
Name = Text().with_variant(Text(collation="C"), "postgresql")
Position = BigInteger().with_variant(Integer(), "sqlite")

TABLES = MetaData()
FORMATS = Table("store_format", TABLES, Column("version", Integer, nullable=False))
ENTRIES = Table(
    "entries",
    TABLES,
    Column("position", Position, primary_key=True, autoincrement=False),  # in the whole store, from 1
    Column("log", Name, nullable=False),
    Column("number", Integer, nullable=False),
    Column("time", BigInteger, nullable=False),
    Column("actor", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("previous", Text, nullable=False),
    Column("hash", Text, nullable=False),
    Column("blobs", Text, nullable=False),  # the hashes of the blobs that it brought
    Column("summary", Text, nullable=False),  # the hash of the row that it left in the index
    Column("seal", Text, nullable=False),  # its link in the chain through the whole store
    Column("secrets", Text, nullable=False),  # the hashes of the secrets that it left, by name, as JSON
    Column("signature", Text, nullable=False),
    Index("entries_by_log", "log", "number", unique=True),
)
BLOBS = Table(
    "blobs", TABLES, Column("sha256", Name, primary_key=True), Column("content", LargeBinary, nullable=False)
)
SECRETS = Table(
    "secrets", TABLES, Column("name", Name, primary_key=True), Column("content", LargeBinary, nullable=False)
)
CASES = Table(
    "cases",
    TABLES,
    Column("number", Name, primary_key=True),
    Column("day", Integer, nullable=False),
    Column("opened", BigInteger, nullable=False),
    Column("queued_until", BigInteger, nullable=False),
    Column("summary", Text, nullable=False),
    Column("terms", Text, nullable=False),
    Index("cases_by_day", "day", "opened", "number"),
    Index("cases_in_queue", "queued_until"),
)
TERMS = Table(
    "terms",
    TABLES,
    Column("term", Name, primary_key=True),
    Column("day", Integer, primary_key=True),
    Column("opened", BigInteger, primary_key=True),
    Column("number", Name, primary_key=True),
    sqlite_with_rowid=False,
)

CONTENTS = (ENTRIES, BLOBS, SECRETS, CASES, TERMS)
ADDED_IN_2 = ("secrets", "signature")

APPEND_ONLY = "the log is append-only"


def format_of(connection: Connection, place: str) -> int:
    """0 if no store is there. Refuses one of a newer format, and a database that holds something else."""
    names = set(inspect_database(connection).get_table_names())
    if FORMATS.name not in names:
        if names:
            raise Refused(f"{place} holds something other than a Floorapp store. Choose an empty database.")
        return 0
    version = connection.scalar(FORMATS.select())
    if not isinstance(version, int):
        raise Refused(f"{place} does not say what its format is. Restore it from a backup.")
    if version > FORMAT:
        raise Refused(
            f"{place} was written by a newer Floorapp (format {version}; this one reads {FORMAT}). "
            "It was left untouched. Update Floorapp to open it."
        )
    return version


def create(connection: Connection) -> None:
    TABLES.create_all(connection, checkfirst=False)
    add_triggers(connection)
    connection.execute(FORMATS.insert().values(version=FORMAT))


def add_triggers(connection: Connection) -> None:
    for statement in _sqlite_triggers() if connection.dialect.name == "sqlite" else _postgres_triggers():
        connection.exec_driver_sql(statement)


def _sqlite_triggers() -> Iterator[str]:
    refuse = f"BEGIN SELECT RAISE(ABORT, '{APPEND_ONLY}'); END"
    same_row = {
        "entries": "position = NEW.position OR (log = NEW.log AND number = NEW.number)",
        "blobs": "sha256 = NEW.sha256 OR rowid = NEW.rowid",
    }
    for table, clash in same_row.items():
        yield f"CREATE TRIGGER IF NOT EXISTS {table}_no_update BEFORE UPDATE ON {table} {refuse}"
        yield f"CREATE TRIGGER IF NOT EXISTS {table}_no_delete BEFORE DELETE ON {table} {refuse}"
        # INSERT OR REPLACE skips delete triggers on any connection that leaves recursive_triggers off.
        yield (
            f"CREATE TRIGGER IF NOT EXISTS {table}_no_replace BEFORE INSERT ON {table} "
            f"WHEN EXISTS (SELECT 1 FROM {table} WHERE {clash}) {refuse}"
        )


def _postgres_triggers() -> Iterator[str]:
    yield (
        "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION '{APPEND_ONLY}'; END $$"
    )
    for table in ("entries", "blobs"):
        yield (
            f"CREATE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
