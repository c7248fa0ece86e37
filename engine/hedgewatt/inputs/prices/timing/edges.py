"""How long each period is, and whether its time marks its start or its end."""

import math
from functools import cache

import numpy as np
import pandas as pd

from hedgewatt.aliases import Flags, Ints
from hedgewatt.inputs.prices import words
from hedgewatt.inputs.prices.clock import DAY, HOUR, wall_text
from hedgewatt.inputs.prices.frame import Frame
from hedgewatt.inputs.prices.options import Stamp, question
from hedgewatt.inputs.prices.report import Log
from hedgewatt.inputs.prices.timing.written import Written


def settle_stamp(frame: Frame, written: Written, views: list[Ints], priced: Flags, log: Log) -> Stamp:
    """For times that no header explains. `views` holds them on each clock that may have cut the file."""
    if frame.profile.stamp:
        return frame.profile.stamp
    usable = priced & written.on_grid
    if (written.minute[usable] >= DAY).any() and written.minute[usable].min() > 0:
        return "end"
    if not usable.any() or any(times[usable].min() % DAY == 0 for times in views):
        return "start"
    first, last = views[0][usable].min(), views[0][usable].max()
    step = int(np.gcd.reduce(views[0][usable] % HOUR, initial=HOUR))
    opens_late, closes_at_midnight = first % DAY == step, last % DAY == 0
    name = frame.name(written.column)
    # Whole hours from 01:00 to 00:00 are also what a UTC day looks like in central Europe.
    if opens_late and closes_at_midnight and step < HOUR:
        log.notes.append(
            f"{name} runs from {wall_text(first)} to midnight, so it was read as each period's end."
        )
        return "end"
    own_format = words.key(name) == "timestamp"
    if (opens_late and closes_at_midnight) or ((opens_late or closes_at_midnight) and not own_format):
        raise question(
            f"{frame.place}: {name} runs from {wall_text(first)} to {wall_text(last)}, "
            "so it may mark each period's start or its end.",
            "stamp",
            file=frame.file,
            column=name,
        )
    if (last + step - first) % DAY == 0:
        log.notes.append(
            f"{name} was read as local time, but its days begin at {wall_text(first)[-5:]}. "
            "If it is UTC, put UTC in its header."
        )
    if last % DAY != DAY - step:
        log.notes.append(f"{name} was read as each period's start. If it is the end, use --stamp end.")
    return "start"


def lengths_from_spacing(times: Ints, stamp: Stamp, node: Ints, on_grid: Flags) -> Ints:
    """Each node's spacing on each day, so that the resolution may change inside a history."""
    minute = times % HOUR
    if not on_grid.any() or np.ptp(minute[on_grid]) == 0:
        return np.full(len(times), HOUR)
    days = (times - (stamp == "end")) // DAY
    group, groups = pd.factorize(days * (node.max() + 1) + node)
    marks = np.zeros(len(groups), np.int64)
    np.bitwise_or.at(marks, group, on_grid.astype(np.int64) << minute // 5)
    spacing = _spacing_of_marks()[marks]
    # A stray row on the hour does not make an hourly day.
    enough = np.bincount(group) * spacing > DAY / 2
    return np.where(enough, spacing, np.gcd.reduce(spacing))[group]


@cache
def _spacing_of_marks() -> Ints:
    """For each set of five-minute marks in the hour, as bits, the longest period that fits them."""
    return np.array([math.gcd(HOUR, *(5 * i for i in range(12) if marks >> i & 1)) for marks in range(2**12)])
