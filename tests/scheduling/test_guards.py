"""A doubtful answer is withheld, and a misleading one comes with a warning."""

from dataclasses import replace

import numpy as np
import pytest

import hedgewatt
from hedgewatt.analysis.evaluation import evaluate
from hedgewatt.analysis.solve import solve_study
from hedgewatt.errors import LimitError, SolverError
from hedgewatt.inputs.case import Unit
from hedgewatt.scheduling.dispatch import Dispatch
from hedgewatt.scheduling.methods import METHODS
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings
from hedgewatt.solvers.barrier import Barrier
from hedgewatt.solvers.deadline import Deadline
from tests.support.random_studies import random_study, study_of

UNIT = Unit(name="A", p_max_mw=100, cost_linear=10, cost_quadratic=0.05)
SPIKY = 10 + np.random.default_rng(0).lognormal(3, 0.35, (200, 1, 2))
SYMMETRIC = np.random.default_rng(0).normal(22, 5, (200, 1, 24))


def notices_of(samples, unit=UNIT, **settings):
    return {
        notice.code: notice for notice in solve_study(study_of([unit], samples), Settings(**settings)).notices
    }


@pytest.mark.parametrize(
    ("factor", "message"), [(1.01, "did not pass the check"), (0.99, "proved only"), (np.nan, "did not pass")]
)
def test_a_spoilt_schedule_is_withheld(factor, message):
    problem, settings = Problem(study_of([UNIT], SYMMETRIC), 0), Settings()
    model = METHODS["dro"](problem, settings)
    optimum = Dispatch(problem, problem.fleet.least_pattern).best(model.terms, 1, Deadline())
    with pytest.raises(SolverError, match=message):
        evaluate(problem, settings, model, replace(optimum, output_mw=factor * optimum.output_mw), 0)


def test_clarabel_gives_the_same_answer_where_the_barrier_method_gives_up(monkeypatch):
    studies = [random_study(seed, most_periods=24) for seed in range(9)]
    settings = Settings(beta=0.7, method="app1")
    fast = [solve_study(study, settings).objective for study in studies]
    monkeypatch.setattr(Barrier, "solve", lambda *arguments: None)
    assert [solve_study(study, settings).objective for study in studies] == pytest.approx(fast, rel=1e-6)


def test_the_time_limit_is_an_error_that_says_so():
    with pytest.raises(SolverError, match=r"time limit of 0\.001 s"):
        hedgewatt.solve(hedgewatt.load_case("ieee118"), hedgewatt.load_prices("ieee118"), time_limit_s=0.001)


@pytest.mark.parametrize("name", ["ieee30", "ieee118"])
def test_sdp_refuses_a_size_that_would_exhaust_memory(name):
    with pytest.raises(LimitError, match=r"GB of memory.*Use dro"):
        hedgewatt.solve(hedgewatt.load_case(name), hedgewatt.load_prices(name), method="sdp")


def test_a_study_past_the_size_limit_is_refused_before_any_work():
    with pytest.raises(LimitError, match="Use a shorter window"):
        Problem(study_of([UNIT] * 50, np.broadcast_to(30.0, (1825, 50, 96))), 0)


def test_dead_sliders_are_said_and_the_remedy_revives_them():
    def shortfall(**settings):
        result = solve_study(study_of([UNIT], SPIKY), Settings(**settings))
        return result.expected_profit - result.worst_case_cvar

    assert shortfall(beta=0.95) == pytest.approx(shortfall(beta=0.9), rel=0.01)
    notice = notices_of(SPIKY)["sliders_dead"]
    assert "lower the risk weight" in notice.message
    assert "sliders_dead" not in notices_of(SPIKY, **notice.remedy)
    assert shortfall(**notice.remedy) > 1.1 * shortfall(**notice.remedy | {"beta": notice.remedy["beta"] / 2})


def test_on_a_long_history_the_remedy_is_a_forecast_and_a_light_weight():
    def remedies(**settings):
        result = hedgewatt.solve(hedgewatt.load_case("demo"), hedgewatt.load_prices("demo"), **settings)
        return {notice["code"]: notice["remedy"] for notice in result["notices"]}

    remedy = remedies(beta=0.99)["sliders_dead"]
    assert (remedy["risk_weight"], remedy["centre"], remedy["window"]) == (0.1, "forecast", 60)
    assert "sliders_dead" not in remedies(**{"beta": 0.99} | remedy)


def test_live_sliders_get_no_warning():
    assert notices_of(SYMMETRIC) == {}
    assert notices_of(SPIKY, method="neutral") == {}


def test_a_day_without_a_trade_off_is_said_instead_of_advice_to_move_a_slider():
    assert list(notices_of(SPIKY + 100)) == ["sells_everything"]
    # At a light weight the unit runs flat out too, but a heavier one would hold it back.
    assert "sells_everything" not in notices_of(SPIKY, risk_weight=0.05)


def test_selling_nothing_is_said():
    assert "sells_nothing" in notices_of(SPIKY, replace(UNIT, cost_linear=28))


def test_a_history_with_one_odd_day_gets_a_warning():
    samples = np.full((60, 1, 2), 30.0)
    samples[7] = 90
    assert "few_distinct_samples" in notices_of(samples)
