"""Reads uploads in a child process, where a huge or damaged file can neither stall nor crash the server."""

import os
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from anyio import BrokenWorkerProcess, to_process

from hedgewatt.aliases import Json
from hedgewatt.inputs.cases import is_case_file, read_case
from hedgewatt.inputs.limits import Budget
from hedgewatt.inputs.prices import ReadOptions, read_prices
from hedgewatt.inputs.source import SourceFile
from hedgewatt.inputs.tables import unpack
from hedgewatt_api.refusals import Refusal
from hedgewatt_jobs.inputs import CASES, PRICES

_NICENESS = 10


@dataclass(frozen=True)
class Reading:
    """A case or prices, ready for the store."""

    kind: str
    name: str
    stored: bytes
    summary: Json
    positions: Sequence[int]  # of the uploaded files that it came from


Reader = Callable[[Sequence[SourceFile], ReadOptions], list[Reading]]


async def read_apart(reader: Reader, files: Sequence[SourceFile], options: ReadOptions) -> list[Reading]:
    # The child is started with `python -m`, which would otherwise import from the current folder.
    os.environ.setdefault("PYTHONSAFEPATH", "1")
    try:
        return await to_process.run_sync(_read_in_child, reader, files, options, cancellable=True)
    except (BrokenWorkerProcess, MemoryError) as error:
        raise Refusal(
            503,
            "reader_stopped",
            "The process that reads uploads was stopped, most likely for lack of memory. Nothing was stored. "
            "Try again, with fewer days or nodes if it happens again.",
        ) from error


def as_case(files: Sequence[SourceFile], _options: ReadOptions) -> list[Reading]:
    return [_case(files, range(len(files)))]


def as_prices(files: Sequence[SourceFile], options: ReadOptions) -> list[Reading]:
    return [_prices(files, range(len(files)), options)]


def by_content(files: Sequence[SourceFile], options: ReadOptions) -> list[Reading]:
    """Whatever is no part of a case is taken for prices. An archive may hold both."""
    budget = Budget()
    case_files: dict[int, list[SourceFile]] = {}
    price_files: dict[int, list[SourceFile]] = {}
    for position, file in enumerate(files):
        for member in unpack([file], budget):
            (case_files if is_case_file(member) else price_files).setdefault(position, []).append(member)
    if not case_files:
        return as_prices(files, options)
    if not price_files:
        return as_case(files, options)
    case = _case(_flat(case_files), list(case_files))
    # The large one comes first, so that a disk too full for it is left with neither.
    return [_prices(_flat(price_files), list(price_files), options), case]


def _read_in_child(reader: Reader, *arguments: Any) -> list[Reading]:
    os.nice(max(0, _NICENESS - os.nice(0)))
    try:
        return reader(*arguments)
    except Exception as error:
        error.add_note(traceback.format_exc())  # for the log: a traceback does not cross to the parent
        raise


def _case(files: Sequence[SourceFile], positions: Sequence[int]) -> Reading:
    folders = {PurePosixPath(file.name).parent.stem for file in files}
    case = read_case(files, name=folders.pop() if len(folders) == 1 else None)
    return Reading(CASES.kind, case.name, CASES.dump(case), CASES.summarise(case), positions)


def _prices(files: Sequence[SourceFile], positions: Sequence[int], options: ReadOptions) -> Reading:
    prices = read_prices(files, options)
    name = PurePosixPath(files[0].name).stem[:150] + (f" and {len(files) - 1} more" if files[1:] else "")
    return Reading(PRICES.kind, name, PRICES.dump(prices), PRICES.summarise(prices), positions)


def _flat(members: dict[int, list[SourceFile]]) -> list[SourceFile]:
    return [member for found in members.values() for member in found]
