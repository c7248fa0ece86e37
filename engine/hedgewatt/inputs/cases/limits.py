"""How large a case may be."""

from hedgewatt.errors import LimitError
from hedgewatt.inputs.cases.records import Place
from hedgewatt.inputs.limits import MAX_UNITS, MIB

LIMITS = {
    "bytes": 32 * MIB,  # of one file, unpacked
    "cells": 2_000_000,  # of one table
    "units": MAX_UNITS,
    "lines": 20_000,
    "buses": 15_000,
    "periods": 1_000,
}


def check_size(place: Place, what: str, amount: int) -> None:
    if amount > LIMITS[what]:
        raise place.error(
            f"too many {what} ({amount:,}; the limit is {LIMITS[what]:,}). "
            "Keep only what the schedule needs.",
            kind=LimitError,
        )
