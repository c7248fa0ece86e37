"""The arguments that name a case and its prices."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from hedgewatt.analysis.request import Request
from hedgewatt.inputs.bundled import BUNDLED
from hedgewatt.inputs.loading import load_case, load_forecast, load_prices, own_prices
from hedgewatt.inputs.prices import ReadOptions
from hedgewatt_api.cli.options import SettingsFlags

CaseArgument = Annotated[
    str, typer.Argument(metavar="CASE", help=f"A folder, zip, workbook or table; or {', '.join(BUNDLED)}.")
]
PricesArgument = Annotated[
    list[Path] | None,
    typer.Argument(metavar="PRICES", help="Price files or folders. A bundled case brings synthetic ones."),
]
ForecastFlag = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Centre on your own forecast; repeatable.", rich_help_panel="Samples"),
]


def load_request(
    case_name: str,
    prices: list[Path] | None,
    forecast: list[Path] | None,
    flags: SettingsFlags,
    read: ReadOptions,
) -> Request:
    case = load_case(case_name)
    settings = flags.settings([unit.name for unit in case.units])
    return Request(
        case,
        load_prices(*prices, **asdict(read)) if prices else own_prices(case_name),
        settings,
        load_forecast(*forecast, **asdict(read)) if forecast else None,
    )
