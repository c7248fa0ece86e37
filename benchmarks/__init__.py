"""Speed and memory, as ratios measured in one run."""

from pathlib import Path

# Third-party and reference data, where it lies beside the checkout.
SHARED = Path(__file__).resolve().parents[2] / "shared"
