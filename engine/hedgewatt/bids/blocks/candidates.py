"""The schedules from which a group's blocks are chosen: in whole steps, at their exact cost."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.assets.fleet import KINDS, Fleet
from hedgewatt.bids.bid import Cleared
from hedgewatt.bids.blocks.best.program import by_program
from hedgewatt.bids.blocks.best.recursion import by_recursion
from hedgewatt.bids.blocks.days import PriceDays
from hedgewatt.bids.blocks.ties import alone, copies
from hedgewatt.bids.rounding import round_each, round_schedule
from hedgewatt.errors import InputError
from hedgewatt.inputs.case import Case
from hedgewatt.running import Runner
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.uncertainty.planning import followed_by
from hedgewatt.uncertainty.study import Study

# The fall-back is the best schedule where every MWh traded costs this many times the highest price.
_TOLL = 1e3
_MOST_OUTPUTS_AT_ONCE = 400_000
_MOST_TIED_DAYS = 40  # each takes a solve of the whole case


@dataclass(frozen=True, eq=False)
class Schedules:
    """The first axis is the schedule's, and the second the unit's."""

    output_mw: Floats
    is_on: Flags
    cost: Floats  # of the delivery day
    later_profit: Floats  # of the look-ahead

    @classmethod
    def valued(cls, study: Study, planned: Cleared, rounded_mw: Floats) -> "Schedules":
        """`rounded_mw` is the delivery day of `planned`, in whole steps."""
        many, periods = copies(study, len(rounded_mw)), study.horizon.periods
        is_on, fleet = planned.is_on[..., :periods], Fleet(many.case, many.horizon)
        cost = _costs(fleet, rounded_mw, is_on)
        if not many.planned:
            return cls(rounded_mw, is_on, cost, np.zeros_like(cost))
        later_prices = many.planned.samples[0, study.node_of_unit, periods:]
        revenue = study.horizon.period_hours * (later_prices * planned.output_mw[..., periods:]).sum(axis=2)
        later_cost = _costs(Fleet(many.planned.case, many.planned.horizon), planned.output_mw, planned.is_on)
        later_cost -= _costs(fleet, planned.output_mw[..., :periods], is_on)
        return cls(rounded_mw, is_on, cost, revenue - later_cost)

    def of_units(self, rows: Ints) -> "Schedules":
        return Schedules(*(part[:, rows] for part in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Candidates:
    """One group's, all different, the fall-back first."""

    rows: Ints
    output_mw: Floats  # [candidate, unit, period]
    is_on: Flags
    cost: Floats  # [candidate]
    later_profit: Floats
    is_known: Flags  # [choice, candidate]: a day that it uses made it
    lost: int = 0  # the best schedules that whole steps could not follow

    @classmethod
    def of(cls, rows: Ints, schedules: Schedules, is_used: Flags, lost: int = 0) -> "Candidates":
        places: dict[bytes, int] = {}
        keys = (
            mw.tobytes() + on.tobytes() for mw, on in zip(schedules.output_mw, schedules.is_on, strict=True)
        )
        place = np.array([places.setdefault(key, len(places)) for key in keys])
        firsts = np.unique(place, return_index=True)[1]
        later_profit, is_known = np.full(len(firsts), -np.inf), np.zeros((len(is_used), len(firsts)), bool)
        np.maximum.at(later_profit, place, schedules.later_profit.sum(axis=1))
        choice, day = np.nonzero(is_used)
        is_known[choice, place[day]] = True
        output_mw, is_on, cost = (
            part[firsts] for part in (schedules.output_mw, schedules.is_on, schedules.cost)
        )
        return cls(rows, output_mw, is_on, cost.sum(axis=1), later_profit, is_known, lost)

    def including(self, schedule: Schedules) -> tuple["Candidates", int]:
        """With this group's part of one schedule of the whole fleet, and its place."""
        own = schedule.of_units(self.rows)
        is_same = ((self.output_mw == own.output_mw) & (self.is_on == own.is_on)).all(axis=(1, 2))
        if is_same.any():
            return self, int(is_same.argmax())
        more = replace(
            self,
            output_mw=np.concatenate([self.output_mw, own.output_mw]),
            is_on=np.concatenate([self.is_on, own.is_on]),
            cost=np.append(self.cost, own.cost.sum()),
            later_profit=np.append(self.later_profit, own.later_profit.sum()),
            is_known=np.column_stack([self.is_known, np.ones(len(self.is_known), bool)]),
        )
        return more, len(self.cost)


