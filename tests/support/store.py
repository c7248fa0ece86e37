"""Jobs and uploads put straight into a store, and damage done to one."""

import datetime

import sqlalchemy as sa

from hedgewatt_jobs.actors import Actor
from hedgewatt_jobs.catalog import Catalog
from hedgewatt_jobs.store import schema
from hedgewatt_jobs.store.leases import Leases, Outcome
from hedgewatt_jobs.store.records import JobSpec, Origin
from hedgewatt_jobs.store.runs import Runs
from hedgewatt_jobs.store.uploads import add_uploads
from hedgewatt_jobs.upload_kinds import CASES

OPERATOR = Actor("boss")


def ask(database, beta=0.9, user=None, lane="quick", most=100, upload=None, **spec):
    """A run of a made-up solve, which no worker could compute."""
    ids, hashes = ({"case": upload.id}, {"case": upload.content_hash}) if upload else ({}, {})
    spec = JobSpec(**{"kind": "solve", "input_hashes": hashes, "settings": {"beta": beta}} | spec)
    return Runs(database).add(spec, Origin(input_ids=ids, requested_by=user), lane, most)[0]


def finish_next(database, solved_case=None):
    leases, lease = Leases(database), schema.new_id()
    assert leases.claim("quick", lease, "host:1")
    assert leases.finish(lease, Outcome({"objective": 1.5}, {"currency": None}, solved_case))


def add_case(database, stored=b"{}", files=(), name="Fleet"):
    new = Catalog(database, CASES).new_upload(name, stored, {}, OPERATOR, files=files)
    add_uploads(database, [new], OPERATOR)
    return new.upload


def count(database, table):
    with database.reading() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(table))


def make_older(database, days):
    with database.writing() as connection:
        for table in (schema.runs, schema.jobs):
            connection.execute(table.update().values(created_at=schema.now() - datetime.timedelta(days=days)))


def flip_a_bit(database, column, is_row):
    with database.writing() as connection:
        damaged = bytearray(connection.execute(sa.select(column).where(is_row)).scalar_one())
        damaged[len(damaged) // 2] ^= 4
        connection.execute(column.table.update().where(is_row).values({column.name: bytes(damaged)}))
