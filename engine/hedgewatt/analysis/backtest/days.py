"""Solving and settling days: the work that a backtest spreads over processors."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from hedgewatt.aliases import Floats, Json
from hedgewatt.analysis.backtest.foresight import foreseen
from hedgewatt.analysis.backtest.plan import daily_settings, history_of
from hedgewatt.analysis.backtest.state import State, free_state, starting_from
from hedgewatt.analysis.backtest.strategies import Strategy, chosen_strategy
from hedgewatt.analysis.request import Request
from hedgewatt.analysis.result import Result
from hedgewatt.analysis.settlement.clearing import Settlement, realised_prices
from hedgewatt.analysis.solve import solve_series
from hedgewatt.errors import HedgewattError, InfeasibleError, InputError
from hedgewatt.inputs.prices import PriceHistory
from hedgewatt.notices import Notice
from hedgewatt.running import Work
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.study import Study

# Advice on the inputs and the sliders is given once, for the strategy that the user asked for.
_ADVICE = (
    "sliders_dead",
    "sells_nothing",
    "guarantee_void",
    "few_distinct_samples",
    "tangent_costs",
    "case_note",
    "box_binds",
    "uncentred_samples",
    "thin_tail",
    "radius_zero",
    "charging_on_network",
    "store_in_curve",
)


@dataclass(frozen=True, eq=False)
class _Day:
    settings: Settings
    study: Study
    prices: Floats  # as they came; only perfect foresight and the settlement see them
    history: PriceHistory

    @classmethod
    def of(cls, request: Request, date: str, is_first: bool = False) -> "_Day":
        start = request.settings.start if is_first else None
        settings = replace(daily_settings(request), date=dt.date.fromisoformat(date), start=start)
        study = request.study_for(settings)
        realised = realised_prices(history_of(request), study.horizon, study.nodes)
        assert realised, "a backtest walks through complete days only"
        prices, notices = realised
        return cls(settings, replace(study, notices=study.notices + notices), prices, history_of(request))

    def solve(self, strategies: Sequence[Strategy], state: State | None = None) -> list[Result]:
        """The strategies that work from samples share their set-up."""
        study = starting_from(self.study, state)
        sampled = solve_series(
            study, [item.settings(self.settings) for item in strategies if not item.foresight]
        )
        results = []
        for strategy in strategies:
            with _naming(f"{self.settings.date}, {strategy.label}"):
                results.append(self._foresee(study, strategy) if strategy.foresight else next(sampled))
        return results

    def _foresee(self, study: Study, strategy: Strategy) -> Result:
        known = foreseen(self.history, study, self.prices)
        return next(solve_series(known, [strategy.settings(self.settings)]))

    def outcome(self, strategy: Strategy, result: Result, settled: Settlement) -> Json:
        # That a past day had no trade-off calls for no action.
        notices = tuple(item for item in result.notices if item.code != "sells_everything")
        if strategy != chosen_strategy(self.settings):
            about_inputs = self.study.notices + self.study.case.notices
            notices = tuple(item for item in notices if item.code not in _ADVICE and item not in about_inputs)
        return {
            "profit": settled.profit,
            "promise": result.worst_case_cvar,
            "sample_var": result.risk.sample_var,
            "notices": [notice.to_json() for notice in notices],
        }


def settlement_of(result: Result, prices: Floats) -> Settlement:
    checked_case = None if result.settings.bid == "schedule" else result.checked_case
    return Settlement.of(result.study, result.bid, prices, checked_case)


def backtest_work(request: Request) -> Work:
    """A part is one day of every strategy or, where state is carried, some days of one strategy."""

    def work(part: Json) -> Json:
        if "dates" in part:
            return _run_of_days(request, Strategy(**part["strategy"]), part["dates"], part["state"])
        day, strategies = _Day.of(request, part["date"]), [Strategy(**item) for item in part["strategies"]]
        results = day.solve(strategies)
        settled = [settlement_of(result, day.prices) for result in results]
        return {"outcomes": list(map(day.outcome, strategies, results, settled))}

    return work


def _run_of_days(request: Request, strategy: Strategy, dates: Sequence[str], state: State | None) -> Json:
    outcomes = []
    for date in dates:
        day = _Day.of(request, date, is_first=state is None)
        try:
            result = _solve_from(day, strategy, state)
        except InputError as error:
            is_baseline = strategy.method != request.settings.method and not strategy.foresight
            if is_baseline and error.place.get("setting") == "method":
                return {"refusal": str(error)}
            raise
        settled = settlement_of(result, day.prices)
        outcomes.append(day.outcome(strategy, result, settled))
        state = settled.end_state
    return {"outcomes": outcomes, "state": state}


def _solve_from(day: _Day, strategy: Strategy, state: State | None) -> Result:
    try:
        return day.solve([strategy], state)[0]
    except InfeasibleError as error:
        if state is None:
            raise
        # Each day is scheduled alone, so it can end where the next one's load leaves no way to go on.
        result = day.solve([strategy], free_state(day.study.case))[0]
        message = (
            "No schedule could follow from the end of the day before, so the day began from a free state, "
            f"which flatters its profit. {error}"
        )
        return replace(result, notices=(Notice("state_reset", message), *result.notices))


@contextmanager
def _naming(place: str) -> Iterator[None]:
    try:
        yield
    except HedgewattError as error:
        if not (isinstance(error, InputError) and error.place.get("setting") == "method"):
            error.args = (f"{place}: {error}",)
        raise
