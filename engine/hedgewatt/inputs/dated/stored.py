"""The stored form of one upload of dated inputs. Equal inputs give equal bytes."""

import json
import zlib

from hedgewatt.errors import InputError
from hedgewatt.inputs.dated.types import DatedInputs
from hedgewatt.inputs.plain_json import from_plain, to_plain

_SIGNATURE = b"hedgewatt-dated 1\n"


def dump_dated(dated: DatedInputs) -> bytes:
    return _SIGNATURE + zlib.compress(json.dumps(to_plain(dated), allow_nan=False).encode(), 1)


def restore_dated(stored: bytes) -> DatedInputs:
    try:
        if not stored.startswith(_SIGNATURE):
            raise ValueError
        restored: DatedInputs = from_plain(
            DatedInputs, json.loads(zlib.decompress(stored[len(_SIGNATURE) :]))
        )
    except (zlib.error, ValueError, KeyError):
        raise InputError(
            "The stored input is damaged, or was written by a later Hedgewatt. Upload the files again."
        ) from None
    return restored
