"""The tables as they are today. A change here needs a new file in migrations/versions."""

import datetime
import secrets

import sqlalchemy as sa


class Moment(sa.TypeDecorator[datetime.datetime]):
    """A time in UTC. SQLite keeps no zone, so it is put back on reading."""

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_result_value(
        self, value: datetime.datetime | None, dialect: sa.Dialect
    ) -> datetime.datetime | None:
        if value is None:
            return None
        return value.astimezone(datetime.UTC) if value.tzinfo else value.replace(tzinfo=datetime.UTC)


def now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)


def new_id() -> str:
    return secrets.token_hex(12)


metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)
_Json = sa.JSON(none_as_null=True)

# Files, parsed cases and parsed prices, each kept once, under the SHA-256 of its uncompressed bytes.
contents = sa.Table(
    "contents",
    metadata,
    sa.Column("hash", sa.Text, primary_key=True),
    sa.Column("zlib", sa.LargeBinary, nullable=False),
)

uploads = sa.Table(
    "uploads",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("created_by", sa.Text),
    sa.Column("content_hash", sa.Text, sa.ForeignKey("contents.hash"), nullable=False),
    sa.Column("read_options", _Json, nullable=False),
    sa.Column("summary", _Json, nullable=False),
)

upload_files = sa.Table(
    "upload_files",
    metadata,
    sa.Column("upload_id", sa.Text, sa.ForeignKey("uploads.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("content_hash", sa.Text, sa.ForeignKey("contents.hash"), nullable=False),
)

# A computation. Its input hashes are no foreign keys, since they stay on record when an upload is deleted.
jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("identity", sa.Text, unique=True),  # null once the job can answer no further request
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("lane", sa.Text, nullable=False),
    sa.Column("status", sa.Text, nullable=False, index=True),
    sa.Column("version", sa.Text, nullable=False),
    sa.Column("input_hashes", _Json, nullable=False, server_default="{}"),  # by role
    sa.Column("fuel_prices", _Json, nullable=False, server_default="{}"),  # those typed into the request
    sa.Column("settings", _Json, nullable=False),
    sa.Column("options", _Json, nullable=False),
    sa.Column("owner", sa.Text, nullable=False, server_default=""),  # whose share of the queue it takes
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("started_at", Moment),
    sa.Column("finished_at", Moment),
    sa.Column("recomputed_at", Moment),  # when its stored result was found damaged
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("worker", sa.Text),
    sa.Column("lease", sa.Text),
    sa.Column("lease_ends_s", sa.Double),  # Unix time by the database's clock
    sa.Column("is_overdue", sa.Boolean, nullable=False, server_default=sa.false()),  # the lease lapsed once
    sa.Column("progress", sa.Double, nullable=False),
    sa.Column("progress_message", sa.Text, nullable=False),
    sa.Column("progress_detail", _Json),
    sa.Column("error", _Json),
    sa.Column("headline", _Json),
    sa.Column("solved_case_hash", sa.Text, sa.ForeignKey("contents.hash"), index=True),
    sa.Column("result_zlib", sa.LargeBinary),  # JSON
    sa.Index("ix_jobs_owner", "owner", "lane", "started_at"),
)

# The parts that an unfinished job has done, so that another attempt can go on from them.
checkpoints = sa.Table(
    "checkpoints",
    metadata,
    sa.Column("job_id", sa.Text, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("engine", sa.Text, nullable=False),
    sa.Column("zlib", sa.LargeBinary, nullable=False),  # JSON: a part and its answer
)

# How many jobs have ended, and how quickly. Deleting runs leaves these sums as they are.
job_totals = sa.Table(
    "job_totals",
    metadata,
    sa.Column("kind", sa.Text, primary_key=True),
    sa.Column("outcome", sa.Text, primary_key=True),  # done, or an error's code
    sa.Column("within_s", sa.Text, primary_key=True),  # the upper end of a histogram's bucket
    sa.Column("jobs", sa.BigInteger, nullable=False),
    sa.Column("seconds", sa.Double, nullable=False),
)

# One person's request for a job. Equal requests share the job.
runs = sa.Table(
    "runs",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("job_id", sa.Text, sa.ForeignKey("jobs.id"), nullable=False, index=True),
    sa.Column("name", sa.Text, index=True),
    sa.Column("requested_by", sa.Text),
    sa.Column("input_ids", _Json, nullable=False, server_default="{}"),  # by role
    sa.Column("created_at", Moment, nullable=False, index=True),
    sa.Column("cancelled_at", Moment),
)

users = sa.Table(
    "users",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("role", sa.Text, nullable=False, server_default="trader"),
    sa.Column("created_at", Moment, nullable=False),
)

tokens = sa.Table(
    "tokens",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("user_name", sa.Text, sa.ForeignKey("users.name", ondelete="CASCADE"), nullable=False),
    sa.Column("secret_hash", sa.Text, nullable=False, unique=True),
    sa.Column("label", sa.Text),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("revoked_at", Moment),
)

# What a browser's cookie stands for, so that the token itself is never kept in one.
sign_ins = sa.Table(
    "sign_ins",
    metadata,
    sa.Column("secret_hash", sa.Text, primary_key=True),
    sa.Column("token_id", sa.Text, sa.ForeignKey("tokens.id", ondelete="CASCADE"), nullable=False),
    sa.Column("expires_at", Moment, nullable=False),
)

# Who did what. Rows are only ever added.
audit = sa.Table(
    "audit",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("at", Moment, nullable=False, index=True),
    sa.Column("user_name", sa.Text),
    sa.Column("client", sa.Text),
    sa.Column("action", sa.Text, nullable=False),
    sa.Column("details", _Json, nullable=False),
)

desks = sa.Table(
    "desks",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("name", sa.Text, nullable=False, unique=True),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("created_by", sa.Text),
    sa.Column("is_archived", sa.Boolean, nullable=False),
    sa.Column("input_ids", _Json, nullable=False),  # by role
    sa.Column("fuel_prices", _Json, nullable=False),
    sa.Column("settings", _Json, nullable=False),
    sa.Column("file_options", _Json, nullable=False),
    sa.Column("notices", _Json, nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("settled_version", sa.Integer, nullable=False),
)

# The uploads that drops have made. Only those that a desk still holds are listed.
desk_uploads = sa.Table(
    "desk_uploads",
    metadata,
    sa.Column("upload_id", sa.Text, sa.ForeignKey("uploads.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("desk_id", sa.Text, sa.ForeignKey("desks.id", ondelete="CASCADE"), nullable=False),
)

last_desks = sa.Table(
    "last_desks",
    metadata,
    sa.Column("user_name", sa.Text, primary_key=True),  # empty where the server asks for no sign-in
    sa.Column("desk_id", sa.Text, sa.ForeignKey("desks.id", ondelete="CASCADE"), nullable=False),
)

# A user's corrections of the state in which a delivery day begins.
corrections = sa.Table(
    "corrections",
    metadata,
    sa.Column("desk_id", sa.Text, sa.ForeignKey("desks.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("date", sa.Text, primary_key=True),  # YYYY-MM-DD
    sa.Column("units", _Json, nullable=False),
    sa.Column("corrected_at", Moment, nullable=False),
    sa.Column("corrected_by", sa.Text),
)

# Rows are only ever added. Of a day's bids, the one with the highest number is in force.
bids = sa.Table(
    "bids",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("desk_id", sa.Text, sa.ForeignKey("desks.id"), nullable=False),
    sa.Column("date", sa.Text, nullable=False),  # YYYY-MM-DD
    sa.Column("number", sa.Integer, nullable=False),
    sa.Column("run_id", sa.Text, sa.ForeignKey("runs.id"), nullable=False, index=True),
    sa.Column("submitted_at", Moment, nullable=False),
    sa.Column("submitted_by", sa.Text),
    sa.Column("result_hash", sa.Text, sa.ForeignKey("contents.hash"), nullable=False),
    sa.Column("case_hash", sa.Text, sa.ForeignKey("contents.hash"), nullable=False),
    sa.Column("file_hash", sa.Text, sa.ForeignKey("contents.hash"), nullable=False),
    sa.Column("figures", _Json, nullable=False),
    sa.Column("file", _Json, nullable=False),
    sa.Column("day", _Json, nullable=False),
    sa.Column("unsettled_end", _Json, nullable=False),
    sa.UniqueConstraint("desk_id", "date", "number"),
)
BID_CONTENTS = (bids.c.result_hash, bids.c.case_hash, bids.c.file_hash)

# A revised price adds a row.
settlements = sa.Table(
    "settlements",
    metadata,
    sa.Column("bid_id", sa.Text, sa.ForeignKey("bids.id"), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("settled_at", Moment, nullable=False),
    sa.Column("prices_digest", sa.Text, nullable=False),
    sa.Column("foresight_job_id", sa.Text, sa.ForeignKey("jobs.id"), nullable=False, index=True),
    sa.Column("figures", _Json, nullable=False),
    sa.Column("periods", _Json, nullable=False),
)
