"""Excel's XML workbooks."""

import re
import zipfile

from hedgewatt.inputs.tables.error_cells import UNCALCULATED
from hedgewatt.inputs.tables.safe_xml import xml_parser
from hedgewatt.inputs.tables.sheet_details.details import (
    SheetDetails,
    attributes_of,
    part_holds,
    related_parts,
)

_TRUE = ("1", "true")
_ERROR_OR_HIDDEN = (rb"t=[\"']e[\"']", rb"hidden=[\"'][1t]")
_FORMULA = (rb"<f[ >/]", rb":f[ >/]")
_FORMULA_WITHOUT_VALUE = rb"(?:/(?:\w+:)?f>|[<:]f(?: [^>]*)?/>)(?!\s*<(?:\w+:)?v>[^<])"


def xlsx_details(archive: zipfile.ZipFile) -> dict[str, SheetDetails]:
    # Libraries that calculate nothing may store 0 for every formula, and ask for a calculation.
    settings = attributes_of(archive, "xl/workbook.xml", "calcPr")
    asks_to_calculate = any(found.get("fullCalcOnLoad") in _TRUE for found in settings)
    parts, scans = related_parts(archive, "workbook.xml"), {}
    for sheet in attributes_of(archive, "xl/workbook.xml", "sheet"):
        part = parts.get(sheet.get("id", ""))
        if part and _needs_scan(archive, part, asks_to_calculate):
            scan = scans[sheet["name"]] = _Scan()
            with archive.open(part) as stream:
                xml_parser(scan.start, scan.end, scan.text).ParseFile(stream)
    if asks_to_calculate and not any(scan.has_results for scan in scans.values()):
        for scan in scans.values():
            scan.details.errors |= dict.fromkeys(scan.zero_formulas, UNCALCULATED)
    return {name: scan.details for name, scan in scans.items()}


def _needs_scan(archive: zipfile.ZipFile, part: str, doubts_formulas: bool) -> bool:
    if not part_holds(archive, part, *_ERROR_OR_HIDDEN, *_FORMULA):
        return False
    return doubts_formulas or part_holds(archive, part, *_ERROR_OR_HIDDEN, _FORMULA_WITHOUT_VALUE)


class _Scan:
    """Follows a sheet's elements. A row or a cell that states no place comes after the last."""

    def __init__(self) -> None:
        self.details = SheetDetails()
        self.zero_formulas: list[tuple[int, int]] = []
        self.has_results = False
        self._row = self._column = -1
        self._type = self._value = ""
        self._has_formula = self._in_value = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._in_value = name in ("v", "t")
        if name == "c":
            self._column = _column_index(attributes["r"]) if "r" in attributes else self._column + 1
            self._type, self._value, self._has_formula = attributes.get("t", "n"), "", False
        elif name == "f":
            self._has_formula = True
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                self.details.hidden_rows.append(range(self._row, self._row + 1))
        elif name == "col" and attributes.get("hidden") in _TRUE:
            self.details.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))

    def text(self, text: str) -> None:
        if self._in_value:
            self._value += text.strip()

    def end(self, name: str) -> None:
        if name != "c":
            return
        cell = self._row, self._column
        if self._type == "e":
            self.details.errors[cell] = self._value or "#ERROR!"
        elif self._has_formula and self._value == "0":
            self.zero_formulas.append(cell)
        elif self._has_formula and (self._value or self._type == "str"):  # a formula may give empty text
            self.has_results = True
        elif self._has_formula:
            self.details.errors[cell] = UNCALCULATED


def _column_index(reference: str) -> int:
    number = 0
    for letter in re.sub(r"[^A-Z]", "", reference.upper()):
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
