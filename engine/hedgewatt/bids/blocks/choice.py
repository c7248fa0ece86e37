"""Choosing a group's blocks from its candidates, and again without each fold of the price days."""

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.bids.blocks.candidates import Candidates
from hedgewatt.bids.blocks.days import BID
from hedgewatt.bids.blocks.goal import Goal
from hedgewatt.bids.blocks.groups import Group, earnings
from hedgewatt.bids.blocks.limit_prices import Increments
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.study import Study

# A block must add this share of the group's mean earnings, and more than rounding noise.
_LEAST_SHARE, _LEAST_GAIN = 2e-5, 1e-4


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
        on_days = earnings(candidates.output_mw, cost, goal.prices[:, node], hours)
        self._gains, means = on_days - on_days[schedule], self._on_samples.mean(axis=1)
        self._is_offered = Increments.of(candidates.output_mw, cost, hours).can_pay(settings)
        usual = int(np.where(self._is_offered, means, -np.inf).argmax())
        # With the usual block in every choice, the held-out mean is never below the bid's worst case.
        self._sure = list(dict.fromkeys([self._fall_back, schedule, usual]))[: settings.max_blocks]
        self._least_gain = max(_LEAST_SHARE * abs(means[usual]), _LEAST_GAIN)
        (self._is_in_bid,) = self._greedy(np.s_[BID:], len(goal.days.prices), self._is_offered)
        self._top_end_value = self._top_that_can_clear(rival=max(self._sure, key=lambda block: means[block]))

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
        days, is_allowed = self._goal.days, self._is_offered & (self._end_value <= self._top_end_value)
        is_chosen = np.vstack([self._greedy(np.s_[:BID], days.samples, is_allowed), self._is_in_bid])
        return np.asarray(np.where(is_chosen[days.judge].T, self._on_samples, -np.inf).argmax(axis=0))

    def _greedy(self, choices: slice, days: int, is_allowed: Flags) -> Flags:
        """[choice, candidate]. To the sure blocks, each choice adds whichever raises its goal most."""
        is_allowed, weights = (
            is_allowed & self._candidates.is_known[choices],
            self._goal.weights(choices, days),
        )
        is_chosen, each = np.zeros(is_allowed.shape, bool), np.arange(len(is_allowed))
        is_chosen[:, self._sure] = True
        gains = self._gains[:, : 1 + days]
        assured = gains[self._sure].max(axis=0)
        useful = np.flatnonzero(is_allowed.any(axis=0) & (gains > assured).any(axis=1))
        further = np.maximum(gains[useful] - assured, 0).astype(np.float32) * is_allowed[:, useful, None]
        gained, zeros = assured + np.zeros((len(each), 1)), np.zeros_like(further)
        for _ in range(min(self._settings.max_blocks - len(self._sure), len(useful))):
            totals = (further @ weights(gained)[..., None])[..., 0]
            best = totals.argmax(axis=1)
            is_worthwhile = totals[each, best] > self._least_gain
            if not np.count_nonzero(is_worthwhile):
                break
            is_chosen[each, useful[best]] |= is_worthwhile
            added = further[each, best]
            gained += added
            further -= added[:, None]
            np.maximum(further, zeros, out=further)
        return is_chosen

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
