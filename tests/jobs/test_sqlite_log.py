"""SQLite's write-ahead log is copied back only while nobody else can write."""

import random
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa

from hedgewatt_jobs.store.sqlite import LONGEST_LOG_BYTES
from tests.support.store import add_case

pytestmark = pytest.mark.parametrize("config", ["sqlite"], indirect=True)


def test_the_log_stays_short_and_no_checkpoint_can_race_a_writer(database):
    rivals = []

    def try_to_write(_connection, _cursor, statement, *_rest):
        if "wal_checkpoint" in statement:
            with closing(sqlite3.connect(database.place, timeout=0)) as rival:
                try:
                    rivals.append(rival.execute("BEGIN IMMEDIATE") and "got the lock")
                except sqlite3.OperationalError as error:
                    rivals.append(str(error))

    with database.reading() as connection:
        assert connection.exec_driver_sql("PRAGMA wal_autocheckpoint").scalar() == 0
        sa.event.listen(connection.engine, "before_cursor_execute", try_to_write)
    for seed in range(30):
        add_case(database, random.Random(seed).randbytes(LONGEST_LOG_BYTES // 8))
        assert Path(f"{database.place}-wal").stat().st_size < 1.2 * LONGEST_LOG_BYTES
    assert 2 < len(rivals) < 6
    assert set(rivals) == {"database is locked"}
