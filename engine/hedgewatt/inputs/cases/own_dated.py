"""The availability, contracts and fuel prices among a case's own files."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from hedgewatt.inputs.cases.kinds import title_of
from hedgewatt.inputs.cases.spelling import header_key
from hedgewatt.inputs.cases.template import EXAMPLE
from hedgewatt.inputs.dated.reader import case_dated
from hedgewatt.inputs.dated.recognise import dated_kinds
from hedgewatt.inputs.dated.types import DatedInputs
from hedgewatt.inputs.tables import Table

_MANUALS = ("readme", "help", "license", "licence")


def read_own_dated(
    tables: Sequence[Table], names: Collection[str], notes: list[str]
) -> tuple[DatedInputs, list[str]]:
    """`names` are the units'. Also gives the places of the tables that hold nothing of a case."""
    tables = [t for t in tables if header_key(title_of(t)) not in _MANUALS and not _is_bare_sheet(t)]
    known = [table for table in tables if dated_kinds(table, names, in_case=True)]
    left_out = [table.place for table in tables if table not in known]
    return _without_examples(case_dated(known, names), names, notes), left_out


def _is_bare_sheet(table: Table) -> bool:
    return table.sheet is not None and not any(column.filled()[1:].any() for column in table.columns)


def _without_examples(dated: DatedInputs, names: Collection[str], notes: list[str]) -> DatedInputs:
    """Whoever replaces the template's units need not clear its other sheets too."""
    has_examples = any(name.startswith(EXAMPLE) for name in names)

    def keeps(name: str, is_unit: bool = True) -> bool:
        return not name.startswith(EXAMPLE) or (name in names if is_unit else has_examples)

    kept = replace(
        dated,
        fuels={name: price for name, price in dated.fuels.items() if keeps(name, is_unit=False)},
        outages=tuple(outage for outage in dated.outages if keeps(outage.unit)),
        profiles={name: profile for name, profile in dated.profiles.items() if keeps(name)},
        contracts=tuple(contract for contract in dated.contracts if keeps(contract.name, is_unit=False)),
    )
    if kept.contracts != dated.contracts:
        notes.append("Left out the template's example contract, as its example units are gone.")
    return kept
