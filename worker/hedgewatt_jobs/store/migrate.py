"""Bring a database to today's format."""

from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config as AlembicConfig
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from hedgewatt.version import __version__
from hedgewatt_jobs.errors import StoreError

_MIGRATIONS = Path(__file__).with_name("migrations")
_POSTGRES_LOCK = int.from_bytes(b"hedgewat")


def stored_format(connection: sa.Connection) -> str | None:
    """None for a database without Hedgewatt's tables."""
    return MigrationContext.configure(connection).get_current_revision()


def migrate(connection: sa.Connection, target: str = "head") -> None:
    """Call this in a write transaction. Processes that start together then take turns."""
    if connection.dialect.name == "postgresql":
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_POSTGRES_LOCK)))
    config = AlembicConfig(attributes={"connection": connection})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
    found = stored_format(connection)
    if unknown := {found, target} - {None, "head", *known}:
        raise StoreError(
            f"The database has format {unknown.pop()}, from a later release than this one ({__version__}). "
            "Upgrade Hedgewatt, or restore a backup made by this release."
        )
    if found != known[0]:
        command.upgrade(config, target)
