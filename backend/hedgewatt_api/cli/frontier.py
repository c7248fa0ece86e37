"""`hedgewatt frontier`"""

from typing import Annotated

import typer

from hedgewatt.analysis.frontier import Sweep
from hedgewatt.analysis.frontier import frontier as trace_frontier
from hedgewatt.inputs.prices import ReadOptions
from hedgewatt_api.cli.inputs import CaseArgument, ForecastFlag, PricesArgument, load_request
from hedgewatt_api.cli.options import JsonFlag, SettingsFlags, flag_groups
from hedgewatt_api.cli.output import money, print_json, print_table, print_warnings
from hedgewatt_api.cli.runner import command_runner


@flag_groups
def frontier(
    case: CaseArgument,
    prices: PricesArgument = None,
    *,
    sweep: Annotated[Sweep, typer.Option(help="Vary the risk weight, or beta and delta.")] = "weight",
    points: Annotated[int | None, typer.Option(help="Points on a curve: 20 weights or 8 betas.")] = None,
    flags: SettingsFlags,
    forecast: ForecastFlag = None,
    read: ReadOptions,
    as_json: JsonFlag = False,
) -> None:
    """Trace expected profit against worst-case CVaR."""
    request = load_request(case, prices, forecast, flags, read)
    with command_runner(request) as runner:
        curve = trace_frontier(request, sweep, points, runner)
    print_warnings(curve["warnings"])
    if as_json:
        print_json(curve)
        return
    rows = [
        [
            *(f"{point[name]:g}" for name in ("risk_weight", "beta", "delta")),
            *(money(point[name], curve["currency"]) for name in ("expected_profit", "worst_case_cvar")),
            f"{point['energy_mwh']:,.1f}",
        ]
        for point in curve["points"]
    ]
    print_table(["Risk weight", "Beta", "Delta", "Expected profit", "Worst-case CVaR", "MWh"], rows)
