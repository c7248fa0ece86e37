"""What a solver process is doing, in memory that it shares with its supervisor.

Native solvers can hold the interpreter for minutes, so a process can neither send heartbeats nor notice
that it should stop. Its supervisor does both on its behalf, from what it reads here.
"""

import ctypes
import math
import multiprocessing.sharedctypes
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True)
class Activity:
    lease: str
    job_id: str  # empty until the store has handed out a job
    is_helping: bool  # the lease is another process's
    started_s: float  # by the monotonic clock
    started_cpu_s: float
    time_limit_s: float


class _Shared(ctypes.Structure):
    _fields_ = (
        ("is_ready", ctypes.c_bool),
        ("changes", ctypes.c_uint64),
        ("lease", ctypes.c_char * 32),
        ("job_id", ctypes.c_char * 32),
        ("is_helping", ctypes.c_bool),
        ("started_s", ctypes.c_double),
        ("started_cpu_s", ctypes.c_double),
        ("time_limit_s", ctypes.c_double),
    )


class SharedStatus:
    """Takes no lock, which a killed process would hold for ever."""

    def __init__(self) -> None:
        self._shared = multiprocessing.sharedctypes.RawValue(_Shared)

    @property
    def is_ready(self) -> bool:
        return self._shared.is_ready

    @property
    def changes(self) -> int:
        """Grows whenever the process takes up or ends an activity."""
        return self._shared.changes

    def mark_ready(self) -> None:
        self._shared.is_ready = True

    @contextmanager
    def holding(self, lease: str, *, is_helping: bool = False) -> Iterator[None]:
        shared = self._shared
        shared.changes += 1
        shared.job_id, shared.is_helping, shared.time_limit_s = b"", is_helping, math.inf
        shared.started_s, shared.started_cpu_s = time.monotonic(), time.process_time()
        shared.lease = lease.encode()
        try:
            yield
        finally:
            shared.lease = b""
            shared.changes += 1

    def name_job(self, job_id: str) -> None:
        self._shared.job_id = job_id.encode()

    @contextmanager
    def time_limit(self, seconds: float) -> Iterator[None]:
        """It holds for the block alone, so waiting for the store never makes a job overdue."""
        self._shared.started_s = time.monotonic()
        self._shared.time_limit_s = seconds
        try:
            yield
        finally:
            self._shared.time_limit_s = math.inf

    def activity(self) -> Activity | None:
        shared = self._shared
        while True:
            changes = shared.changes
            activity = Activity(
                shared.lease.decode(),
                shared.job_id.decode(),
                shared.is_helping,
                shared.started_s,
                shared.started_cpu_s,
                shared.time_limit_s,
            )
            if changes == shared.changes:
                return activity if activity.lease else None
