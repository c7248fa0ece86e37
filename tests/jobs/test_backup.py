import datetime
from contextlib import closing

import pytest

from hedgewatt.errors import InputError
from hedgewatt.inputs.source import SourceFile
from hedgewatt_jobs.catalog import Catalog
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.errors import ConflictError, StoreError
from hedgewatt_jobs.inputs import CASES
from hedgewatt_jobs.store.backup import back_up, restore
from hedgewatt_jobs.store.contents import Content
from hedgewatt_jobs.store.database import Database, database_url, sqlite_url
from hedgewatt_jobs.store.leases import Leases, Outcome
from hedgewatt_jobs.store.records import JobSpec, Origin
from hedgewatt_jobs.store.runs import Runs
from hedgewatt_jobs.store.schema import metadata, now, users
from hedgewatt_jobs.store.users import Users
from tests.support.command import hedgewatt_command


@pytest.fixture
def filled(database):
    """A store with rows in every table, and more jobs than are copied in one batch."""
    people = Users(database)
    people.add("desk")
    people.sign_in(people.create_token("desk")[1], datetime.timedelta(hours=1))
    Catalog(database, CASES).add(
        "Fleet", b"{}", {"units": []}, files=[SourceFile("a.csv", bytes(range(256)))]
    )
    for number in range(40):
        spec = JobSpec(kind="solve", case_hash="c", prices_hash="p", settings={"beta": number / 41})
        Runs(database).add(spec, Origin(case_id="c", prices_id="p"), "quick", 100)
    leases = Leases(database)
    for lease in "LM":
        leases.claim("quick", lease, "host:1")
    leases.finish("L", Outcome({"objective": 1.5}, {"currency": None}, Content.of(b"case")))
    return database


def rows(database):
    with database.reading() as connection:
        return {
            table.name: sorted(connection.execute(table.select()), key=lambda row: row[0])
            for table in metadata.sorted_tables
        }


@pytest.mark.parametrize("into", ["sqlite", pytest.param("postgresql", marks=pytest.mark.service)])
def test_a_backup_restores_row_for_row_into_either_database(filled, into, tmp_path, request):
    backup = tmp_path / "backups" / "monday.db"
    backup.parent.mkdir()
    counts = back_up(filled.url, backup)
    assert all(counts.values())
    assert list(backup.parent.iterdir()) == [backup]
    assert backup.stat().st_mode & 0o077 == 0

    url = request.getfixturevalue("postgres").new_database() if into == "postgresql" else None
    target = database_url(Config(data_dir=tmp_path / "new", database_url=url))
    assert restore(backup, target) == counts
    with closing(Database.open(target)) as restored:
        assert rows(restored) == rows(filled)


def test_a_backup_neither_waits_for_a_writer_nor_sees_half_its_work(filled, tmp_path):
    with filled.writing() as connection:
        connection.execute(users.insert(), {"name": "late", "created_at": now()})
        assert back_up(filled.url, tmp_path / "backup.db")["users"] == 1


def test_a_snapshot_does_not_see_later_writes(filled):
    with filled.snapshot() as connection:
        before = connection.execute(users.select()).all()
        Users(filled).add("late")
        assert connection.execute(users.select()).all() == before


def test_nothing_is_ever_overwritten(filled, tmp_path):
    backup, before = tmp_path / "backup.db", rows(filled)
    back_up(filled.url, backup)
    with pytest.raises(InputError, match="exists already"):
        back_up(filled.url, backup)
    with pytest.raises(ConflictError, match="already holds data"):
        restore(backup, filled.url)
    assert rows(filled) == before


def test_backing_up_the_wrong_place_is_an_error_and_not_an_empty_backup(config, tmp_path):
    with pytest.raises(InputError, match="has stored nothing"):
        back_up(database_url(config), tmp_path / "backup.db")
    assert list(tmp_path.iterdir()) == []


def test_a_damaged_backup_is_refused_before_anything_is_written(filled, tmp_path):
    with pytest.raises(StoreError, match="Cannot write in"):
        back_up(filled.url, tmp_path / "absent" / "backup.db")
    backup, target = tmp_path / "backup.db", tmp_path / "new" / "hedgewatt.db"
    back_up(filled.url, backup)
    whole = backup.read_bytes()
    for damaged in (whole[: len(whole) // 2], b"", b"timestamp,price\n" * 100):
        backup.write_bytes(damaged)
        with pytest.raises(InputError, match="cannot be read as a backup"):
            restore(backup, sqlite_url(target))
    assert not target.exists()


def test_the_commands_move_a_store_into_a_data_folder(filled, config, tmp_path, monkeypatch):
    file, new = str(tmp_path / "backup.db"), tmp_path / "new"
    for command, settings in [("backup", config), ("restore", Config(data_dir=new))]:
        monkeypatch.setenv("HEDGEWATT_DATABASE_URL", settings.database_url or "")
        finished = hedgewatt_command(command, file, "--data-dir", settings.data_dir)
        assert finished.code == 0
        assert "uploads: 1, runs: 40, users: 1" in finished.out
    with closing(Database.open(sqlite_url(new / "hedgewatt.db"))) as restored:
        assert Users(restored).tokens() == Users(filled).tokens()
