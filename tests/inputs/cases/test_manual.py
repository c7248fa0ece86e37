import re
from dataclasses import fields
from pathlib import Path

from hedgewatt.inputs.case import Unit
from hedgewatt.inputs.cases.headers import UNITS, field_of
from tests.support.case_files import case_of

MANUAL = (Path(__file__).parents[3] / "docs/cases.md").read_text(encoding="utf-8")


def test_the_manual_lists_every_column_with_spellings_that_work():
    rows = dict(re.findall(r"^\| `(\w+)` \|[^|]*\|[^|]*\|([^|\n]*)\|$", MANUAL, re.MULTILINE))
    assert set(rows) == {field.name for field in fields(Unit)}
    for column, spellings in rows.items():
        assert {field_of(header, UNITS) for header in re.findall("`(.+?)`", spellings)} == {column}


def test_the_manuals_examples_load_without_notes():
    cases = [case_of(units=text) for text in re.findall("```csv\n(.*?)```", MANUAL, re.DOTALL)]
    assert [(len(case.units), case.notes) for case in cases] == [(2, ()), (1, ())]
