"""The first stored format. Released migrations never change."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_MOMENT = sa.DateTime(timezone=True)


def _required(kind: Any, *names: str) -> list[sa.Column]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column]:
    return [sa.Column(name, kind) for name in names]


def _refers(table: str, column: str, target: str, ondelete: str | None = None) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [target], name=f"fk_{table}_{column}", ondelete=ondelete)


def _create(table: str, key: list[str], *items: Any) -> None:
    op.create_table(table, *items, sa.PrimaryKeyConstraint(*key, name=f"pk_{table}"))


def upgrade() -> None:
    _create_uploads()
    _create_jobs()
    _create_users()


def _create_uploads() -> None:
    _create("contents", ["hash"], *_required(sa.Text, "hash"), *_required(sa.LargeBinary, "zlib"))
    _create(
        "uploads",
        ["id"],
        *_required(sa.Text, "id", "kind", "name", "content_hash"),
        *_required(_MOMENT, "created_at"),
        *_optional(sa.Text, "created_by"),
        *_required(sa.JSON, "read_options", "summary"),
        _refers("uploads", "content_hash", "contents.hash"),
    )
    _create(
        "upload_files",
        ["upload_id", "position"],
        *_required(sa.Text, "upload_id", "name", "content_hash"),
        *_required(sa.Integer, "position"),
        _refers("upload_files", "upload_id", "uploads.id", "CASCADE"),
        _refers("upload_files", "content_hash", "contents.hash"),
    )


def _create_jobs() -> None:
    _create(
        "jobs",
        ["id"],
        *_required(sa.Text, "id", "kind", "lane", "status", "version", "case_hash", "prices_hash"),
        *_optional(sa.Text, "identity", "forecast_hash", "worker", "lease", "solved_case_hash"),
        *_required(_MOMENT, "created_at"),
        *_optional(_MOMENT, "started_at", "finished_at"),
        *_required(sa.Integer, "attempts"),
        *_optional(sa.Double, "lease_ends_s"),
        *_required(sa.Double, "progress"),
        *_required(sa.Text, "progress_message"),
        *_required(sa.JSON, "settings", "options"),
        *_optional(sa.JSON, "progress_detail", "error", "headline"),
        *_optional(sa.LargeBinary, "result_zlib"),
        sa.UniqueConstraint("identity", name="uq_jobs_identity"),
        _refers("jobs", "solved_case_hash", "contents.hash"),
    )
    _create(
        "runs",
        ["id"],
        *_required(sa.Text, "id", "job_id", "case_id", "prices_id"),
        *_optional(sa.Text, "forecast_id", "name", "requested_by"),
        *_required(_MOMENT, "created_at"),
        *_optional(_MOMENT, "cancelled_at"),
        _refers("runs", "job_id", "jobs.id"),
    )
    for table, column in [("jobs", "status"), ("runs", "job_id"), ("runs", "name"), ("runs", "created_at")]:
        op.create_index(f"ix_{table}_{column}", table, [column])


def _create_users() -> None:
    _create("users", ["name"], *_required(sa.Text, "name"), *_required(_MOMENT, "created_at"))
    _create(
        "tokens",
        ["id"],
        *_required(sa.Text, "id", "user_name", "secret_hash"),
        *_optional(sa.Text, "label"),
        *_required(_MOMENT, "created_at"),
        *_optional(_MOMENT, "revoked_at"),
        sa.UniqueConstraint("secret_hash", name="uq_tokens_secret_hash"),
        _refers("tokens", "user_name", "users.name", "CASCADE"),
    )
    _create(
        "sign_ins",
        ["secret_hash"],
        *_required(sa.Text, "secret_hash", "token_id"),
        *_required(_MOMENT, "expires_at"),
        _refers("sign_ins", "token_id", "tokens.id", "CASCADE"),
    )