class CandidateMaker:
    """The first price day is the fall-back's, the second the mean, and the rest are those of `days`."""

    def __init__(self, study: Study, days: PriceDays, precision_mw: float, deadline: Deadline) -> None:
        self._study, self._precision_mw, self._deadline = study, precision_mw, deadline
        planned, periods, mean = study.planned or study, study.horizon.periods, study.samples.mean(axis=0)
        self._prices = followed_by(
            np.array([mean, mean, *days.prices[: days.makers]]), planned.samples[0, :, periods:]
        )
        self._is_used = np.pad(days.is_used[:, : days.makers], ((0, 0), (2, 0)), constant_values=True)
        self._tolls = (
            _TOLL * max(abs(self._prices).max(), 1.0) * (np.arange(planned.horizon.periods) < periods)
        )

    def tied(self) -> list[Candidates]:
        rows = np.arange(len(self._study.case.units))
        return [self._by_program(self._study, rows, _MOST_TIED_DAYS + 2)]

    def untied(self, eased: Case, runner: Runner) -> list[Candidates]:
        """`eased` is the case against which rounded schedules are checked."""
        study, units = replace(self._study, case=eased), eased.units
        is_simple = [not KINDS[unit.kind].is_energy_limited and unit.p_min_mw >= 0 for unit in units]
        simple, found = np.flatnonzero(is_simple), dict[int, Candidates]()
        batch = max(1, _MOST_OUTPUTS_AT_ONCE // self._prices[:, 0].size)
        for first in range(0, len(simple), batch):
            found |= self._by_recursion(simple[first : first + batch])
        for row in sorted(set(range(len(units))) - set(found)):
            runner.report(len(found) / len(units), f"Blocks for {units[row].name}")
            found[row] = self._by_program(alone(study, np.array([row])), np.array([row]), len(self._prices))
        return [found[row] for row in range(len(units))]

    def _by_recursion(self, rows: Ints) -> dict[int, Candidates]:
        study = alone(self._study, rows)
        prices = self._prices[:, study.node_of_unit]
        prices[0] -= self._tolls
        best, has_failed = by_recursion(study.planned or study, prices, self._precision_mw, self._deadline)
        schedules = Schedules.valued(study, best, best.output_mw[..., : study.horizon.periods])
        return {
            int(rows[own]): Candidates.of(rows[[own]], schedules.of_units(np.array([own])), self._is_used)
            for own in np.flatnonzero(~has_failed)
        }

    def _by_program(self, study: Study, rows: Ints, count: int) -> Candidates:
        prices = self._prices[:count, study.node_of_unit]
        best = by_program(study.planned or study, prices, self._tolls, self._deadline)
        kept, rounded_mw = self._rounded(study, best)
        schedules = Schedules.valued(study, Cleared(best.output_mw[kept], best.is_on[kept]), rounded_mw)
        return Candidates.of(rows, schedules, self._is_used[:, kept], lost=len(prices) - len(kept))

    def _rounded(self, study: Study, best: Cleared) -> tuple[Ints, Floats]:
        """The days whose schedules can be rounded, and those schedules. The fall-back's has to be one."""
        case, horizon, precision_mw = study.case, study.horizon, self._precision_mw
        output_mw, is_on = best.output_mw[..., : horizon.periods], best.is_on[..., : horizon.periods]
        if not (case.load or case.lines):
            many, flat = copies(study, len(output_mw)).case, (-1, horizon.periods)
            at_once = round_each(
                many, Fleet(many, horizon), output_mw.reshape(flat), is_on.reshape(flat), precision_mw
            )
            if at_once is not None:
                return np.arange(len(output_mw)), at_once.reshape(output_mw.shape)

        def one(day: int) -> Floats:
            self._deadline.remaining_s()
            return round_schedule(
                case, output_mw[day], is_on[day], horizon.period_hours, precision_mw
            ).output_mw

        rounded = {0: one(0)}
        for day in range(1, len(output_mw)):
            with suppress(InputError):
                rounded[day] = one(day)
        return np.array(list(rounded)), np.array(list(rounded.values()))


def _costs(fleet: Fleet, output_mw: Floats, is_on: Flags) -> Floats:
    return fleet.unit_costs(output_mw.reshape(fleet.shape), is_on.reshape(fleet.shape)).reshape(
        is_on.shape[:2]
    )
