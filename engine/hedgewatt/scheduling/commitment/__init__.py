"""On/off decisions under any risk terms, by outer approximation. See docs/commitment.md."""

from hedgewatt.scheduling.commitment.solver import Commitment

__all__ = ["Commitment"]
