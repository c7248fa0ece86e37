"""Which column of a units table holds what: by the user's mapping, or else by its header."""

from collections.abc import Sequence
from dataclasses import dataclass

from hedgewatt.inputs.cases.headers import UNITS, field_of, match_columns, may_matter
from hedgewatt.inputs.cases.mapping.descriptive import BASIC, DESCRIPTIVE, is_basic, meaningful_columns
from hedgewatt.inputs.cases.options import IGNORE, THE_REST, Target
from hedgewatt.inputs.cases.sheets import Sheet
from hedgewatt.inputs.cases.units.thermal import RUNNING_COSTS

_ANY_COST = ("cost_linear", "kind", "energy_mwh", *RUNNING_COSTS)


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    position: dict[str, int]  # by our column
    mapped: dict[str, Target]  # by our column
    unknown: list[int]
    ignored: list[int]
    is_basic: bool

    @property
    def missing(self) -> list[str]:
        groups = (("p_max_mw",), _ANY_COST)
        return [group[0] for group in groups if not self.position.keys() & group]

    def may_matter(self, index: int) -> bool:
        """Whether leaving this unknown column out takes the user's word."""
        header = self.sheet.header[index]
        if self.is_basic:
            return field_of(header, UNITS) not in DESCRIPTIVE and may_matter(header, BASIC)
        return may_matter(header, UNITS, with_assets=True)


def lay_out(sheet: Sheet, targets: Sequence[Target], notes: list[str]) -> Layout:
    position: dict[str, int] = {}
    header, mapped, ignored = sheet.header, {}, []
    for index, text in enumerate(header):
        for target in (target for target in targets if target.is_for(text)):
            if target.column == IGNORE:
                ignored.append(index)
            elif target.column in position:
                both = f"{header[position[target.column]]!r} and {text!r} are both mapped to {target.column}"
                raise sheet.place.error(f"{both}. Map only one of them.", column=text)
            else:
                position[target.column], mapped[target.column] = index, target
    free = {index: text for index, text in enumerate(header) if index not in (*ignored, *position.values())}
    basic = not mapped and is_basic(sheet, free)
    known = meaningful_columns(sheet, free) if basic else UNITS
    found, unknown = match_columns(
        sheet.place, free, {k: v for k, v in known.items() if k not in mapped}, notes
    )
    if any(target.header == THE_REST for target in targets):
        ignored, unknown = ignored + unknown, []
    return Layout(sheet, position | found, mapped, unknown, sorted(ignored), basic)
