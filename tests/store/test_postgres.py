import re
import time
from pathlib import Path

import psycopg
import pytest

from floorapp.errors import BadInput, Refused
from floorapp.market.clock import ShiftedClock, WallClock
from floorapp.market.times import HOUR, MINUTE
from floorapp.passwords import save_password
from floorapp.store.audit import audit
from floorapp.store.copying import backup
from floorapp.store.entries import Unreachable
from floorapp.store.store import Store
from tests.postgres import OWNER, run_sql
from tests.store.acts import NOTE, fill, open_case, summarised


def test_entries_take_the_servers_time_and_a_wrong_clock_is_measured(postgres_url):
    with Store.postgres(postgres_url, ShiftedClock(WallClock(), HOUR)) as store:
        assert abs(store.append("desk", 0, "Official A", [NOTE])[0].time - time.time_ns()) < MINUTE
        assert abs(store.clock_offset() + HOUR) < MINUTE


def test_store_says_when_the_server_is_away_and_goes_on_when_it_returns(postgres_server, postgres_url):
    with Store.postgres(postgres_url, WallClock()) as store:
        case = open_case(store)
        with postgres_server.away():
            for call in (
                store.cursor,
                lambda: open_case(store),
                lambda: Store.postgres(postgres_url, WallClock()),
            ):
                with pytest.raises(Unreachable, match="does not answer"):
                    call()
        assert store.append(case, 1, "Official A", [NOTE])[0].number == 2

        def restart(entries):
            with postgres_server.away():
                return summarised()(entries)

        with pytest.raises(Unreachable):
            store.append(case, 2, "Official A", [NOTE], [b"half written"], restart)
        assert len(store.entries(case)) == 2
        assert audit(store, None) == []


def test_documented_role_does_the_days_work_and_cannot_change_the_log(postgres_url, tmp_path, monkeypatch):
    manual = (Path(__file__).parents[2] / "docs/storage.md").read_text("utf-8")
    Store.postgres(postgres_url, WallClock()).close()
    run_sql(postgres_url, re.search(r"```sql\n(.*?)```", manual, re.DOTALL)[1])
    run_sql(postgres_url, "ALTER ROLE floorapp_desk PASSWORD 'synthetic'")
    url = postgres_url.replace(OWNER, "floorapp_desk")
    for wrong in (None, "wrong"):
        with pytest.raises(Refused, match="turned this workstation away"):
            Store.postgres(url, WallClock(), password=wrong)
    with monkeypatch.context() as patch:
        patch.setenv("PGPASSWORD", "synthetic")
        Store.postgres(url, WallClock()).close()
    save_password(url, "synthetic")
    with Store.postgres(url, WallClock()) as store:
        fill(store)
        store.append("desk", 1, "Official A", [NOTE], secrets={"key": b"changed"})
        store.append("PHLX-2026-000001", 3, "Official A", [NOTE], summarise=summarised(outcome="bust"))
        backup(store, tmp_path / "backup")
        assert audit(store, None) == []
    with psycopg.connect(url, password="synthetic", autocommit=True) as connection:
        for statement in (
            "UPDATE entries SET actor = 'x'",
            "DELETE FROM entries",
            "TRUNCATE entries",
            "DELETE FROM blobs",
            "ALTER TABLE entries DISABLE TRIGGER ALL",
            "DROP TABLE entries",
            "UPDATE store_format SET version = 2",
        ):
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                connection.execute(statement)


def test_address_with_a_password_is_refused_and_not_repeated(postgres_url):
    for url in (postgres_url.replace("@", ":synthetic@"), postgres_url + "?password=synthetic", "synthetic"):
        with pytest.raises(BadInput) as refusal:
            Store.postgres(url, WallClock())
        assert "synthetic" not in str(refusal.value)


def test_servers_full_disk_is_explained(postgres_url):
    with Store.postgres(postgres_url, WallClock()) as store:
        run_sql(
            postgres_url,
            "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;"
            "CREATE TRIGGER no_room BEFORE INSERT ON entries EXECUTE FUNCTION no_room()",
        )
        with pytest.raises(Refused, match="is full"):
            open_case(store)
        assert audit(store, None) == []
