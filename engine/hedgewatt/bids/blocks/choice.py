"""Choosing a group's blocks from its candidates, and again without each fold of the price days."""

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.bids.blocks.candidates import Candidates
from hedgewatt.bids.blocks.days import BID
from hedgewatt.bids.blocks.goal import Goal, Weights
from hedgewatt.bids.blocks.groups import Group, earnings
from hedgewatt.bids.blocks.limit_prices import Increments
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.study import Study

# A block must add this share of the group's mean earnings, and more than rounding noise.
_LEAST_SHARE, _LEAST_GAIN = 2e-5, 1e-4


def choose(
    study: Study, candidates: Candidates, schedule: int, goal: Goal, settings: Settings
) -> tuple[Group, Ints]:
    """Also, for each sample, the candidate that clears where that sample has no part in the choice."""
    hours, node = study.horizon.period_hours, study.node_of_unit[candidates.rows[0]]
    output_mw, samples = candidates.output_mw, study.samples[:, node]
    fall_back = 0 if settings.max_blocks > 1 else schedule
    end_value = _end_values(candidates.later_profit, schedule, goal.risk_weight)
    end_value -= end_value[fall_back]
    cost = candidates.cost - end_value
    on_samples = earnings(output_mw, cost, samples, hours)
    is_offered = Increments.of(output_mw, cost, hours).can_pay(settings)
    usual = int(np.where(is_offered, on_samples.mean(axis=1), -np.inf).argmax())
    # With `usual` in every choice, no held-out mean is below the bid's worst case.
    sure = list(dict.fromkeys([fall_back, schedule, usual]))[: settings.max_blocks]
    gains = earnings(output_mw, cost, goal.prices[:, node], hours)
    gains -= gains[schedule]
    least_gain = max(_LEAST_SHARE * abs(on_samples[usual].mean()), _LEAST_GAIN)

    def greedy(choices: slice, days: int, is_allowed: Flags) -> Flags:
        is_allowed, weights = is_allowed & candidates.is_known[choices], goal.weights(choices, days)
        return _greedy(gains[:, : 1 + days], weights, is_allowed, sure, settings.max_blocks, least_gain)

    is_chosen = greedy(np.s_[BID:], len(goal.days.prices), is_offered)
    rival = max(sure, key=lambda block: on_samples[block].mean())
    can_clear = _can_beat(output_mw, cost, rival, goal.price_range[:, node], hours)
    top_end_value = float(end_value[is_chosen[0] & can_clear].max())
    is_chosen = np.vstack(
        [greedy(np.s_[:BID], goal.days.samples, is_offered & (end_value <= top_end_value)), is_chosen]
    )
    held_out = np.where(is_chosen[goal.days.judge].T, on_samples, -np.inf).argmax(axis=0)

    blocks = np.flatnonzero(is_chosen[BID])
    share = np.bincount(on_samples[blocks].argmax(axis=0), minlength=len(blocks)) / len(samples)
    order = np.lexsort([-share, blocks != fall_back])
    blocks = blocks[order]
    increments = Increments.of(output_mw[blocks], cost[blocks], hours)
    group = Group(
        rows=candidates.rows,
        output_mw=output_mw[blocks],
        is_on=candidates.is_on[blocks],
        cost=cost[blocks],
        end_value=end_value[blocks],
        top_end_value=top_end_value,
        limit_price=increments.limit_prices(settings, samples.mean(axis=0)),
        share=share[order],
    )
    return group, held_out


def _end_values(later_profit: Floats, schedule: int, risk_weight: float) -> Floats:
    """To pay for a better end state than the schedule's puts the day's own profit at risk."""
    return later_profit - risk_weight * np.maximum(later_profit - later_profit[schedule], 0)


def _can_beat(output_mw: Floats, cost: Floats, rival: int, price_range: Floats, hours: float) -> Flags:
    more_mwh = hours * (output_mw - output_mw[rival]).sum(axis=1)
    return np.asarray((more_mwh * price_range[:, None]).max(axis=0).sum(axis=1) >= cost - cost[rival])


def _greedy(
    gains: Floats, weights: Weights, is_allowed: Flags, sure: list[int], most: int, least_gain: float
) -> Flags:
    """[choice, candidate]. To `sure`, add whichever raises the weighted `gains[candidate, day]` most."""
    is_chosen, choices = np.zeros(is_allowed.shape, bool), np.arange(len(is_allowed))
    is_chosen[:, sure] = True
    assured = gains[sure].max(axis=0)
    useful = np.flatnonzero(is_allowed.any(axis=0) & (gains > assured).any(axis=1))
    further = np.maximum(gains[useful] - assured, 0).astype(np.float32) * is_allowed[:, useful, None]
    gained, zeros = np.tile(assured, (len(choices), 1)), np.zeros_like(further)
    for _ in range(min(most - len(sure), len(useful))):
        totals = (further @ weights(gained)[..., None])[..., 0]
        best = totals.argmax(axis=1)
        is_worthwhile = totals[choices, best] > least_gain
        if not is_worthwhile.any():
            break
        is_chosen[choices, useful[best]] |= is_worthwhile
        added = further[choices, best]
        gained += added
        further -= added[:, None]
        np.maximum(further, zeros, out=further)
    return is_chosen
