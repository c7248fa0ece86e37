"""How long each period is, and whether its time marks its start or its end."""

import math
from functools import cache

import numpy as np
import pandas as pd

from hedgewatt.aliases import Flags, Ints
from hedgewatt.errors import Preview
from hedgewatt.inputs.prices import words
from hedgewatt.inputs.prices.clock import DAY, HOUR, wall_text
from hedgewatt.inputs.prices.frame import Frame
from hedgewatt.inputs.prices.options import PREVIEW_ROWS, Stamp, question
from hedgewatt.inputs.prices.report import Log
from hedgewatt.inputs.prices.timing.written import Written


def settle_stamp(frame: Frame, written: Written, views: list[Ints], priced: Flags, log: Log) -> Stamp:
    """For times that no header explains. `views` holds them on each clock that may have cut the file."""
    usable = priced & written.on_grid
    times = views[0][usable]
    step = int(np.gcd.reduce(times % HOUR, initial=HOUR))
    if frame.profile.stamp or (frame.profile.ends_below_an_hour and step < HOUR):
        return frame.profile.stamp or "end"
    if (written.minute[usable] >= DAY).any() and written.minute[usable].min() > 0:
        return "end"
    if not usable.any() or any(view[usable].min() % DAY == 0 for view in views):
        return "start"
    return _from_first_and_last(frame, frame.name(written.column), times.min(), times.max(), step, log)


def _from_first_and_last(frame: Frame, name: str, first: int, last: int, step: int, log: Log) -> Stamp:
    """For times that do not begin at midnight."""
    like_ends = first % DAY == step and last % DAY == 0
    # Whole hours from 01:00 to 00:00 are also what a UTC day looks like in central Europe.
    if like_ends and step < HOUR:
        log.notes.append(f"{name} runs from {wall_text(first)} to midnight, so it was read as periods' ends.")
        return "end"
    is_own_format = words.key(name) == "timestamp"
    if like_ends or not (is_own_format or last % DAY == DAY - step):
        raise question(
            f"{frame.place}: {name} runs from {wall_text(first)} to {wall_text(last)}, "
            "so it may mark each period's start or its end.",
            "stamp",
            (),
            stamp_previews(
                name, {wall_text(time): time for time in range(first, last + 1, step)[:PREVIEW_ROWS]}, step
            ),
            file=frame.file,
            column=name,
        )
    if last % DAY != DAY - step:
        log.notes.append(f"{name} was read as each period's start. If it is the end, use --stamp end.")
    return "start"


def stamp_previews(name: str, times: dict[str, int], minutes: int) -> dict[str, Preview]:
    """The period that each written time stands for, if it is the start and if it is the end."""
    return {
        stamp: Preview(
            [name, "From", "To"],
            [
                [text, wall_text(time - back), wall_text(time - back + minutes)[-5:]]
                for text, time in times.items()
            ],
        )
        for stamp, back in (("start", 0), ("end", minutes))
    }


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
