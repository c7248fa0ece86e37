"""A workbook to fill in."""

import io
from collections.abc import Sequence
from itertools import zip_longest

# Column -> what it holds, and its cells for the example units.
_UNIT_COLUMNS: dict[str, tuple[str, tuple[object, ...]]] = {
    "name": ("Required. Each unit's own name.", ("Example coal", "Example gas", "Example peaker")),
    "p_max_mw": ("Required. Maximum output.", (300, 200, 80)),
    "cost_linear": ("Required, unless cost_points is given. Cost per MWh.", (18.5, 27, None)),
    "p_min_mw": ("Minimum output while on. Empty: 0.", (90, 0, 0)),
    "cost_fixed": ("Cost per hour while on. Empty: 0.", (250, 0, 0)),
    "cost_quadratic": ("An hour at P MW also costs this times P squared. Empty: 0.", (0.008, 0.015, None)),
    "cost_points": (
        "A convex curve of MW:cost-per-hour pairs. It adds to the other costs.",
        (None, None, "0:0 50:1900 80:3250"),
    ),
    "ramp_up_mw_per_h": ("Empty: no limit.", (90, 120, None)),
    "ramp_down_mw_per_h": ("Empty: no limit.", (90, 120, None)),
    "price_node": ("The node whose price the unit earns. Not needed where the prices have one node.", ()),
    "bus": ("Needed only with lines.", ()),
    "initial_mw": ("Output just before the day. Empty: the first period has no ramp limit.", ()),
    "committable": ("true: the unit may start and stop. Empty or false: it runs all day.", ()),
    "start_cost": ("Cost of one start, if committable.", ()),
    "min_up_h": ("Shortest run, if committable.", ()),
    "min_down_h": ("Shortest stop, if committable.", ()),
    "initial_status_h": ("Hours on before the day, or minus the hours off, if committable.", ()),
}
_OPTIONAL_SHEETS = {
    "load": {
        "period": "1, 2, 3 and so on, through one day.",
        "total": "The most MW that can be sold. With lines, give a column for each bus instead.",
    },
    "lines": {
        "from_bus": "One end.",
        "to_bus": "The other end.",
        "reactance_pu": "Per unit, on any one base.",
        "limit_mw": "In either direction. Empty: no limit.",
    },
    "areas": {"bus": "Every bus, once.", "area": "Its area, for the app2 methods."},
}


def template_workbook() -> bytes:
    """An .xlsx with three made-up units, the optional tables' headers, and a sheet of help."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    meanings = {"units": {column: text for column, (text, _) in _UNIT_COLUMNS.items()}} | _OPTIONAL_SHEETS
    examples = zip_longest(*(cells for _, cells in _UNIT_COLUMNS.values()))
    sheets: dict[str, list[Sequence[object]]] = {name: [list(columns)] for name, columns in meanings.items()}
    sheets["units"] += examples
    sheets["help"] = [
        ["sheet", "column", "meaning"],
        ["units", None, "Replace the made-up examples with your own. The other sheets may stay empty."],
        *([name, column, text] for name, columns in meanings.items() for column, text in columns.items()),
    ]
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
        sheet.freeze_panes = "A2"
        for cells in sheet.columns:
            cells[0].font = Font(bold=True)
            sheet.column_dimensions[cells[0].column_letter].width = 3 + max(len(str(c.value)) for c in cells)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()
