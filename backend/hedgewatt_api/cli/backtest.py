"""`hedgewatt backtest`"""

from hedgewatt.aliases import Json
from hedgewatt.analysis.backtest import BacktestPlan
from hedgewatt.analysis.backtest import backtest as walk_forward
from hedgewatt_api.cli.inputs import InputFlags
from hedgewatt_api.cli.options import JsonFlag, flag_groups
from hedgewatt_api.cli.output import money, print_json, print_table, print_warnings
from hedgewatt_api.cli.runner import command_runner


@flag_groups
def backtest(
    inputs: InputFlags,
    *,
    plan: BacktestPlan,
    as_json: JsonFlag = False,
) -> None:
    """Solve each past day on the days before it (60 by default), and settle at the prices that came."""
    request = inputs.request()
    with command_runner(request) as runner:
        report = walk_forward(request, plan, runner)
    print_warnings(report["warnings"])
    if as_json:
        print_json(report)
        return
    _print_strategies(report)
    if report["sweep"]:
        _print_sweep(report["sweep"])


def _print_strategies(report: Json) -> None:
    currency = f", in {report['currency']}" if report["currency"] else ""
    print(f"Days: {report['days']}, from {report['first_day']} to {report['last_day']}{currency}\n")
    header = ["Strategy", "Mean profit", "Kept", "Realised CVaR", "Worst day", "Drawdown", "Promise broken"]
    rows = [
        [
            row["label"],
            *_figures(row),
            money(row["worst_day"]),
            money(row["drawdown"]),
            _share(row["breach_rate"]),
        ]
        for row in report["strategies"]
    ]
    print_table(header, rows)


def _print_sweep(sweep: Json) -> None:
    print(f"\nThe later days begin on {sweep['split_day']}.\n")
    header = ["Weight", "Earlier: mean", "kept", "CVaR", "Later: mean", "kept", "CVaR"]
    rows = [
        [f"{point['risk_weight']:g}", *_figures(point["earlier"]), *_figures(point["later"])]
        for point in sweep["points"]
    ]
    print_table(header, rows)
    print(f"\n{sweep['message']}")


def _figures(row: Json) -> list[str]:
    return [money(row["mean_profit"]), _share(row["kept"]), money(row["realised_cvar"])]


def _share(fraction: float | None) -> str:
    return "-" if fraction is None else f"{fraction:z.1%}"
