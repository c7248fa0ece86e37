"""Files to submit: the schedule and offer curves, rounded to the market's precision."""

from dataclasses import dataclass, field

from hedgewatt.aliases import Json
from hedgewatt.bids.rounding import round_result
from hedgewatt.exports.offers import offers_sheet
from hedgewatt.exports.options import ExportOptions
from hedgewatt.exports.schedule import hours_across_sheet, schedule_sheet
from hedgewatt.exports.writing import guard_notes, write_csv
from hedgewatt.inputs.case import Case

__all__ = ["ExportFile", "ExportOptions", "render", "rounded_schedule"]

_LAYOUTS = {"schedule": schedule_sheet, "hours-across": hours_across_sheet, "offers": offers_sheet}


@dataclass(frozen=True)
class ExportFile:
    name: str
    media_type: str
    content: bytes = field(repr=False)
    notes: tuple[str, ...] = ()


def render(result: Json, case: Case, options: ExportOptions | None = None) -> ExportFile:
    """A file from `Result.to_json()` and `Result.study.case`. Its outputs have passed the checker."""
    options = options or ExportOptions()
    rounded = round_result(result, case, options.precision_mw)
    sheet = _LAYOUTS[options.layout](result, case, rounded, options)
    names = (unit[key] for unit in result["units"] for key in ("name", "price_node"))
    return ExportFile(
        name="-".join(filter(None, [options.layout, result["date"]])) + ".csv",
        media_type="text/csv; charset=utf-8",
        content=write_csv(sheet, options.dialect),
        notes=rounded.notes + sheet.notes + guard_notes(names),
    )


def rounded_schedule(result: Json, case: Case, precision_mw: float = ExportOptions.precision_mw) -> Json:
    """The outputs that the files hold at this precision."""
    rounded = round_result(result, case, ExportOptions(precision_mw=precision_mw).precision_mw)
    return {
        "precision_mw": precision_mw,
        "schedule": {unit.name: mw.tolist() for unit, mw in zip(case.units, rounded.output_mw, strict=True)},
        "largest_change_mw": rounded.largest_change_mw,
        "notes": list(rounded.notes),
    }
