"""Deleting and pruning runs, with all that only they needed."""

import datetime
from dataclasses import replace

import pytest

from hedgewatt_jobs.catalog import Catalog
from hedgewatt_jobs.errors import ConflictError, NotFoundError
from hedgewatt_jobs.service import Service
from hedgewatt_jobs.store import contents, retention, schema
from hedgewatt_jobs.store.contents import Content
from hedgewatt_jobs.store.leases import Leases
from hedgewatt_jobs.store.runs import Runs
from hedgewatt_jobs.store.totals import read_figures
from hedgewatt_jobs.upload_kinds import CASES
from tests.support.command import hedgewatt_command
from tests.support.services import eventually
from tests.support.store import OPERATOR, add_case, ask, count, finish_next, make_older


@pytest.fixture
def runs(database):
    return Runs(database)


def rows(database):
    return [count(database, table) for table in (schema.runs, schema.jobs, schema.contents)]


def test_a_job_and_its_case_go_with_the_last_run(runs, database):
    first, second = ask(database), ask(database)
    finish_next(database, Content.of(b"solved case"))
    runs.delete(first.id, "solve", OPERATOR)
    assert (runs.get(second.id, "solve").result, rows(database)) == ({"objective": 1.5}, [1, 1, 1])
    runs.delete(second.id, "solve", OPERATOR)
    assert rows(database) == [0, 0, 0]
    assert [total.jobs for total in read_figures(database)[1]] == [1]


def test_deleting_an_unfinished_run_stops_its_job(runs, database):
    run, leases = ask(database), Leases(database)
    leases.claim("quick", "L", "host:1")
    runs.delete(run.id, None, OPERATOR)
    assert (leases.live(["L"]), rows(database)) == (set(), [0, 0, 0])


def test_a_saved_run_keeps_its_inputs_until_it_is_unsaved_and_deleted(runs, database):
    upload = add_case(database, b"costs")
    run = ask(database, upload=upload)
    finish_next(database)
    runs.rename(run.id, "solve", "Monday", OPERATOR)
    Catalog(database, CASES).delete(upload.id, OPERATOR)
    with pytest.raises(ConflictError, match="Take the name off"):
        runs.delete(run.id, "solve", OPERATOR)
    assert contents.read(database, upload.content_hash) == b"costs"
    runs.rename(run.id, "solve", None, OPERATOR)
    runs.delete(run.id, "solve", OPERATOR)
    with pytest.raises(NotFoundError):
        contents.read(database, upload.content_hash)


def test_pruning_takes_only_old_unsaved_runs_that_have_ended(runs, database, config, monkeypatch):
    def prune(*flags):
        return hedgewatt_command(
            "runs", "prune", "--older-than", 30, *flags, "--data-dir", config.data_dir
        ).out

    monkeypatch.setenv("HEDGEWATT_DATABASE_URL", config.database_url or "")
    monkeypatch.setattr(retention, "_RUNS_AT_ONCE", 2)
    saved = ask(database, 0.1)
    finish_next(database, Content.of(b"kept"))
    runs.rename(saved.id, "solve", "Monday", OPERATOR)
    for beta in (0.1, 0.2, 0.2, 0.2, 0.2):
        ask(database, beta)
    finish_next(database, Content.of(b"pruned"))
    waiting = ask(database, 0.3)
    make_older(database, days=31)
    recent = ask(database, 0.1)

    assert (prune("--dry-run"), rows(database)) == ("Runs that would be pruned: 5.\n", [8, 3, 2])
    assert (prune(), rows(database)) == ("Runs pruned: 5.\n", [3, 2, 1])
    assert {run.id for run in runs.latest(None)} == {saved.id, waiting.id, recent.id}
    assert runs.get(saved.id, "solve").result == {"objective": 1.5}


def test_a_server_prunes_only_when_it_is_told_to(runs, database, config):
    ask(database)
    finish_next(database)
    make_older(database, days=3000)
    with Service(config):
        pass
    assert retention.count_prunable(database, datetime.timedelta(days=2999)) == 1
    with Service(replace(config, keep_runs_days=2999)):
        eventually(lambda: not runs.latest(None), "the pruning")
