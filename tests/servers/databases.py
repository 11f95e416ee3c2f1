"""A private SQLite, PostgreSQL or Trino, into which tables of Arrow's can be loaded."""

import itertools
import os
import shutil
import signal
import socket
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from decimal import Decimal
from pathlib import Path

import psycopg
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import sqlalchemy as sa

from tests import postgres

RUNNING_TRINO = "FLOORAPP_TEST_TRINO"  # the address and the folder of one that is already started
_TRINO_STARTS_WITHIN = 600  # seconds


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


def _declared(schema, **names):
    """The columns as SQL, given the names of the types that differ between databases."""

    def name(kind):
        if pa.types.is_decimal(kind):
            return f"decimal({kind.precision}, {kind.scale})"
        if pa.types.is_timestamp(kind):
            return names["zoned" if kind.tz else "timestamp"]
        return {"int64": "bigint", "string": "varchar", "bool": "boolean", "date32[day]": "date"}.get(
            str(kind)
        ) or names["double"]

    return ", ".join(f"{quoted(field.name)} {name(field.type)}" for field in schema)


class Database:
    def __init__(self, url):
        self.url, self._numbers = url, itertools.count()

    def load(self, table, index=(), name=None):
        """Gives the new table's name. `table` may be several, to be joined."""
        name = name or f"t{os.getpid()}_{next(self._numbers)}"
        self._load(name, iter([table]) if isinstance(table, pa.Table) else table, index)
        return name


class SQLite(Database):
    def _load(self, name, tables, index):
        with closing(sqlite3.connect(self.url.removeprefix("sqlite:///"))) as connection, connection:
            for table in tables:
                names = ", ".join(map(quoted, table.column_names))
                connection.execute(f"CREATE TABLE IF NOT EXISTS {quoted(name)} ({names})")
                columns = (
                    [float(v) if isinstance(v, Decimal) else v for v in own.to_pylist()]
                    for own in table.columns
                )
                marks = ", ".join("?" * table.num_columns)
                connection.executemany(
                    f"INSERT INTO {quoted(name)} VALUES ({marks})", zip(*columns, strict=True)
                )
            if index:
                connection.execute(f"CREATE INDEX {name}_index ON {name} ({', '.join(index)})")


class PostgreSQL(Database):
    def __init__(self, server):
        super().__init__(server.new_database())
        self.server = server

    def _load(self, name, tables, index):
        with psycopg.connect(self.url, autocommit=True) as connection:
            for table in tables:
                columns = _declared(table.schema, timestamp="timestamp", zoned="timestamptz", double="float8")
                connection.execute(f"CREATE UNLOGGED TABLE IF NOT EXISTS {quoted(name)} ({columns})")
                pyarrow.csv.write_csv(table, text := pa.BufferOutputStream())
                with connection.cursor().copy(f"COPY {quoted(name)} FROM STDIN (FORMAT csv, HEADER)") as copy:
                    copy.write(text.getvalue().to_pybytes())
            if index:
                connection.execute(f"CREATE INDEX ON {name} ({', '.join(index)}); ANALYZE {name}")


class Trino(Database):
    """Each table is a folder of Parquet."""

    def __init__(self, url, folder):
        super().__init__(url)
        self.folder = Path(folder)

    def run(self, statement):
        engine = sa.create_engine(self.url)
        try:
            with engine.connect() as connection:
                result = connection.exec_driver_sql(statement)
                return result.fetchall() if result.returns_rows else None
        finally:
            engine.dispose()

    def _load(self, name, tables, index):
        (folder := self.folder / "tables" / name).mkdir(parents=True)
        for number, table in enumerate(tables):
            table = table.rename_columns([own.lower() for own in table.column_names])
            in_order = table.sort_by([(own, "ascending") for own in index]) if index else table
            pq.write_table(in_order, folder / f"{number}.parquet", row_group_size=50_000)
        columns = _declared(table.schema, timestamp="timestamp(9)", double="double")
        self.run(
            f"CREATE TABLE {quoted(name)} ({columns}) "
            f"WITH (format = 'PARQUET', external_location = '{folder.as_uri()}')"
        )


@contextmanager
def sqlite():
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "ticks.db")).touch()
        yield SQLite(f"sqlite:///{path}")


@contextmanager
def postgresql():
    with postgres.private_server() as server:
        yield PostgreSQL(server)


def trino_installed():
    """The folder that conda-forge's `trino-server` is installed in, if that is on the path."""
    found = shutil.which("trino-server")
    return found and Path(found).resolve().parents[1]


def _configure_trino(folder, installed, port):
    """With every plugin it would take minutes to start."""
    (folder / "plugin").mkdir()
    (folder / "plugin" / "hive").symlink_to(installed / "opt" / "trino-server" / "plugin" / "hive")
    files = {
        "node.properties": [
            "node.environment=test",
            "node.id=one",
            "node.internal-address=127.0.0.1",
            "node.bind-ip=127.0.0.1",
        ],
        "jvm.config": [
            "-Xmx2G",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-Djdk.attach.allowAttachSelf=true",
        ],
        "config.properties": [
            "coordinator=true",
            "node-scheduler.include-coordinator=true",
            f"http-server.http.port={port}",
            f"discovery.uri=http://127.0.0.1:{port}",
            f"plugin.dir={folder / 'plugin'}",
        ],
        "catalog/hive.properties": [
            "connector.name=hive",
            "hive.metastore=file",
            f"hive.metastore.catalog.dir={(folder / 'metastore').as_uri()}",
            "hive.timestamp-precision=NANOSECONDS",
            "hive.parquet.time-zone=UTC",
        ],
    }
    for name, lines in files.items():
        (folder / "etc" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "etc" / name).write_text("\n".join(lines) + "\n")


@contextmanager
def trino():
    if running := os.environ.get(RUNNING_TRINO):
        yield Trino(*running.split(" ", 1))
        return
    with tempfile.TemporaryDirectory(prefix="trino") as name, socket.create_server(("127.0.0.1", 0)) as free:
        folder, installed, port = Path(name), trino_installed(), free.getsockname()[1]
        free.close()
        _configure_trino(folder, installed, port)
        command = [
            installed / "opt" / "trino-server" / "bin" / "launcher",
            "run",
            "--etc-dir",
            folder / "etc",
            "--data-dir",
            folder / "data",
        ]
        path = os.pathsep.join([str(installed / "bin"), os.environ["PATH"]])  # for its own Java
        with (folder / "log").open("w") as log:
            server = subprocess.Popen(
                command, stdout=log, stderr=log, env=os.environ | {"PATH": path}, start_new_session=True
            )
        try:
            database, deadline = (
                Trino(f"trino://floorapp@127.0.0.1:{port}/hive/ticks", folder),
                time.monotonic() + _TRINO_STARTS_WITHIN,
            )
            while "SERVER STARTED" not in (said := (folder / "log").read_text(errors="replace")):
                assert server.poll() is None and time.monotonic() < deadline, said[-3000:]
                time.sleep(1)
            database.run("CREATE SCHEMA hive.ticks")
            yield database
        finally:
            with suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGKILL)
            server.wait()


SERVERS = {"sqlite": sqlite, "postgresql": postgresql, "trino": trino}
