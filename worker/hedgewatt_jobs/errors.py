"""What can go wrong in the service, beyond bad input."""

from hedgewatt.errors import HedgewattError, InputError


class NotFoundError(InputError):
    """No upload, run, user or token has that name."""

    code = "not_found"


class ConflictError(InputError):
    """The thing exists, but its state does not allow what was asked."""

    code = "conflict"


class ForbiddenError(HedgewattError):
    """The run is another user's."""

    code = "not_yours"


class ReadOnlyError(ForbiddenError):
    code = "read_only"


class DamagedError(HedgewattError):
    """Stored bytes are no longer what was written."""

    code = "damaged"


class QueueFullError(HedgewattError):
    code = "queue_full"


class StoreError(HedgewattError):
    """The database cannot be reached or used."""

    code = "store"


class DiskFullError(StoreError):
    code = "disk_full"

    @classmethod
    def at(cls, place: str) -> "DiskFullError":
        return cls(
            f"The disk that holds the database ({place}) is full or takes no more writes, "
            "so nothing was stored. Free some space there and try again."
        )


class BrokerError(HedgewattError):
    code = "broker"
