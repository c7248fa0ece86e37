"""A checked schedule and what it is worth."""

from dataclasses import dataclass

from hedgewatt.aliases import Flags, Floats, Json
from hedgewatt.notices import Notice
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.study import Study


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """Every money figure is a profit over the horizon: higher is better."""

    study: Study
    settings: Settings
    output_mw: Floats  # [unit, period]
    is_on: Flags  # [unit, period]; always true for a unit that is not committable
    cost: float
    objective: float
    expected_profit: float
    worst_case_cvar: float
    gap: float
    gamma1: float
    gamma2: float
    worst_case_prices: Floats  # [node, period]
    sample_profits: Floats  # [sample]
    seconds: float
    parts: int | None = None
    rounds: tuple[Json, ...] = ()  # ADMM: round, objective, primal_residual_mw, dual_residual
    notices: tuple[Notice, ...] = ()

    @property
    def energy_mwh(self) -> float:
        return float(self.output_mw.sum() * self.study.horizon.period_hours)

    def to_json(self) -> Json:
        """The object of `hedgewatt solve --json` and of the HTTP API."""
        return self._settings_json() | self._figures_json() | self._schedule_json() | self._prices_json()

    def _settings_json(self) -> Json:
        settings = self.settings
        return {
            "method": settings.method,
            "beta": settings.beta,
            "delta": settings.delta,
            "risk_weight": settings.risk_weight,
            "calibration": settings.calibration_used,
            "gamma1": self.gamma1,
            "gamma2": self.gamma2,
            "parts": self.parts,
            "segments": settings.segments,
            "centre": settings.centre,
        }

    def _figures_json(self) -> Json:
        return {
            "objective": self.objective,
            "expected_profit": self.expected_profit,
            "worst_case_cvar": self.worst_case_cvar,
            "cost": self.cost,
            "energy_mwh": self.energy_mwh,
            "currency": self.study.currency,
            "gap": self.gap,
            "seconds": self.seconds,
            "rounds": list(self.rounds),
            "warnings": [notice.message for notice in self.notices],
            "notices": [notice.to_json() for notice in self.notices],
        }

    def _schedule_json(self) -> Json:
        study, horizon = self.study, self.study.horizon
        units, load = study.case.units, study.case.load
        return {
            "date": horizon.date and horizon.date.isoformat(),
            "timezone": horizon.timezone,
            "period_hours": horizon.period_hours,
            "period_starts": list(horizon.starts),
            "period_ends": list(horizon.ends),
            "units": [
                {
                    "name": unit.name,
                    "price_node": study.nodes[node],
                    "p_min_mw": unit.p_min_mw,
                    "p_max_mw": unit.p_max_mw,
                    "committable": unit.committable,
                }
                for unit, node in zip(units, study.node_of_unit, strict=True)
            ],
            "schedule": {unit.name: mw.tolist() for unit, mw in zip(units, self.output_mw, strict=True)},
            "is_on": {unit.name: on.tolist() for unit, on in zip(units, self.is_on, strict=True)},
            "load_mw": load.mw.sum(axis=1).tolist() if load else None,
        }

    def _prices_json(self) -> Json:
        study = self.study

        def by_node(prices: Floats) -> Json:
            return dict(zip(study.nodes, prices.tolist(), strict=True))

        return {
            "expected_prices": by_node(study.samples.mean(axis=0)),
            "lowest_prices": by_node(study.samples.min(axis=0)),
            "highest_prices": by_node(study.samples.max(axis=0)),
            "worst_case_prices": by_node(self.worst_case_prices),
            "sample_days": [day.isoformat() for day in study.sample_days],
            "sample_profits": self.sample_profits.tolist(),
        }
