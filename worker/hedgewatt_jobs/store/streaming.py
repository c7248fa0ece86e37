"""Reading a whole table in little memory, however large its uploads and results are."""

from collections.abc import Iterator, Sequence

import sqlalchemy as sa

_SMALL_BYTES = 2**17
_SMALL_ROWS_AT_ONCE = 100


def batches(connection: sa.Connection, table: sa.Table) -> Iterator[Sequence[sa.Row]]:
    """Small rows come many at a time, and large ones alone."""
    blobs = [column for column in table.c if isinstance(column.type, sa.LargeBinary)]
    is_large = sa.or_(
        sa.false(), *(sa.func.coalesce(sa.func.length(blob), 0) > _SMALL_BYTES for blob in blobs)
    )
    for is_chosen, at_once in ((~is_large, _SMALL_ROWS_AT_ONCE), (is_large, 1)):
        query = table.select().where(is_chosen).execution_options(yield_per=at_once)
        yield from connection.execute(query).partitions()
