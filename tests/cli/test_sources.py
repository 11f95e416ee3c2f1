"""From `sources add` to a record that verifies once the database is gone."""

import json
import re

import pytest

from floorapp.inputs.case_file import read_case_file
from tests.cli.test_ruling import floorapp  # noqa: F401
from tests.desks import ADMIN, WORKED, new_desk, passphrase
from tests.feeds.databases.typed import typed
from tests.postgres import postgres_server, private_keyring, run_sql  # noqa: F401
from tests.servers import databases

CASE = WORKED / "harmonized-2022" / "customer-is-adjusted.toml"


@pytest.fixture
def run(floorapp, home):  # noqa: F811
    new_desk(home).close()
    return floorapp


@pytest.fixture
def case(tmp_path):
    text = re.sub(r'tables = \[""".*?"""\]', 'sources = ["ticks"]', CASE.read_text("utf-8"), flags=re.DOTALL)
    (tmp_path / "case.toml").write_text(text, "utf-8")
    return tmp_path / "case.toml"


def load(server):
    ((_, text),) = read_case_file(CASE).market.tables
    return server.load(typed(text, server))


def outcome(run, case):
    status, out, error = run("decide", case, "--json")
    return json.loads(out)["trades"][0]["adjusted_price"] if status == 0 else (status, error)


def test_a_case_is_ruled_from_a_database_and_its_record_outlives_it(run, case, tmp_path):
    assert outcome(run, case) == (2, 'This desk has no database named "ticks". It has none.\n')
    with databases.sqlite() as server:
        table = load(server)
        assert run("sources", "add", "ticks", server.url, "--table", table, typed=["wrong"])[0] == 1
        assert run("sources", "add", "ticks", server.url, "--table", table, typed=[ADMIN])[0] == 0
        assert json.loads(run("sources", "list", "--json")[1])[0]["tables"] == [table]
        assert outcome(run, case) == outcome(run, CASE) is not None
        signing = "rule", case, "--official", "Official A", "--out", tmp_path / "record.pdf"
        assert run(*signing, typed=[passphrase("Official A")])[0] == 0
    status, error = outcome(run, case)
    assert (status, 'The database "ticks" cannot be reached' in error) == (1, True)
    assert run("verify", tmp_path / "record.pdf")[0] == run("audit")[0] == 0
    assert run("sources", "remove", "ticks", typed=[ADMIN])[0] == 0
    assert run("sources", "list")[1] == "No database is named.\n"


def test_a_table_that_cannot_be_read_is_not_saved_until_its_columns_are_named(run):
    with databases.sqlite() as server:
        table = server.load(typed("stamp,what,bid,ask\n2025-03-04 10:00:00,XYZ,1.00,1.10", server))
        add = "sources", "add", "ticks", server.url, "--table", table
        status, _, error = run(*add, typed=[ADMIN])
        assert (status, "no column was found for the time" in error) == (2, True)
        assert run("sources", "list", "--json")[1] == "[]\n"
        assert run(*add, "--column", "time=stamp", "--column", "symbol=what", typed=[ADMIN])[0] == 0


def test_a_password_goes_to_the_keyring_and_nowhere_else(run, case, home, postgres_server, private_keyring):  # noqa: F811
    server = databases.PostgreSQL(postgres_server)
    table = load(server)
    run_sql(
        server.url,
        f"CREATE ROLE ticks_reader LOGIN PASSWORD 's3cret'; GRANT SELECT ON {table} TO ticks_reader",
    )
    add = (
        "sources",
        "add",
        "ticks",
        postgres_server.url(server.url.rpartition("/")[2], "ticks_reader"),
        "--table",
        table,
    )
    status, _, error = run(*add, "--ask-password", typed=[ADMIN, "guess"])
    assert (status, "password authentication failed" in error, private_keyring.passwords) == (1, True, {})
    assert run(*add, "--ask-password", typed=[ADMIN, "s3cret"])[0] == 0
    assert outcome(run, case) == outcome(run, CASE)
    assert not any(b"s3cret" in path.read_bytes() for path in home.rglob("*") if path.is_file())
    private_keyring.passwords.clear()  # as on another workstation
    assert outcome(run, case)[0] == 1
    assert run("sources", "password", "ticks", typed=["s3cret"])[0] == 0
    assert outcome(run, case) == outcome(run, CASE)
