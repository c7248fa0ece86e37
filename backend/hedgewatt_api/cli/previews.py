"""What each answer to a question would give."""

import sys
from contextlib import redirect_stdout

from hedgewatt.errors import AmbiguityError, HedgewattError
from hedgewatt_api.cli.output import print_table


def print_previews(error: HedgewattError) -> None:
    """On standard error, below the question."""
    if not isinstance(error, AmbiguityError):
        return
    with redirect_stdout(sys.stderr):
        for choice, preview in error.previews.items():
            print()
            print_table((), [[f"With {choice}:"]])
            header, *rows = ([f"  {first}", *others] for first, *others in (preview.columns, *preview.rows))
            print_table(header, rows)
