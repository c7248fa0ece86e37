"""Telling case files from price files by their content."""

from hedgewatt.errors import InputError
from hedgewatt.inputs.cases.kinds import kind_by_content, kind_by_name
from hedgewatt.inputs.cases.limits import LIMITS
from hedgewatt.inputs.cases.matpower import is_matpower
from hedgewatt.inputs.cases.published import is_pglib, is_published
from hedgewatt.inputs.source import SourceFile
from hedgewatt.inputs.tables import Table, read_tables
from hedgewatt.inputs.tables.archives import is_workbook

_HEAD_BYTES = 2**18


def is_case_file(file: SourceFile) -> bool:
    """Whether an unpacked file is part of a case, sound or not. A name decides only what content cannot."""
    if len(file.content) > LIMITS["bytes"]:
        return False
    if is_matpower(file) or is_pglib(file):
        return True
    head = file
    if len(file.content) > _HEAD_BYTES and not is_workbook(file):
        head = SourceFile(file.name, file.content[:_HEAD_BYTES].rpartition(b"\n")[0])
    try:
        tables = read_tables([head])
    except InputError:  # the reader that gets the file says what is wrong with it
        tables = [Table(file.name, ())]
    return any(kind_by_content(table) or kind_by_name(table) or is_published(table) for table in tables)
