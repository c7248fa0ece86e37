"""Run the `hedgewatt` command in this process."""

import contextlib
import io
import json
from typing import NamedTuple

from hedgewatt_api.cli import main


class Finished(NamedTuple):
    code: int
    out: str
    err: str

    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


def hedgewatt_command(*arguments):
    out, err, code = io.StringIO(), io.StringIO(), 0
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
    return Finished(code, out.getvalue(), err.getvalue())
