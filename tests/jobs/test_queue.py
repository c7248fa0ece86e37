"""Runs, jobs and leases, on SQLite and on PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import pytest

from hedgewatt_jobs.errors import NotFoundError, QueueFullError
from hedgewatt_jobs.fingerprint import fingerprint
from hedgewatt_jobs.store import contents, records
from hedgewatt_jobs.store.contents import Content
from hedgewatt_jobs.store.database import Database
from hedgewatt_jobs.store.leases import MOST_ATTEMPTS, Leases, Outcome
from hedgewatt_jobs.store.records import JobSpec, Origin
from hedgewatt_jobs.store.runs import Runs
from tests.support.store import OPERATOR

SPEC = JobSpec(
    kind="solve", input_hashes={"case": "c", "prices": "p"}, settings={"beta": 0.9, "risk_weight": 1.0}
)


@pytest.fixture
def runs(database):
    return Runs(database)


@pytest.fixture
def leases(database):
    return Leases(database, lease_s=600)


def ask(runs, beta=0.9, user=None, lane="quick", most=100, spec=SPEC):
    origin = Origin(input_ids={"case": "case", "prices": "prices"}, requested_by=user)
    return runs.add(replace(spec, settings=spec.settings | {"beta": beta}), origin, lane, most)[0]


@pytest.mark.parametrize(
    "change",
    [
        {"kind": "frontier"},
        {"input_hashes": {"case": "other", "prices": "p"}},
        {"input_hashes": {"case": "p", "prices": "c"}},
        {"input_hashes": {"case": "c", "prices": "p", "fuel:gas": "f"}},
        {"fuel_prices": {"gas": 3.2}},
        {"settings": {"beta": 0.9000001, "risk_weight": 1.0}},
        {"options": {"points": 5}},
        {"version": "99"},
    ],
)
def test_all_that_decides_a_result_changes_the_identity(change):
    assert replace(SPEC, **change).identity != SPEC.identity


def test_the_identity_ignores_order_and_the_spelling_of_numbers():
    assert replace(SPEC, settings={"risk_weight": 1, "beta": 0.9}).identity == SPEC.identity


def test_equal_requests_share_a_job_and_each_records_who_asked(runs, leases, database):
    first = ask(runs, user="desk-a")
    assert leases.claim("quick", "L", "host:1").spec == SPEC
    solved = Content.of(b"case")
    assert leases.finish("L", Outcome({"objective": 0.1 + 0.2}, {"expected_profit": 2.0}, solved))

    second = ask(runs, user="desk-b")
    assert (second.status, second.job_id) == ("done", first.job_id)
    assert second.result == {"objective": 0.1 + 0.2}
    assert [run.origin.requested_by for run in runs.latest("solve")] == ["desk-b", "desk-a"]
    assert contents.read(database, second.solved_case_hash) == b"case"
    assert leases.claim("quick", "M", "host:1") is None


def test_jobs_start_in_order_within_their_lane(runs, leases):
    asked = [ask(runs, 0.5), ask(runs, 0.6, lane="slow"), ask(runs, 0.7)]
    assert leases.waiting() == {"quick": 2, "slow": 1}
    started = [leases.claim("quick", lease, "host:1").job_id for lease in "LM"]
    assert started == [asked[0].job_id, asked[2].job_id]
    assert leases.waiting() == {"slow": 1}


def test_users_take_turns_however_many_jobs_each_has_queued(runs, leases):
    users = ["hog"] * 5 + ["a", "b", "a", None]
    owners = {ask(runs, number / 10, user).job_id: user for number, user in enumerate(users)}
    started = [owners[leases.claim("quick", str(turn), "host:1").job_id] for turn in range(len(users))]
    assert started == ["hog", "a", "b", None, "hog", "a", "hog", "hog", "hog"]


def test_racing_requests_make_one_job_and_racing_workers_start_it_once(database):
    def ask_and_work(number):
        own = Database(database.url)
        asked = [ask(Runs(own), beta).job_id for beta in (0.5, 0.6, 0.7)]
        claims = [Leases(own).claim("quick", f"{number}-{turn}", "host:1") for turn in range(3)]
        own.close()
        return asked, [claim.job_id for claim in claims if claim]

    with ThreadPoolExecutor(6) as pool:
        asked, started = zip(*pool.map(ask_and_work, range(6)), strict=True)
    assert all(jobs == asked[0] for jobs in asked)
    assert sorted(job for jobs in started for job in jobs) == sorted(asked[0])


def test_a_full_lane_refuses_only_new_jobs_of_that_lane(runs):
    first, _ = ask(runs, 0.5, most=2), ask(runs, 0.6, most=2)
    with pytest.raises(QueueFullError, match="2 may wait"):
        ask(runs, 0.7, most=2)
    assert len(runs.latest("solve")) == 2
    assert ask(runs, 0.5, most=2).job_id == first.job_id
    assert ask(runs, 0.7, lane="slow", most=2).status == "queued"


def test_a_cancel_spares_a_job_that_another_run_waits_for(runs, leases):
    mine, theirs = ask(runs), ask(runs)
    leases.claim("quick", "L", "host:1")
    for _ in range(2):
        assert runs.cancel(mine.id, "solve", OPERATOR).status == "cancelled"
    assert leases.finish("L", Outcome({"objective": 1}))
    assert runs.cancel(theirs.id, "solve", OPERATOR).status == "done"
    assert runs.get(mine.id, "solve").result_json is None


def test_the_last_cancel_takes_the_lease_away(runs, leases, database):
    run = ask(runs)
    leases.claim("quick", "L", "host:1")
    assert leases.report("L", 0.5, "Halfway", {"round": 3})
    assert runs.get(run.id, "solve").progress_detail == {"round": 3}
    runs.cancel(run.id, "solve", OPERATOR)

    assert leases.live(["L"]) == set()
    assert not leases.report("L", 0.6, "Further", None)
    solved = Content.of(b"case")
    assert not leases.finish("L", Outcome({"objective": 1}, solved_case=solved))
    with pytest.raises(NotFoundError):
        contents.read(database, solved.hash)
    assert ask(runs).job_id != run.job_id


def test_asking_again_after_a_failure_runs_again_and_keeps_the_record(runs, leases):
    run = ask(runs)
    leases.claim("quick", "L", "host:1")
    assert leases.fail("L", {"code": "solver", "message": "No."})
    assert ask(runs).status == "queued"
    failed = runs.get(run.id, "solve")
    assert (failed.status, failed.error) == ("failed", {"code": "solver", "message": "No."})


def test_a_lapsed_lease_frees_the_job_and_shuts_out_its_old_holder(runs, leases, database):
    run = ask(runs)
    Leases(database, lease_s=-1).claim("quick", "old", "host:1")
    assert [release.is_queued for release in leases.release_expired(grace_s=-1)] == [True]
    assert "attempt 2 of 3" in runs.get(run.id, "solve").progress_message

    assert leases.claim("quick", "new", "host:2").attempt == 2
    assert not leases.finish("old", Outcome({"objective": "stale"}))
    assert leases.finish("new", Outcome({"objective": 1}))
    assert runs.get(run.id, "solve").result == {"objective": 1}


def test_a_heartbeat_keeps_the_lease(runs, leases, database):
    ask(runs)
    Leases(database, lease_s=-1).claim("quick", "L", "host:1")
    for _ in range(2):
        # However long the lease has lapsed, its holder is first given time to be heard.
        assert leases.release_expired(grace_s=600) == []
        assert leases.release_expired(grace_s=-1) == []
        Leases(database, lease_s=-3600).renew(["L"])
    leases.renew(["L"])
    assert leases.release_expired(grace_s=-1) == []
    assert leases.live(["L", "unknown"]) == {"L"}


def test_attempts_are_bounded_but_a_hand_back_is_not_one(runs, leases):
    run = ask(runs)
    leases.claim("quick", "first", "host:1")
    assert leases.hand_back("first", "slow", "Moved")
    for attempt in range(1, MOST_ATTEMPTS + 1):
        assert leases.claim("slow", f"L{attempt}", "host:1").attempt == attempt
        leases.release(f"L{attempt}", "it crashed")
    failed = runs.get(run.id, "solve")
    assert failed.status == "failed"
    assert "interrupted 3 times, the last because it crashed" in failed.error["message"]


def test_a_job_from_another_release_records_the_release_that_ran_it(runs, leases):
    older = replace(SPEC, version="0.0.1")
    run = ask(runs, spec=older)
    leases.claim("quick", "L", "host:1")
    leases.finish("L", Outcome({"objective": 1}))
    assert runs.get(run.id, "solve").spec.version == SPEC.version
    assert ask(runs, spec=older).status == "queued"


def test_changed_source_under_the_same_version_is_another_engine(runs, leases, tmp_path, monkeypatch):
    def install(source):
        (tmp_path / "model.py").write_text(source)
        monkeypatch.setattr(records, "ENGINE_FINGERPRINT", fingerprint(tmp_path))

    install("old = 1")
    finished, queued = ask(runs, 0.5), ask(runs, 0.6)
    leases.claim("quick", "L", "host:1")
    leases.finish("L", Outcome({"by": "old"}))
    install("new = 1")
    leases.claim("quick", "M", "host:2")
    leases.finish("M", Outcome({"by": "new"}))
    assert runs.get(queued.id, "solve").result == {"by": "new"}
    assert ask(runs, 0.5).status == "queued"
    install("old = 1")
    assert (ask(runs, 0.5).job_id, ask(runs, 0.6).status) == (finished.job_id, "queued")


def test_named_runs_are_listed_without_their_results(runs, leases):
    run, _ = ask(runs), ask(runs, 0.5)
    leases.claim("quick", "L", "host:1")
    leases.finish("L", Outcome({"objective": 1}, {"expected_profit": 2.0}))
    runs.rename(run.id, "solve", " Monday β ", OPERATOR)
    (listed,) = runs.latest("solve", named=True)
    assert (listed.name, listed.headline, listed.result_json) == ("Monday β", {"expected_profit": 2.0}, None)
    runs.rename(run.id, "solve", None, OPERATOR)
    assert runs.latest("solve", named=True) == []


def test_an_id_of_another_kind_or_an_odd_one_is_not_found(runs):
    run = ask(runs)
    for run_id, kind in [(run.id, "frontier"), ("a\0b", "solve"), ("\ud800", "solve")]:
        for act in (
            runs.get,
            partial(runs.cancel, actor=OPERATOR),
            partial(runs.delete, actor=OPERATOR),
            partial(runs.rename, name="name", actor=OPERATOR),
        ):
            with pytest.raises(NotFoundError):
                act(run_id, kind)
    assert runs.get(run.id, "solve") == run
