"""Running a native reader in a process of its own, with a cap on its memory and its time."""

import marshal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hedgewatt.errors import InputError, LimitError
from hedgewatt.inputs import limits
from hedgewatt.inputs.source import SourceFile
from hedgewatt.inputs.tables.table import Column

_SCRIPT = Path(__file__).with_name("reader_process.py")
_TIME_LIMIT_S = 600


def read_isolated(file: SourceFile, kind: str, damaged: InputError, cure_for_size: str, *bounds: int) -> Any:
    """What the script's reader of this kind returns, given the `bounds`."""
    too_large = LimitError(
        f"{file.name} needs more than the {limits.MAX_WORKBOOK_MEMORY_BYTES // limits.MIB:,} MiB and "
        f"{_TIME_LIMIT_S} seconds that one file may take. {cure_for_size}",
        file=file.name,
    )
    command = [
        sys.executable,
        "-P",
        str(_SCRIPT),
        kind,
        *map(str, (limits.MAX_WORKBOOK_MEMORY_BYTES, *bounds)),
    ]
    try:
        done = subprocess.run(command, input=file.content, capture_output=True, timeout=_TIME_LIMIT_S)
    except subprocess.TimeoutExpired:
        raise too_large from None
    if done.returncode == 0:
        return marshal.loads(done.stdout)
    raise too_large if done.returncode < 0 or b"MemoryError" in done.stderr else damaged


def decoded_columns(coded: Sequence[tuple[bytes, list[str]]]) -> tuple[Column, ...]:
    return tuple(Column.coded(np.frombuffer(codes, np.intc), texts) for codes, texts in coded)
