"""Section V of Yang et al. (2022), run again: `python -m benchmarks.reproduction` writes the docs page."""
