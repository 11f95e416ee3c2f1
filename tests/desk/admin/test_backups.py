import pytest

from floorapp.cli.main import main
from floorapp.desk.admin import administration, backups
from floorapp.desk.desk import Desk
from floorapp.errors import BadInput, Refused
from floorapp.market.times import HOUR
from floorapp.store import copying
from floorapp.store.store import Store
from tests.desks import ADMIN, new_desk
from tests.store.acts import NOTE, tamper


@pytest.fixture
def desk(home):
    with new_desk(home, officials=()) as desk:
        yield desk


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_backup_brings_back_training_mappings_and_settings_and_sets_the_later_ones_aside(
    desk, home, tmp_path
):
    saved = {"training/scenarios/own.toml": "saved", "market/mappings.json": "saved"}
    put(home, saved | {"training/sittings/desk-1/scratch": "", "market/imports/kept.json": "imported"})
    administration.set_review_minutes(desk, ADMIN, 15)
    with Store.sqlite(home / "training/classroom.sqlite", desk.clock) as classroom:  # open, as in a lesson
        classroom.append("results", 0, "Trainee", [NOTE])
        assert backups.back_up(home, desk.store, tmp_path / "backup.zip") == []
    desk.close()
    put(home, dict.fromkeys(saved, "later"))
    backups.restore(tmp_path / "backup.zip", home, ADMIN)
    with (
        Desk.open(home) as restored,
        Store.sqlite(home / "training/classroom.sqlite", desk.clock) as classroom,
    ):
        assert (restored.settings, len(classroom.entries("results"))) == (desk.settings, 1)
    assert [(home / name).read_text() for name in saved] == ["saved", "saved"]
    assert [(home / "set-aside-1" / name).read_text() for name in saved] == ["later", "later"]
    assert (home / "market/imports/kept.json").exists()
    assert not (home / "training/sittings").exists()


def test_one_backup_is_due_each_day_and_the_oldest_days_go(desk, home, monkeypatch):
    monkeypatch.setattr(backups, "DAYS_KEPT", 2)
    made = []
    for _ in range(6):
        if backups.is_due(home, desk.now()):
            made.append(backups.back_up_daily(home, desk.store, desk.now()))
        desk.clock.advance(12 * HOUR)
    assert (len(made), backups.dailies(home)) == (3, made[1:])


def test_daily_backup_that_does_not_restore_is_not_kept(desk, home, monkeypatch):
    written = copying.backup
    monkeypatch.setattr(
        copying,
        "backup",
        lambda store, path, files: written(store, path, files) or path.write_bytes(b"") or [],
    )
    with pytest.raises(BadInput, match="is damaged"):
        backups.back_up_daily(home, desk.store, desk.now())
    assert list((home / "backups").iterdir()) == []


def test_store_that_fails_its_audit_pushes_out_no_good_backup(desk, home, capsys):
    assert main(["backup", "--daily"]) == 0
    good = backups.dailies(home)
    tamper(desk.store, "UPDATE entries SET actor = 'Official B'")
    with pytest.raises(Refused, match="fails its audit"):
        backups.back_up_daily(home, desk.store, desk.now())
    assert (len(good), backups.dailies(home)) == (1, good)
