"""On/off decisions under any risk terms, by outer approximation. See docs/commitment.md."""

from hedgewatt.models.commitment.search import Commitment

__all__ = ["Commitment"]
