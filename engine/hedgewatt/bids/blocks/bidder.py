"""From a problem to groups of blocks."""

from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from hedgewatt.bids.bid import Cleared, Offer
from hedgewatt.bids.blocks.candidates import Candidates, Schedules
from hedgewatt.bids.blocks.choice import Choice
from hedgewatt.bids.blocks.days import PriceDays
from hedgewatt.bids.blocks.goal import Goal
from hedgewatt.bids.blocks.groups import Blocks, Group
from hedgewatt.bids.blocks.limit_prices import Increments
from hedgewatt.bids.blocks.making import CandidateMaker
from hedgewatt.bids.blocks.ties import is_tied
from hedgewatt.bids.rounding import Rounded, round_schedule
from hedgewatt.inputs.prices.report import some
from hedgewatt.market import MarketRules
from hedgewatt.notices import Notice
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.scheduler import Scheduler
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.uncertainty.study import Study

_NAMES_SHOWN = 4
# Candidates depend on the study and the precision alone, so a slider move finds them here.
_KEPT: WeakKeyDictionary[Study, tuple[float, PriceDays, list[Candidates]]] = WeakKeyDictionary()


class BlockBidder:
    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler, self._study = scheduler, scheduler.problem.study
        self._is_tied = is_tied(scheduler.problem.day)

    def offer(self, model: Model, settings: Settings, deadline: Deadline) -> Offer:
        study, hours = self._study, self._study.horizon.period_hours
        optimum, day = self._scheduler.optimise(model, settings, deadline), np.s_[:, : study.horizon.periods]
        self._scheduler.problem.proved(model.terms, settings.risk_weight, optimum, deadline)
        rounded = round_schedule(
            study.case, optimum.output_mw[day], optimum.is_on[day], hours, settings.precision_mw
        )
        planned = Cleared(optimum.output_mw[None], optimum.is_on[None])
        schedule = Schedules.valued(study, planned, rounded.output_mw[None])
        days, kept = self._candidates(rounded, deadline)
        goal = Goal.of(self._scheduler.problem, model, settings, days, optimum.output_mw, deadline)

        groups, held_out = _chosen(study, kept, schedule, goal, settings)
        bid = Blocks(groups, hours, MarketRules.of(settings.to_json()))
        notices = (*optimum.notices, *_about_rounding(rounded, kept), *_about_auctions(bid))
        return Offer(bid=bid, case=rounded.case, held_out=held_out, notices=notices)

    def _candidates(self, rounded: Rounded, deadline: Deadline) -> tuple[PriceDays, list[Candidates]]:
        study, precision_mw = self._study, rounded.precision_mw
        kept = _KEPT.get(study)
        if kept is None or kept[0] != precision_mw:
            days = PriceDays.of(study)
            maker = CandidateMaker(study, days, rounded, self._scheduler.runner, deadline)
            kept = _KEPT[study] = precision_mw, days, maker.make(self._is_tied)
        return kept[1:]


def _chosen(
    study: Study, kept: Sequence[Candidates], schedule: Schedules, goal: Goal, settings: Settings
) -> tuple[tuple[Group, ...], Cleared]:
    groups, shape = [], (len(study.samples), *schedule.is_on.shape[1:])
    held_out = Cleared(np.empty(shape), np.empty(shape, bool))
    for candidates, place in (own.including(schedule) for own in kept):
        choice = Choice(study, candidates, place, goal, settings)
        groups.append(choice.group())
        taken = choice.held_out()
        held_out.output_mw[:, candidates.rows] = candidates.output_mw[taken]
        held_out.is_on[:, candidates.rows] = candidates.is_on[taken]
    return tuple(groups), held_out


def _about_rounding(rounded: Rounded, kept: Sequence[Candidates]) -> Iterator[Notice]:
    yield from (Notice("final_energy_eased", note) for note in rounded.easing_notes)
    if names := [rounded.case.units[row].name for own in kept if own.is_short for row in own.rows]:
        yield Notice(
            "blocks_left_out",
            f"Some good schedules of {some(names, _NAMES_SHOWN)} cannot be kept within the limits in steps "
            f"of {rounded.precision_mw:g} MW, so they are not offered. Choose a finer precision, or round "
            "the limits and ramps to the market's.",
        )


def _about_auctions(bid: Blocks) -> Iterator[Notice]:
    increments = [Increments.of(group.output_mw, group.cost, bid.period_hours) for group in bid.groups]
    if any(len(group.cost) > 1 for group in bid.groups):
        yield Notice(
            "blocks_may_be_rejected",
            "The figures assume that the auction takes each group's most profitable block. A real auction "
            "never takes a losing block, but may reject a profitable one.",
        )
    if any((each.buys & each.sells).any() for each in increments):
        yield Notice(
            "blocks_buy_and_sell",
            "Some blocks buy in some periods and sell in others. Few auctions take such a block: check that "
            "yours does, or bid a schedule.",
        )
