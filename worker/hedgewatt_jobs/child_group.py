"""Child processes that cannot outlive their parent, however it dies."""

import os
import subprocess
from typing import Self


class ChildGroup:
    """A process group that is killed once this process has gone.

    A shell leads the group and reads a pipe that only this process can write to. The kernel closes the
    pipe even after SIGKILL, and the kill reaches children that are stuck in native code. Being a group
    apart also keeps Ctrl-C from the children, so that their parent can stop them in order.
    """

    def __init__(self) -> None:
        read_end, self._write_end = os.pipe()
        self._leader = subprocess.Popen(
            ["/bin/sh", "-c", "trap '' HUP INT TERM; read -r line; kill -s KILL 0"],
            stdin=read_end,
            process_group=0,
        )
        os.close(read_end)
        self.group = self._leader.pid

    def join_after_fork(self) -> None:
        """A forked child joins first and lets go of the pipe second, so the kill cannot pass it by."""
        os.setpgid(0, self.group)
        os.close(self._write_end)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        os.close(self._write_end)
        self._leader.wait()
