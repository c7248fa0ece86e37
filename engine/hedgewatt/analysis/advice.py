"""Warnings about a result that is correct but may mislead."""

import math
from collections.abc import Iterator

import numpy as np

from hedgewatt.aliases import Floats, Json
from hedgewatt.notices import Notice
from hedgewatt.risk.moments.tail_set import TailSet, TwoPoints
from hedgewatt.risk.moments.tail_term import TailTerm
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.uncertainty.window import DEFAULT_WINDOW

# Below this, a set 10% wider deepens the worst case by less than 2.5%.
_DEAD_ELASTICITY = 0.25
_HEAVY_WEIGHT = 0.25
_USEFUL_WEIGHT = 0.1
_LOWEST_USEFUL_BETA = 0.5  # below this, the tail is most days
_BETA_FOR_A_FORECAST = 0.7  # forecast errors are less skewed than prices, so the box binds later
_DAYS_FOR_A_FORECAST = 45
_FLAT_RESAMPLES = 0.01
_LAST_MW = 1e-3  # over which the marginal cost at full output is taken


def about_result(
    problem: Problem, settings: Settings, model: Model, output_mw: Floats, deadline: Deadline
) -> Iterator[Notice]:
    sold_mw, case = problem.portfolio.sold_mw(output_mw), problem.study.case
    yield from case.notices
    if settings.risk_weight and any(isinstance(term, TailTerm) for term in model.terms):
        tails = TailSet(problem.portfolio.ambiguity(settings), settings.beta)
        worst = problem.portfolio.worst_distribution(tails, sold_mw, deadline)
        if not output_mw.any() and problem.reference_output_mw.any():
            remedy = _lighter_touch(problem, settings)
            message = "The schedule sells nothing: at this level of caution no output covers its cost."
            yield Notice("sells_nothing", message + _in_words(remedy), remedy or None)
        elif _full_output_always_pays(problem, worst, output_mw):
            yield Notice(
                "sells_everything",
                "Full output pays even at the worst-case prices, so the schedule is the same at any risk "
                "weight. On this day, safety costs nothing.",
            )
        elif worst.moment_part < _DEAD_ELASTICITY * -(
            sold_mw @ problem.portfolio.moments.factor @ worst.tail
        ):
            yield _dead_sliders(problem, settings, tails, worst, sold_mw)
    if settings.assumed_samples:
        yield Notice(
            "guarantee_void",
            f"The calibration assumes {settings.assumed_samples:,} samples, but there are "
            f"{len(problem.study.samples):,}. Its guarantee, confidence 1 - δ, is void.",
        )
    if settings.calibration_used == "bootstrap" and problem.portfolio.bootstrap.flat_share > _FLAT_RESAMPLES:
        yield Notice(
            "few_distinct_samples",
            "Too few of the price samples differ from each other for δ to mean what it says. "
            "Use a longer history, or give gamma1 and gamma2 yourself.",
        )
    if settings.segments and any(unit.cost_quadratic for unit in problem.study.case.units):
        yield Notice(
            "tangent_costs",
            f"The objective uses {settings.segments} tangents, which understate the cost. "
            "Expected profit and worst-case CVaR use the exact cost.",
            {"segments": 0},
        )
    if case.lines and any(unit.charge_max_mw for unit in case.units):
        yield Notice(
            "charging_on_network",
            "With lines, a store charges only from the company's own units on its island: the network "
            "model has no other supplier. Leave the lines out to let it buy from the market.",
        )
    yield from (Notice("case_note", note) for note in case.notes)


def _full_output_always_pays(problem: Problem, worst: TwoPoints, output_mw: Floats) -> bool:
    fleet, portfolio = problem.fleet, problem.portfolio
    if not (problem.sells_only and np.allclose(output_mw, fleet.capacity_mw)) or fleet.is_free.any():
        return False
    prices = portfolio.by_unit(portfolio.moments.mean + np.minimum(portfolio.moments.factor @ worst.tail, 0))
    for row, full_mw in enumerate(fleet.capacity_mw):
        cost = fleet.hourly_cost(row, np.r_[full_mw, full_mw - _LAST_MW])
        if (
            cost is None
            or ((np.subtract(*cost.reshape(2, -1)) / _LAST_MW > prices[row]) & (full_mw > 0)).any()
        ):
            return False
    return True


def _dead_sliders(
    problem: Problem, settings: Settings, tails: TailSet, worst: TwoPoints, sold_mw: Floats
) -> Notice:
    remedy = _lighter_touch(problem, settings)
    # The radius at which the moment bounds alone would give most of today's shortfall.
    image = sold_mw @ tails.ambiguity.moments.factor
    live_radius = 0.9 * float(-image @ worst.tail / np.linalg.norm(image))
    live_betas = [
        step / 20
        for step in range(round(20 * _LOWEST_USEFUL_BETA), math.ceil(20 * settings.beta))
        if tails.ambiguity.tail_radius(step / 20) <= live_radius
    ]
    if "centre" in remedy and settings.beta > _BETA_FOR_A_FORECAST:
        live_betas.append(_BETA_FOR_A_FORECAST)
    if live_betas:
        remedy["beta"] = max(live_betas)
    return Notice(
        "sliders_dead",
        "β and δ barely matter here: the worst case has reached the lowest prices in the samples, and "
        "cannot go below them." + (_in_words(remedy) or " Set your caution with the risk weight."),
        remedy or None,
    )


def _lighter_touch(problem: Problem, settings: Settings) -> Json:
    remedy: Json = {"risk_weight": _USEFUL_WEIGHT} if settings.risk_weight > _HEAVY_WEIGHT else {}
    days = len(problem.study.sample_days)
    if settings.centre == "history" and days >= _DAYS_FOR_A_FORECAST:
        remedy["centre"] = "forecast"
        if days > DEFAULT_WINDOW:
            remedy["window"] = DEFAULT_WINDOW
    return remedy


def _in_words(remedy: Json) -> str:
    phrases = {
        "risk_weight": "lower the risk weight to about {}, which gives up far less profit",
        "centre": "centre the samples on a {}",
        "window": "use only the last {} days",
        "beta": "lower β to {} or less for β and δ to act again",
    }
    steps = [phrase.format(remedy[name]) for name, phrase in phrases.items() if name in remedy]
    return f" What to change: {'; '.join(steps)}." if steps else ""
