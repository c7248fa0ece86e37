"""What can go wrong in the service, beyond bad input."""

from hedgewatt.errors import HedgewattError, InputError


class NotFoundError(InputError):
    """No upload, run, user or token has that name."""

    code = "not_found"


class ConflictError(InputError):
    """The thing exists, but its state does not allow what was asked."""

    code = "conflict"


class QueueFullError(HedgewattError):
    code = "queue_full"


class StoreError(HedgewattError):
    """The database cannot be reached or used."""

    code = "store"


class DiskFullError(StoreError):
    code = "disk_full"


class BrokerError(HedgewattError):
    code = "broker"
