"""The price days that make and choose the blocks, in folds of which each is held out in turn."""

from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.uncertainty.study import Study

FOLDS = 5
NO_FOLD = FOLDS  # of what every choice may use, and of the choice that holds nothing out
_MOST_DAYS = 120


@dataclass(frozen=True, eq=False)
class PriceDays:
    prices: Floats  # [day, node, period]
    fold: Ints  # [day]
    sample: Ints  # [day]: which it is
    fold_of_sample: Ints

    @classmethod
    def of(cls, study: Study) -> "PriceDays":
        count = len(study.samples)
        used = np.linspace(0, count - 1, min(count, _MOST_DAYS)).round().astype(int)
        fold_of_sample = np.full(count, NO_FOLD)
        fold_of_sample[used] = np.arange(len(used)) % FOLDS
        return cls(study.samples[used], fold_of_sample[used], used, fold_of_sample)
