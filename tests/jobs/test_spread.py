"""`JobRunner.spread` through a real Redis, with the test in the part of the helper."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.store.database import Database, sqlite_url
from hedgewatt_jobs.store.leases import Leases
from hedgewatt_jobs.worker.part_queue import PartQueue
from hedgewatt_jobs.worker.runner import JobRunner
from tests.support.store import ask

pytestmark = pytest.mark.service

PARTS = [{"x": x / 3} for x in range(5)]


def square(part):
    return {"square": part["x"] ** 2}


ANSWERS = [square(part) for part in PARTS]


@pytest.fixture
def broker(redis):
    with closing(Broker(redis.url)) as broker:
        yield broker


@pytest.fixture
def part_queue(broker):
    return PartQueue(broker, "lease", "admm")


@pytest.fixture
def runner(broker, tmp_path):
    with closing(Database.open(sqlite_url(tmp_path / "store.db"))) as database:
        ask(database, lane="slow")
        leases = Leases(database)
        yield JobRunner(leases.claim("slow", "lease", "host:1"), "slow", leases, broker)


def after_first_part(act, done_here):
    """Work that lets something happen while the other parts wait in the queue."""

    def work(part):
        if not done_here:
            act()
        done_here.append(PARTS.index(part))
        return square(part)

    return work


def test_alone_it_does_every_part_and_leaves_nothing_in_the_broker(runner, redis):
    counts = []
    assert runner.width == 1
    assert runner.spread("admm", square, PARTS, counts.append) == ANSWERS
    assert counts == [1, 2, 3, 4, 5]
    assert redis.client.keys() == []


def test_it_asks_each_other_process_once_and_does_not_wait_for_them(runner, broker):
    broker.heartbeat([("slow", f"host:{pid}") for pid in (1, 2, 3)])
    for _ in range(20):
        assert runner.spread("admm", square, PARTS) == ANSWERS
    assert broker.help_requests_waiting("slow") == 2


def test_it_waits_for_a_living_helper_and_puts_the_answers_in_order(runner, broker, part_queue):
    taken, done_here, only_one_missing = [], [], threading.Event()

    def take():
        broker.heartbeat([("lease", "host:2")])
        taken.append(part_queue.take_last(1))

    def note(count):
        if count == len(PARTS) - 1:
            only_one_missing.set()

    with ThreadPoolExecutor() as pool:
        spreading = pool.submit(runner.spread, "admm", after_first_part(take, done_here), PARTS, note)
        assert only_one_missing.wait(60)
        ((ticket, part),) = taken
        part_queue.answer(ticket, square(part))
        assert spreading.result() == ANSWERS
    assert (done_here, runner.parts_helped) == ([0, 1, 2, 3], 1)


@pytest.mark.parametrize("fault", ["helper gone", "broker emptied", "broker gone"])
def test_lost_parts_are_done_by_the_job_itself_and_logged(runner, part_queue, redis, fault, caplog):
    faults = {
        "helper gone": lambda: part_queue.take_last(1),
        "broker emptied": redis.client.flushall,
        "broker gone": redis.stop,
    }
    done_here = []
    assert runner.spread("admm", after_first_part(faults[fault], done_here), PARTS) == ANSWERS
    assert sorted(done_here) == [0, 1, 2, 3, 4]
    assert "parts taken back" in caplog.messages
    assert runner.spread("admm", square, PARTS) == ANSWERS


def test_a_late_answer_to_an_earlier_round_is_not_taken_for_a_new_one(runner, part_queue):
    taken = []
    runner.spread("admm", after_first_part(lambda: taken.append(part_queue.take_last(1)), []), PARTS)
    answer_late = after_first_part(lambda: part_queue.answer(taken[0][0], {"square": "stale"}), [])
    assert runner.spread("admm", answer_late, PARTS) == ANSWERS


def test_an_error_in_a_part_reaches_the_job_and_withdraws_the_rest(runner, redis):
    with pytest.raises(ZeroDivisionError):
        runner.spread("admm", lambda part: {"inverse": 1 / part["x"]}, PARTS)
    assert redis.client.keys() == []
