"""Choosing a group's blocks from its candidates, and again without each fold of the price days."""

from functools import partial

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.bids.blocks.candidates import Candidates
from hedgewatt.bids.blocks.days import BID
from hedgewatt.bids.blocks.goal import Goal
from hedgewatt.bids.blocks.groups import Group, earnings
from hedgewatt.bids.blocks.limit_prices import Increments
from hedgewatt.bids.blocks.ranking import ranks
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.study import Study


class Choice:
    """`schedule` is the place of the method's own schedule among the candidates."""

    def __init__(
        self, study: Study, candidates: Candidates, schedule: int, goal: Goal, settings: Settings
    ) -> None:
        self._candidates, self._goal, self._settings = candidates, goal, settings
        self._hours, self._node = hours, node = (
            study.horizon.period_hours,
            study.node_of_unit[candidates.rows[0]],
        )
        self._samples = study.samples[:, node]
        self._fall_back = 0 if settings.max_blocks > 1 else schedule
        end_value = _end_values(candidates.later_profit, schedule, goal.risk_weight)
        self._end_value = end_value - end_value[self._fall_back]
        self._cost = cost = candidates.cost - self._end_value
        self._on_samples = earnings(candidates.output_mw, cost, self._samples, hours)
        self._is_offered = Increments.of(candidates.output_mw, cost, hours).can_pay(settings)
        means = self._on_samples.mean(axis=1)
        at_worst = earnings(candidates.output_mw, cost, goal.worst_prices[None, node], hours)[:, 0]
        # With the block that is best at the mean in every choice, no held-out mean is below the worst case.
        sure = [self._fall_back, schedule, self._best(means), self._best(at_worst)]
        sure = list(dict.fromkeys(sure))[: settings.max_blocks]
        self._ranks = np.full((BID + 1, len(cost)), np.inf)
        self._ranks[:, : candidates.is_known.shape[1]] = self._ranked(schedule, means)
        self._ranks[:, sure] = -1
        self._is_in_bid = self._first(self._ranks[BID])
        self._top_end_value = self._top_that_can_clear(rival=max(sure, key=lambda block: means[block]))

    def group(self) -> Group:
        blocks = np.flatnonzero(self._is_in_bid)
        counts = np.bincount(self._on_samples[blocks].argmax(axis=0), minlength=len(blocks))
        order = np.lexsort([-counts, blocks != self._fall_back])
        blocks = blocks[order]
        output_mw, cost = self._candidates.output_mw[blocks], self._cost[blocks]
        increments = Increments.of(output_mw, cost, self._hours)
        return Group(
            rows=self._candidates.rows,
            output_mw=output_mw,
            is_on=self._candidates.is_on[blocks],
            cost=cost,
            end_value=self._end_value[blocks],
            top_end_value=self._top_end_value,
            limit_price=increments.limit_prices(self._settings, self._samples.mean(axis=0)),
            share=counts[order] / counts.sum(),
        )

    def held_out(self) -> Ints:
        """For each sample, the candidate that clears where that sample has no part in the choice."""
        is_in_reach = (self._ranks < 0) | (self._end_value <= self._top_end_value)
        is_chosen = self._first(np.where(is_in_reach, self._ranks, np.inf))
        is_chosen[BID] = self._is_in_bid
        return np.asarray(
            np.where(is_chosen[self._goal.days.judge].T, self._on_samples, -np.inf).argmax(axis=0)
        )

    def _best(self, values: Floats) -> int:
        """Among the first candidates, as many as there are values."""
        return int(np.where(self._is_offered[: len(values)], values, -np.inf).argmax())

    def _first(self, ranked: Floats) -> Flags:
        return np.isfinite(ranked) & (ranked.argsort(kind="stable").argsort() < self._settings.max_blocks)

    def _ranked(self, schedule: int, means: Floats) -> Floats:
        """Of the candidates that days made. A slider seldom changes what this depends on, so it is kept."""
        candidates, goal, most = self._candidates, self._goal, self._settings.max_blocks
        made = np.s_[: candidates.is_known.shape[1]]
        key = (self._cost[made].tobytes(), self._is_offered[made].tobytes(), most)
        if goal.tail_shares is None and (kept := candidates.last_ranks.get(key)) is not None:
            return kept
        first, is_allowed = sorted({0, self._best(means[made])}), candidates.is_known & self._is_offered[made]
        earned = partial(earnings, prices=goal.days.prices[:, self._node], period_hours=self._hours)
        on_days = earned(candidates.output_mw[made], self._cost[made])
        if goal.tail_shares is not None:
            (of_schedule,) = earned(candidates.output_mw[[schedule]], self._cost[[schedule]])
            return ranks(on_days, is_allowed, first, most, goal.days, partial(goal.tail_weights, of_schedule))
        found = ranks(on_days, is_allowed, first, most, goal.days, None)
        candidates.last_ranks.clear()
        candidates.last_ranks[key] = found
        return found

    def _top_that_can_clear(self, rival: int) -> float:
        """The bid's highest end value, but for blocks that `rival` beats at all prices in the range."""
        if not self._end_value.any():
            return 0.0
        output_mw, price_range = self._candidates.output_mw, self._goal.price_range[:, self._node, None]
        more_mwh = self._hours * (output_mw - output_mw[rival]).sum(axis=1)
        can_clear = (more_mwh * price_range).max(axis=0).sum(axis=1) >= self._cost - self._cost[rival]
        return float(self._end_value[self._is_in_bid & can_clear].max())


def _end_values(later_profit: Floats, schedule: int, risk_weight: float) -> Floats:
    """To pay for a better end state than the schedule's puts the day's own profit at risk."""
    return later_profit - risk_weight * np.maximum(later_profit - later_profit[schedule], 0)
