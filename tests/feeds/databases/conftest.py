import os

import pytest

from floorapp.feeds.databases.named import Named, NamedTable
from floorapp.feeds.databases.source import Database
from floorapp.feeds.layout import Layout
from tests.postgres import postgres_server, private_keyring  # noqa: F401
from tests.servers import databases


@pytest.fixture(scope="session")
def sqlite():
    with databases.sqlite() as database:
        yield database


@pytest.fixture(scope="session")
def postgresql(postgres_server):  # noqa: F811
    return databases.PostgreSQL(postgres_server)


@pytest.fixture(scope="session")
def trino():
    if not (databases.trino_installed() or os.environ.get(databases.RUNNING_TRINO)):
        pytest.skip("Trino is not installed")
    with databases.trino() as database:
        yield database


@pytest.fixture(params=["sqlite", "postgresql", pytest.param("trino", marks=pytest.mark.long)])
def server(request, monkeypatch):
    monkeypatch.setattr("floorapp.passwords.saved_password", lambda name: None)
    return request.getfixturevalue(request.param)


@pytest.fixture
def source(server):
    """A source that has these tables, each read with these answers."""

    def load(*tables, **answers):
        named = (NamedTable(server.load(table), Layout(**answers)) for table in tables)
        return Database(Named("ticks", server.url, tuple(named)))

    return load
