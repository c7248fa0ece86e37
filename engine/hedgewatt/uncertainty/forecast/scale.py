"""A scale on which calm weeks and spiky ones look alike."""

from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Floats

_LEVEL_DAYS = 7
_SMALLEST_SPREAD = 0.01  # per MWh: the markets' tick


@dataclass(frozen=True, eq=False)
class Scale:
    """`asinh((price - level) / spread)`: linear near the level, logarithmic in spikes of either sign."""

    level: Floats  # [node, 1]
    spread: Floats  # [node, 1]

    @classmethod
    def of(cls, recent: Floats) -> "Scale":
        """From `recent[day, node, hour]`: the last week's median, and the interquartile range of all."""
        by_node = recent.transpose(1, 0, 2).reshape(recent.shape[1], -1)
        level = np.median(by_node[:, -_LEVEL_DAYS * recent.shape[2] :], axis=1, keepdims=True)
        low, high = np.percentile(by_node, [25, 75], axis=1, keepdims=True)
        # A price that sits at one value most of the time has no interquartile range.
        floor = 0.25 * np.abs(by_node - level).mean(axis=1, keepdims=True)
        return cls(level, np.maximum(high - low, np.maximum(floor, _SMALLEST_SPREAD)))

    def squeeze(self, prices: Floats) -> Floats:
        return np.arcsinh((prices - self.level) / self.spread)

    def expand(self, squeezed: Floats) -> Floats:
        return self.level + self.spread * np.sinh(squeezed)
