import re
from pathlib import Path

from hedgewatt.inputs.cases.headers import UNITS, field_of
from hedgewatt.inputs.cases.unit_columns import UNIT_COLUMNS
from tests.support.case_files import case_of

MANUAL = (Path(__file__).parents[3] / "docs/cases.md").read_text(encoding="utf-8")


def test_the_manual_lists_every_column_with_spellings_that_work():
    rows = dict(re.findall(r"^\| `(\w+)` \|[^|]*\|[^|]*\|([^|\n]*)\|$", MANUAL, re.MULTILINE))
    assert set(rows) == {
        name for name, column in UNIT_COLUMNS.items() if column.is_basic and not column.is_shorthand
    }
    for column, spellings in rows.items():
        assert {field_of(header, UNITS) for header in re.findall("`(.+?)`", spellings)} == {column}


def test_the_manuals_examples_load_without_notes():
    cases = [case_of(units=text) for text in re.findall("```csv\n(.*?)```", MANUAL, re.DOTALL)]
    assert [(len(case.units), case.notes) for case in cases] == [(2, ()), (1, ())]
