"""Walk forward through a history: solve each day on its past, and settle at the prices that came."""

from hedgewatt.analysis.backtest.days import backtest_work
from hedgewatt.analysis.backtest.plan import BacktestPlan, check_backtest
from hedgewatt.analysis.backtest.report import backtest

__all__ = ["BacktestPlan", "backtest", "backtest_work", "check_backtest"]
