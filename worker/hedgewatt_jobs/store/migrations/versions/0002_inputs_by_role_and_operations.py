"""Inputs of any number by role; roles, the audit trail, checkpoints and totals."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_MOMENT = sa.DateTime(timezone=True)
_OLD_ROLES = ("case", "prices", "forecast")


def upgrade() -> None:
    _gather_inputs("jobs", "hash", "input_hashes")
    _gather_inputs("runs", "id", "input_ids")
    for table, column in [
        ("jobs", sa.Column("fuel_prices", sa.JSON, nullable=False, server_default="{}")),
        ("jobs", sa.Column("owner", sa.Text, nullable=False, server_default="")),
        ("jobs", sa.Column("is_overdue", sa.Boolean, nullable=False, server_default=sa.false())),
        ("jobs", sa.Column("recomputed_at", _MOMENT)),
        ("users", sa.Column("role", sa.Text, nullable=False, server_default="trader")),
    ]:
        op.add_column(table, column)
    op.execute(
        "UPDATE jobs SET owner = coalesce((SELECT min(requested_by) FROM runs WHERE job_id = jobs.id), '') "
        "WHERE status IN ('queued', 'running')"
    )
    op.create_index("ix_jobs_owner", "jobs", ["owner", "lane", "started_at"])
    op.create_index("ix_jobs_solved_case_hash", "jobs", ["solved_case_hash"])
    _create_tables()


def _gather_inputs(table_name: str, suffix: str, into: str) -> None:
    """Three columns become one object, which has no key for a null."""
    op.add_column(table_name, sa.Column(into, sa.JSON, nullable=False, server_default="{}"))
    old = [sa.column(f"{role}_{suffix}", sa.Text) for role in _OLD_ROLES]
    table = sa.table(table_name, sa.column("id"), sa.column(into, sa.JSON), *old)
    connection = op.get_bind()
    rows = [
        {"key": key, into: {role: value for role, value in zip(_OLD_ROLES, values, strict=True) if value}}
        for key, *values in connection.execute(sa.select(table.c.id, *old))
    ]
    if rows:
        connection.execute(table.update().where(table.c.id == sa.bindparam("key")), rows)
    for column in old:
        op.drop_column(table_name, column.name)


def _create_tables() -> None:
    op.create_table(
        "checkpoints",
        sa.Column("job_id", sa.Text, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("engine", sa.Text, nullable=False),
        sa.Column("zlib", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("job_id", "position", name="pk_checkpoints"),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="fk_checkpoints_job_id", ondelete="CASCADE"),
    )
    op.create_table(
        "job_totals",
        *(sa.Column(name, sa.Text, nullable=False) for name in ("kind", "outcome", "within_s")),
        sa.Column("jobs", sa.BigInteger, nullable=False),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("kind", "outcome", "within_s", name="pk_job_totals"),
    )
    op.create_table(
        "audit",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("at", _MOMENT, nullable=False),
        sa.Column("user_name", sa.Text),
        sa.Column("client", sa.Text),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("details", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_audit"),
    )
    op.create_index("ix_audit_at", "audit", ["at"])
