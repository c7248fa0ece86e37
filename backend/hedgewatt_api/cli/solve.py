"""`hedgewatt solve`"""

from hedgewatt.analysis.result import Result
from hedgewatt.analysis.solve import solve_request
from hedgewatt.inputs.prices import ReadOptions
from hedgewatt_api.cli.export import ExportFlags
from hedgewatt_api.cli.inputs import CaseArgument, ForecastFlag, PricesArgument, load_request
from hedgewatt_api.cli.options import JsonFlag, SettingsFlags, flag_groups
from hedgewatt_api.cli.output import money, print_json, print_table, print_warnings
from hedgewatt_api.cli.runner import command_runner

# More units than this do not fit across a terminal.
_UNITS_SHOWN = 8


@flag_groups
def solve(
    case: CaseArgument,
    prices: PricesArgument = None,
    *,
    flags: SettingsFlags,
    forecast: ForecastFlag = None,
    read: ReadOptions,
    export: ExportFlags,
    as_json: JsonFlag = False,
) -> None:
    """Find the schedule for one delivery day."""
    request = load_request(case, prices, forecast, flags, read)
    with command_runner(request) as runner:
        result = solve_request(request, runner)
    print_warnings(notice.message for notice in result.notices)
    export.write(result)
    if as_json:
        print_json(result.to_json())
    else:
        _print_summary(result)
        _print_schedule(result)


def _print_summary(result: Result) -> None:
    settings, study = result.settings, result.study
    day = f" for {study.horizon.date}" if study.horizon.date else ""
    print(
        f"{settings.method}{day} from {len(study.samples)} samples: beta {settings.beta:g}, "
        f"delta {settings.delta:g}, risk weight {settings.risk_weight:g}; {settings.calibration_used} "
        f"gamma1 {result.risk.gamma1:.4g}, gamma2 {result.risk.gamma2:.4g}\n"
    )
    figures = [
        ("Expected profit", money(result.expected_profit, study.currency)),
        ("Worst-case CVaR", money(result.worst_case_cvar, study.currency)),
        ("Objective", money(result.objective, study.currency)),
        ("Energy", f"{result.energy_mwh:,.1f} MWh"),
        ("Proved gap", f"{result.gap:.1e}"),
        ("Time", f"{result.seconds:.3f} s"),
    ]
    print_table((), figures)
    print()


def _print_schedule(result: Result) -> None:
    units, horizon = result.study.case.units, result.study.horizon
    shown = range(len(units)) if len(units) <= _UNITS_SHOWN else range(0)
    labels = [start[11:16] for start in horizon.starts] or [
        str(period + 1) for period in range(horizon.periods)
    ]
    rows = [
        [label, *(f"{mw[row]:.1f}" if on[row] else "off" for row in shown), f"{mw.sum():.1f}"]
        for label, mw, on in zip(labels, result.output_mw.T, result.is_on.T, strict=True)
    ]
    print_table(["Period", *(units[row].name for row in shown), "Total MW"], rows)
    if not shown:
        print(f"\nFor each of the {len(units)} units, add --csv FILE or --json.")
