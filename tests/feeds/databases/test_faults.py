"""A database that is away, slow, or cut off. Each is one that the test has started."""

import socket
import sqlite3
import threading
import time
from contextlib import closing

import psycopg
import pytest
import sqlalchemy as sa

from floorapp.errors import BadInput, Refused
from floorapp.feeds.databases import connection
from floorapp.feeds.databases.connection import Connection, checked_address
from floorapp.feeds.databases.named import Named, NamedTable
from floorapp.feeds.databases.source import Database
from floorapp.market.source import carry_on
from tests.feeds.databases.test_queries import CALL, WANTED, quotes
from tests.feeds.databases.typed import typed
from tests.postgres import run_sql
from tests.servers.databases import PostgreSQL, SQLite, Trino

ENDLESS = {
    SQLite: "WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM n) SELECT count(*) FROM n",
    PostgreSQL: "SELECT pg_sleep(600)",
    Trino: "SELECT sum(a * b % c) FROM " + ", ".join(f"UNNEST(sequence(1, 9000)) t{n}({n})" for n in "abc"),
}


def asked(server, statement, tick=carry_on, patience=60):
    return list(Connection(Named("ticks", server.url, (), patience)).rows(sa.text(statement), tick))


def test_a_slow_query_is_given_up_with_a_message(server):
    with pytest.raises(Refused, match='"ticks" sent nothing for 2 seconds'):
        asked(server, ENDLESS[type(server)], patience=2)


def test_a_query_can_be_cancelled_and_stops_in_the_database(server):
    ticks = iter(range(20))
    with pytest.raises(KeyboardInterrupt):

        def tick():
            if next(ticks, None) is None:
                raise KeyboardInterrupt

        asked(server, ENDLESS[type(server)], tick)
    for thread in threading.enumerate():
        if thread.name == "database":
            thread.join(60)
            assert not thread.is_alive()


@pytest.mark.parametrize(
    "address", ["postgresql://me@127.0.0.1:{}/ticks", "trino://me@127.0.0.1:{}/hive/ticks"]
)
def test_a_server_that_is_away_gives_a_clear_message(address, monkeypatch):
    pytest.importorskip(address.partition(":")[0].replace("postgresql", "psycopg"))
    monkeypatch.setattr("floorapp.passwords.saved_password", lambda name: None)
    with closing(socket.socket()) as held:  # bound by this test, and never listening
        held.bind(("127.0.0.1", 0))
        named = Named("ticks", address.format(held.getsockname()[1]), (NamedTable("quotes"),))
        with pytest.raises(Refused, match='The database "ticks" cannot be reached'):
            Database(named).tape(WANTED)


def test_a_file_that_is_not_there_is_not_made(tmp_path):
    with pytest.raises(Refused, match="cannot be reached"):
        Database(Named("ticks", f"sqlite:///{tmp_path / 'gone.db'}", (NamedTable("quotes"),))).tape(WANTED)
    assert not (tmp_path / "gone.db").exists()


def test_a_table_that_is_not_there_is_named(server):
    with pytest.raises(Refused, match=r"could not answer.*nonesuch"):
        Database(Named("ticks", server.url, (NamedTable("nonesuch"),))).tape(WANTED)


def test_part_of_a_reply_is_never_taken_for_the_whole(postgresql, private_keyring, monkeypatch):
    text = quotes(*(f"04 13:59:00.{at:03d},{CALL},ISE,1.00,1.10" for at in range(900)))
    database = Database(
        Named("ticks", postgresql.url, (NamedTable(postgresql.load(typed(text, postgresql))),))
    )
    assert len(database.tape(WANTED).tables["option_quotes"]) == 900
    monkeypatch.setattr(connection, "ROWS_AT_ONCE", 10)
    others = "FROM pg_stat_activity WHERE query LIKE 'FETCH%' AND datname = current_database()"

    def cut_it_off():
        time.sleep(0.01)
        run_sql(postgresql.url, f"SELECT pg_terminate_backend(pid) {others}")

    with pytest.raises(Refused, match=r"broke off after \d+ rows, and none of them is used"):
        database.tape(WANTED, cut_it_off)


def test_nothing_can_be_written(sqlite, postgresql, private_keyring):
    for server in (sqlite, postgresql):
        name = server.load(typed(quotes(f"04 13:59:00,{CALL},ISE,1.00,1.10"), server))
        if server is postgresql:
            run_sql(
                server.url,
                f"CREATE FUNCTION wipe() RETURNS int AS 'DELETE FROM {name} RETURNING 1' LANGUAGE sql",
            )
        with pytest.raises(Refused, match=r"read.?only"):
            asked(server, f"DELETE FROM {name}" if server is sqlite else "SELECT wipe()")
        connect = sqlite3.connect if server is sqlite else psycopg.connect
        with closing(connect(server.url.removeprefix("sqlite:///"))) as own:
            assert own.execute(f"SELECT count(*) FROM {name}").fetchone() == (1,)


def test_a_view_can_be_read(postgresql, private_keyring):
    name = postgresql.load(typed(quotes(f"04 13:59:00,{CALL},ISE,1.00,1.10"), postgresql))
    run_sql(postgresql.url, f"CREATE VIEW {name}_view AS SELECT * FROM {name}")
    tape = Database(Named("ticks", postgresql.url, (NamedTable(f"public.{name}_view"),))).tape(WANTED)
    assert len(tape.tables["option_quotes"]) == 1


@pytest.mark.parametrize(
    "address", ["postgresql://me:s3cret@db/ticks", "trino://me@db/hive?access_token=s3cret", "s3cret"]
)
def test_an_address_with_a_secret_is_refused_and_not_repeated(address):
    with pytest.raises(BadInput) as refusal:
        checked_address(address)
    assert "s3cret" not in str(refusal.value)


def test_a_missing_driver_is_named():
    with pytest.raises(Refused, match="needs a driver"):
        Connection(Named("ticks", "nonesuch://", ()))
