"""Desks, with their bids, settlements and corrected states."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_MOMENT = sa.DateTime(timezone=True)


def upgrade() -> None:
    _create_desks()
    _create_bids()


def _required(kind: Any, *names: str) -> list[sa.Column]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _link(table: str, column: str, to: str, ondelete: str | None = None) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [to], name=f"fk_{table}_{column}", ondelete=ondelete)


def _create_desks() -> None:
    op.create_table(
        "desks",
        *_required(sa.Text, "id", "name"),
        *_required(_MOMENT, "created_at"),
        sa.Column("created_by", sa.Text),
        *_required(sa.Boolean, "is_archived"),
        *_required(sa.JSON, "input_ids", "fuel_prices", "settings", "file_options", "notices"),
        *_required(sa.Integer, "version", "settled_version"),
        sa.PrimaryKeyConstraint("id", name="pk_desks"),
        sa.UniqueConstraint("name", name="uq_desks_name"),
    )
    op.create_table(
        "desk_uploads",
        *_required(sa.Text, "upload_id", "desk_id"),
        sa.PrimaryKeyConstraint("upload_id", name="pk_desk_uploads"),
        _link("desk_uploads", "upload_id", "uploads.id", "CASCADE"),
        _link("desk_uploads", "desk_id", "desks.id", "CASCADE"),
    )
    op.create_table(
        "last_desks",
        *_required(sa.Text, "user_name", "desk_id"),
        sa.PrimaryKeyConstraint("user_name", name="pk_last_desks"),
        _link("last_desks", "desk_id", "desks.id", "CASCADE"),
    )
    op.create_table(
        "corrections",
        *_required(sa.Text, "desk_id", "date"),
        *_required(sa.JSON, "units"),
        *_required(_MOMENT, "corrected_at"),
        sa.Column("corrected_by", sa.Text),
        sa.PrimaryKeyConstraint("desk_id", "date", name="pk_corrections"),
        _link("corrections", "desk_id", "desks.id", "CASCADE"),
    )


def _create_bids() -> None:
    hashes = ("result_hash", "case_hash", "file_hash")
    op.create_table(
        "bids",
        *_required(sa.Text, "id", "desk_id", "date", "run_id", *hashes),
        *_required(sa.Integer, "number"),
        *_required(_MOMENT, "submitted_at"),
        sa.Column("submitted_by", sa.Text),
        *_required(sa.JSON, "figures", "file", "day", "unsettled_end"),
        sa.PrimaryKeyConstraint("id", name="pk_bids"),
        sa.UniqueConstraint("desk_id", "date", "number", name="uq_bids_desk_id"),
        _link("bids", "desk_id", "desks.id"),
        _link("bids", "run_id", "runs.id"),
        *(_link("bids", name, "contents.hash") for name in hashes),
    )
    op.create_index("ix_bids_run_id", "bids", ["run_id"])
    op.create_table(
        "settlements",
        *_required(sa.Text, "bid_id", "prices_digest", "foresight_job_id"),
        *_required(sa.Integer, "number"),
        *_required(_MOMENT, "settled_at"),
        *_required(sa.JSON, "figures", "periods"),
        sa.PrimaryKeyConstraint("bid_id", "number", name="pk_settlements"),
        _link("settlements", "bid_id", "bids.id"),
        _link("settlements", "foresight_job_id", "jobs.id"),
    )
    op.create_index("ix_settlements_foresight_job_id", "settlements", ["foresight_job_id"])
