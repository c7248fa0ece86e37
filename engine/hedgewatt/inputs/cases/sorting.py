"""Telling case files from other files by their content."""

from hedgewatt.inputs.cases.finding import is_case_table
from hedgewatt.inputs.cases.limits import LIMITS
from hedgewatt.inputs.cases.matpower import is_matpower
from hedgewatt.inputs.cases.published import is_pglib, is_published
from hedgewatt.inputs.first_rows import first_rows
from hedgewatt.inputs.source import SourceFile
from hedgewatt.inputs.tables import Table


def is_case_file(file: SourceFile) -> bool:
    """Whether an unpacked file is part of a case, sound or not. A name decides only what content cannot."""
    if len(file.content) > LIMITS["bytes"]:
        return False
    if is_matpower(file) or is_pglib(file):
        return True
    # Of a file that cannot be read, the reader that gets it says what is wrong.
    tables = first_rows(file) or [Table(file.name, ())]
    return any(is_published(table) or is_case_table(table) for table in tables)
